//! The SSD1322 and SSD1327, which have 16 levels of grey. Only the darkest and the brightest are used.

use lcdbus_files::{Result, Table};

use super::Family;
use super::description::{Description, Serial, Surface};
use super::mirrors::Mirrors;
use super::oled;
use super::paged::FOUR_WIRE_SPI;

const BITS_PER_DOT: u32 = 4;
/// The SSD1322 has 120 columns of four dots, and its glass takes 64 of them.
const SSD1322_SPARE_COLUMNS: u8 = 56;
/// Where the mirrored 2.7-inch glass starts.
const MIRRORED_FIRST_COLUMN: u8 = 24;

const SSD1322_SPI: Serial = Serial {
    notes: &[
        "The data pin may be marked D1, DIN or SDIN, and the clock D0, CLK or SCLK.",
        "Many boards come set for a parallel bus. Move their jumpers or resistors to 4-wire SPI.",
    ],
    ..FOUR_WIRE_SPI
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GreyChip {
    Ssd1322,
    Ssd1327,
}

impl GreyChip {
    pub fn size(self) -> (usize, usize) {
        match self {
            Self::Ssd1322 => (256, 64),
            Self::Ssd1327 => (128, 128),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GreySettings {
    pub chip: GreyChip,
    /// The RAM column of the leftmost dots.
    pub first_column: u8,
    pub mirrors: Mirrors,
}

fn as_mirrored_glass(settings: GreySettings) -> (String, Family) {
    let other =
        GreySettings { first_column: MIRRORED_FIRST_COLUMN, mirrors: Mirrors::X, ..settings };
    (format!("mirrors = \"x\"\nfirst-column = {MIRRORED_FIRST_COLUMN}"), Family::Grey(other))
}

pub(super) fn describe(settings: GreySettings) -> Description {
    let common = Description {
        surface: Surface::Dots,
        bits_per_dot: BITS_PER_DOT,
        ..oled::of_any_oled(settings.chip.size())
    };

    match settings.chip {
        GreyChip::Ssd1322 => Description {
            settings: &["contrast", "mirrors", "first-column", "shift-seconds"],
            i2c: None,
            spi: Some(SSD1322_SPI),
            variations: vec![as_mirrored_glass(settings)],
            wiring_suspect: Some("the board's jumpers or resistors are not set for 4-wire SPI"),
            ..common
        },
        GreyChip::Ssd1327 => Description {
            settings: &["contrast", "mirrors", "shift-seconds"],
            i2c: Some(oled::I2C_AT_0X3D),
            lookalikes: super::find_all(&["sh1107-128x128"]),
            wiring_suspect: Some("the board's jumpers or resistors are set for the other bus"),
            ..common
        },
    }
}

pub(super) fn configure(default: GreySettings, display: &Table) -> Result<GreySettings> {
    let first_column = display.byte("first-column", SSD1322_SPARE_COLUMNS)?;
    Ok(GreySettings {
        first_column: first_column.unwrap_or(default.first_column),
        mirrors: default.mirrors.configure(display)?,
        ..default
    })
}
