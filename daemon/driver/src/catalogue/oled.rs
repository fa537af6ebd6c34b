//! The SSD1306, SSD1309 and SH1106.

use lcdbus_files::{Result, Table};

use super::description::{Contrast, Description, I2cWiring, Light, Surface};
use super::paged::{FOUR_WIRE_SPI, PagedGlass};
use super::{Family, Module};

/// Below what most drivers use, since an OLED wears with its brightness.
const DEFAULT_CONTRAST: u8 = 50;
/// Shops sell these under each other's names. An SSD1309 works as an SSD1306 too.
const LOOKALIKES: [&str; 3] = ["ssd1306-128x64", "sh1106-128x64", "ssd1306-128x32"];

const I2C: I2cWiring = I2cWiring::Direct {
    addresses: &[0x3c, 0x3d],
    in_words: "0x3c or 0x3d (a board that is marked 0x78 has 0x3c)",
    example: "address = 0x3c  # or 0x3d",
    example_settings: "",
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OledChip {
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

fn lookalikes(glass: PagedGlass) -> Vec<&'static Module> {
    let is_as_wide = |module: &&Module| matches!(module.family, Family::Oled(other) if other.glass.width == glass.width);
    LOOKALIKES.into_iter().filter_map(super::find).filter(is_as_wide).collect()
}

fn with_other_com_pins(settings: OledSettings) -> (String, Family) {
    let [interleaved, sequential, ..] = ComPins::NAMES;
    let (name, com_pins) = if settings.com_pins.interleaved { sequential } else { interleaved };
    (format!("com-pins = {name:?}"), Family::Oled(OledSettings { com_pins, ..settings }))
}

pub(super) fn describe(settings: OledSettings) -> Description {
    Description {
        size: (settings.glass.width, settings.glass.height),
        surface: Surface::SmallDots,
        light: Light::OwnDimmable,
        contrast: Contrast::Software { default: DEFAULT_CONTRAST },
        settings: &["contrast", "mirrors", "first-column", "com-pins", "shift-seconds"],
        parallel: None,
        i2c: Some(I2C),
        spi: Some(FOUR_WIRE_SPI),
        has_reset_pin: true,
        needs_waits: false,
        lookalikes: lookalikes(settings.glass),
        variations: vec![with_other_com_pins(settings)],
        picture_suspect: "it has a controller that was not tried",
        wiring_suspect: None,
    }
}

pub(super) fn configure(default: OledSettings, display: &Table) -> Result<OledSettings> {
    let choices = match default.chip {
        OledChip::Ssd1306 | OledChip::Ssd1309 => &ComPins::NAMES[..],
        // It cannot swap halves.
        OledChip::Sh1106 => &ComPins::NAMES[..2],
    };
    Ok(OledSettings {
        com_pins: display.choice("com-pins", choices)?.unwrap_or(default.com_pins),
        glass: default.glass.configure(display)?,
        ..default
    })
}
