//! The ST7920.

use super::description::{
    Contrast, Description, Light, Need, Parallel, ParallelMode, Serial, Surface, pin,
};
use super::hd44780::{self, CONTRAST_SETTINGS, E, POTENTIOMETER_SUSPECT, RS, RW};
use super::timing::{BusTiming, Execution, Wait};
use crate::signals::{Framing, Role};

pub const ST7920_WIDTH: usize = 128;

pub(super) const ST7920_5V_BUS: BusTiming = BusTiming {
    cycle: 1200,
    pulse: 140,
    idle: 0,
    address_setup: 10,
    data_setup: 40,
    hold: 20,
    read_valid: 100,
    status_pause: 0,
};
pub(super) const ST7920_3V_BUS: BusTiming =
    BusTiming { cycle: 1800, pulse: 320, read_valid: 260, ..ST7920_5V_BUS };
pub const ST7920_EXECUTION: Execution = Execution {
    instruction: Wait::micros(72, 85),
    ram: Wait::micros(72, 85),
    clear: Wait::micros(10_000, 10_000),
};

/// The glass gets the voltage of the pin itself, and needs most of the 5 V.
const CONTRAST: Contrast = Contrast::OnPin { rises_with_voltage: true, default: 90 };

const SHIFTER_NOTE: &str =
    "Every line needs a level shifter: at 5 V, it may not take 3.3 V as high.";

const PARALLEL: Parallel = Parallel {
    modes: &[ParallelMode {
        pins: &[RS, RW, E, pin("rst", Role::Rst, Need::Optional)],
        ..hd44780::ONE_CHIP
    }],
    example_width: 8,
    example_start: "# At 5 V, every line needs a level shifter.\n",
    notes: &[SHIFTER_NOTE, "If it has the pins PSB and RST, tie both to 5 V."],
    ..hd44780::PARALLEL
};

const SERIAL: Serial = Serial {
    modes: &[("", Framing::St7920)],
    default_hertz: 500_000,
    max_hertz: 1_600_000,
    example: r#"cs = "GPIO25"  # pin 22, to RS; tie PSB to ground
rst = "GPIO27"  # pin 13"#,
    notes: &[SHIFTER_NOTE, "CS is the pin RS, data is R/W and the clock is E. Tie PSB to ground."],
};

pub(super) fn describe(height: usize) -> Description {
    Description {
        size: (ST7920_WIDTH, height),
        surface: Surface::DotsWithText,
        bits_per_dot: 1,
        light: Light::Backlight,
        light_chips: &[],
        contrast: CONTRAST,
        settings: CONTRAST_SETTINGS,
        parallel: Some(PARALLEL),
        i2c: None,
        spi: Some(SERIAL),
        has_reset_pin: true,
        needs_waits: true,
        lookalikes: Vec::new(),
        variations: Vec::new(),
        picture_suspect: POTENTIOMETER_SUSPECT,
        wiring_suspect: Some("PSB does not match the wiring, or a level shifter is missing"),
    }
}
