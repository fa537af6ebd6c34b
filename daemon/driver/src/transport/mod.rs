//! Bytes to edges. A transport keeps the bus times; what the bytes mean is the controller's job.
//!
//! Each kind of bus implements [`Output`], and beyond it only what it has. [`Transport`] is the one
//! place that knows which has what.

mod backpack;
mod expander;
mod i2c;
mod parallel;
mod serial;

pub(crate) use expander::read_plate_buttons;
pub use parallel::Reader;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use crate::clock::Timer;
use crate::counters::Counters;
use crate::devices::{Hardware, OpenError};
use crate::wiring::{Panel, Wiring};
use backpack::Backpack;
use i2c::I2c;
use parallel::Parallel;
use serial::Serial;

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
    /// The first byte is not completed before this. Only a bus that polls needs it.
    pub earliest: Duration,
    /// The least that the controller gets for each byte before the next reaches it.
    pub gap: Duration,
}

trait Output {
    fn write(&mut self, register: Register, bytes: &[u8], pace: Pace) -> io::Result<()>;
    /// Does what the lines alone can do to make the controller start a new byte.
    fn realign(&mut self) -> io::Result<()>;
}

/// A bus that is four bits wide.
pub trait Nibbles {
    /// A single strobe to the control register.
    fn write_nibble(&mut self, nibble: u8) -> io::Result<()>;
}

/// A bus that may have reset and chip select on GPIO lines.
trait ControlLines {
    fn pulse_reset(&mut self) -> io::Result<()>;
    fn deselect(&mut self) -> io::Result<()> {
        Ok(())
    }
}

enum Bus {
    Parallel(Box<Parallel>),
    Backpack(Backpack),
    I2c(I2c),
    Serial(Serial),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Works,
    NotWired,
    /// R/W is configured, but the module's pin is tied to ground. It is tried again at times.
    Grounded,
    /// The panel answers, but so oddly that it is only written.
    Distrusted,
}

pub struct Transport {
    bus: Bus,
    pub timer: Arc<Timer>,
    pub reading: Reading,
    has_reset_line: bool,
    counters: Arc<Counters>,
}

impl Transport {
    /// `lit` is how a backlight that is part of the bus starts.
    pub fn open(
        panel: &Panel,
        hardware: &dyn Hardware,
        timer: Arc<Timer>,
        counters: Arc<Counters>,
        lit: bool,
    ) -> Result<Self, OpenError> {
        let bus = match &panel.wiring {
            Wiring::Gpio(gpio) => {
                let parallel = Parallel::open(gpio, panel.module.timing, hardware, timer.clone())?;
                Bus::Parallel(Box::new(parallel))
            }
            Wiring::I2c(i2c) => match i2c.pinout {
                Some(pinout) => {
                    Bus::Backpack(Backpack::new(hardware.i2c(i2c)?, pinout, i2c.colour, lit))
                }
                None => Bus::I2c(I2c::open(i2c, hardware, timer.clone())?),
            },
            Wiring::Spi(spi) => {
                Bus::Serial(Serial::open(spi, panel.wait_percent, hardware, timer.clone())?)
            }
        };

        let reading = if panel.can_read() { Reading::Works } else { Reading::NotWired };
        let has_reset_line = panel.has_reset_line();
        Ok(Self { bus, timer, reading, has_reset_line, counters })
    }

    fn output(&mut self) -> &mut dyn Output {
        match &mut self.bus {
            Bus::Parallel(parallel) => parallel.as_mut(),
            Bus::Backpack(backpack) => backpack,
            Bus::I2c(i2c) => i2c,
            Bus::Serial(serial) => serial,
        }
    }

    fn control_lines(&mut self) -> Option<&mut dyn ControlLines> {
        match &mut self.bus {
            Bus::Parallel(parallel) => Some(parallel.as_mut()),
            Bus::Serial(serial) => Some(serial),
            Bus::I2c(i2c) => Some(i2c),
            Bus::Backpack(_) => None,
        }
    }

