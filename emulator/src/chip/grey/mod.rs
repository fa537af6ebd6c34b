//! The SSD1322 and SSD1327, which have four bits for each dot.

mod registers;

use fastrand::Rng;

use super::pending::Pending;
use super::{Access, Busy, Chip, corrupt, noise};
use crate::fault::Upset;
use crate::glass::Glass;
use crate::model::GreyPart::{self, Ssd1322, Ssd1327};
use crate::record::{Record, Violation};
use crate::time::{MILLISECOND, Nanos};
use registers::{FULL_TONE, Mode, ROWS, Registers, arguments};

const SSD1322_SEGMENTS: usize = 480;
const SSD1327_SEGMENTS: usize = 128;
/// The segment of the leftmost dot on the SSD1322's glass.
const SSD1322_LEFTMOST: usize = 112;
const WRITE_RAM: u8 = 0x5c;
const POWER_UP: Nanos = 300 * MILLISECOND;

pub(crate) struct GreyOled {
    part: GreyPart,
    /// See [`Model::converter_on_spare_pin`](crate::Model::converter_on_spare_pin).
    converter_on_spare_pin: bool,
    /// By row and segment. Only the low four bits of each count.
    levels: Vec<u8>,
    registers: Registers,
    pending: Pending,
    /// SSD1322: the latest command was the one that opens RAM.
    writes_ram: bool,
    /// SSD1322: the first byte of a column, until the second comes.
    half_column: Option<u8>,
    busy: Busy,
}

fn segments(part: GreyPart) -> usize {
    if part == Ssd1322 { SSD1322_SEGMENTS } else { SSD1327_SEGMENTS }
}

impl GreyOled {
    pub fn power_on(
        part: GreyPart,
        converter_on_spare_pin: bool,
        now: Nanos,
        rng: &mut Rng,
    ) -> Self {
        let rows = (0..segments(part)).flat_map(|_| noise::<ROWS>(rng));
        Self {
            part,
            converter_on_spare_pin,
            levels: rows.collect(),
            registers: Registers::after_reset(part),
            pending: Pending::default(),
            writes_ram: false,
            half_column: None,
            busy: Busy::until(now + POWER_UP),
        }
    }

    fn collect(&mut self, byte: u8, record: &mut Record) {
        record.tally.instructions += 1;
        let part = self.part;
        if let Some(command) = self.pending.collect(byte, |command| arguments(part, command)) {
            self.registers.obey(&command, record);
        }
    }

    /// Stores the dots of one column, in the order of their segments, and steps the address.
    fn store(&mut self, first_segment: usize, dots: &[u8]) {
        let start = self.registers.rows.at * segments(self.part) + first_segment;
        self.levels[start..start + dots.len()].copy_from_slice(dots);
        self.registers.step();
    }

    fn store_on_ssd1322(&mut self, byte: u8) {
        let Some(first) = self.half_column.take() else {
            self.half_column = Some(byte);
            return;
        };

        let mirrors_segments = self.registers.mapping & 0x02 != 0;
        let reverses_dots = self.registers.mapping & 0x04 != 0;
        let mut dots = [byte, byte >> 4, first, first >> 4];
        if reverses_dots != mirrors_segments {
            dots.reverse();
        }

        let segment = 4 * self.registers.columns.at;
        self.store(if mirrors_segments { SSD1322_SEGMENTS - 4 - segment } else { segment }, &dots);
    }

    fn store_on_ssd1327(&mut self, byte: u8) {
        let mirrors_columns = self.registers.mapping & 0x01 != 0;
        let swaps_nibbles = self.registers.mapping & 0x02 != 0;
        let dots = if swaps_nibbles { [byte >> 4, byte] } else { [byte, byte >> 4] };

        let segment = 2 * self.registers.columns.at;
        self.store(if mirrors_columns { SSD1327_SEGMENTS - 2 - segment } else { segment }, &dots);
    }

    /// Only a command has D/C low. No sheet says what becomes of work that one cuts short.
    fn write_to_ssd1322(&mut self, Access { now, ram }: Access, byte: u8, record: &mut Record) {
        if !ram {
            if std::mem::take(&mut self.pending).awaits_argument() {
                record.flag(Violation::MissingArgument);
            }
            if self.half_column.take().is_some() {
                record.flag(Violation::HalfWord);
            }
            self.writes_ram = byte == WRITE_RAM && !self.registers.locked;
            self.collect(byte, record);
        } else if self.pending.awaits_argument() {
            self.collect(byte, record);
        } else if self.writes_ram {
            record.count_data_write(now);
            self.store_on_ssd1322(byte);
        } else {
            record.flag(Violation::RamNotOpened);
        }
    }

