//! The SH1107. A column of its RAM is a common line, and the pages run along the segments.

use fastrand::Rng;

use super::pending::Pending;
use super::scan::Scan;
use super::{Access, Busy, Chip, corrupt, noise};
use crate::fault::Upset;
use crate::glass::{Dots, Glass};
use crate::record::{Record, Violation};
use crate::time::Nanos;

const COLUMNS: usize = 128;
const PAGES: usize = 16;
/// The top row of the 128x64 glass hangs on this common, and the others follow in falling order.
const TOP_COMMON: usize = 95;

struct Registers {
    page: usize,
    column: usize,
    /// The column to go back to at the end of read-modify-write.
    saved_column: Option<usize>,
    steps_page: bool,
    scan: Scan,
    mirrors_commons: bool,
    start_line: usize,
    /// It applies to later writes only.
    mirrors_segments: bool,
    brightness: u8,
    all_on: bool,
    inverse: bool,
    on: bool,
    pending: Pending,
}

impl Registers {
    fn after_reset() -> Self {
        Self {
            page: 0,
            column: 0,
            saved_column: None,
            steps_page: false,
            scan: Scan::after_reset(COLUMNS),
            mirrors_commons: false,
            start_line: 0,
            mirrors_segments: false,
            brightness: 0x80,
            all_on: false,
            inverse: false,
            on: false,
            pending: Pending::default(),
        }
    }
}

pub(crate) struct Sh1107 {
    is_landscape: bool,
    /// By column, and then by eights of segments.
    ram: [u8; COLUMNS * PAGES],
    registers: Registers,
    busy: Busy,
}

fn arguments(command: u8) -> usize {
    usize::from(matches!(command, 0x81 | 0xa8 | 0xad | 0xd3 | 0xd5 | 0xd9 | 0xdb | 0xdc))
}

impl Sh1107 {
    pub fn power_on(is_landscape: bool, rng: &mut Rng) -> Self {
        let registers = Registers::after_reset();
        Self { is_landscape, ram: noise(rng), registers, busy: Busy::default() }
    }

    fn obey(&mut self, command: &[u8], record: &mut Record) {
        let r = &mut self.registers;
        match *command {
            [0x81, brightness] => r.brightness = brightness,
            [0xa8, lines] => r.scan.rows = usize::from(lines & 0x7f) + 1,
            [0xd3, offset] => r.scan.offset = usize::from(offset & 0x7f),
            [0xdc, line] => r.start_line = usize::from(line & 0x7f),
            [0xad, _] if r.on => record.flag(Violation::NeedsDisplayOff(0xad)),
            // The converter, clocks and levels do not change which dots are lit.
            [_, _, ..] | [0xe3] | [] => {}
            [low @ 0x00..=0x0f] => r.column = r.column & 0x70 | usize::from(low),
            [high @ 0x10..=0x17] => r.column = usize::from(high & 7) << 4 | r.column & 0x0f,
            [mode @ (0x20 | 0x21)] => r.steps_page = mode == 0x21,
            [byte @ (0xa0 | 0xa1)] => r.mirrors_segments = byte == 0xa1,
            [byte @ (0xa4 | 0xa5)] => r.all_on = byte == 0xa5,
            [byte @ (0xa6 | 0xa7)] => r.inverse = byte == 0xa7,
            [byte @ (0xae | 0xaf)] => r.on = byte == 0xaf,
            [page @ 0xb0..=0xbf] => r.page = usize::from(page & 0x0f),
            [byte @ (0xc0 | 0xc8)] => r.mirrors_commons = byte == 0xc8,
            [0xe0] => r.saved_column = Some(r.column),
            [0xee] => r.column = r.saved_column.take().unwrap_or(r.column),
            [byte] => record.flag(Violation::UndefinedInstruction(byte)),
        }
    }

    fn store(&mut self, byte: u8) {
        let r = &mut self.registers;
        let (page, byte) = if r.mirrors_segments {
            (PAGES - 1 - r.page, byte.reverse_bits())
        } else {
            (r.page, byte)
        };
        self.ram[r.column * PAGES + page] = byte;

        if r.steps_page {
            r.page = (r.page + 1) % PAGES;
        } else {
            r.column = (r.column + 1) % COLUMNS;
        }
    }

    fn is_lit(&self, common: usize, segment: usize) -> bool {
        let r = &self.registers;
        let Some(line) = r.scan.row_on(common, r.mirrors_commons) else { return false };
        let column = (line + r.start_line) % COLUMNS;
        let is_set = self.ram[column * PAGES + segment / 8] >> (segment % 8) & 1 == 1;
        r.all_on || is_set != r.inverse
    }
}

impl Chip for Sh1107 {
    fn write_byte(&mut self, Access { now, ram }: Access, byte: u8, record: &mut Record) {
        if self.busy.drops(now, record) {
            return;
        }

        if ram {
            if self.registers.pending.awaits_argument() {
                record.flag(Violation::RamForArgument);
            }
            record.count_data_write(now);
            return self.store(byte);
        }

        record.tally.instructions += 1;
        if let Some(command) = self.registers.pending.collect(byte, arguments) {
            self.obey(&command, record);
        }
    }

    fn reset(&mut self, _now: Nanos) {
        self.registers = Registers::after_reset();
    }

    fn upset(&mut self, upset: Upset, rng: &mut Rng) {
        let r = &mut self.registers;
        match upset {
            Upset::DotRam => corrupt(&mut self.ram, rng),
            Upset::DisplayOff => r.on = false,
            Upset::Shift => r.scan.offset = rng.usize(..COLUMNS),
            Upset::EntryMode => r.steps_page = true,
            Upset::Scroll => r.start_line = rng.usize(1..COLUMNS),
            Upset::Inversion => r.inverse = true,
            Upset::Contrast => r.brightness ^= rng.u8(1..),
            Upset::Mapping if rng.bool() => r.mirrors_commons ^= true,
            Upset::Mapping => r.mirrors_segments ^= true,
            Upset::TextRam | Upset::GlyphRam | Upset::CursorOn | Upset::BusWidth => {}
        }
    }

    fn busy(&mut self) -> &mut Busy {
        &mut self.busy
    }

    fn draw(&self, glass: &mut Glass) {
        if !self.registers.on {
            return;
        }

        glass.brightness = Some(self.registers.brightness);
        glass.dots = Dots::from_fn(glass.dots.width, glass.dots.height, |x, y| {
            if self.is_landscape { self.is_lit(TOP_COMMON - y, x) } else { self.is_lit(x, y) }
        });
    }
}
