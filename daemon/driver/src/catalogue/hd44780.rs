//! The HD44780 and its clones.

use super::description::{
    Contrast, Description, I2cWiring, Light, Need, Parallel, ParallelMode, PinKey, Surface, pin,
};
use super::timing::{BusTiming, Execution, Wait};
use crate::signals::{Role, Strobing};

pub(super) const SPLC780D_BUS: BusTiming = BusTiming {
    cycle: 400,
    pulse: 150,
    idle: 0,
    address_setup: 30,
    data_setup: 40,
    hold: 10,
    read_valid: 100,
    status_pause: 0,
};
/// The slowest figures of any source for the HD44780 family at 3.3 V. The pause is the
/// ST7066U's, which any generic module may have.
pub(super) const SLOW_HD44780_BUS: BusTiming = BusTiming {
    cycle: 1200,
    pulse: 480,
    idle: 0,
    address_setup: 100,
    data_setup: 195,
    hold: 20,
    read_valid: 360,
    status_pause: 80_000,
};

pub(super) const HD44780_EXECUTION: Execution = Execution {
    instruction: Wait::micros(37, 100),
    ram: Wait::micros(37, 100),
    clear: Wait::micros(1520, 4100),
};
pub(super) const C204_EXECUTION: Execution = Execution {
    instruction: Wait::micros(39, 100),
    ram: Wait::micros(43, 100),
    clear: Wait::micros(1530, 4100),
};

/// The glass gets the supply less this pin. From 3.3 V, the default gives the pin about 0.7 V.
const CONTRAST: Contrast = Contrast::OnPin { rises_with_voltage: false, default: 80 };
pub(super) const CONTRAST_SETTINGS: &[&str] = &["contrast", "contrast-pwm"];
pub(super) const POTENTIOMETER_SUSPECT: &str =
    "the contrast: turn the potentiometer from end to end. A row of blocks shows power but no data";

pub(super) const RS: PinKey = pin("rs", Role::Rs, Need::Required);
pub(super) const RW: PinKey = pin("rw", Role::Rw, Need::Recommended);
pub(super) const E: PinKey = pin("e", Role::E, Need::Required);
const E2: PinKey = pin("e2", Role::E2, Need::Required);

pub(super) const ONE_CHIP: ParallelMode = ParallelMode {
    name: "",
    strobing: Strobing::Enable { reads_on_high: true },
    pins: &[RS, RW, E],
};
const TWO_CHIPS: ParallelMode = ParallelMode { pins: &[RS, RW, E, E2], ..ONE_CHIP };

pub(super) const PARALLEL: Parallel = Parallel {
    modes: &[ONE_CHIP],
    settings: &[],
    example_width: 4,
    first_of_four: 4,
    // About what a line takes behind a level shifter, on a ribbon cable, or into 5 V logic.
    default_strobe_ns: 1000,
    may_be_read: true,
    survives_wrong_bytes: true,
    example_start: "",
    notes: &["Leave D0 to D3 open."],
};

/// How the cells of a character module hang on its controller's lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mapping {
    /// Rows 0 and 1 start the two lines; rows 2 and 3 continue them.
    Rows,
    OneLine,
    /// One row, whose right half is the second line.
    SplitRow,
    /// Rows 2 and 3 are on a second controller.
    TwoChips,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CharacterLayout {
    pub columns: usize,
    pub rows: usize,
    pub mapping: Mapping,
    pub execution: Execution,
}

pub(super) fn describe(layout: CharacterLayout) -> Description {
    let has_two_chips = layout.mapping == Mapping::TwoChips;
    let parallel =
        if has_two_chips { Parallel { modes: &[TWO_CHIPS], ..PARALLEL } } else { PARALLEL };
    // People fit these in place of an LCD of the same size.
    let oled = super::find(&format!("ws0010-{}x{}", layout.columns, layout.rows));

    Description {
        size: (layout.columns, layout.rows),
        surface: Surface::Characters,
        bits_per_dot: 1,
        light: Light::Backlight,
        light_chips: &[],
        contrast: CONTRAST,
        settings: CONTRAST_SETTINGS,
        parallel: Some(parallel),
        // A backpack has no line for a second enable.
        i2c: if has_two_chips { None } else { Some(I2cWiring::Backpack) },
        spi: None,
        has_reset_pin: false,
        needs_waits: true,
        lookalikes: Vec::from_iter(oled),
        variations: Vec::new(),
        picture_suspect: POTENTIOMETER_SUSPECT,
        wiring_suspect: None,
    }
}
