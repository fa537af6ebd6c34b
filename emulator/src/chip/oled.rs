//! The SSD1305, SSD1306, SSD1309 and SH1106.

use fastrand::Rng;

use super::paged::{LINES, PagedRam};
use super::scan::Scan;
use super::{Access, Busy, Chip, advance};
use crate::fault::Upset;
use crate::glass::Glass;
use crate::model::{OledGlass, OledPart};
use crate::record::{Record, Violation};
use crate::time::Nanos;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Addressing {
    Horizontal,
    Vertical,
    Page,
}

struct Registers {
    brightness: u8,
    /// SSD1305: the brightness that command AC switches on with, and whether it did.
    dim_brightness: u8,
    is_dimmed: bool,
    /// SSD1305: parts of the glass get other pulses, which a plain glass is not made for.
    has_area_colour: bool,
    scan: Scan,
    com_pins: u8,
    addressing: Addressing,
    columns: (usize, usize),
    pages: (usize, usize),
    pump: bool,
    internal_reference: bool,
    scrolls: bool,
    locked: bool,
}

pub(crate) struct Oled {
    part: OledPart,
    glass: OledGlass,
    ram: PagedRam,
    registers: Registers,
    busy: Busy,
}

impl Registers {
    fn after_reset(part: OledPart) -> Self {
        Self {
            brightness: if matches!(part, OledPart::Ssd1305 | OledPart::Sh1106) {
                0x80
            } else {
                0x7f
            },
            dim_brightness: 0,
            is_dimmed: false,
            has_area_colour: false,
            scan: Scan::after_reset(LINES),
            com_pins: 0x12,
            addressing: Addressing::Page,
            columns: (0, part.columns() - 1),
            pages: (0, 7),
            // The boards of the SSD1305 and SSD1309 make their own voltage.
            pump: part != OledPart::Ssd1306,
            internal_reference: false,
            scrolls: false,
            locked: false,
        }
    }
}

fn arguments(part: OledPart, glass: OledGlass, command: u8) -> usize {
    use OledPart::{Sh1106, Ssd1305, Ssd1306, Ssd1309};
    match (part, command) {
        (_, 0x81 | 0xa8 | 0xd3 | 0xd5 | 0xd9 | 0xda | 0xdb)
        | (Ssd1305 | Ssd1306 | Ssd1309, 0x20)
        | (Ssd1305, 0x82 | 0xad | 0xd8)
        | (Ssd1306, 0x8d)
        | (Ssd1309, 0xfd | 0xdc)
        | (Sh1106, 0xad) => 1,
        // Only the later SSD1306B has this, and a board with no resistor needs that one.
        (Ssd1306, 0xad) if glass.lacks_reference => 1,
        (Ssd1305 | Ssd1306 | Ssd1309, 0x21 | 0x22 | 0xa3) => 2,
        (Ssd1305, 0xab) => 3,
        (Ssd1305, 0x26 | 0x27 | 0x91..=0x93) => 4,
        (Ssd1305 | Ssd1306, 0x29 | 0x2a) => 5,
        (Ssd1306, 0x26 | 0x27) => 6,
        (Ssd1309, 0x26 | 0x27 | 0x29 | 0x2a | 0x2c | 0x2d) => 7,
        _ => 0,
    }
}

/// The pad that a row output reaches under a setting of the COM pins.
fn pad(scan: Scan, com_pins: u8, output: usize) -> usize {
    let pad = if com_pins & 0x10 == 0 { output } else { scan.interleaved_pad(output) };
    if com_pins & 0x20 == 0 { pad } else { pad ^ 32 }
}

impl Oled {
    pub fn power_on(part: OledPart, glass: OledGlass, rng: &mut Rng) -> Self {
        let ram = PagedRam::power_on(part.columns(), rng);
        Self { part, glass, ram, registers: Registers::after_reset(part), busy: Busy::default() }
    }

