//! Four or eight data lines and a strobe, on GPIO.
//!
//! Every time is counted from when a line operation returned, so the minima hold however
//! quick or slow the operations are. RS and R/W never change together with a strobe.

mod reader;

pub use reader::Reader;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use super::{ControlLines, Nibbles, Output, Pace, RESET_PULSE, Register};
use crate::catalogue::BusTiming;
use crate::clock::{Nanos, Timer, nanos};
use crate::devices::{Hardware, Lines, OpenError};
use crate::wiring::{Bias, Gpio, Role, Strobing, mask};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Write,
    Read,
}

/// The bit of each control line in its request; 0 for one that is not wired.
struct Masks {
    rs: u8,
    rw: u8,
    enables: [u8; 2],
    cs: u8,
    rst: u8,
}

impl Masks {
    /// The levels with no strobe active and the chip not selected.
    fn at_rest(&self, strobing: Strobing, direction: Direction) -> u8 {
        self.rst
            | match strobing {
                Strobing::Enable { reads_on_high }
                    if (direction == Direction::Read) == reads_on_high =>
                {
                    self.rw
                }
                Strobing::Enable { .. } => 0,
                Strobing::Separate => self.rw | self.enables[0],
            }
    }
}

pub(super) struct Parallel {
    control: Box<dyn Lines>,
    data: Box<dyn Lines>,
    masks: Masks,
    strobing: Strobing,
    timing: BusTiming,
    timer: Arc<Timer>,
    four_bit: bool,
    high_nibble_first: bool,
    chip: usize,
    control_levels: u8,
    /// The levels on the data lines, or `None` while they are inputs.
    data_levels: Option<u8>,
    control_set: Nanos,
    data_set: Nanos,
    data_released: Nanos,
    strobe_began: Nanos,
    strobe_ended: Nanos,
    /// The end of the latest strobe that was not a read of the status.
    accessed: Nanos,
    /// The latest reading of the clock.
    latest: Nanos,
    /// The least that a strobe's edge has been seen to take.
    edge_cost: Nanos,
}

impl Parallel {
    pub fn open(
        gpio: &Gpio,
        timing: BusTiming,
        hardware: &dyn Hardware,
        timer: Arc<Timer>,
    ) -> Result<Self, OpenError> {
        let [rs, rw, e, e2, cs, rst] = [Role::Rs, Role::Rw, Role::E, Role::E2, Role::Cs, Role::Rst]
            .map(|role| mask(&gpio.control, role));
        let masks = Masks { rs, rw, enables: [e, e2], cs, rst };
        let control_levels = masks.at_rest(gpio.strobing, Direction::Write);
        let timing = timing.with_settling(gpio.settling);
        // Control lines first: a crash may have left the controller driving the data lines.
        let control = hardware.outputs(&gpio.control, control_levels)?;

        timer.wait(Duration::from_nanos(timing.hold));
        let data = hardware.outputs(&gpio.data, 0)?;
        let now = timer.nanos();

        Ok(Self {
            control,
            data,
            masks,
            strobing: gpio.strobing,
            timing,
            timer,
            four_bit: gpio.data.len() == 4,
            high_nibble_first: gpio.high_nibble_first,
            chip: 0,
            control_levels,
            data_levels: Some(0),
            control_set: now,
            data_set: now,
            data_released: now,
            strobe_began: now,
            strobe_ended: now,
            accessed: now,
            latest: now,
            edge_cost: Nanos::MAX,
        })
    }

    fn stamp(&mut self) -> Nanos {
        self.latest = self.timer.nanos();
        self.latest
    }

    /// Most minima have passed during the operation before, and then the clock need not be read.
    fn wait_until(&self, deadline: Nanos) {
        self.timer.wait_between(self.latest, deadline);
    }

    fn hold(&self) {
        self.wait_until(self.strobe_ended + self.timing.hold);
    }

    fn set_control(&mut self, levels: u8) -> io::Result<()> {
        if levels != self.control_levels {
            self.hold();
            // Or a slow line would turn back before the module has seen it move.
            self.wait_until(self.control_set + self.timing.address_setup);
            self.control.write(levels)?;
            self.control_levels = levels;
            self.control_set = self.stamp();
        }
        Ok(())
    }

    fn set_data(&mut self, levels: u8) -> io::Result<()> {
        if self.data_levels != Some(levels) {
            self.hold();
            match self.data_levels {
                Some(_) => self.data.write(levels)?,
                None => self.data.drive(levels)?,
            }
            self.data_levels = Some(levels);
            self.data_set = self.stamp();
        }
        Ok(())
    }

