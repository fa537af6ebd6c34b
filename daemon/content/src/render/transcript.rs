//! The text on each row of a dot module, for the `Lines` property.

use std::ops::Range;

use lcdbus_frame::Rect;

use super::token::{self, Look, Token};
use crate::geometry::Geometry;

#[derive(Clone)]
enum Entry {
    Character(char),
    /// A letter with its marks, or the letters of a proportional font that start in this cell.
    Cluster(String),
    /// The second cell of a wide character.
    Continued,
}

pub(super) struct Transcript {
    geometry: Geometry,
    cells: Vec<Entry>,
    /// For each cell, a dot of the text in it. Regions in dots share cells, and only one that covers
    /// this dot hides the text.
    anchors: Vec<(usize, usize)>,
}

impl Transcript {
    pub fn new(geometry: Geometry) -> Self {
        let count = geometry.columns() * geometry.rows();
        Self { geometry, cells: vec![Entry::Character(' '); count], anchors: vec![(0, 0); count] }
    }

    fn row(&mut self, row: usize) -> &mut [Entry] {
        let columns = self.geometry.columns();
        &mut self.cells[row * columns..][..columns]
    }

    pub fn clear(&mut self, area: Rect) {
        let cells = self.geometry.cells_under(area);
        for row in cells.y..cells.y + cells.height {
            let first = row * self.geometry.columns() + cells.x;
            for place in first..first + cells.width {
                let (x, y) = self.anchors[place];
                let is_across = (area.x..area.x + area.width).contains(&x);
                if is_across && (area.y..area.y + area.height).contains(&y) {
                    self.cells[place] = Entry::Character(' ');
                }
            }
        }
    }

    /// Notes that these columns of `row` have text that is drawn in `area`, from the height `y` down.
    fn anchor(&mut self, row: usize, columns: Range<usize>, area: Rect, y: usize) {
        let (cell_width, cell_height) = self.geometry.cell_size();
        let y = (y + cell_height / 2).min(area.y + area.height - 1);
        for column in columns {
            self.anchors[row * self.geometry.columns() + column] =
                (area.x.max(column * cell_width), y);
        }
    }

    /// `tokens` are drawn from the dot (`x`, `y`) of `area`. They go in in the order of their text.
    pub fn write(&mut self, area: Rect, x: usize, y: usize, tokens: &[Token]) {
        let region = self.geometry.cells_under(area);
        let start = self.geometry.cells_under(Rect { x, y, width: 1, height: 1 });
        let end = (start.x + tokens.len()).min(region.x + region.width);
        self.anchor(start.y, start.x..end, area, y);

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

    /// Does what [`Transcript::write`] does, for tokens of which a cell may get any number.
    pub fn write_proportional(&mut self, area: Rect, x: usize, y: usize, tokens: &[Token]) {
        let region = self.geometry.cells_under(area);
        let start = self.geometry.cells_under(Rect { x, y, width: 1, height: 1 });
        let cell_width = self.geometry.cell_size().0;
        let first = start.x.min(region.x + region.width - 1);
        let count = ((token::width(tokens) + cell_width / 2) / cell_width)
            .clamp(1, region.x + region.width - first);

        let mut parts = vec![String::new(); count];
        let mut offset = 0;
        for token in token::reordered(tokens) {
            let part = &mut parts[(offset / cell_width).min(count - 1)];
            match token.look {
                Look::Fallback { .. } if token.continues => {}
                Look::Fallback { cluster, .. } => part.push_str(cluster),
                _ => part.push(token.character),
            }
            offset += token.width;
        }

        // A space is narrower than a cell, so a neighbour may end in the cell before, or in this one.
        let row = self.row(start.y);
        match (first.checked_sub(1).map(|before| &row[before]), &row[first]) {
            _ if tokens.is_empty() => return,
            (_, Entry::Cluster(neighbour)) => parts[0].insert_str(0, &format!("{neighbour} ")),
            (Some(Entry::Cluster(_)), _) => parts[0].insert(0, ' '),
            _ => {}
        }
        for (cell, part) in row[first..].iter_mut().zip(parts) {
            *cell = Entry::Cluster(part);
        }
        self.anchor(start.y, first..first + count, area, y);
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
