//! The surface of a character module.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use lcdbus_frame::{
    BLANK_SHAPE, Bitmap, CELL_HEIGHT, CELL_WIDTH, Cell, Frame, Rect, SOLID_SHAPE, Shape, shape_at,
};

use super::paint::{Drawing, Pen, Surface};
use super::slots::{Claim, Demand, Grant};
use super::token::{Look, Token};
use super::typeset::Repertoire;
use super::words::{self, Spelling};
use super::{Picture, big};
use crate::font::{self, Font, Rom};
use crate::geometry::Geometry;
use crate::scene::{Cursor, TextLine};

const FULL_ROW: u8 = SOLID_SHAPE[0];
const LEVEL_TRACK: Shape = [0, 0, 0, 0, 0, 0, 0, FULL_ROW];

#[derive(Clone, Copy)]
struct Painted {
    character: char,
    cell: Cell,
    claim: Claim,
    hidden: bool,
    /// For a letter of a word, its place in the surface's `words`.
    words: Option<usize>,
}

const BLANK: Painted =
    Painted { character: ' ', cell: Cell::BLANK, claim: Claim::Letter, hidden: false, words: None };

struct Available {
    rom: Rom,
    /// What has slots, once it is known that not all can.
    grant: Option<Grant>,
    /// Making a shape only to see whether it has a slot is slow.
    has_slot: RefCell<HashMap<char, bool>>,
    latest_word: RefCell<(String, Spelling)>,
}

impl Available {
    fn allows(&self, shape: impl FnOnce() -> Shape) -> bool {
        self.grant.as_ref().is_none_or(|grant| grant.shapes.contains(&shape()))
    }

    /// The cell that shows `shape` with no slot, if there is one.
    fn in_rom(&self, shape: Shape) -> Option<Cell> {
        match shape {
            BLANK_SHAPE => Some(Cell::BLANK),
            SOLID_SHAPE => self.rom.code('█').map(Cell::Rom),
            _ => None,
        }
    }

    fn choose_spelling(&self, word: &str) -> Spelling {
        let spellings: &[Spelling] = match &self.grant {
            None => &[Spelling::AsWritten],
            Some(Grant { capitals: false, .. }) => &[Spelling::AsWritten, Spelling::Capitals],
            Some(Grant { capitals: true, .. }) => &[Spelling::Capitals],
        };
        let shows = |spelling: &Spelling| spelling.letters(word).all(|letter| self.has(letter));
        spellings.iter().copied().find(shows).unwrap_or(Spelling::Transliterated)
    }
}

/// A narrow glyph is centred, and a short one hangs from the top.
fn glyph_shape(glyph: &Bitmap) -> Shape {
    shape_at(glyph, 0, 0).map(|row| row >> (CELL_WIDTH.saturating_sub(glyph.width()) / 2))
}

/// The cursor is part of a shape, because upkeep would move the controller's own about.
fn with_cursor(mut shape: Shape, cursor: Cursor, pen: Pen) -> Shape {
    match cursor {
        Cursor::Off => {}
        // It keeps its slot meanwhile, so that no other letter changes in time with it.
        Cursor::Blinking if pen.hides_cursor => {}
        Cursor::Underline => shape[CELL_HEIGHT - 1] = FULL_ROW,
        Cursor::Block | Cursor::Blinking => shape = shape.map(|row| row ^ FULL_ROW),
    }
    shape
}

/// Block elements in a text are somebody's bars. Like those, they grow coarser for want of a slot.
fn bar_claim(character: char) -> Option<Claim> {
    match character {
        '▁' | '▃' | '▅' | '▇' => Some(Claim::FineColumn),
        '▀'..='▆' => Some(Claim::Column),
        '▉'..='▏' => Some(Claim::LevelBar),
        _ => None,
    }
}

impl Repertoire for Available {
    fn has(&self, character: char) -> bool {
        self.rom.code(character).is_some()
            || bar_claim(character).is_some()
            || *self.has_slot.borrow_mut().entry(character).or_insert_with(|| {
                font::has_shape(character) && self.allows(|| font::cell_shape(character))
            })
    }

    fn word_at<'a>(&self, text: TextLine<'a>, index: usize) -> Option<(&'a str, Spelling)> {
        let word = words::around(text, index)?;
        let mut latest = self.latest_word.borrow_mut();
        if latest.0 != word {
            *latest = (word.to_owned(), self.choose_spelling(word));
        }
        Some((word, latest.1))
    }

    fn cells_for(&self, glyph: &Bitmap) -> Option<usize> {
        (self.in_rom(glyph_shape(glyph)).is_some() || self.allows(|| glyph_shape(glyph)))
            .then_some(1)
    }
}

pub(super) struct CellSurface {
    geometry: Geometry,
    available: Rc<Available>,
    cells: Vec<Painted>,
    words: Vec<String>,
}

fn dot_count(shape: Shape) -> u32 {
    shape.iter().map(|row| row.count_ones()).sum()
}

impl CellSurface {
    pub fn new(geometry: Geometry, rom: Rom, grant: Option<Grant>) -> Self {
        let latest_word = RefCell::new((String::new(), Spelling::AsWritten));
        Self {
            words: Vec::new(),
            geometry,
            available: Rc::new(Available { rom, grant, has_slot: RefCell::default(), latest_word }),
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
            words: None,
        }
    }