    fn release_data(&mut self, bias: Bias) -> io::Result<()> {
        if self.data_levels.is_some() {
            self.hold();
            self.wait_until(self.data_set + self.timing.data_setup);
            self.data.listen(bias)?;
            self.data_levels = None;
            self.data_released = self.stamp();
        }
        Ok(())
    }

    fn address(&mut self, register: Register, direction: Direction) -> io::Result<()> {
        let rs = if register == Register::Ram { self.masks.rs } else { 0 };
        self.set_control(self.masks.at_rest(self.strobing, direction) | self.masks.cs | rs)
    }

    fn begin_strobe(&mut self, direction: Direction, due: Nanos) -> io::Result<()> {
        let strobe = match (self.strobing, direction) {
            (Strobing::Separate, Direction::Write) => self.masks.rw,
            _ => self.masks.enables[self.chip],
        };
        let allowed = (self.control_set.max(self.data_released) + self.timing.address_setup)
            .max(self.strobe_began + self.timing.cycle)
            .max(self.strobe_ended + self.timing.idle);

        self.wait_until(allowed.max(due));
        self.control.write(self.control_levels ^ strobe)?;
        self.strobe_began = self.stamp();
        Ok(())
    }

    fn end_strobe(&mut self) -> io::Result<()> {
        let allowed =
            (self.strobe_began + self.timing.pulse).max(self.data_set + self.timing.data_setup);
        self.wait_until(allowed);
        self.control.write(self.control_levels)?;
        self.strobe_ended = self.stamp();
        self.edge_cost = self.edge_cost.min(self.strobe_ended.saturating_sub(allowed));
        Ok(())
    }

    /// The strobe begins no sooner than `due`, and ends no sooner than `earliest`.
    fn write_strobe(&mut self, levels: u8, due: Nanos, earliest: Nanos) -> io::Result<()> {
        self.set_data(levels)?;
        self.begin_strobe(Direction::Write, due)?;
        self.wait_until(earliest);
        self.end_strobe()?;
        self.accessed = self.strobe_ended;
        Ok(())
    }

    pub fn is_four_bit(&self) -> bool {
        self.four_bit
    }

    pub fn choose_chip(&mut self, chip: usize) {
        self.chip = chip.min(1);
    }

    pub fn make_safe(&mut self) -> io::Result<()> {
        self.set_control(self.masks.at_rest(self.strobing, Direction::Write))?;
        self.set_data(0)
    }

    /// Converts between a byte and the order in which its nibbles travel.
    fn in_bus_order(&self, byte: u8) -> u8 {
        if self.high_nibble_first { byte } else { byte.rotate_left(4) }
    }
}

impl Output for Parallel {
    fn write(&mut self, register: Register, bytes: &[u8], pace: Pace) -> io::Result<()> {
        self.address(register, Direction::Write)?;
        let mut due = 0;
        let earliest = nanos(pace.earliest);
        let gap = nanos(pace.gap);

        for &byte in bytes {
            if self.four_bit {
                let byte = self.in_bus_order(byte);
                self.write_strobe(byte >> 4, due, 0)?;
                self.write_strobe(byte & 0x0f, 0, earliest)?;
            } else {
                self.write_strobe(byte, due, earliest)?;
            }
            due = self.strobe_ended + gap;
        }
        Ok(())
    }

    /// A change of CD restarts the UC1608's count of nibbles.
    fn realign(&mut self) -> io::Result<()> {
        if self.four_bit {
            let levels = self.control_levels;
            self.set_control(levels ^ self.masks.rs)?;
            self.set_control(levels)?;
        }
        Ok(())
    }
}

impl Nibbles for Parallel {
    fn write_nibble(&mut self, nibble: u8) -> io::Result<()> {
        self.address(Register::Control, Direction::Write)?;
        self.write_strobe(nibble, 0, 0)
    }
}

impl ControlLines for Parallel {
    fn pulse_reset(&mut self) -> io::Result<()> {
        if self.masks.rst != 0 {
            self.set_control(self.control_levels & !self.masks.rst)?;
            self.timer.wait(RESET_PULSE);
            self.set_control(self.control_levels | self.masks.rst)?;
        }
        Ok(())
    }

    fn deselect(&mut self) -> io::Result<()> {
        self.set_control(self.control_levels & !self.masks.cs)
    }
}
