//! The surface of a character module, and the sharing of its eight glyph slots.

use std::cmp::Reverse;

use lcdbus_frame::{
    BLANK_SHAPE, Bitmap, CELL_HEIGHT, CELL_SLOTS, CELL_WIDTH, Cell, Frame, Rect, SOLID_SHAPE,
    Shape, shape_at,
};

use super::paint::{Drawing, Pen, Surface};
use super::typeset::{Look, Repertoire, Token};
use super::{Picture, big};
use crate::font::{self, Font, Rom};
use crate::geometry::Geometry;

/// Who wants a slot, from those that lose most without one to those that lose least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    Solid,
    Image,
    BigDigit,
    Glyph,
    LevelBar,
    Column,
    Letter,
    /// A graph's odd heights, without which it is only coarser.
    FineColumn,
}

#[derive(Clone, Copy)]
struct Painted {
    character: char,
    cell: Cell,
    claim: Claim,
    hidden: bool,
}

const BLANK: Painted =
    Painted { character: ' ', cell: Cell::BLANK, claim: Claim::Letter, hidden: false };

#[derive(Clone)]
struct Available {
    rom: Rom,
    /// The shapes that have slots, once it is known that not all can.
    granted: Option<Vec<Shape>>,
}

impl Available {
    fn allows(&self, shape: impl FnOnce() -> Shape) -> bool {
        self.granted.as_ref().is_none_or(|granted| granted.contains(&shape()))
    }

    /// The cell that shows `shape` with no slot, if there is one.
    fn in_rom(&self, shape: Shape) -> Option<Cell> {
        match shape {
            BLANK_SHAPE => Some(Cell::BLANK),
            SOLID_SHAPE => self.rom.code('█').map(Cell::Rom),
            _ => None,
        }
    }
}

/// A narrow glyph is centred, and a short one hangs from the top.
fn glyph_shape(glyph: &Bitmap) -> Shape {
    shape_at(glyph, 0, 0).map(|row| row >> (CELL_WIDTH.saturating_sub(glyph.width()) / 2))
}

impl Repertoire for Available {
    fn has(&self, character: char) -> bool {
        self.rom.code(character).is_some()
            || (font::has_shape(character) && self.allows(|| font::cell_shape(character)))
    }

    fn cells_for(&self, glyph: &Bitmap) -> Option<usize> {
        (self.in_rom(glyph_shape(glyph)).is_some() || self.allows(|| glyph_shape(glyph)))
            .then_some(1)
    }
}

pub(super) struct CellSurface {
    geometry: Geometry,
    available: Available,
    cells: Vec<Painted>,
}

fn dot_count(shape: Shape) -> u32 {
    shape.iter().map(|row| row.count_ones()).sum()
}

impl CellSurface {
    pub fn new(geometry: Geometry, rom: Rom, granted: Option<Vec<Shape>>) -> Self {
        Self {
            geometry,
            available: Available { rom, granted },
            cells: vec![BLANK; geometry.columns() * geometry.rows()],
        }
    }

    fn put(&mut self, x: usize, y: usize, painted: Painted) {
        if let Some(cell) =
            self.cells.get_mut(y / CELL_HEIGHT * self.geometry.columns() + x / CELL_WIDTH)
        {
            *cell = painted;
        }
    }

    fn shaped(&self, pen: Pen, character: char, shape: Shape, claim: Claim) -> Painted {
        let claim = if shape == SOLID_SHAPE { Claim::Solid } else { claim };
        Painted {
            character,
            cell: self.available.in_rom(shape).unwrap_or(Cell::Shape(shape)),
            claim,
            hidden: pen.hidden,
        }
    }

    /// Every shape that was painted, the most deserving first. Among equals, those that have a
    /// slot keep it, so that nothing flickers between its shape and its stand-in.
    pub fn wanted(&self, incumbents: &[Shape]) -> Vec<Shape> {
        let mut wanted: Vec<(Shape, Claim, bool, usize)> = Vec::new();
        for painted in &self.cells {
            let Cell::Shape(shape) = painted.cell else { continue };
            // A letter that only loses its accent is still readable.
            let is_accented_latin = ('À'..='ɏ').contains(&painted.character);
            match wanted.iter_mut().find(|(other, ..)| *other == shape) {
                Some((_, claim, _, uses)) => {
                    (*claim, *uses) = (painted.claim.min(*claim), *uses + 1)
                }
                None => wanted.push((shape, painted.claim, is_accented_latin, 1)),
            }
        }
        wanted.sort_by_key(|&(shape, claim, is_accented_latin, uses)| {
            (claim, !incumbents.contains(&shape), is_accented_latin, Reverse(uses))
        });
        wanted.into_iter().map(|(shape, ..)| shape).collect()
    }

