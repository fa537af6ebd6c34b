//! The settings of the small OLEDs and of the ST7565 family.

use lcdbus_driver::catalogue::{ComPins, OledChip, PagedChip, PagedSettings};
use lcdbus_files::{Result, Table};

use super::module::MIRRORS;

pub(super) const KEYS: [&str; 2] = ["first-column", "com-pins"];
/// With more, full contrast would pass the 11.5 V that the UC1701's sheet advises.
const HIGHEST_SAFE_GAIN: u8 = 4;

fn chip(display: &Table, usual: PagedChip) -> Result<PagedChip> {
    match usual {
        PagedChip::Oled(chip, com_pins) => {
            display.forbid(&["bias", "gain", "allow-overvoltage"], "an OLED has no LCD voltage")?;
            // The SH1106 cannot swap halves.
            let choices = &ComPins::NAMES[..if chip == OledChip::Sh1106 { 2 } else { 4 }];
            Ok(PagedChip::Oled(chip, display.choice("com-pins", choices)?.unwrap_or(com_pins)))
        }
        PagedChip::St7565 { bias_of_seven, gain } => {
            display.forbid(&["com-pins"], "this is for OLEDs")?;
            let gain = display.byte("gain", 7)?.unwrap_or(gain);
            if gain > HIGHEST_SAFE_GAIN && display.flag("allow-overvoltage")? != Some(true) {
                return Err(display.require("gain")?.error(format!(
                    "gain {gain} could pass the 11.5 V that the chip stands; lower it, or measure VLCD and set allow-overvoltage = true"
                )));
            }
            let biases = [("1/9", false), ("1/7", true)];
            Ok(PagedChip::St7565 {
                bias_of_seven: display.choice("bias", &biases)?.unwrap_or(bias_of_seven),
                gain,
            })
        }
    }
}

pub(super) fn read(display: &Table, usual: PagedSettings) -> Result<PagedSettings> {
    display.forbid(&["mux", "offset", "temperature-compensation"], "this is for the UC1608")?;
    let (mirror_x, mirror_y) =
        display.choice("mirrors", &MIRRORS)?.unwrap_or((usual.mirror_x, usual.mirror_y));
    Ok(PagedSettings {
        chip: chip(display, usual.chip)?,
        first_column: display.byte("first-column", 4)?.unwrap_or(usual.first_column),
        mirror_x,
        mirror_y,
        ..usual
    })
}