    fn obey(&mut self, command: &[u8], record: &mut Record) {
        let r = &mut self.registers;
        let ram = &mut self.ram;
        let is_sh1106 = self.part == OledPart::Sh1106;
        let is_ssd1305 = self.part == OledPart::Ssd1305;

        match *command {
            [0xfd, lock] => r.locked = lock & 0x04 != 0,
            _ if r.locked => {}
            [0x81, brightness] => r.brightness = brightness,
            [0xa8, rows] if is_sh1106 || rows & 0x3f >= 0x0f => {
                r.scan.rows = usize::from(rows & 0x3f) + 1
            }
            [0xd3, offset] => r.scan.offset = usize::from(offset & 0x3f),
            [0xda, pins] => r.com_pins = pins & if is_sh1106 { 0x10 } else { 0x30 },
            [0x20, mode] if mode & 3 != 3 => {
                r.addressing = [Addressing::Horizontal, Addressing::Vertical, Addressing::Page]
                    [usize::from(mode & 3)];
            }
            [0x21, first, last] => {
                let mask = if is_ssd1305 { 0xff } else { 0x7f };
                r.columns = (usize::from(first & mask), usize::from(last & mask));
                ram.column = r.columns.0;
            }
            [0x22, first, last] => {
                r.pages = (usize::from(first & 7), usize::from(last & 7));
                ram.page = r.pages.0;
            }
            [0x8d, pump] => r.pump = pump & 0x04 != 0,
            [0xad, 0x8e] | [0xdb, 0x00 | 0x34 | 0x3c] if is_ssd1305 => {}
            [byte @ (0xad | 0xdb), _] if is_ssd1305 => {
                record.flag(Violation::UnlistedArgument(byte));
            }
            [0xd8, mode] => r.has_area_colour = mode & 0x30 != 0,
            [0xab, _, brightness, _] => r.dim_brightness = brightness,
            [byte @ (0xac | 0xaf)] if is_ssd1305 => (ram.on, r.is_dimmed) = (true, byte == 0xac),
            [0xad, reference] if !is_sh1106 => r.internal_reference = reference & 0x10 != 0,
            [0xad, pump] if !ram.on => r.pump = pump & 1 == 1,
            // Clocks, charge times and scroll settings do not change which dots are lit.
            [_, _, ..] => {}
            [0x2e | 0x2f] if !is_sh1106 => r.scrolls = command[0] == 0x2f,
            [0x30..=0x33] if is_sh1106 => {}
            [0xc0..=0xcf] if is_sh1106 => ram.mirrors_rows = command[0] >= 0xc8,
            [0xe0] if is_sh1106 || is_ssd1305 => ram.saved_column = Some(ram.column),
            [0xee] if is_sh1106 || is_ssd1305 => {
                ram.column = ram.saved_column.take().unwrap_or(ram.column)
            }
            [byte] => {
                if matches!(byte, 0x00..=0x1f | 0xb0..=0xb7) && r.addressing != Addressing::Page {
                    record.flag(Violation::WrongAddressing);
                }
                if !ram.obey(byte) {
                    record.flag(Violation::UndefinedInstruction(byte));
                }
            }
            [] => {}
        }
    }

    fn step(&mut self) {
        let r = &self.registers;
        let ram = &mut self.ram;

        match r.addressing {
            Addressing::Page if self.part == OledPart::Sh1106 => {
                ram.column = (ram.column + 1).min(131)
            }
            Addressing::Page => ram.column = (ram.column + 1) % ram.columns,
            Addressing::Horizontal if advance(&mut ram.column, r.columns) => {
                _ = advance(&mut ram.page, r.pages)
            }
            Addressing::Vertical if advance(&mut ram.page, r.pages) => {
                _ = advance(&mut ram.column, r.columns)
            }
            Addressing::Horizontal | Addressing::Vertical => {}
        }
    }

    /// The row of the scan that reaches row `y` of the glass.
    fn scanned_row(&self, y: usize) -> Option<usize> {
        let r = &self.registers;
        let scan = r.scan;
        let wired_to = pad(scan, self.glass.com_pins, self.glass.height - 1 - y);
        let output = (0..LINES).find(|&output| pad(scan, r.com_pins, output) == wired_to)?;
        scan.row_on(output, self.ram.mirrors_rows)
    }
}

impl Chip for Oled {
    fn write_byte(&mut self, Access { now, ram }: Access, byte: u8, record: &mut Record) {
        if self.busy.drops(now, record) {
            return;
        }
        if !ram {
            record.tally.instructions += 1;
            let part = self.part;
            let glass = self.glass;
            if let Some(command) =
                self.ram.pending.collect(byte, |command| arguments(part, glass, command))
            {
                self.obey(&command, record);
            }
        } else if self.registers.scrolls {
            record.flag(Violation::RamWhileScrolling);
        } else if !self.registers.locked {
            self.ram.store(byte, now, record);
            self.step();
        }
    }

    fn reset(&mut self, _now: Nanos) {
        self.ram.reset();
        self.registers = Registers::after_reset(self.part);
    }

    fn upset(&mut self, upset: Upset, rng: &mut Rng) {
        let r = &mut self.registers;
        match (upset, self.part) {
            (Upset::Contrast, _) => r.brightness ^= rng.u8(1..),
            (Upset::Shift, OledPart::Sh1106) => r.scan.offset = rng.usize(1..LINES),
            (Upset::Shift, _) => r.scrolls = true,
            (Upset::Inversion, OledPart::Ssd1305) if rng.bool() => r.has_area_colour = true,
            (Upset::EntryMode, OledPart::Ssd1305 | OledPart::Ssd1306) => {
                r.addressing = Addressing::Vertical
            }
            (Upset::EntryMode, OledPart::Ssd1309) => r.locked = true,
            _ => self.ram.upset(upset, rng),
        }
    }

    fn busy(&mut self) -> &mut Busy {
        &mut self.busy
    }

    fn draw(&self, glass: &mut Glass) {
        let r = &self.registers;
        let has_current = !self.glass.lacks_reference || r.internal_reference;
        if !self.ram.on || !r.pump || !has_current || r.has_area_colour {
            return;
        }

        glass.brightness = Some(if r.is_dimmed { r.dim_brightness } else { r.brightness });
        let OledGlass { width, leftmost, .. } = self.glass;
        let scrolled = usize::from(r.scrolls);
        for y in 0..self.glass.height {
            let Some(row) = self.scanned_row(y) else { continue };
            for x in (0..width).filter(|x| self.ram.is_driven(leftmost - x, row)) {
                glass.dots.flip(x + scrolled, y);
            }
        }
    }
}
