//! Shapes from outside the daemon, for what the built-in fonts lack.

use lcdbus_frame::{Bitmap, Rect};
use unicode_normalization::char::is_combining_mark;

use super::Font;

pub const FALLBACK_HEIGHT: usize = 16;
const CELL_WIDTH: usize = 8;
/// More would only blot their letter out.
const MAX_MARKS: usize = 4;

/// Rows from the top, with the high bit leftmost. A narrow shape has only the high byte.
pub type FallbackRows = [u16; FALLBACK_HEIGHT];

/// A font whose shapes are one or two cells of 8x16 dots.
pub trait Fallback: Send + Sync {
    /// The width in cells. Layout asks this of text that may never show, so it must be cheap.
    fn cells(&self, character: char) -> Option<usize>;
    fn rows(&self, character: char) -> Option<FallbackRows>;
}

/// Centres a mark that is `from` cells wide on a letter that is `to` cells wide.
fn centred(row: u16, from: usize, to: usize) -> u16 {
    match (from, to) {
        (1, 2) => row >> (CELL_WIDTH / 2),
        (2, 1) => row << (CELL_WIDTH / 2),
        _ => row,
    }
}

impl Font {
    /// Smaller fonts would lose the strokes of a fallback shape.
    pub fn takes_fallback(self) -> bool {
        self.height() >= FALLBACK_HEIGHT
    }

    /// Cell number `part` of `letter`, with the combining marks that are in `cluster`.
    pub fn fallback_part(
        self,
        fallback: &dyn Fallback,
        letter: char,
        cluster: &str,
        part: usize,
    ) -> Bitmap {
        let mut rows = fallback.rows(letter).unwrap_or_default();
        let cells = fallback.cells(letter).unwrap_or(1);
        for mark in cluster.chars().skip(1).take(MAX_MARKS).filter(|&c| is_combining_mark(c)) {
            let (Some(mark_cells), Some(mark_rows)) = (fallback.cells(mark), fallback.rows(mark))
            else {
                continue;
            };
            for (row, mark_row) in rows.iter_mut().zip(mark_rows) {
                *row |= centred(mark_row, mark_cells, cells);
            }
        }

        let cell = Bitmap::from_rows(CELL_WIDTH, &rows.map(|row| row.to_be_bytes()[part % 2]));
        if self == Self::STANDARD {
            return cell;
        }
        if !self.is_proportional() {
            return cell.resized(self.width(), self.height());
        }

        // Whole steps keep the strokes even.
        let shape = cell.resized(self.fallback_width(), FALLBACK_HEIGHT * self.scale());
        let mut line = Bitmap::new(shape.width(), self.height());
        let y = (self.height() - shape.height()).div_ceil(2);
        line.stamp(&shape, Rect { y, ..shape.bounds() }, true);
        line
    }

    /// The width of a narrow fallback shape in a proportional font.
    pub(crate) fn fallback_width(self) -> usize {
        CELL_WIDTH * self.scale()
    }
}
