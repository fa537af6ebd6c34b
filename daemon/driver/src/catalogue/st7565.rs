//! The UC1701 and ST7567, which have the commands of the ST7565.

use lcdbus_files::{Result, Table};

use super::Family;
use super::description::{Contrast, Description, I2cWiring, Light, Surface};
use super::paged::{FOUR_WIRE_SPI, PagedGlass};

/// With more, full contrast would pass the 11.5 V that the UC1701's sheet advises.
const MAX_SAFE_GAIN: u8 = 4;

const I2C: I2cWiring = I2cWiring::Direct {
    addresses: &[0x3f, 0x3c, 0x3d, 0x3e],
    in_words: "0x3c to 0x3f (a board that is marked 0x7E has 0x3f)",
    example: "address = 0x3f  # or 0x3c to 0x3e",
    example_settings: r#"# The boards for I2C need about 9 V. If the picture is faint or dark, change contrast in steps of 5.
bias = "1/9"
gain = 4
contrast = 63
mirrors = "y"
first-column = 0
"#,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum St7565Chip {
    Uc1701,
    St7567,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct St7565Settings {
    pub chip: St7565Chip,
    pub glass: PagedGlass,
    /// The bias is 1/7, and not 1/9.
    pub bias_of_seven: bool,
    /// The coarse voltage, from 0 to 7.
    pub gain: u8,
    /// 0 to 100.
    pub contrast: u8,
}

/// The glass is four columns narrower than the RAM, and may be at either end of it.
fn from_other_column(settings: St7565Settings) -> (String, Family) {
    let first_column = if settings.glass.first_column == 0 { 4 } else { 0 };
    let glass = PagedGlass { first_column, ..settings.glass };
    (format!("first-column = {first_column}"), Family::St7565(St7565Settings { glass, ..settings }))
}

pub(super) fn describe(settings: St7565Settings) -> Description {
    Description {
        size: (settings.glass.width, settings.glass.height),
        surface: Surface::SmallDots,
        bits_per_dot: 1,
        light: Light::Backlight,
        light_chips: &[],
        contrast: Contrast::Software { default: settings.contrast },
        settings: &["contrast", "mirrors", "first-column", "bias", "gain", "allow-overvoltage"],
        parallel: None,
        i2c: match settings.chip {
            St7565Chip::Uc1701 => None,
            St7565Chip::St7567 => Some(I2C),
        },
        spi: Some(FOUR_WIRE_SPI),
        has_reset_pin: true,
        needs_waits: false,
        lookalikes: Vec::new(),
        variations: vec![from_other_column(settings)],
        picture_suspect: "the contrast is too low or too high: change it in steps of 10",
        wiring_suspect: None,
    }
}

pub(super) fn configure(default: St7565Settings, display: &Table) -> Result<St7565Settings> {
    let gain = display.byte("gain", 7)?.unwrap_or(default.gain);
    if gain > MAX_SAFE_GAIN && display.flag("allow-overvoltage")? != Some(true) {
        return Err(display.require("gain")?.error(format!(
            "gain {gain} could pass the 11.5 V that the chip stands; lower it, or measure VLCD and set allow-overvoltage = true"
        )));
    }

    let biases = [("1/9", false), ("1/7", true)];
    Ok(St7565Settings {
        bias_of_seven: display.choice("bias", &biases)?.unwrap_or(default.bias_of_seven),
        glass: default.glass.configure(display)?,
        gain,
        ..default
    })
}
