//! The SSD1322 and SSD1327, in two tones. Their sheets forbid any command that they do not list.
//!
//! The writer sees pages of eight rows, with one bit for each dot, as on the small OLEDs. Each run of
//! a page goes out as a window of eight rows. A line of text thus needs two addresses, and not twelve.

use std::time::Duration;

use lcdbus_frame::Frame;

use super::glow::Glow;
use super::pages::{self, DISPLAY_OFF, PAGE_ROWS};
use super::{Controller, Layout, Result, bit};
use crate::catalogue::{GreyChip, GreySettings};
use crate::transport::{Pace, Register, Transport};

const COLUMNS: u8 = 0x15;
const ROWS: u8 = 0x75;
const MAPPING: u8 = 0xa0;
const START_LINE: u8 = 0xa1;
const ROW_OFFSET: u8 = 0xa2;
const REGULATOR_ON: &[u8] = &[0xab, 0x01];
const PHASES: u8 = 0xb1;
const CLOCK: u8 = 0xb3;
const SPARE_PINS: u8 = 0xb5;
const SECOND_PRECHARGE: u8 = 0xb6;
const LINEAR_GREYS: u8 = 0xb9;
const DESELECT_LEVEL: u8 = 0xbe;
const UNLOCK: &[u8] = &[0xfd, 0x12];
const MIRROR_ROWS: u8 = 0x10;

mod ssd1322 {
    pub const WRITE_RAM: u8 = 0x5c;
    pub const NORMAL: u8 = 0xa6;
    pub const SHOW_ALL_ROWS: u8 = 0xa9;
    pub const DRIVE_OPTIONS_A: u8 = 0xb4;
    pub const PRECHARGE_LEVEL: u8 = 0xbb;
    pub const BRIGHTNESS: u8 = 0xc1;
    pub const BRIGHTNESS_SCALE: u8 = 0xc7;
    pub const LAST_ROW: u8 = 0xca;
    pub const DRIVE_OPTIONS_B: u8 = 0xd1;

    pub const UPRIGHT: u8 = 0x14;
    pub const MIRROR_DOTS: u8 = 0x02;
    pub const DUAL_COMMONS: u8 = 0x11;
}

mod ssd1327 {
    pub const SCROLL_OFF: u8 = 0x2e;
    pub const BRIGHTNESS: u8 = 0x81;
    pub const NORMAL: u8 = 0xa4;
    pub const LAST_ROW: u8 = 0xa8;
    /// As an argument it neither locks the chip nor stops its regulator, as the other ones would.
    pub const NO_OPERATION: u8 = 0xbb;
    pub const PRECHARGE_LEVEL: u8 = 0xbc;
    pub const DRIVE_OPTIONS: u8 = 0xd5;

    pub const UPRIGHT: u8 = 0x51;
    /// It mirrors the columns, and the two dots in each.
    pub const MIRROR_DOTS: u8 = 0x03;
    /// The most that any command awaits.
    pub const MAX_ARGUMENTS: usize = 15;
}

/// Each is a command with its arguments. The values are those that public drivers agree on.
const SSD1322_SETTINGS: &[&[u8]] = &[
    &[ssd1322::LAST_ROW, 0x3f],
    &[ssd1322::SHOW_ALL_ROWS],
    &[ssd1322::NORMAL],
    &[ssd1322::BRIGHTNESS_SCALE, 0x0f],
    &[CLOCK, 0x91],
    &[PHASES, 0xe2],
    &[SECOND_PRECHARGE, 0x08],
    &[ssd1322::PRECHARGE_LEVEL, 0x1f],
    &[ssd1322::DRIVE_OPTIONS_A, 0xa0, 0xfd],
    &[ssd1322::DRIVE_OPTIONS_B, 0xa2, 0x20],
    &[SPARE_PINS, 0x00],
];
const SSD1327_SETTINGS: &[&[u8]] = &[
    &[ssd1327::SCROLL_OFF],
    &[ssd1327::LAST_ROW, 0x7f],
    &[ssd1327::NORMAL],
    &[CLOCK, 0x00],
    &[PHASES, 0xf1],
    &[SECOND_PRECHARGE, 0x0f],
    &[ssd1327::PRECHARGE_LEVEL, 0x08],
    &[ssd1327::DRIVE_OPTIONS, 0x62],
    // Some boards start their converter with this pin.
    &[SPARE_PINS, 0x03],
];
const COMMON_SETTINGS: &[&[u8]] =
    &[REGULATOR_ON, &[START_LINE, 0], &[ROW_OFFSET, 0], &[DESELECT_LEVEL, 0x07], &[LINEAR_GREYS]];

const LEFT_DOT: u8 = 0xf0;
const RIGHT_DOT: u8 = 0x0f;
/// From power to the first command.
const POWER_UP: Duration = Duration::from_millis(300);
/// A slice of a refresh takes about a hundred and fiftieth of a second.
const SLICES_PER_SECOND: usize = 150;
const LEAST_SLICE: usize = 16;

pub(super) struct GreyOled {
    settings: GreySettings,
    slice: usize,
    glow: Glow,
}

