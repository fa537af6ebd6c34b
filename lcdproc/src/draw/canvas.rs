//! A grid of cells, and the text that shows it.

use unicode_segmentation::UnicodeSegmentation;

use crate::model::{Cell, NO_MARK};
use crate::panel::Panel;

/// The daemon's limit on a text.
const MAX_TEXT_BYTES: usize = 4096;

/// Positions count from 1. Whatever falls outside is dropped.
pub(super) struct Canvas {
    columns: i64,
    rows: i64,
    cells: Vec<Cell>,
}

impl Canvas {
    pub fn new(&Panel { columns, rows, .. }: &Panel) -> Self {
        Self { columns, rows, cells: vec![' '.into(); (columns * rows) as usize] }
    }

    fn index(&self, x: i64, y: i64) -> Option<usize> {
        let is_inside = (1..=self.columns).contains(&x) && (1..=self.rows).contains(&y);
        is_inside.then(|| ((y - 1) * self.columns + x - 1) as usize)
    }

    /// Takes no more of `cells` than can show.
    pub fn write(&mut self, x: i64, y: i64, cells: impl IntoIterator<Item = impl Into<Cell>>) {
        for (x, cell) in (x..=self.columns).zip(cells) {
            if let Some(index) = self.index(x, y) {
                self.cells[index] = cell.into();
            }
        }
    }

    /// The text of the cells before `end`, with no more than `marks` on each letter. Every row is
    /// full, so that the daemon gives each transliteration one cell.
    fn spell(&self, end: usize, marks: usize) -> String {
        let mut text = String::new();
        let columns = self.columns as usize;
        for (index, cell) in self.cells.iter().enumerate().take(end) {
            let is_first = index % columns == 0;
            let is_last = (index + 1) % columns == 0;
            match cell {
                Cell::Tail if !is_first && matches!(self.cells[index - 1], Cell::Wide(_)) => {}
                Cell::Wide(_) if is_last || self.cells[index + 1] != Cell::Tail => text.push(' '),
                Cell::Tail => text.push(' '),
                Cell::Narrow(parts) | Cell::Wide(parts) => {
                    text.extend(parts[..=marks].iter().filter(|&&part| part != NO_MARK));
                }
            }
            if is_last && index + 1 < self.cells.len() {
                text.push('\n');
            }
        }
        text
    }

    pub fn text(&self) -> String {
        let whole = self.spell(self.cells.len(), 2);
        if whole.len() <= MAX_TEXT_BYTES { whole } else { self.spell(self.cells.len(), 0) }
    }

    /// The number, in that text, of the grapheme at a position.
    pub fn grapheme_at(&self, x: i64, y: i64) -> Option<u32> {
        Some(self.spell(self.index(x, y)?, 2).graphemes(true).count() as u32)
    }
}
