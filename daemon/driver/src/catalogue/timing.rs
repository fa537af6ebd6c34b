//! The times that a controller needs on its bus, and for its instructions.

use std::time::Duration;

/// Bus times in nanoseconds: minima, apart from `read_valid`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusTiming {
    pub cycle: u64,
    pub pulse: u64,
    pub idle: u64,
    /// RS, R/W and chip select before the strobe begins.
    pub address_setup: u64,
    /// Data before the strobe ends.
    pub data_setup: u64,
    /// Every line after the strobe ends, and the time for the controller to let go of the bus.
    pub hold: u64,
    pub read_valid: u64,
    /// From an instruction or a RAM access to the next read of the status.
    pub status_pause: u64,
}

impl BusTiming {
    /// The times to keep at the board, if any line may reach the module up to `settling` late.
    pub fn with_settling(self, settling: u64) -> Self {
        if settling == 0 {
            return self;
        }

        Self {
            cycle: self.cycle + settling,
            pulse: self.pulse + settling,
            // Where a sheet gives no gap, its cycle leaves one beside the shortest pulse.
            idle: self.idle.max(self.cycle - self.pulse) + settling,
            address_setup: self.address_setup + settling,
            data_setup: self.data_setup + settling,
            hold: self.hold + settling,
            // The strobe has to get there, and the answer back.
            read_valid: self.read_valid + 2 * settling,
            status_pause: self.status_pause + settling,
        }
    }
}

/// How long a controller stays busy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wait {
    /// With the oscillator at its nominal speed: when to ask first.
    pub nominal: Duration,
    /// Over the whole temperature range: how long to wait without asking.
    pub worst: Duration,
}

impl Wait {
    pub const fn micros(nominal: u64, worst: u64) -> Self {
        Self { nominal: Duration::from_micros(nominal), worst: Duration::from_micros(worst) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Execution {
    pub instruction: Wait,
    pub ram: Wait,
    pub clear: Wait,
}
