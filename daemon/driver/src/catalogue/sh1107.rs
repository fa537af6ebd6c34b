//! The SH1107.

use lcdbus_files::{Result, Table};

use super::Family;
use super::description::Description;
use super::mirrors::Mirrors;
use super::oled;

pub const SH1107_COMMONS: u8 = 128;
/// Glass that is wired 96 columns in, as the plain 128x128 of u8g2 is, needs this offset.
const OTHER_SQUARE_OFFSET: u8 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sh1107Settings {
    /// The glass is 128x64, with its rows on the commons. The 128x128 has its columns there.
    pub is_landscape: bool,
    /// Moves the picture along the commons.
    pub offset: u8,
    pub mirrors: Mirrors,
}

impl Sh1107Settings {
    pub fn size(self) -> (usize, usize) {
        (128, if self.is_landscape { 64 } else { 128 })
    }
}

fn with_other_offset(settings: Sh1107Settings) -> (String, Family) {
    let offset = if settings.offset == 0 { OTHER_SQUARE_OFFSET } else { 0 };
    (format!("offset = {offset}"), Family::Sh1107(Sh1107Settings { offset, ..settings }))
}

pub(super) fn describe(settings: Sh1107Settings) -> Description {
    let lookalikes: &[&str] = if settings.is_landscape {
        &["sh1106-128x64", "ssd1306-128x64"]
    } else {
        &["ssd1327-128x128"]
    };

    Description {
        settings: &["contrast", "mirrors", "offset", "shift-seconds"],
        lookalikes: super::find_all(lookalikes),
        variations: vec![with_other_offset(settings)],
        ..oled::of_any_oled(settings.size())
    }
}

pub(super) fn configure(default: Sh1107Settings, display: &Table) -> Result<Sh1107Settings> {
    Ok(Sh1107Settings {
        offset: display.byte("offset", SH1107_COMMONS - 1)?.unwrap_or(default.offset),
        mirrors: default.mirrors.configure(display)?,
        ..default
    })
}
