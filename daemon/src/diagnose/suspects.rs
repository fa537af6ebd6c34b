//! The faults that no attempt can make up for, and that the user must look for.

use lcdbus_driver::catalogue::Light;
use lcdbus_driver::wiring::{Panel, Wiring};

const POWER: &str = "no power or ground at the module";
const CONTRAST_FROM_PWM: &str = "the contrast is too low or too high: change contrast in the file in steps of 5, and check the filter";

fn reset_pin(panel: &Panel) -> Option<&'static str> {
    if panel.has_reset_line() {
        Some("the reset pin (RES) is not on the line that rst names")
    } else if panel.module.describe().has_reset_pin {
        Some("the board has a reset pin (RES), and it is low or open: wire it and set rst")
    } else {
        None
    }
}

/// Why a module on I2C may not answer.
pub(super) fn of_silence(panel: &Panel) -> Vec<&'static str> {
    let mut suspects = vec![
        POWER,
        "SDA or SCL is loose, or the two are swapped",
        "the module is on another bus than the one that device names",
    ];
    suspects.extend(reset_pin(panel));
    suspects
}

fn of_wiring(wiring: &Wiring) -> &'static [&'static str] {
    match wiring {
        Wiring::Gpio(gpio) if gpio.has_read_line() => &[
            POWER,
            "a data line is loose, or two of them are swapped",
            "a control line is loose or on another pin",
        ],
        Wiring::Gpio(_) => &[
            POWER,
            "a data line is loose, or two of them are swapped",
            "a control line is loose or on another pin",
            "the read line (R/W) is open: tie it to its idle level, which is ground for R/W",
        ],
        Wiring::I2c(i2c) if i2c.pinout.is_some() => &[
            "the module needs 5 V, and has less",
            "a solder joint between the backpack and the module is loose or bridged",
            "the chip at this address is not the backpack",
        ],
        Wiring::I2c(_) => &["the chip at this address is not the module"],
        Wiring::Spi(_) => &[
            POWER,
            "the data or clock line is loose, or the two are swapped",
            "the chip select or D/C line is loose or on another pin",
        ],
    }
}

/// Why nothing may show, though the controller gets its bytes.
pub(super) fn of_unseen_picture(panel: &Panel) -> Vec<&'static str> {
    let description = panel.module.describe();
    let mut suspects = match panel.contrast_pwm {
        Some(_) => vec![CONTRAST_FROM_PWM],
        None => vec![description.picture_suspect],
    };
    if description.light == Light::Backlight {
        suspects.push("the backlight is off, and the module shows light on dark");
    }
    suspects
}

/// Why nothing may show, where it is not known that the controller gets its bytes.
pub fn of_blank_display(panel: &Panel) -> Vec<&'static str> {
    let mut suspects = of_unseen_picture(panel);
    suspects.extend(of_wiring(&panel.wiring));
    suspects.extend(reset_pin(panel));
    suspects.extend(panel.module.describe().wiring_suspect);
    suspects
}
