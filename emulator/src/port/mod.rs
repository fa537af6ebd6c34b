//! Bus ports: they time the edges on the pins and hand strobes or bytes to a chip.

mod parallel;
mod serial;

pub(crate) use parallel::{ParallelPort, Strobe, Timing};
pub(crate) use serial::{Framing, SerialPort};

use crate::chip::Chip;
use crate::pin::Pins;
use crate::record::Record;
use crate::time::Nanos;

/// The pins just before and just after one moment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub now: Nanos,
    pub before: Pins,
    pub after: Pins,
}

impl Change {
    fn touches(self, pins: u16) -> bool {
        ((self.before.levels ^ self.after.levels) | (self.before.driven ^ self.after.driven)) & pins
            != 0
    }
}

pub(crate) trait Port: Send {
    fn update(&mut self, change: Change, chip: &mut dyn Chip, record: &mut Record);
    /// The pin that a stray pulse lands on.
    fn strobe_pin(&self) -> u16;
    /// The data pins that the chip drives now, and their levels.
    fn output(&self, _now: Nanos, _record: &mut Record) -> Option<Pins> {
        None
    }
    fn is_driving(&self) -> bool {
        false
    }
    /// Loses count of bits, if this port counts any.
    fn slip(&mut self) {}
}
