//! The commands of the SSD1322 and SSD1327, and what they set.

use crate::chip::advance;
use crate::chip::scan::Scan;
use crate::model::GreyPart::{self, Ssd1322, Ssd1327};
use crate::record::{Record, Violation};

pub(super) const ROWS: usize = 128;
/// The light of level F in the linear table.
pub(super) const FULL_TONE: u32 = 14;
const SSD1322_LAST_COLUMN: u8 = 0x77;

/// Bits of the first argument of A0.
const STEPS_DOWN_ON_SSD1322: u8 = 0x01;
const STEPS_DOWN_ON_SSD1327: u8 = 0x04;
const MIRRORS_ROWS: u8 = 0x10;
const INTERLEAVES_ON_SSD1322: u8 = 0x20;
const INTERLEAVES_ON_SSD1327: u8 = 0x40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Normal,
    AllLit,
    AllDark,
    Inverse,
}

/// The first and last address of a window, and the one in use.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    first: usize,
    last: usize,
    pub at: usize,
}

impl Axis {
    fn new(first: u8, last: u8) -> Self {
        Self { first: first.into(), last: last.into(), at: first.into() }
    }

    /// Says whether it has wrapped.
    fn advance(&mut self) -> bool {
        advance(&mut self.at, (self.first, self.last))
    }
}

pub(super) struct Registers {
    part: GreyPart,
    pub columns: Axis,
    pub rows: Axis,
    /// The first argument of A0.
    pub mapping: u8,
    pub has_dual_commons: bool,
    pub scan: Scan,
    pub start_line: usize,
    /// The first and last of the rows that show.
    pub shown_rows: (usize, usize),
    pub mode: Mode,
    pub brightness: u8,
    /// The SSD1322 scales its brightness by this.
    pub sixteenths: u8,
    /// How much light each level gives.
    pub tones: [u32; 16],
    pub has_regulator: bool,
    pub spare_pin_is_high: bool,
    pub scrolls: bool,
    pub locked: bool,
    pub on: bool,
}

pub(super) fn arguments(part: GreyPart, command: u8) -> usize {
    match (part, command) {
        (_, 0xa1 | 0xa2 | 0xab | 0xb1 | 0xb3 | 0xb5 | 0xb6 | 0xbe | 0xfd)
        | (Ssd1322, 0xbb | 0xc1 | 0xc7 | 0xca)
        | (Ssd1327, 0x81 | 0xa0 | 0xa8 | 0xbc | 0xd5) => 1,
        (_, 0x15 | 0x75) | (Ssd1322, 0xa0 | 0xa8 | 0xb4 | 0xd1) => 2,
        (Ssd1327, 0x26 | 0x27) => 7,
        (_, 0xb8) => 15,
        _ => 0,
    }
}

/// Level 1 is as dark as level 0.
fn linear_tones() -> [u32; 16] {
    std::array::from_fn(|level| level.saturating_sub(1) as u32)
}

impl Registers {
    pub fn after_reset(part: GreyPart) -> Self {
        Self {
            part,
            columns: Axis::new(0, if part == Ssd1322 { SSD1322_LAST_COLUMN } else { 0x3f }),
            rows: Axis::new(0, 0x7f),
            mapping: 0,
            has_dual_commons: false,
            scan: Scan::after_reset(ROWS),
            start_line: 0,
            shown_rows: (0, ROWS - 1),
            mode: Mode::Normal,
            brightness: 0x7f,
            sixteenths: 16,
            tones: linear_tones(),
            has_regulator: true,
            spare_pin_is_high: false,
            scrolls: false,
            locked: false,
            on: false,
        }
    }

    pub fn mirrors_rows(&self) -> bool {
        self.mapping & MIRRORS_ROWS != 0
    }

    pub fn steps_down_bit(&self) -> u8 {
        if self.part == Ssd1322 { STEPS_DOWN_ON_SSD1322 } else { STEPS_DOWN_ON_SSD1327 }
    }

