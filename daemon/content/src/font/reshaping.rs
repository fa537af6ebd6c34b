//! Makes a letter taller, lower or bolder without breaking its strokes.

use std::ops::Range;

use lcdbus_frame::Bitmap;

/// The rows of a letter from the top, with the high bit leftmost.
pub(super) struct Letter {
    rows: Vec<u64>,
    /// How many of the rows are above the baseline.
    ascent: usize,
}

impl Letter {
    pub fn new(shape: &Bitmap, ascent: usize) -> Self {
        let width = shape.width();
        let row = |y| shape.row_bits(0, y, width).checked_shl(64 - width as u32).unwrap_or(0);
        Self { rows: (0..shape.height()).map(row).collect(), ascent }
    }

    fn inked_columns(&self) -> u64 {
        self.rows.iter().fold(0, |all, row| all | row)
    }

    /// The dots from the left edge to the end of its ink.
    pub fn ink_end(&self) -> usize {
        64 - self.inked_columns().trailing_zeros() as usize
    }

    /// The dots from the baseline up to the top of its ink.
    pub fn ink_ascent(&self) -> usize {
        self.ascent - self.rows[..self.ascent].iter().take_while(|&&row| row == 0).count()
    }

    /// The dots from the baseline up to the gap under an accent, or to the top of its ink.
    pub fn body_height(&self) -> usize {
        self.rows[..self.ascent].iter().rev().take_while(|&&row| row != 0).count()
    }

    fn ink_descent(&self) -> usize {
        self.rows[self.ascent..].iter().rposition(|&row| row != 0).map_or(0, |last| last + 1)
    }

    /// Moves its ink to `margin` dots from the left edge.
    pub fn set_margin(&mut self, margin: usize) {
        let blank = self.inked_columns().leading_zeros() % 64;
        self.rows.iter_mut().for_each(|row| *row = *row << blank >> margin);
    }

    /// Finds the row in `within` that will be missed least: one like its neighbours, with little
    /// ink. The gap under an accent stays if there is a choice.
    fn plainest_row(&self, within: Range<usize>) -> Option<usize> {
        let differs = |y: usize, other: usize| {
            self.rows.get(other).map_or(64, |other| (self.rows[y] ^ other).count_ones())
        };
        within.min_by_key(|&y| {
            let above = differs(y, y.wrapping_sub(1));
            let below = differs(y, y + 1);
            (self.rows[y] == 0, above.min(below), self.rows[y].count_ones(), above + below)
        })
    }

    /// Changes the `from` rows above the baseline into `to` rows. What is above them moves along.
    pub fn set_body_height(&mut self, from: usize, to: usize) {
        for height in from..to {
            // The outer rows hold the horizontal strokes, which must not get thicker.
            let Some(y) = self.plainest_row(self.ascent - height + 1..self.ascent - 1) else {
                return;
            };
            self.rows.insert(y, self.rows[y]);
            self.ascent += 1;
        }

        for height in (to + 1..=from).rev() {
            let Some(y) = self.plainest_row(self.ascent - height..self.ascent) else { return };
            self.rows.remove(y);
            self.ascent -= 1;
        }
    }

    /// Thickens each stroke by a dot. Where that would close a gap, the letter gets wider first.
    pub fn embolden(&mut self) {
        let narrow_gaps = self.rows.iter().fold(0, |gaps, row| gaps | !row & row << 1 & row >> 1);
        for row in &mut self.rows {
            for bit in (1..64).filter(|bit| narrow_gaps >> bit & 1 == 1) {
                let left = u64::MAX << bit;
                *row = *row & left | (*row & !(left << 1)) >> 1;
            }
            *row |= *row >> 1;
        }
    }

    /// Draws it in a line with these rows above and below the baseline. A letter that is too tall
    /// for that gives up plain rows, and keeps its accent and its tail.
    pub fn into_line(mut self, width: usize, ascent: usize, descent: usize) -> Bitmap {
        self.set_body_height(self.ink_ascent(), self.ink_ascent().min(ascent));
        while self.ink_descent() > descent {
            let Some(y) = self.plainest_row(self.ascent..self.ascent + self.ink_descent()) else {
                break;
            };
            self.rows.remove(y);
        }

        let mut line = Bitmap::new(width, ascent + descent);
        for y in 0..line.height() {
            let row = self.rows.get((y + self.ascent).wrapping_sub(ascent)).copied().unwrap_or(0);
            line.set_row(y, row >> (64 - width));
        }
        line
    }
}