    fn write_to_ssd1327(&mut self, Access { now, ram }: Access, byte: u8, record: &mut Record) {
        if !ram {
            self.collect(byte, record);
        } else if self.registers.scrolls {
            record.flag(Violation::RamWhileScrolling);
        } else if !self.registers.locked {
            if self.pending.awaits_argument() {
                record.flag(Violation::RamForArgument);
            }
            record.count_data_write(now);
            self.store_on_ssd1327(byte);
        }
    }

    /// The row of the scan that reaches row `y` of a glass of `height` rows.
    fn scanned_row(&self, y: usize, height: usize) -> Option<usize> {
        let r = &self.registers;
        let pad = |interleaves, output| {
            if interleaves { r.scan.interleaved_pad(output) } else { output }
        };

        let wired_to = pad(self.part == Ssd1327, height - 1 - y);
        let output = (0..ROWS).find(|&output| pad(r.interleaves(), output) == wired_to)?;
        let row = r.scan.row_on(output, r.mirrors_rows())?;
        let (first, last) = r.shown_rows;
        (first..=last).contains(&row).then_some(row)
    }

    /// How much light the dot at `x` gives while `row` is scanned.
    fn tone(&self, x: usize, row: usize) -> u32 {
        let r = &self.registers;
        let segment = match self.part {
            Ssd1322 => SSD1322_LEFTMOST + x,
            Ssd1327 => (SSD1327_SEGMENTS - 1 - x + usize::from(r.scrolls)) % SSD1327_SEGMENTS,
        };

        let line = (row + r.start_line) % ROWS;
        let stored = self.levels[line * segments(self.part) + segment] & 0x0f;
        let level = match r.mode {
            Mode::Normal => stored,
            Mode::AllLit => 0x0f,
            Mode::AllDark => 0,
            Mode::Inverse => 0x0f - stored,
        };
        r.tones[usize::from(level)]
    }

    fn can_glow(&self) -> bool {
        let r = &self.registers;
        let has_supply = r.spare_pin_is_high || !self.converter_on_spare_pin;
        // Each row of the SSD1322's glass hangs on two commons.
        let drives_rows = self.part == Ssd1327 || (r.has_dual_commons && !r.interleaves());
        r.on && r.has_regulator && has_supply && drives_rows
    }
}

impl Chip for GreyOled {
    fn write_byte(&mut self, access: Access, byte: u8, record: &mut Record) {
        if self.busy.drops(access.now, record) {
            return;
        }

        match self.part {
            Ssd1322 => self.write_to_ssd1322(access, byte, record),
            Ssd1327 => self.write_to_ssd1327(access, byte, record),
        }
    }

    fn reset(&mut self, _now: Nanos) {
        self.registers = Registers::after_reset(self.part);
        self.pending = Pending::default();
        self.writes_ram = false;
        self.half_column = None;
    }

    fn upset(&mut self, upset: Upset, rng: &mut Rng) {
        let r = &mut self.registers;
        match (upset, self.part) {
            (Upset::DotRam, _) => corrupt(&mut self.levels, rng),
            (Upset::DisplayOff, _) => r.on = false,
            (Upset::Shift, Ssd1322) => r.shown_rows = (rng.usize(1..32), 32),
            (Upset::Shift, Ssd1327) => r.scrolls = true,
            (Upset::EntryMode, _) if rng.bool() => r.locked = true,
            (Upset::EntryMode, _) => r.mapping |= r.steps_down_bit(),
            (Upset::Scroll, _) => r.start_line = rng.usize(1..ROWS),
            (Upset::Inversion, _) => r.mode = Mode::Inverse,
            (Upset::Contrast, _) if rng.bool() => r.tones[0x0f] = rng.u32(..FULL_TONE),
            (Upset::Contrast, _) => r.brightness ^= rng.u8(1..),
            (Upset::Mapping, _) => r.mapping ^= rng.u8(1..0x80),
            (Upset::TextRam | Upset::GlyphRam | Upset::CursorOn | Upset::BusWidth, _) => {}
        }
    }

    fn busy(&mut self) -> &mut Busy {
        &mut self.busy
    }

    fn draw(&self, glass: &mut Glass) {
        if !self.can_glow() {
            return;
        }

        for y in 0..glass.dots.height {
            let Some(row) = self.scanned_row(y, glass.dots.height) else { continue };
            for x in 0..glass.dots.width {
                let tone = self.tone(x, row);
                if tone > 0 {
                    glass.dots.flip(x, y);
                    glass.has_greys |= tone != FULL_TONE;
                }
            }
        }

        let r = &self.registers;
        let scaled = u32::from(r.brightness) * u32::from(r.sixteenths) / 16;
        glass.brightness = Some(scaled as u8);
    }
}
