//! The parallel buses: E-strobed, 6800 and 8080.

use super::{Change, Port};
use crate::chip::{Access, Chip};
use crate::model::Part;
use crate::pin::{self, Pins};
use crate::record::{Record, Violation};
use crate::time::Nanos;

/// Minimum times, apart from the last two, which are what the chip may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    cycle: Nanos,
    write_pulse: Nanos,
    read_pulse: Nanos,
    idle: Nanos,
    address: (Nanos, Nanos),
    data: (Nanos, Nanos),
    select: (Nanos, Nanos),
    read_valid: Nanos,
    bus_release: Nanos,
}

impl Timing {
    /// `address` and `data` are set-up and hold.
    const fn strobed(
        cycle: Nanos,
        pulse: (Nanos, Nanos),
        address: (Nanos, Nanos),
        data: (Nanos, Nanos),
        read_valid: Nanos,
    ) -> Self {
        Self {
            cycle,
            write_pulse: pulse.0,
            read_pulse: pulse.1,
            idle: 0,
            address,
            data,
            select: (0, 0),
            read_valid,
            bus_release: address.1,
        }
    }

    pub fn hd44780(part: Part) -> Self {
        match part {
            Part::Splc780d => Self::strobed(400, (150, 150), (30, 10), (40, 10), 100),
            // The sources differ at 3.3 V, so each figure is the slowest of them.
            Part::St7066u | Part::Ws0010 | Part::Aip31068 | Part::Unknown => {
                Self::strobed(1200, (460, 480), (100, 20), (195, 10), 360)
            }
        }
    }

    pub fn st7920(low_voltage: bool) -> Self {
        if low_voltage {
            Self::strobed(1800, (160, 320), (10, 20), (40, 20), 260)
        } else {
            Self::strobed(1200, (140, 140), (10, 20), (40, 20), 100)
        }
    }

