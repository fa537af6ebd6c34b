//! The UC1701 and ST7567, which have the commands of the ST7565.

use fastrand::Rng;

use super::paged::{LINES, PagedRam};
use super::{Access, Busy, Chip};
use crate::fault::Upset;
use crate::glass::{Glass, Voltage};
use crate::record::{Record, Violation};
use crate::time::Nanos;

const ALL_SUPPLIES: u8 = 0b111;
const RESET_VOLTAGE: Voltage = Voltage { bias: 0, gain: 4, potentiometer: 0x20, compensation: 0 };

pub(crate) struct St7565 {
    /// Dot (0, 0) hangs on segment 127 and COM 0, and not on segment 0 and COM 63.
    is_turned: bool,
    ram: PagedRam,
    supplies: u8,
    voltage: Voltage,
    busy: Busy,
}

fn arguments(command: u8) -> usize {
    usize::from(matches!(command, 0x81 | 0xad | 0xf8 | 0xfa..=0xff))
}

impl St7565 {
    pub fn power_on(is_turned: bool, rng: &mut Rng) -> Self {
        let ram = PagedRam::power_on(132, rng);
        Self { is_turned, ram, supplies: 0, voltage: RESET_VOLTAGE, busy: Busy::default() }
    }

    fn obey(&mut self, command: &[u8], record: &mut Record) {
        let ram = &mut self.ram;
        match *command {
            [0x81, level] => self.voltage.potentiometer = level & 0x3f,
            [0xad | 0xf8, _] | [0xac] | [] => {}
            [byte, _, ..] => record.flag(Violation::UndefinedInstruction(byte)),
            [byte @ 0x20..=0x27] => self.voltage.gain = byte & 7,
            [byte @ 0x28..=0x2f] => self.supplies = byte & 7,
            [byte @ (0xa2 | 0xa3)] => self.voltage.bias = byte & 1,
            [0xb8] => ram.page = 8,
            [0xe0] => ram.saved_column = Some(ram.column),
            [0xee] => ram.column = ram.saved_column.take().unwrap_or(ram.column),
            [0xe2] => {
                record.tally.clears += 1;
                ram.page = 0;
                ram.column = 0;
                ram.saved_column = None;
                ram.start_line = 0;
                ram.mirrors_rows = false;
                self.voltage = Voltage { bias: self.voltage.bias, ..RESET_VOLTAGE };
            }
            [byte] if ram.obey(byte) => {}
            [byte] => record.flag(Violation::UndefinedInstruction(byte)),
        }

        // The UC1701's table of VLCD, against the 11.5 V that its sheet advises.
        let Voltage { gain, potentiometer, .. } = self.voltage;
        let volts = (6.33 + 1.05 * f64::from(gain)) * (99.0 + f64::from(potentiometer)) / 162.0;
        if self.supplies != 0 && volts > 11.51 {
            record.flag(Violation::Overvoltage);
        }
    }
}

impl Chip for St7565 {
    fn write_byte(&mut self, Access { now, ram }: Access, byte: u8, record: &mut Record) {
        if self.busy.drops(now, record) {
            return;
        }
        if ram {
            self.ram.store(byte, now, record);
            self.ram.column = (self.ram.column + 1).min(131);
            return;
        }
        record.tally.instructions += 1;
        if let Some(command) = self.ram.pending.collect(byte, arguments) {
            self.obey(&command, record);
        }
    }

    fn reset(&mut self, _now: Nanos) {
        self.ram.reset();
        self.supplies = 0;
        self.voltage = RESET_VOLTAGE;
    }

    fn upset(&mut self, upset: Upset, rng: &mut Rng) {
        match upset {
            Upset::Contrast => self.voltage.potentiometer ^= rng.u8(1..0x40),
            _ => self.ram.upset(upset, rng),
        }
    }

    fn busy(&mut self) -> &mut Busy {
        &mut self.busy
    }

    fn draw(&self, glass: &mut Glass) {
        let is_asleep = !self.ram.on && self.ram.all_on;
        glass.voltage = (self.supplies == ALL_SUPPLIES && !is_asleep).then_some(self.voltage);
        if !self.ram.on || glass.voltage.is_none() {
            return;
        }

        for (x, y) in (0..LINES).flat_map(|y| (0..128).map(move |x| (x, y))) {
            let (segment, com) = if self.is_turned { (127 - x, y) } else { (x, LINES - 1 - y) };
            if self
                .ram
                .is_driven(segment, if self.ram.mirrors_rows { LINES - 1 - com } else { com })
            {
                glass.dots.flip(x, y);
            }
        }
    }
}