    /// The closest that a meter or image can come to `shape` with what there is.
    fn nearest(&self, shape: Shape, claim: Claim) -> Cell {
        let is_kin = |other: &Shape| match claim {
            Claim::LevelBar => other
                .iter()
                .all(|&row| row == other[0] && (row << 3).leading_ones() == row.count_ones()),
            Claim::Column | Claim::FineColumn => {
                other.is_sorted() && other.iter().all(|row| [0, SOLID_SHAPE[0]].contains(row))
            }
            _ => *other == SOLID_SHAPE,
        };
        let granted = self
            .available
            .granted
            .iter()
            .flatten()
            .copied()
            .filter(is_kin)
            .map(|shape| (shape, Cell::Shape(shape)));
        let in_rom = [BLANK_SHAPE, SOLID_SHAPE]
            .into_iter()
            .filter_map(|shape| Some((shape, self.available.in_rom(shape)?)));
        let candidates = in_rom.chain(granted);
        let closest = candidates
            .min_by_key(|(other, _)| dot_count(std::array::from_fn(|row| shape[row] ^ other[row])));
        closest.map_or(Cell::BLANK, |(_, cell)| cell)
    }

    pub fn finish(self) -> Picture {
        debug_assert!(
            self.available.granted.as_ref().is_none_or(|granted| granted.len() <= CELL_SLOTS)
        );
        let shown = |painted: &Painted| match (painted.cell, painted.claim) {
            _ if painted.hidden => (' ', Cell::BLANK),
            (Cell::Shape(shape), claim) if !self.available.allows(|| shape) => match claim {
                Claim::BigDigit => (big::stand_in(shape), Cell::Rom(big::stand_in(shape) as u8)),
                _ => (painted.character, self.nearest(shape, claim)),
            },
            (cell, _) => (painted.character, cell),
        };
        let (characters, cells): (Vec<char>, Vec<Cell>) = self.cells.iter().map(shown).unzip();
        Picture::new(self.geometry, Frame { cells, ..Frame::default() }, &characters)
    }
}

impl Surface for CellSurface {
    fn repertoire(&self, _: Option<Font>) -> Box<dyn Repertoire> {
        Box::new(self.available.clone())
    }

    fn clear(&mut self, pen: Pen) {
        for (column, row) in self.geometry.cells_under(pen.area).points() {
            self.put(column * CELL_WIDTH, row * CELL_HEIGHT, BLANK);
        }
    }

    fn text(&mut self, pen: Pen, x: usize, y: usize, tokens: &[Token]) {
        for (index, &Token { character, look }) in tokens.iter().enumerate() {
            let painted = match (look, self.available.rom.code(character)) {
                (Look::Character, Some(code)) => Painted {
                    character,
                    cell: Cell::Rom(code),
                    claim: Claim::Letter,
                    hidden: pen.hidden,
                },
                (Look::Character, None) => {
                    self.shaped(pen, character, font::cell_shape(character), Claim::Letter)
                }
                (Look::Glyph { bitmap, .. }, _) => {
                    self.shaped(pen, character, glyph_shape(bitmap), Claim::Glyph)
                }
                (Look::Piece(shape), _) => self.shaped(pen, character, shape, Claim::BigDigit),
            };
            self.put(x + index * CELL_WIDTH, y, painted);
        }
    }

    fn bitmap(&mut self, pen: Pen, bitmap: &Bitmap, drawing: Drawing) {
        for (column, row) in (Rect { x: 0, y: 0, ..self.geometry.cells_under(pen.area) }).points() {
            let (x, y) = (column * CELL_WIDTH, row * CELL_HEIGHT);
            let shape = shape_at(bitmap, x, y);
            let claim = match drawing {
                Drawing::Image => Claim::Image,
                Drawing::Bar { upright: false } => Claim::LevelBar,
                Drawing::Graph if dot_count(shape) % 2 == 1 => Claim::FineColumn,
                Drawing::Bar { upright: true } | Drawing::Graph => Claim::Column,
            };
            let character = match shape {
                BLANK_SHAPE => ' ',
                SOLID_SHAPE => '█',
                _ => '▒',
            };
            self.put(pen.area.x + x, pen.area.y + y, self.shaped(pen, character, shape, claim));
        }
    }
}

/// The dots of a frame of cells, with ROM characters in the built-in font.
pub(super) fn screenshot(geometry: Geometry, rom: Rom, frame: &Frame) -> Bitmap {
    let mut dots = Bitmap::new(geometry.width, geometry.height);
    for (index, cell) in frame.cells.iter().enumerate() {
        let shape = match *cell {
            Cell::Shape(shape) => shape,
            Cell::Rom(code) => rom.character(code).map_or(BLANK_SHAPE, font::cell_shape),
        };
        let place = Rect {
            x: index % geometry.columns(),
            y: index / geometry.columns(),
            width: 1,
            height: 1,
        };
        dots.stamp(&Bitmap::from_rows(CELL_WIDTH, &shape), geometry.dots_under(place), true);
    }
    dots
}