    pub fn write(&mut self, register: Register, bytes: &[u8], pace: Pace) -> io::Result<()> {
        self.output().write(register, bytes, pace)?;
        self.counters.bytes.add(bytes.len());
        Ok(())
    }

    /// Fails if the module is not there. Only I2C can tell, and the controller gets no byte by it.
    pub fn knock(&mut self) -> io::Result<()> {
        match &mut self.bus {
            Bus::Backpack(backpack) => backpack.knock(),
            Bus::I2c(i2c) => i2c.knock(),
            Bus::Parallel(_) | Bus::Serial(_) => Ok(()),
        }
    }

    /// See [`Output::realign`].
    pub fn realign(&mut self) -> io::Result<()> {
        self.output().realign()
    }

    /// The least time from the start of a write until the controller gets anything. So much of a
    /// wait passes by itself, at no cost.
    pub fn lead_time(&self) -> Duration {
        match &self.bus {
            Bus::Parallel(_) => Duration::ZERO,
            Bus::I2c(i2c) => i2c.lead_time(),
            Bus::Backpack(backpack) => backpack.lead_time(),
            Bus::Serial(serial) => serial.lead_time(),
        }
    }

    pub fn is_four_bit(&self) -> bool {
        match &self.bus {
            Bus::Parallel(parallel) => parallel.is_four_bit(),
            Bus::Backpack(_) => true,
            Bus::I2c(_) | Bus::Serial(_) => false,
        }
    }

    pub fn nibbles(&mut self) -> Option<&mut dyn Nibbles> {
        match &mut self.bus {
            Bus::Parallel(parallel) if parallel.is_four_bit() => Some(parallel.as_mut()),
            Bus::Backpack(backpack) => Some(backpack),
            _ => None,
        }
    }

    fn wired_reader(&mut self) -> Option<Reader<'_>> {
        match &mut self.bus {
            Bus::Parallel(parallel) if self.reading != Reading::NotWired => {
                Some(Reader::new(parallel, &self.counters))
            }
            _ => None,
        }
    }

    /// The reading half of the bus, unless the controller cannot be read or must not be believed.
    pub fn reader(&mut self) -> Option<Reader<'_>> {
        if self.reading == Reading::Distrusted { None } else { self.wired_reader() }
    }

    /// Whether anything drives the data lines when the status is read, whatever it says.
    pub fn is_answered(&mut self) -> io::Result<bool> {
        self.wired_reader().map_or(Ok(false), |mut reader| reader.is_answered())
    }

    /// Chooses between the two controllers of a 40x4.
    pub fn choose_chip(&mut self, chip: usize) {
        if let Bus::Parallel(parallel) = &mut self.bus {
            parallel.choose_chip(chip);
        }
    }

    pub fn has_reset_line(&self) -> bool {
        self.has_reset_line
    }

    /// Does nothing where no reset line is wired.
    pub fn pulse_reset(&mut self) -> io::Result<()> {
        self.control_lines().map_or(Ok(()), ControlLines::pulse_reset)
    }

    /// Ends a spell of work, so that noise on the strobes is ignored where it can be.
    pub fn deselect(&mut self) -> io::Result<()> {
        self.control_lines().map_or(Ok(()), ControlLines::deselect)
    }

    /// Leaves levels that do no harm if they outlast the daemon.
    pub fn make_safe(&mut self) -> io::Result<()> {
        match &mut self.bus {
            Bus::Parallel(parallel) => parallel.make_safe(),
            _ => self.deselect(),
        }
    }

    /// Switches a backlight that is part of the bus, if there is one.
    pub fn set_backlight(&mut self, lit: bool) -> io::Result<()> {
        match &mut self.bus {
            Bus::Backpack(backpack) => backpack.set_backlight(lit),
            _ => Ok(()),
        }
    }
}
