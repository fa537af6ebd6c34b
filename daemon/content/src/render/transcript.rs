//! The text on each row of a dot module, for the `Lines` property.

use lcdbus_frame::Rect;

use super::token::{self, Look, Token};
use crate::geometry::Geometry;

#[derive(Clone)]
enum Entry {
    Character(char),
    /// A letter with its marks.
    Cluster(Box<str>),
    /// The second cell of a wide character.
    Continued,
}

pub(super) struct Transcript {
    geometry: Geometry,
    cells: Vec<Entry>,
}

impl Transcript {
    pub fn new(geometry: Geometry) -> Self {
        Self { geometry, cells: vec![Entry::Character(' '); geometry.columns() * geometry.rows()] }
    }

    fn row(&mut self, row: usize) -> &mut [Entry] {
        let columns = self.geometry.columns();
        &mut self.cells[row * columns..][..columns]
    }

    pub fn clear(&mut self, area: Rect) {
        let cells = self.geometry.cells_under(area);
        for row in cells.y..cells.y + cells.height {
            self.row(row)[cells.x..][..cells.width].fill(Entry::Character(' '));
        }
    }

    /// `tokens` are drawn from the dot (`x`, `y`) of `area`. They go in in the order of their text.
    pub fn write(&mut self, area: Rect, x: usize, y: usize, tokens: &[Token]) {
        let region = self.geometry.cells_under(area);
        let start = self.geometry.cells_under(Rect { x, y, width: 1, height: 1 });
        let cells = self.row(start.y).iter_mut().take(region.x + region.width).skip(start.x);

        for (cell, token) in cells.zip(token::reordered(tokens)) {
            *cell = match token.look {
                Look::Fallback { .. } if token.continues => Entry::Continued,
                Look::Fallback { cluster, .. } if cluster.len() > token.character.len_utf8() => {
                    Entry::Cluster(cluster.into())
                }
                _ => Entry::Character(token.character),
            };
        }
    }

    pub fn lines(&self) -> Vec<String> {
        let line = |row: &[Entry]| {
            let mut line = String::new();
            for entry in row {
                match entry {
                    Entry::Character(character) => line.push(*character),
                    Entry::Cluster(cluster) => line.push_str(cluster),
                    // Its first half has scrolled out, or is covered.
                    Entry::Continued if line.chars().next_back().is_none_or(|c| c.is_ascii()) => {
                        line.push(' ');
                    }
                    Entry::Continued => {}
                }
            }
            line
        };
        self.cells.chunks(self.geometry.columns()).map(line).collect()
    }
}
