//! What the OLED controllers and the ST7565 family share: RAM in pages of eight rows, and
//! commands whose arguments follow as further command bytes.

use fastrand::Rng;

use super::pending::Pending;
use super::{corrupt, noise};
use crate::fault::Upset;
use crate::record::{Record, Violation};
use crate::time::Nanos;

const MAX_COLUMNS: usize = 132;
const PAGES: usize = 9;
pub(super) const LINES: usize = 64;

pub(super) struct PagedRam {
    /// By page and segment.
    bytes: [u8; PAGES * MAX_COLUMNS],
    pub columns: usize,
    pub page: usize,
    pub column: usize,
    /// The column to go back to at the end of read-modify-write.
    pub saved_column: Option<usize>,
    pub start_line: usize,
    /// It applies to later writes only.
    pub mirrors_columns: bool,
    pub mirrors_rows: bool,
    pub all_on: bool,
    pub inverse: bool,
    pub on: bool,
    pub pending: Pending,
}

impl PagedRam {
    pub fn power_on(columns: usize, rng: &mut Rng) -> Self {
        Self { bytes: noise(rng), ..Self::blank(columns) }
    }

    fn blank(columns: usize) -> Self {
        Self {
            bytes: [0; PAGES * MAX_COLUMNS],
            columns,
            page: 0,
            column: 0,
            saved_column: None,
            start_line: 0,
            mirrors_columns: false,
            mirrors_rows: false,
            all_on: false,
            inverse: false,
            on: false,
            pending: Pending::default(),
        }
    }

    /// The reset pin keeps only the dots.
    pub fn reset(&mut self) {
        *self = Self { bytes: self.bytes, ..Self::blank(self.columns) };
    }

    /// Carries out a command that all of these chips have. Says whether it was one.
    pub fn obey(&mut self, command: u8) -> bool {
        let low = usize::from(command & 0x0f);
        let is_odd = command & 1 == 1;
        match command {
            0x00..=0x0f => self.column = self.column & 0xf0 | low,
            0x10..=0x1f => self.column = low << 4 | self.column & 0x0f,
            0x40..=0x7f => self.start_line = usize::from(command & 0x3f),
            0xa0 | 0xa1 => self.mirrors_columns = is_odd,
            0xa4 | 0xa5 => self.all_on = is_odd,
            0xa6 | 0xa7 => self.inverse = is_odd,
            0xae | 0xaf => self.on = is_odd,
            0xb0..=0xb7 => self.page = low,
            0xc0 | 0xc8 => self.mirrors_rows = command == 0xc8,
            0xe3 => {}
            _ => return false,
        }
        true
    }

    /// Stores a byte at the address, which the chip then steps in its own way.
    pub fn store(&mut self, byte: u8, now: Nanos, record: &mut Record) {
        if self.pending.awaits_argument() {
            record.flag(Violation::RamForArgument);
        }
        record.count_data_write(now);
        let Some(mirrored) = (self.columns - 1).checked_sub(self.column) else {
            return record.flag(Violation::UndefinedAddress(self.column as u8));
        };
        let segment = if self.mirrors_columns { mirrored } else { self.column };
        self.bytes[self.page * MAX_COLUMNS + segment] = byte;
    }

    /// Whether the dot on `segment` is driven while row `row` of the scan is.
    pub fn is_driven(&self, segment: usize, row: usize) -> bool {
        let line = (row + self.start_line) % LINES;
        let is_set = self.bytes[line / 8 * MAX_COLUMNS + segment] >> (line % 8) & 1 == 1;
        self.all_on || is_set != self.inverse
    }

    pub fn upset(&mut self, upset: Upset, rng: &mut Rng) {
        match upset {
            Upset::DotRam => corrupt(&mut self.bytes, rng),
            Upset::DisplayOff => self.on = false,
            Upset::Scroll => self.start_line = rng.usize(1..LINES),
            Upset::Inversion => self.inverse = true,
            Upset::Mapping if rng.bool() => self.mirrors_rows ^= true,
            Upset::Mapping => self.mirrors_columns ^= true,
            _ => {}
        }
    }
}
