//! A controller that is itself on I2C. A control byte opens each transfer.

use std::io;
use std::sync::Arc;

use super::{ControlLines, Output, Pace, RESET_PULSE, Register};
use crate::clock::Timer;
use crate::devices::{Hardware, Lines, OpenError, Port};
use crate::wiring;

const COMMANDS_FOLLOW: u8 = 0x00;
const RAM_FOLLOWS: u8 = 0x40;
/// The bytes of one transfer. With the control byte, they stay within what USB adapters take.
const MAX_PAYLOAD_BYTES: usize = 59;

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
}

impl Output for I2c {
    fn write(&mut self, register: Register, bytes: &[u8], _: Pace) -> io::Result<()> {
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
