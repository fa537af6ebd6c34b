//! The serial buses. All take bits on rising clock edges, most significant first.

use super::{Change, Port};
use crate::chip::{Access, Chip};
use crate::pin;
use crate::record::{Record, Violation};
use crate::time::Nanos;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Framing {
    /// Five ones, RW, RS and a zero; then each nibble followed by four zeros.
    St7920 { low_voltage: bool },
    /// Eight bits, with CD on a pin.
    S8,
    /// As `S8`, and a change of CD restarts the count.
    S8uc,
    /// The CD bit, then eight bits.
    S9,
    /// As `S8`, but selected by a low level.
    FourWire,
}

impl Framing {
    pub fn clock_pin(self) -> u16 {
        if matches!(self, Self::St7920 { .. }) { pin::E } else { 1 << 0 }
    }

    pub fn data_pin(self) -> u16 {
        if matches!(self, Self::St7920 { .. }) { pin::RW } else { 1 << 3 }
    }

    pub fn select_pin(self) -> u16 {
        if matches!(self, Self::St7920 { .. }) { pin::RS } else { pin::CS }
    }

    /// The level of the select pin at which the chip listens.
    pub fn selected(self) -> u16 {
        if self == Self::FourWire { 0 } else { self.select_pin() }
    }

    /// The least half period, data set-up or hold, and select set-up or hold.
    fn timing(self) -> (Nanos, Nanos, Nanos) {
        match self {
            Self::St7920 { low_voltage: true } => (300, 40, 60),
            Self::St7920 { low_voltage: false } => (200, 40, 60),
            Self::S8 | Self::S8uc | Self::S9 => (70, 30, 20),
            // The slowest of these chips.
            Self::FourWire => (125, 100, 120),
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Stage {
    Unsynchronised,
    Header,
    Payload { ram: bool },
}

#[derive(Debug)]
pub(crate) struct SerialPort {
    framing: Framing,
    bits: u16,
    count: u8,
    ones_in_a_row: u8,
    stage: Stage,
    clock_changed: Option<Nanos>,
    clock_rose: Option<Nanos>,
    data_changed: Option<Nanos>,
    select_changed: Option<Nanos>,
}

impl SerialPort {
    pub fn new(framing: Framing) -> Self {
        Self {
            framing,
            bits: 0,
            count: 0,
            ones_in_a_row: 0,
            stage: Stage::Unsynchronised,
            clock_changed: None,
            clock_rose: None,
            data_changed: None,
            select_changed: None,
        }
    }

    fn restart(&mut self, stage: Stage) {
        self.bits = 0;
        self.count = 0;
        self.stage = stage;
    }

    /// Shifts a bit in. Returns whether a completed byte is for RAM, and the byte.
    fn shift(&mut self, bit: bool, cd: bool, record: &mut Record) -> Option<(bool, u8)> {
        self.bits = self.bits << 1 | u16::from(bit);
        self.count = self.count.saturating_add(1);
        self.ones_in_a_row = if bit { self.ones_in_a_row.saturating_add(1) } else { 0 };

        let [high, low] = self.bits.to_be_bytes();
        let (stage, byte) = match (self.framing, self.stage, self.count) {
            (Framing::S8 | Framing::S8uc | Framing::FourWire, stage, 8) => (stage, Some((cd, low))),
            (Framing::S9, stage, 9) => (stage, Some((high == 1, low))),
            (Framing::St7920 { .. }, _, _) if self.ones_in_a_row >= 5 => (Stage::Header, None),
            (Framing::St7920 { .. }, Stage::Header, 3) => {
                if low & 0b101 != 0 {
                    record.flag(Violation::Framing);
                }
                (Stage::Payload { ram: low & 0b010 != 0 }, None)
            }
            (Framing::St7920 { .. }, Stage::Payload { ram }, 16) => {
                if (high | low) & 0x0f != 0 {
                    record.flag(Violation::Framing);
                }
                (self.stage, Some((ram, high & 0xf0 | low >> 4)))
            }
            _ => return None,
        };

        self.restart(stage);
        byte
    }
}

impl Port for SerialPort {
    fn update(&mut self, change: Change, chip: &mut dyn Chip, record: &mut Record) {
        let Change { now, after, .. } = change;
        let framing = self.framing;
        let (half_period, data_time, select_time) = framing.timing();

        if change.touches(framing.select_pin()) {
            record.require(self.clock_rose, select_time, now, Violation::SelectHold);
            self.select_changed = Some(now);
            self.ones_in_a_row = 0;
            self.restart(Stage::Unsynchronised);
        }

        if framing == Framing::S8uc && change.touches(pin::CD) {
            self.restart(Stage::Unsynchronised);
        }
        if after.levels & framing.select_pin() != framing.selected() {
            return;
        }

        if change.touches(framing.data_pin() | pin::CD) {
            record.require(self.clock_rose, data_time, now, Violation::DataHold);
            self.data_changed = Some(now);
        }

        if !change.touches(framing.clock_pin()) {
            return;
        }

        record.require(self.clock_changed, half_period, now, Violation::PulseTooShort);
        self.clock_changed = Some(now);
        if after.is_high(framing.clock_pin()) {
            record.require(self.data_changed, data_time, now, Violation::DataSetup);
            record.require(self.select_changed, select_time, now, Violation::SelectSetup);
            self.clock_rose = Some(now);
            if let Some((ram, byte)) =
                self.shift(after.is_high(framing.data_pin()), after.is_high(pin::CD), record)
            {
                chip.write_byte(Access { now, ram }, byte, record);
            }
        }
    }

    fn strobe_pin(&self) -> u16 {
        self.framing.clock_pin()
    }

    fn slip(&mut self) {
        self.count = self.count.checked_sub(1).unwrap_or(1);
    }
}
