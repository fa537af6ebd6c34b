//! Measures a text with the code that draws it, for a client that lays its own regions out.

use std::sync::Arc;
use std::time::Duration;

use super::cells::CellSurface;
use super::dots::DotSurface;
use super::layout::{self, Grid, Row};
use super::paint::Surface;
use super::typeset::Typesetter;
use super::{big, scroll, token};
use crate::font::{Fallback, Font};
use crate::geometry::{Geometry, Kind};
use crate::scene::{GlyphSet, Lettering, Text};

pub struct Ruler {
    geometry: Geometry,
    surface: Box<dyn Surface>,
}

impl Ruler {
    pub fn new(geometry: Geometry, fallback: Arc<dyn Fallback>) -> Self {
        let surface: Box<dyn Surface> = match geometry.kind {
            Kind::Cells(rom) => Box::new(CellSurface::new(geometry, rom, None)),
            Kind::Dots { .. } => Box::new(DotSurface::new(geometry, false, fallback)),
        };
        Self { geometry, surface }
    }

    /// The font of a text that has all the width that it wants. `None` on a character module.
    fn font(&self, text: &Text, lettering: Lettering, height: usize) -> Option<Font> {
        let own = self.geometry.font()?;
        Some(match lettering {
            Lettering::Default => own,
            Lettering::Fixed => own.as_fixed(),
            Lettering::Font(font) => font,
            Lettering::Big => {
                let sizes = own.large_sizes();
                let is_low_enough = |font: &&Font| font.height() * text.lines().len() <= height;
                *sizes.iter().rfind(is_low_enough).unwrap_or(&sizes[0])
            }
        })
    }

    /// The dots across that the widest line of `text` takes in a region that is `height` dots tall.
    pub fn width(&self, text: &str, lettering: Lettering, height: usize) -> usize {
        let text = Text::accepted(text);
        let font = self.font(&text, lettering, height);
        let repertoire = self.surface.repertoire(font);
        let glyphs = GlyphSet::default();
        let typesetter = Typesetter::new(repertoire.as_ref(), &glyphs);
        let (cell_width, cell_height) = self.geometry.cell_size();

        let rows: Vec<Row> = if lettering == Lettering::Big && font.is_none() {
            let grid = Grid { columns: self.geometry.columns(), rows: height / cell_height };
            big::rows(&text, typesetter, grid)
        } else {
            text.lines().map(|line| layout::row(line, typesetter)).collect()
        };

        let columns = rows.iter().map(|row| token::width(&row.start(usize::MAX))).max();
        let column_width = match font {
            None => cell_width,
            Some(font) if font.is_proportional() => 1,
            Some(font) => font.width(),
        };
        columns.unwrap_or(0) * column_width
    }

    /// How long `text` takes to scroll until its end shows, in a region of this size in dots.
    pub fn time_to_scroll(
        &self,
        text: &str,
        lettering: Lettering,
        (width, height): (usize, usize),
        pace: Duration,
    ) -> Duration {
        // On dots, big text takes the lowest font before it scrolls.
        let is_big_on_dots = lettering == Lettering::Big && self.geometry.has_dots();
        let height = if is_big_on_dots { 0 } else { height };
        let hidden = self.width(text, lettering, height).saturating_sub(width);
        if hidden == 0 {
            return Duration::ZERO;
        }

        let dots_in_pace = match self.font(&Text::accepted(text), lettering, height) {
            None => self.geometry.cell_size().0,
            Some(font) if font.is_proportional() => font.mean_advance(),
            Some(font) => font.width(),
        };
        scroll::PAUSE + pace * (hidden.div_ceil(dots_in_pace) as u32 + 1)
    }
}
