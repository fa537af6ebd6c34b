//! A grid of cells, and the text that shows it.
//!
//! Only the daemon knows how wide a letter turns out. So the text is for its alignment `columns`:
//! each piece that was written is followed by a tab for each of its cells, and stands by itself.

use lcdbus_contract::limits::MAX_TEXT_BYTES;
use unicode_segmentation::UnicodeSegmentation;

use crate::model::{Cell, NO_MARK};
use crate::panel::Panel;

#[derive(Clone, Copy, Default)]
struct Place {
    cell: Option<Cell>,
    /// The number of the write that has it. If it is empty, that piece may spread into it.
    piece: usize,
}

/// Positions count from 1. Whatever falls outside is dropped.
pub(super) struct Canvas {
    columns: i64,
    rows: i64,
    places: Vec<Place>,
    pieces: usize,
}

/// The letters of one piece, with no more than `marks` on each. Half of a wide one is a space.
fn spell_piece(places: &[Place], count: usize, marks: usize, text: &mut String) {
    let cell = |index: usize| places.get(index).and_then(|place| place.cell);
    for index in 0..count {
        match cell(index) {
            None => {}
            Some(Cell::Tail) if index > 0 => {}
            Some(Cell::Wide(_)) if cell(index + 1) != Some(Cell::Tail) => text.push(' '),
            Some(Cell::Tail) => text.push(' '),
            Some(Cell::Narrow(parts) | Cell::Wide(parts)) => {
                text.extend(parts[..=marks].iter().filter(|&&part| part != NO_MARK));
            }
        }
    }
}

impl Canvas {
    pub fn new(&Panel { columns, rows, .. }: &Panel) -> Self {
        Self { columns, rows, places: vec![Place::default(); (columns * rows) as usize], pieces: 0 }
    }

    fn index(&self, x: i64, y: i64) -> Option<usize> {
        let is_inside = (1..=self.columns).contains(&x) && (1..=self.rows).contains(&y);
        is_inside.then(|| ((y - 1) * self.columns + x - 1) as usize)
    }

    /// Takes no more of `cells` than can show.
    pub fn write(&mut self, x: i64, y: i64, cells: impl IntoIterator<Item = impl Into<Cell>>) {
        self.pieces += 1;
        for (x, cell) in (x..=self.columns).zip(cells) {
            if let Some(index) = self.index(x, y) {
                self.places[index] = Place { cell: Some(cell.into()), piece: self.pieces };
            }
        }
    }

    /// Writes a text whose transliterations may spread into empty cells, as far as the column `right`.
    pub fn write_with_room(&mut self, x: i64, y: i64, text: &[Cell], right: i64) {
        self.write(x, y, text.iter().copied());

        // A client that pads with spaces has laid the text out, for one cell to a letter.
        let is_laid_out = text.windows(2).any(|pair| pair == [' '.into(); 2]);
        if text.is_empty() || is_laid_out {
            return;
        }

        for x in x + text.len() as i64..=right.min(self.columns) {
            match self.index(x, y).map(|index| &mut self.places[index]) {
                Some(place @ Place { cell: None, .. }) => place.piece = self.pieces,
                _ => break,
            }
        }
    }

    /// The text of the cells before `end`.
    fn spell(&self, end: usize, marks: usize) -> String {
        let mut text = String::new();
        let mut start = 0;

        for row in self.places.chunks(self.columns as usize) {
            for piece in row.chunk_by(|one, next| one.piece == next.piece) {
                spell_piece(piece, piece.len().min(end - start), marks, &mut text);
                start += piece.len();
                if start > end {
                    return text;
                }

                // Cells that nobody has still need a space, to stop the piece before them.
                if piece[0].cell.is_none() {
                    text.push(' ');
                }
                text.extend(std::iter::repeat_n('\t', piece.len()));
            }
            text.push('\n');
        }
        text
    }

    pub fn text(&self) -> String {
        let whole = self.spell(self.places.len(), 2);
        if whole.len() <= MAX_TEXT_BYTES { whole } else { self.spell(self.places.len(), 0) }
    }

    /// Gives the cursor a letter to stand on, and returns the number of that in the text.
    pub fn place_cursor(&mut self, x: i64, y: i64) -> Option<u32> {
        let mut index = self.index(x, y)?;
        match self.places[index].cell {
            None => self.write(x, y, [' ']),
            Some(Cell::Tail)
                if x > 1 && self.places[index - 1].piece == self.places[index].piece =>
            {
                index -= 1;
            }
            Some(_) => {}
        }
        Some(self.spell(index, 2).graphemes(true).count() as u32)
    }
}
