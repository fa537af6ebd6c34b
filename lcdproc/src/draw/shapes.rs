//! The ends of bars, as characters, so that a whole screen is one text.

use std::ops::Range;

use crate::model::FULL;
use crate::panel::Panel;

/// From the private use area: one for each length in pixels that no block element has.
const FIRST_HBAR_GLYPH: u32 = 0xf800;
const FIRST_VBAR_GLYPH: u32 = 0xf840;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bar {
    Level,
    Upright,
}

impl Bar {
    pub fn pixels_in_cell(self, panel: &Panel) -> i64 {
        if self == Self::Level { panel.cell_width } else { panel.cell_height }
    }

    /// The block element of exactly that length. The daemon rounds their eighths up.
    fn block(self, pixels: i64, panel: &Panel) -> Option<char> {
        let dots = pixels * panel.scale;
        let cell = self.pixels_in_cell(panel) * panel.scale;
        let blocks = if self == Self::Level {
            "▏▎▍▌▋▊▉█"
        } else {
            "▁▂▃▄▅▆▇█"
        };
        let mut lengths = (1..).map(|eighths| (eighths * cell + 7) / 8).zip(blocks.chars());
        lengths.find(|(length, _)| *length == dots).map(|(_, block)| block)
    }

    fn glyph(self, pixels: i64) -> char {
        let first = if self == Self::Level { FIRST_HBAR_GLYPH } else { FIRST_VBAR_GLYPH };
        char::from_u32(first + pixels as u32).unwrap_or(FULL)
    }

    /// From its foot to its end.
    pub fn cells(self, pixels: i64, panel: &Panel) -> impl Iterator<Item = char> + use<> {
        let pixels = pixels.max(0);
        let cell = self.pixels_in_cell(panel);
        let rest = Some(pixels % cell).filter(|&rest| rest > 0);
        let end = rest.map(|rest| self.block(rest, panel).unwrap_or_else(|| self.glyph(rest)));
        std::iter::repeat_n(FULL, (pixels / cell) as usize).chain(end)
    }
}

/// A character that the daemon must be given a shape for, and the rows of that.
pub type Glyph = (char, Vec<u16>);

/// One cell, lit in `columns` of those rows that `is_lit` names.
pub(super) fn shape(panel: &Panel, columns: Range<i64>, is_lit: impl Fn(i64) -> bool) -> Vec<u16> {
    let row = columns.map(|x| 1 << (panel.cell_width - 1 - x)).sum();
    (0..panel.cell_height).map(|y| if is_lit(y) { row } else { 0 }).collect()
}

pub(super) fn bar_glyphs(panel: &Panel) -> impl Iterator<Item = Glyph> {
    let lacking = move |bar: Bar| {
        (1..bar.pixels_in_cell(panel)).filter(move |&pixels| bar.block(pixels, panel).is_none())
    };
    let level = |pixels| (Bar::Level.glyph(pixels), shape(panel, 0..pixels, |_| true));
    let upright = |pixels| {
        let rows = shape(panel, 0..panel.cell_width, |y| y >= panel.cell_height - pixels);
        (Bar::Upright.glyph(pixels), rows)
    };
    lacking(Bar::Level).map(level).chain(lacking(Bar::Upright).map(upright))
}