    fn place_of(&mut self, words: &str) -> usize {
        if self.words.last().is_none_or(|latest| latest != words) {
            self.words.push(words.to_owned());
        }
        self.words.len() - 1
    }

    fn painted(&mut self, pen: Pen, &Token { character, look, cursor, .. }: &Token) -> Painted {
        let shape = || match look {
            Look::Glyph { bitmap, .. } => glyph_shape(bitmap),
            Look::Piece(shape) => shape,
            _ => font::cell_shape(character),
        };
        let mut painted = match (look, self.available.rom.code(character)) {
            _ if cursor != Cursor::Off => {
                self.shaped(pen, character, with_cursor(shape(), cursor, pen), Claim::Cursor)
            }
            (Look::Glyph { .. }, _) => self.shaped(pen, character, shape(), Claim::Glyph),
            (Look::Piece(_), _) => self.shaped(pen, character, shape(), Claim::BigDigit),
            (_, Some(code)) => {
                Painted { character, cell: Cell::Rom(code), hidden: pen.hidden, ..BLANK }
            }
            (_, None) => {
                self.shaped(pen, character, shape(), bar_claim(character).unwrap_or(Claim::Letter))
            }
        };
        if let Look::Letter { words } = look {
            painted.words = Some(self.place_of(words));
        }
        painted
    }

    /// The slots that what shows would like.
    pub fn demand(&self) -> Demand<'_> {
        let mut demand = Demand::new(self.available.rom);
        let mut places = Vec::new();
        for painted in &self.cells {
            if let Some(place) = painted.words.filter(|place| !places.contains(place)) {
                places.push(place);
                demand.add_words(&self.words[place]);
            }
            match (painted.cell, painted.claim, painted.words) {
                (Cell::Shape(shape), Claim::Letter, Some(_)) => demand.add_letter(shape),
                (Cell::Shape(shape), claim, _) => demand.add_shape(shape, claim, painted.character),
                (Cell::Rom(_), ..) => {}
            }
        }
        demand
    }

    /// The closest that a meter or image can come to `shape` with what there is.
    fn nearest(&self, shape: Shape, claim: Claim) -> Cell {
        let family = |claim| if claim == Claim::FineColumn { Claim::Column } else { claim };
        let is_kin = |other: Claim| {
            other == Claim::Solid || (claim != Claim::Image && family(other) == family(claim))
        };

        let granted = self.cells.iter().filter_map(|painted| match painted.cell {
            Cell::Shape(shape) if is_kin(painted.claim) && self.available.allows(|| shape) => {
                Some((shape, painted.cell))
            }
            _ => None,
        });

        let in_rom = [BLANK_SHAPE, SOLID_SHAPE]
            .into_iter()
            .filter_map(|shape| Some((shape, self.available.in_rom(shape)?)));
        let candidates = in_rom.chain(granted);
        let closest = candidates
            .min_by_key(|(other, _)| dot_count(std::array::from_fn(|row| shape[row] ^ other[row])));
        closest.map_or(Cell::BLANK, |(_, cell)| cell)
    }

    pub fn finish(self) -> Picture {
        let shown = |painted: &Painted| match (painted.cell, painted.claim) {
            _ if painted.hidden => (' ', Cell::BLANK),
            (Cell::Shape(shape), claim) if !self.available.allows(|| shape) => match claim {
                Claim::BigDigit => (big::stand_in(shape), Cell::Rom(big::stand_in(shape) as u8)),
                _ => (painted.character, self.nearest(shape, claim)),
            },
            (cell, _) => (painted.character, cell),
        };

        let (characters, cells): (Vec<char>, Vec<Cell>) = self.cells.iter().map(shown).unzip();
        let lines = characters.chunks(self.geometry.columns()).map(String::from_iter).collect();
        Picture::new(self.geometry, Frame { cells, ..Frame::default() }, lines)
    }
}

impl Surface for CellSurface {
    fn repertoire(&self, _: Option<Font>) -> Rc<dyn Repertoire> {
        self.available.clone()
    }

    fn clear(&mut self, pen: Pen) {
        for (column, row) in self.geometry.cells_under(pen.area).points() {
            self.put(column * CELL_WIDTH, row * CELL_HEIGHT, BLANK);
        }
    }

    fn text(&mut self, pen: Pen, x: usize, y: usize, tokens: &[Token]) {
        for (index, token) in tokens.iter().enumerate() {
            let painted = self.painted(pen, token);
            self.put(x + index * CELL_WIDTH, y, painted);
        }
    }

    fn bitmap(&mut self, pen: Pen, bitmap: &Bitmap, drawing: Drawing) {
        for (column, row) in (Rect { x: 0, y: 0, ..self.geometry.cells_under(pen.area) }).points() {
            let x = column * CELL_WIDTH;
            let y = row * CELL_HEIGHT;
            let shape = shape_at(bitmap, x, y);
            let full_rows = shape.iter().filter(|&&row| row == FULL_ROW).count();

            let claim = match drawing {
                Drawing::Image => Claim::Image,
                Drawing::Bar { upright: false } => Claim::LevelBar,
                Drawing::Graph if full_rows % 2 == 1 => Claim::FineColumn,
                Drawing::Bar { upright: true } | Drawing::Graph => Claim::Column,
            };

            let character = match shape {
                BLANK_SHAPE => ' ',
                SOLID_SHAPE => '█',
                LEVEL_TRACK if claim == Claim::LevelBar => '_',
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