    pub fn uc1608(four_bit: bool) -> Self {
        let (cycle, pulse) = if four_bit { (80, 35) } else { (140, 65) };
        Self {
            idle: pulse,
            select: (10, 20),
            bus_release: 50,
            ..Self::strobed(cycle, (pulse, pulse), (0, 10), (30, 10), 50)
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Strobe {
    /// Active high on this pin, with R/W giving the direction.
    Enable { pin: u16, reads_on_high: bool },
    /// WR0 low writes and WR1 low reads.
    Separate,
}

#[derive(Debug)]
pub(crate) struct ParallelPort {
    strobe: Strobe,
    timing: Timing,
    /// The data pins that a write needs driven.
    needed_data: u16,
    began: Option<Nanos>,
    ended: Option<Nanos>,
    address_changed: Option<Nanos>,
    data_changed: Option<Nanos>,
    select_changed: Option<Nanos>,
    /// What the chip drives, or drove in the latest strobe if that was a read.
    answer: Option<u8>,
    active: bool,
}

impl ParallelPort {
    pub fn new(strobe: Strobe, timing: Timing, needed_data: u16) -> Self {
        Self {
            strobe,
            timing,
            needed_data,
            began: None,
            ended: None,
            address_changed: None,
            data_changed: None,
            select_changed: None,
            answer: None,
            active: false,
        }
    }

    fn is_strobed(&self, pins: Pins) -> bool {
        match self.strobe {
            Strobe::Enable { pin, .. } => pins.is_high(pin),
            Strobe::Separate => !pins.is_high(pin::WR0) || !pins.is_high(pin::WR1),
        }
    }

    fn is_read(&self, pins: Pins) -> bool {
        match self.strobe {
            Strobe::Enable { reads_on_high, .. } => pins.is_high(pin::RW) == reads_on_high,
            Strobe::Separate => !pins.is_high(pin::WR1),
        }
    }

    /// The data pins that the chip drives in a read.
    fn data_pins(&self) -> u16 {
        if self.needed_data == pin::LOW_DATA { pin::LOW_DATA } else { pin::DATA }
    }

    fn begin(&mut self, now: Nanos, pins: Pins, chip: &mut dyn Chip, record: &mut Record) {
        let t = self.timing;
        record.require(self.began, t.cycle, now, Violation::CycleTooShort);
        record.require(self.ended, t.idle, now, Violation::IdleTooShort);
        record.require(self.address_changed, t.address.0, now, Violation::AddressSetup);
        record.require(self.select_changed, t.select.0, now, Violation::SelectSetup);
        self.began = Some(now);
        self.active = true;
        let access = Access { now, ram: pins.is_high(pin::RS) };
        self.answer = self.is_read(pins).then(|| chip.read_strobe(access, record));
    }

    fn end(&mut self, now: Nanos, pins: Pins, chip: &mut dyn Chip, record: &mut Record) {
        let t = self.timing;
        self.ended = Some(now);
        self.active = false;
        if self.answer.is_some() {
            record.require(self.began, t.read_pulse, now, Violation::PulseTooShort);
            return;
        }

        record.require(self.began, t.write_pulse, now, Violation::PulseTooShort);
        record.require(self.data_changed, t.data.0, now, Violation::DataSetup);
        if pins.driven & self.needed_data != self.needed_data {
            record.flag(Violation::FloatingData);
        }
        chip.write_strobe(Access { now, ram: pins.is_high(pin::RS) }, pins.data(), record);
    }

    /// Checks the hold time of a pin that must be steady throughout a strobe.
    fn check_steady(&self, now: Nanos, hold: Nanos, violation: Violation, record: &mut Record) {
        if self.active {
            record.flag(violation);
        } else {
            record.require(self.ended, hold, now, violation);
        }
    }
}

impl Port for ParallelPort {
    fn update(&mut self, change: Change, chip: &mut dyn Chip, record: &mut Record) {
        let Change { now, before, after } = change;
        let t = self.timing;
        if self.active && !self.is_strobed(after) {
            self.end(now, before, chip, record);
        }

        let address_pins = match self.strobe {
            Strobe::Enable { .. } => pin::RS | pin::RW,
            Strobe::Separate => pin::CD,
        };
        if change.touches(address_pins) {
            self.check_steady(now, t.address.1, Violation::AddressHold, record);
            self.address_changed = Some(now);
        }

        if change.touches(pin::RS) {
            chip.register_changed();
        }

        if change.touches(pin::CS) {
            self.check_steady(now, t.select.1, Violation::SelectHold, record);
            self.select_changed = Some(now);
        }

        if change.touches(pin::DATA) {
            if self.answer.is_none() {
                record.require(self.ended, t.data.1, now, Violation::DataHold);
            }
            self.data_changed = Some(now);
        }

        if !self.is_strobed(before) && self.is_strobed(after) && after.is_high(pin::CS) {
            self.begin(now, after, chip, record);
        }

        if matches!(self.strobe, Strobe::Separate)
            && self.active
            && !after.is_high(pin::WR0 | pin::WR1)
        {
            record.flag(Violation::BothStrobes);
        }

        let releasing = self.ended.is_some_and(|ended| now < ended + t.bus_release);
        if self.answer.is_some()
            && (self.active || releasing)
            && after.driven & self.data_pins() != 0
        {
            record.flag(Violation::Contention);
        }
    }

    fn strobe_pin(&self) -> u16 {
        match self.strobe {
            Strobe::Enable { pin, .. } => pin,
            Strobe::Separate => pin::WR0,
        }
    }

    fn output(&self, now: Nanos, record: &mut Record) -> Option<Pins> {
        if !self.active {
            return None;
        }
        let answer = self.answer?;
        record.require(self.began, self.timing.read_valid, now, Violation::ReadTooEarly);
        Some(Pins { levels: answer.into(), driven: self.data_pins() })
    }

    fn is_driving(&self) -> bool {
        self.active && self.answer.is_some()
    }
}
