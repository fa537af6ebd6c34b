//! The SSD1305, SSD1306, SSD1309 and SH1106, and what holds for any OLED with dots.

use lcdbus_files::{Result, Table};

use super::description::{Contrast, Description, I2cWiring, Light, Surface};
use super::paged::{FOUR_WIRE_SPI, PagedGlass};
use super::{Family, Module};

/// Below what most drivers use, since an OLED wears with its brightness.
const DEFAULT_CONTRAST: u8 = 50;
/// Shops sell these under each other's names. An SSD1309 works as an SSD1306 too.
const LOOKALIKES: [&str; 3] = ["ssd1306-128x64", "sh1106-128x64", "ssd1306-128x32"];

const SSD1305_LOOKALIKES: [&str; 4] =
    ["ssd1305-128x64", "ssd1305-128x32", "ssd1309-128x64", "ssd1306-128x32"];
/// Public drivers disagree on where the glass of an SSD1305 starts.
const SSD1305_FIRST_COLUMNS: [u8; 3] = [0, 4, 2];

const I2C: I2cWiring = i2c(&[0x3c, 0x3d], "address = 0x3c  # or 0x3d");
pub(super) const I2C_AT_0X3D: I2cWiring = i2c(&[0x3d, 0x3c], "address = 0x3d  # or 0x3c");

const fn i2c(addresses: &'static [u8], example: &'static str) -> I2cWiring {
    let in_words = "0x3c or 0x3d (a board that is marked 0x78 has 0x3c, and 0x7A means 0x3d)";
    I2cWiring::Direct { addresses, in_words, example, example_settings: "" }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OledChip {
    Ssd1305,
    Ssd1306,
    Ssd1309,
    Sh1106,
}

/// How the rows of an OLED are wired to its controller's COM pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ComPins {
    pub interleaved: bool,
    pub halves_swapped: bool,
}

impl ComPins {
    pub(super) const SEQUENTIAL: Self = Self { interleaved: false, halves_swapped: false };
    pub(super) const INTERLEAVED: Self = Self { interleaved: true, halves_swapped: false };
    const NAMES: [(&str, Self); 4] = [
        ("interleaved", Self::INTERLEAVED),
        ("sequential", Self::SEQUENTIAL),
        ("interleaved-swapped", Self { halves_swapped: true, ..Self::INTERLEAVED }),
        ("sequential-swapped", Self { halves_swapped: true, ..Self::SEQUENTIAL }),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OledSettings {
    pub chip: OledChip,
    pub glass: PagedGlass,
    pub com_pins: ComPins,
    /// The board has no resistor that sets the current of the dots, so the chip must use its own.
    pub needs_internal_reference: bool,
}

fn lookalikes(settings: OledSettings) -> Vec<&'static Module> {
    match settings.chip {
        OledChip::Ssd1305 => super::find_all(&SSD1305_LOOKALIKES),
        _ if settings.glass.width == 128 => super::find_all(&LOOKALIKES),
        _ => Vec::new(),
    }
}

fn from_other_columns(settings: OledSettings) -> impl Iterator<Item = (String, Family)> {
    let is_other = move |&column: &u8| {
        settings.chip == OledChip::Ssd1305 && column != settings.glass.first_column
    };

    SSD1305_FIRST_COLUMNS.into_iter().filter(is_other).map(move |first_column| {
        let glass = PagedGlass { first_column, ..settings.glass };
        (format!("first-column = {first_column}"), Family::Oled(OledSettings { glass, ..settings }))
    })
}

fn with_other_com_pins(settings: OledSettings) -> (String, Family) {
    let [interleaved, sequential, ..] = ComPins::NAMES;
    let (name, com_pins) = if settings.com_pins.interleaved { sequential } else { interleaved };
    (format!("com-pins = {name:?}"), Family::Oled(OledSettings { com_pins, ..settings }))
}

pub(super) fn of_any_oled(size: (usize, usize)) -> Description {
    Description {
        size,
        surface: Surface::SmallDots,
        bits_per_dot: 1,
        light: Light::OwnDimmable,
        light_chips: &[],
        contrast: Contrast::Software { default: DEFAULT_CONTRAST },
        settings: &[],
        parallel: None,
        i2c: Some(I2C),
        spi: Some(FOUR_WIRE_SPI),
        has_reset_pin: true,
        needs_waits: false,
        lookalikes: Vec::new(),
        variations: Vec::new(),
        picture_suspect: "it has a controller that was not tried",
        wiring_suspect: None,
    }
}

pub(super) fn describe(settings: OledSettings) -> Description {
    Description {
        settings: &["contrast", "mirrors", "first-column", "com-pins", "shift-seconds"],
        lookalikes: lookalikes(settings),
        variations: from_other_columns(settings).chain([with_other_com_pins(settings)]).collect(),
        ..of_any_oled((settings.glass.width, settings.glass.height))
    }
}

pub(super) fn configure(default: OledSettings, display: &Table) -> Result<OledSettings> {
    let choices = match default.chip {
        OledChip::Ssd1305 | OledChip::Ssd1306 | OledChip::Ssd1309 => &ComPins::NAMES[..],
        // It cannot swap halves.
        OledChip::Sh1106 => &ComPins::NAMES[..2],
    };
    Ok(OledSettings {
        com_pins: display.choice("com-pins", choices)?.unwrap_or(default.com_pins),
        glass: default.glass.configure(display)?,
        ..default
    })
}