    pub fn interleaves(&self) -> bool {
        let bit =
            if self.part == Ssd1322 { INTERLEAVES_ON_SSD1322 } else { INTERLEAVES_ON_SSD1327 };
        self.mapping & bit != 0
    }

    /// Goes on to the next column of the window.
    pub fn step(&mut self) {
        let (fast, slow) = if self.mapping & self.steps_down_bit() == 0 {
            (&mut self.columns, &mut self.rows)
        } else {
            (&mut self.rows, &mut self.columns)
        };

        if fast.advance() {
            slow.advance();
        }
    }

    /// Takes the pulse widths of levels 1 to F, in clocks.
    fn set_tones(&mut self, widths: &[u8]) {
        let clocks_per_tone = if self.part == Ssd1322 { 8 } else { 2 };
        for (tone, &width) in self.tones[1..].iter_mut().zip(widths) {
            *tone = u32::from(width) / clocks_per_tone;
        }
    }

    pub fn obey(&mut self, command: &[u8], record: &mut Record) {
        let row = |argument: u8| usize::from(argument & 0x7f);
        match (self.part, command) {
            (_, &[0xfd, lock]) => self.locked = lock & 0x04 != 0,
            _ if self.locked => {}

            (Ssd1322, &[0x15, first, last]) if first.max(last) > SSD1322_LAST_COLUMN => {
                record.flag(Violation::UndefinedAddress(first.max(last)));
            }
            (Ssd1322, &[0x15, first, last]) => self.columns = Axis::new(first, last),
            (Ssd1327, &[0x15, first, last]) => self.columns = Axis::new(first & 0x3f, last & 0x3f),
            (_, &[0x75, first, last]) => self.rows = Axis::new(first & 0x7f, last & 0x7f),

            (Ssd1322, &[0xa0, mapping, commons]) => {
                self.mapping = mapping;
                self.has_dual_commons = commons & 0x10 != 0;
            }
            (Ssd1327, &[0xa0, mapping]) => self.mapping = mapping,
            (_, &[0xa1, line]) => self.start_line = row(line),
            (_, &[0xa2, offset]) => self.scan.offset = row(offset),
            (Ssd1322, &[0xca, last]) | (Ssd1327, &[0xa8, last]) => self.scan.rows = row(last) + 1,
            (Ssd1322, &[0xa8, first, last]) => self.shown_rows = (row(first), row(last)),
            (Ssd1322, [0xa9]) => self.shown_rows = (0, ROWS - 1),

            (Ssd1322, [0xa6]) | (Ssd1327, [0xa4]) => self.mode = Mode::Normal,
            (Ssd1322, [0xa4]) | (Ssd1327, [0xa6]) => self.mode = Mode::AllDark,
            (_, [0xa5]) => self.mode = Mode::AllLit,
            (_, [0xa7]) => self.mode = Mode::Inverse,
            (_, &[byte @ (0xae | 0xaf)]) => self.on = byte == 0xaf,
            (Ssd1327, &[byte @ (0x2e | 0x2f)]) => self.scrolls = byte == 0x2f,

            (Ssd1322, &[0xc1, level]) | (Ssd1327, &[0x81, level]) => self.brightness = level,
            (Ssd1322, &[0xc7, scale]) => self.sixteenths = (scale & 0x0f) + 1,
            (_, [0xb8, widths @ ..]) => self.set_tones(widths),
            (_, [0xb9]) => self.tones = linear_tones(),
            (_, &[0xab, regulator]) => self.has_regulator = regulator & 1 == 1,
            (_, &[0xb5, pins]) => self.spare_pin_is_high = pins & 3 == 3,

            // Clocks, levels and scroll settings do not change which dots are lit.
            (_, [_, _, ..] | []) => {}
            (Ssd1322, [0x00 | 0x5c | 0x5d]) | (Ssd1327, [0x84..=0x86 | 0xb2 | 0xbb]) => {}
            (_, &[byte]) => record.flag(Violation::UndefinedInstruction(byte)),
        }
    }
}
