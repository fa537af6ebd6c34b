//! Reads on a parallel bus.

use std::io;
use std::time::Duration;

use super::{Direction, Parallel};
use crate::clock::{Nanos, nanos};
use crate::counters::Counters;
use crate::transport::Register;
use crate::wiring::Bias;

/// Ample for a controller's 50 µA pull-up to lift a line, too short for leakage to.
const PULL_UP_TIME: Duration = Duration::from_micros(20);

pub struct Reader<'a> {
    bus: &'a mut Parallel,
    counters: &'a Counters,
}

impl<'a> Reader<'a> {
    pub(in crate::transport) fn new(bus: &'a mut Parallel, counters: &'a Counters) -> Self {
        Self { bus, counters }
    }

    /// Turns the bus round, and returns the earliest time for a strobe.
    fn prepare(&mut self, register: Register) -> io::Result<Nanos> {
        // Pulled up, a read that a grounded R/W turns into a write is only an address set.
        self.bus.release_data(Bias::PullUp)?;
        self.bus.address(register, Direction::Read)?;
        if register == Register::Ram {
            return Ok(0);
        }
        self.counters.busy_polls.add(1);
        Ok(self.bus.accessed + self.bus.timing.status_pause)
    }

    /// Returns the levels, and a time by which they were on the lines.
    fn strobe(&mut self, due: Nanos) -> io::Result<(u8, Nanos)> {
        let bus = &mut *self.bus;
        bus.begin_strobe(Direction::Read, due)?;
        bus.wait_until(bus.strobe_began + bus.timing.read_valid);
        let sample = (bus.data.read()?, bus.stamp());
        bus.end_strobe()?;
        Ok(sample)
    }

    /// The second nibble of a read must be strobed, but need not be looked at.
    fn skip_second_nibble(&mut self) -> io::Result<()> {
        if self.bus.four_bit {
            self.bus.begin_strobe(Direction::Read, 0)?;
            self.bus.end_strobe()?;
        }
        Ok(())
    }

    pub fn read(&mut self, register: Register) -> io::Result<u8> {
        let earliest = self.prepare(register)?;
        let (mut byte, _) = self.strobe(earliest)?;
        if self.bus.four_bit {
            let (second, _) = self.strobe(0)?;
            byte = self.bus.in_bus_order(byte << 4 | second);
        }
        if register == Register::Ram {
            self.bus.accessed = self.bus.strobe_ended;
        }
        Ok(byte)
    }

    /// Reads the top bit of the status at about `due`, and says when it was sampled.
    pub fn poll_busy(&mut self, due: Duration) -> io::Result<(bool, Duration)> {
        let earliest = self.prepare(Register::Control)?;
        let (levels, sampled) =
            self.strobe(nanos(due).saturating_sub(self.bus.edge_cost).max(earliest))?;
        self.skip_second_nibble()?;
        let top_bit = if self.bus.four_bit { 3 } else { 7 };
        Ok((levels >> top_bit != 0, Duration::from_nanos(sampled)))
    }

    /// Whether something beyond the board pulls the data lines up. Lines that lead nowhere keep
    /// the low level that they were last driven to.
    pub fn has_pull_ups(&mut self) -> io::Result<bool> {
        let bus = &mut *self.bus;
        bus.make_safe()?;
        bus.release_data(Bias::None)?;
        bus.timer.wait(PULL_UP_TIME);
        let lifted = bus.data.read()?.count_ones();
        bus.set_data(0)?;
        Ok(lifted == if bus.four_bit { 4 } else { 8 })
    }

    /// Lines that nothing drives read the same with the strobe as without. They are charged both
    /// ways first, since the answer may equal either charge.
    pub(in crate::transport) fn is_answered(&mut self) -> io::Result<bool> {
        let mut answered = false;
        for charge in [0, u8::MAX, 0, u8::MAX] {
            self.bus.address(Register::Control, Direction::Write)?;
            self.bus.set_data(charge)?;
            self.bus.release_data(Bias::None)?;
            let earliest = self.prepare(Register::Control)?;
            self.bus.wait_until(earliest);
            self.bus.timer.wait(PULL_UP_TIME);
            let undriven = self.bus.data.read()?;
            let (strobed, _) = self.strobe(earliest)?;
            self.skip_second_nibble()?;
            if strobed != undriven {
                answered = true;
            }
        }
        self.bus.make_safe()?;
        Ok(answered)
    }
}
