//! A controller that is itself on I2C. A control byte opens each transfer.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use super::{ControlLines, Output, Pace, RESET_PULSE, Register};
use crate::clock::Timer;
use crate::devices::{Hardware, Lines, OpenError, Port};
use crate::wiring;

const COMMANDS_FOLLOW: u8 = 0x00;
const ONE_COMMAND_FOLLOWS: u8 = 0x80;
const RAM_FOLLOWS: u8 = 0x40;
/// The bytes of one transfer. With the control byte, they stay within what USB adapters take.
const MAX_PAYLOAD_BYTES: usize = 59;
/// The address and the control byte, each with its acknowledge.
const CLOCKS_BEFORE_PAYLOAD: u32 = 18;

pub(super) struct I2c {
    port: Box<dyn Port>,
    reset: Option<Box<dyn Lines>>,
    timer: Arc<Timer>,
}

impl I2c {
    pub fn open(
        i2c: &wiring::I2c,
        hardware: &dyn Hardware,
        timer: Arc<Timer>,
    ) -> Result<Self, OpenError> {
        let reset =
            (!i2c.control.is_empty()).then(|| hardware.outputs(&i2c.control, 1)).transpose()?;
        Ok(Self { port: hardware.i2c(i2c)?, reset, timer })
    }

    pub fn lead_time(&self) -> Duration {
        Duration::from_secs(1) * CLOCKS_BEFORE_PAYLOAD / self.port.hertz().max(1)
    }

    /// A transfer with no command in it.
    pub fn knock(&mut self) -> io::Result<()> {
        self.port.send(&[COMMANDS_FOLLOW])
    }

    /// Gives each byte a transfer of its own. A busy AiP31068 acknowledges a byte, and loses it.
    fn write_singly(&mut self, register: Register, bytes: &[u8], gap: Duration) -> io::Result<()> {
        let control = if register == Register::Ram { RAM_FOLLOWS } else { ONE_COMMAND_FOLLOWS };
        let pause = gap.saturating_sub(self.lead_time());

        for (index, &byte) in bytes.iter().enumerate() {
            if index > 0 {
                self.timer.wait(pause);
            }
            self.port.send(&[control, byte])?;
        }
        Ok(())
    }
}

impl Output for I2c {
    fn write(&mut self, register: Register, bytes: &[u8], pace: Pace) -> io::Result<()> {
        if !pace.gap.is_zero() {
            return self.write_singly(register, bytes, pace.gap);
        }

        let control = if register == Register::Ram { RAM_FOLLOWS } else { COMMANDS_FOLLOW };
        bytes
            .chunks(MAX_PAYLOAD_BYTES)
            .try_for_each(|payload| self.port.send(&[&[control], payload].concat()))
    }

    /// Each transfer starts a new byte.
    fn realign(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl ControlLines for I2c {
    fn pulse_reset(&mut self) -> io::Result<()> {
        let Some(reset) = &mut self.reset else { return Ok(()) };
        reset.write(0)?;
        self.timer.wait(RESET_PULSE);
        reset.write(1)
    }
}
