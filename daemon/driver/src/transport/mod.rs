//! Bytes to edges. A wire keeps the bus times; what the bytes mean is the controller's job.

mod backpack;
mod parallel;
mod serial;

use std::io;
use std::time::Duration;

use crate::devices::{Hardware, OpenError};
use crate::wiring::{Panel, Wiring};

/// Far above the 1 µs and 10 µs that the UC1608 and ST7920 need, as public drivers have it.
const RESET_PULSE: Duration = Duration::from_millis(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    /// Instructions when written, status when read.
    Control,
    Ram,
}

/// The waits within one write. Moments are on the hardware's clock.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pace {
    /// The first byte is not completed before this. Only a wire that polls needs it.
    pub earliest: Duration,
    /// Between the end of one byte and the next byte's first strobe.
    pub gap: Duration,
}

pub trait Transport: Send {
    fn write(&mut self, register: Register, bytes: &[u8], pace: Pace) -> io::Result<()>;

    fn can_read(&self) -> bool {
        false
    }

    /// While reads are not trusted, the wire says that it cannot read.
    fn trust_reads(&mut self, _trusted: bool) {}

    /// Whether anything drives the data lines when the status is read, whatever it says.
    fn is_answered(&mut self) -> io::Result<bool> {
        Ok(false)
    }

    fn read(&mut self, _register: Register) -> io::Result<u8> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// Reads the top bit of the status at about `due`, and says when it was sampled.
    fn poll_busy(&mut self, _due: Duration) -> io::Result<(bool, Duration)> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn is_four_bit(&self) -> bool {
        false
    }

    /// A single strobe to the control register of a 4-bit bus.
    fn write_nibble(&mut self, _nibble: u8) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// Does what the lines alone can do to make the controller start a new byte.
    fn realign(&mut self) -> io::Result<()>;

    /// Pulses the reset line, if there is one.
    fn reset(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Chooses between the two controllers of a 40x4.
    fn choose_chip(&mut self, _chip: usize) {}

    /// Whether something beyond the board pulls the data lines up.
    fn has_pull_ups(&mut self) -> io::Result<bool> {
        Ok(false)
    }

    /// For a backlight that is switched through the transport itself.
    fn set_backlight(&mut self, _lit: bool) -> io::Result<()> {
        Ok(())
    }

    /// Ends a spell of work, so that noise on the strobes is ignored where it can be.
    fn deselect(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Leaves levels that do no harm if they outlast the daemon.
    fn make_safe(&mut self) -> io::Result<()> {
        self.deselect()
    }
}

/// `lit` is how a backlight that is part of the wire starts.
pub fn open(
    panel: &Panel,
    hardware: &dyn Hardware,
    lit: bool,
) -> Result<Box<dyn Transport>, OpenError> {
    Ok(match &panel.wiring {
        Wiring::Gpio(gpio) => {
            Box::new(parallel::Parallel::open(gpio, panel.module.timing, hardware)?)
        }
        Wiring::I2c(i2c) => Box::new(backpack::Backpack::new(hardware.i2c(i2c)?, i2c.pinout, lit)),
        Wiring::Spi(spi) => Box::new(serial::Serial::open(spi, hardware)?),
    })
}