impl GreyOled {
    /// `bytes_per_second` counts the writer's bytes, of eight dots each.
    pub fn new(settings: GreySettings, bytes_per_second: u32) -> Self {
        let (width, _) = settings.chip.size();
        let slice = (bytes_per_second as usize / SLICES_PER_SECOND).clamp(LEAST_SLICE, width);
        Self { settings, slice: slice - slice % LEAST_SLICE, glow: Glow::default() }
    }

    /// The dots in a column of the chip's RAM.
    fn column_width(&self) -> usize {
        match self.settings.chip {
            GreyChip::Ssd1322 => 4,
            GreyChip::Ssd1327 => 2,
        }
    }

    fn send(&self, bus: &mut Transport, commands: &[&[u8]]) -> Result {
        if self.settings.chip == GreyChip::Ssd1327 {
            return pages::command(bus, &commands.concat());
        }

        // The SSD1322 takes arguments as data.
        for (code, arguments) in commands.iter().filter_map(|command| command.split_first()) {
            pages::command(bus, &[*code])?;
            if !arguments.is_empty() {
                bus.write(Register::Ram, arguments, Pace::default())?;
            }
        }
        Ok(())
    }

    /// Ends a command that is half received. Whatever that sets is set again afterwards.
    fn get_in_step(&self, bus: &mut Transport) -> Result {
        bus.realign()?;
        match self.settings.chip {
            GreyChip::Ssd1322 => self.send(bus, &[UNLOCK, UNLOCK]),
            GreyChip::Ssd1327 => {
                self.send(bus, &[&[ssd1327::NO_OPERATION; ssd1327::MAX_ARGUMENTS], UNLOCK])
            }
        }
    }

    fn mapping(&self, upright: u8, mirror_dots: u8) -> u8 {
        let mirrors = self.settings.mirrors;
        upright ^ bit(mirrors.x, mirror_dots) ^ bit(mirrors.y, MIRROR_ROWS)
    }
}

/// The rows of a run of one page, with two dots in each byte.
fn in_two_tones(columns: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(columns.len() / 2 * PAGE_ROWS);
    for row in 0..PAGE_ROWS {
        let is_lit = |column: u8| column >> row & 1 == 1;
        for &[left, right] in columns.as_chunks().0 {
            bytes.push(bit(is_lit(left), LEFT_DOT) | bit(is_lit(right), RIGHT_DOT));
        }
    }
    bytes
}

impl Controller for GreyOled {
    fn layout(&self) -> Layout {
        let word = self.column_width();
        Layout {
            spans: pages::spans(self.settings.chip.size()),
            word,
            bridge: word,
            slice: self.slice,
        }
    }

    fn stages(&self, frame: &Frame, held: &[u8]) -> Vec<Vec<u8>> {
        let (width, _) = self.settings.chip.size();
        vec![pages::contents(&frame.dots, width, held.len())]
    }

    fn start(&mut self, bus: &mut Transport) -> Result {
        self.reset(bus)?;
        self.switch_off(bus)
    }

    fn power_up_time(&self) -> Duration {
        POWER_UP
    }

    fn resynchronise(&mut self, bus: &mut Transport) -> Result {
        self.get_in_step(bus)?;
        self.send(bus, COMMON_SETTINGS)?;

        match self.settings.chip {
            GreyChip::Ssd1322 => {
                let mapping = self.mapping(ssd1322::UPRIGHT, ssd1322::MIRROR_DOTS);
                self.send(bus, &[&[MAPPING, mapping, ssd1322::DUAL_COMMONS]])?;
                self.send(bus, SSD1322_SETTINGS)
            }
            GreyChip::Ssd1327 => {
                let mapping = self.mapping(ssd1327::UPRIGHT, ssd1327::MIRROR_DOTS);
                self.send(bus, &[&[MAPPING, mapping]])?;
                self.send(bus, SSD1327_SETTINGS)
            }
        }
    }

    fn switch_on(&mut self, bus: &mut Transport) -> Result {
        let set_brightness = match self.settings.chip {
            GreyChip::Ssd1322 => ssd1322::BRIGHTNESS,
            GreyChip::Ssd1327 => ssd1327::BRIGHTNESS,
        };
        self.send(bus, &[&[set_brightness, self.glow.brightness()], &[self.glow.on_or_off()]])
    }

    fn switch_off(&mut self, bus: &mut Transport) -> Result {
        self.get_in_step(bus)?;
        self.send(bus, &[&[DISPLAY_OFF]])
    }

    fn set_levels(&mut self, contrast: u8, light: u8) -> bool {
        self.glow.set(contrast, light)
    }

    /// Each run has its own window, so that a lost byte spoils no other.
    fn write(&mut self, bus: &mut Transport, offset: usize, bytes: &[u8]) -> Result {
        let (width, _) = self.settings.chip.size();
        let column_of = |x: usize| self.settings.first_column + (x / self.column_width()) as u8;
        let left = offset % width;
        let right = left + bytes.len().saturating_sub(1);
        let top = offset / width * PAGE_ROWS;
        let bottom = top + PAGE_ROWS - 1;

        let columns = [COLUMNS, column_of(left), column_of(right)];
        self.send(bus, &[&columns, &[ROWS, top as u8, bottom as u8]])?;
        if self.settings.chip == GreyChip::Ssd1322 {
            self.send(bus, &[&[ssd1322::WRITE_RAM]])?;
        }
        Ok(bus.write(Register::Ram, &in_two_tones(bytes), Pace::default())?)
    }
}
