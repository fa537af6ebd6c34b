//! The WS0010, a character OLED that takes most instructions of the HD44780.

use super::description::{Contrast, Description, Light, Parallel, Surface};
use super::hd44780::{self, CharacterLayout, HD44780_EXECUTION};
use super::timing::{Execution, Wait};

/// Its sheet gives only the nominal time of Clear, so the worst allows for half the clock.
pub(super) const WS0010_EXECUTION: Execution =
    Execution { clear: Wait::micros(6200, 12_500), ..HD44780_EXECUTION };

const NOTES: &[&str] =
    &["At 5 V it needs a level shifter on every line. Or run it at 3.3 V.", "Leave D0 to D3 open."];

pub(super) fn describe(layout: CharacterLayout) -> Description {
    Description {
        surface: Surface::A00Characters,
        light: Light::OwnFixed,
        contrast: Contrast::Fixed,
        settings: &[],
        // No source says how reads count towards the zeros of its wake-up.
        parallel: Some(Parallel { may_be_read: false, notes: NOTES, ..hd44780::PARALLEL }),
        lookalikes: Vec::new(),
        picture_suspect: "it runs at 5 V with no level shifter",
        ..hd44780::describe(layout)
    }
}
