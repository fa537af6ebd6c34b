//! The surface of a dot module.
//!
//! Everything is drawn as dots first. On an ST7920, each cell that is still one whole ROM
//! character or 16x16 glyph at the end then moves to the text layer, which costs far fewer bytes.

use std::rc::Rc;
use std::sync::Arc;

use lcdbus_frame::{Bitmap, Frame, Rect, WORD_SLOTS, Word};

use super::Picture;
use super::paint::{Drawing, Pen, Surface};
use super::token::{Look, Token};
use super::transcript::Transcript;
use super::typeset::Repertoire;
use crate::font::{self, Fallback, Font, Rom};
use crate::geometry::Geometry;
use crate::scene::Cursor;

const HALF_WIDTH: usize = 8;
const WORD_SIZE: usize = 16;

/// What the text layer could show in one 8x16 cell, and whether on a dark ground.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Rom {
        code: u8,
        invert: bool,
    },
    /// One half of a 16x16 glyph.
    Glyph {
        part: usize,
        invert: bool,
    },
}

pub(super) struct DotSurface {
    geometry: Geometry,
    dots: Bitmap,
    /// Where regions that are drawn later will be.
    covered: Bitmap,
    transcript: Transcript,
    fallback: Arc<dyn Fallback>,
    /// Empty without a text layer.
    marks: Vec<Option<Mark>>,
}

/// A client's glyph at the size of `font`. One that is too tall is shrunk.
fn glyph_size(glyph: &Bitmap, font: Font) -> (usize, usize) {
    let width = glyph.width() * font.scale();
    let height = glyph.height() * font.scale();
    if height <= font.height() {
        (width, height)
    } else {
        ((width * font.height()).div_ceil(height), font.height())
    }
}

/// The dots across that one token of a client's glyph takes.
fn glyph_part_width(glyph: &Bitmap, font: Font) -> usize {
    if font.is_proportional() { glyph_size(glyph, font).0 + font.scale() } else { font.width() }
}

/// One token's worth of a client's glyph, which is centred in the tokens that it takes.
fn glyph_part(glyph: &Bitmap, part: usize, font: Font) -> Bitmap {
    let (width, height) = glyph_size(glyph, font);
    let part_width = glyph_part_width(glyph, font);
    let mut whole = Bitmap::new(width.next_multiple_of(part_width), font.height());
    let x = (whole.width() - width) / 2;
    let y = (font.height() - height) / 2;
    whole.stamp(&glyph.resized(width, height), Rect { x, y, width, height }, true);

    if font.is_proportional() {
        return whole;
    }
    whole.cropped(Rect { x: part * part_width, width: part_width, ..whole.bounds() })
}

fn with_cursor(mut cell: Bitmap, cursor: Cursor, font: Font, pen: Pen) -> Bitmap {
    let whole = cell.bounds();
    match cursor {
        Cursor::Off => {}
        Cursor::Underline => cell.fill(Rect { y: font.height() - font.scale(), ..whole }, true),
        Cursor::Blinking if pen.hides_cursor => {}
        Cursor::Block | Cursor::Blinking => {
            let letter = cell.clone();
            cell.fill(whole, true);
            cell.stamp(&letter, whole, false);
        }
    }
    cell
}

struct Fonts {
    font: Font,
    fallback: Arc<dyn Fallback>,
}

impl Repertoire for Fonts {
    fn has(&self, character: char) -> bool {
        font::has_shape(character)
    }

    fn cells_for(&self, glyph: &Bitmap) -> Option<usize> {
        Some(glyph_size(glyph, self.font).0.div_ceil(glyph_part_width(glyph, self.font)))
    }

    fn width(&self, token: &Token) -> usize {
        match token.look {
            _ if !self.font.is_proportional() => 1,
            Look::Glyph { bitmap, .. } => glyph_part_width(bitmap, self.font),
            Look::Fallback { .. } => self.font.fallback_width(),
            Look::Character | Look::Letter { .. } | Look::Piece(_) => {
                self.font.advance(token.character)
            }
        }
    }

    fn fallback(&self) -> Option<&dyn Fallback> {
        self.font.takes_fallback().then_some(self.fallback.as_ref())
    }
}

impl DotSurface {
    pub fn new(geometry: Geometry, text_layer: bool, fallback: Arc<dyn Fallback>) -> Self {
        let marks = if text_layer {
            geometry.width / HALF_WIDTH * (geometry.height / WORD_SIZE)
        } else {
            0
        };

        Self {
            geometry,
            dots: Bitmap::new(geometry.width, geometry.height),
            covered: Bitmap::new(geometry.width, geometry.height),
            transcript: Transcript::new(geometry),
            fallback,
            marks: vec![None; marks],
        }
    }

    fn mark(&mut self, column: usize, line: usize, mark: Option<Mark>) {
        if let Some(place) = self.marks.get_mut(line * self.geometry.width / HALF_WIDTH + column) {
            *place = mark;
        }
    }

    fn mark_area(&self, index: usize, cells: usize) -> Rect {
        let per_line = self.geometry.width / HALF_WIDTH;
        Rect {
            x: index % per_line * HALF_WIDTH,
            y: index / per_line * WORD_SIZE,
            width: cells * HALF_WIDTH,
            height: WORD_SIZE,
        }
    }

    /// One cell, and what the text layer could show in its place if `suits_text_layer`.
    fn shape(
        &self,
        token: &Token,
        font: Font,
        invert: bool,
        suits_text_layer: bool,
    ) -> (Bitmap, Option<Mark>) {
        match token.look {
            Look::Glyph { bitmap, part } => {
                let is_word = (bitmap.width(), bitmap.height()) == (WORD_SIZE, WORD_SIZE);
                (glyph_part(bitmap, part, font), is_word.then_some(Mark::Glyph { part, invert }))
            }
            Look::Fallback { cluster, shape, part } => {
                let mirrored = token.mirror_image().filter(|&c| self.fallback.cells(c).is_some());
                let shape = mirrored.unwrap_or(shape);
                (font.fallback_part(self.fallback.as_ref(), shape, cluster, part), None)
            }
            Look::Character | Look::Letter { .. } | Look::Piece(_) => {
                let mirrored = token.mirror_image().filter(|&c| font::has_shape(c));
                let character = mirrored.unwrap_or(token.character);
                let code = if suits_text_layer { Rom::St7920.code(character) } else { None };
                let drawn = code.and_then(|code| Rom::St7920.character(code)).unwrap_or(character);
                (font.glyph(drawn), code.map(|code| Mark::Rom { code, invert }))
            }
        }
    }

    /// Takes what the text layer can show out of the dots.
    fn lift_words(&self, dots: &mut Bitmap) -> Vec<Word> {
        let mut shapes = Vec::new();
        let lift = |(index, pair): (usize, &[Option<Mark>])| {
            if let [Some(Mark::Glyph { part: 0, invert }), right] = *pair
                && right == Some(Mark::Glyph { part: 1, invert })
            {
                let area = self.mark_area(index * 2, 2);
                let ground = if invert { u8::MAX } else { 0 };
                let shape: [u8; 32] = std::array::from_fn(|byte| {
                    dots.row_bits(area.x + byte % 2 * 8, area.y + byte / 2, 8) as u8 ^ ground
                });
                if !shapes.contains(&shape) && shapes.len() < WORD_SLOTS {
                    shapes.push(shape);
                }
                if shapes.contains(&shape) {
                    dots.fill(area, invert);
                    return Word::Shape(shape);
                }
            }
            Word::Rom(std::array::from_fn(|half| match pair[half] {
                Some(Mark::Rom { code, invert }) => {
                    dots.fill(self.mark_area(index * 2 + half, 1), invert);
                    code
                }
                _ => b' ',
            }))
        };
        self.marks.chunks(2).enumerate().map(lift).collect()
    }

    pub fn finish(self, shift: (usize, usize)) -> Picture {
        // A shift would cut such a border, and the test pattern would then show a false fault.
        let (x, y) = if has_thin_border(&self.dots) { (0, 0) } else { shift };
        let mut dots = Bitmap::new(self.dots.width(), self.dots.height());
        dots.stamp(&self.dots, Rect { x, y, ..self.dots.bounds() }, true);
        let mut dots = self.geometry.rotation().turn(dots);

        let words = self.lift_words(&mut dots);
        let frame = Frame { words, dots, cells: Vec::new() };
        Picture {
            composed: self.dots,
            ..Picture::new(self.geometry, frame, self.transcript.lines())
        }
    }
}

/// Whether a line of one dot runs along all four edges of `dots`.
fn has_thin_border(dots: &Bitmap) -> bool {
    let bounds = dots.bounds();
    let column = |x| dots.is_filled(Rect { x, width: 1, ..bounds });
    let row = |y| dots.is_filled(Rect { y, height: 1, ..bounds });
    column(0) && column(bounds.width - 1) && row(0) && row(bounds.height - 1) && !column(1)
}

impl Surface for DotSurface {
    fn repertoire(&self, font: Option<Font>) -> Rc<dyn Repertoire> {
        Rc::new(Fonts { font: font.unwrap_or(Font::STANDARD), fallback: self.fallback.clone() })
    }

    fn expect_cover(&mut self, covered: Bitmap) {
        self.covered = covered;
    }

    fn will_be_covered(&self, area: Rect) -> bool {
        self.covered.is_filled(area)
    }

    fn clear(&mut self, pen: Pen) {
        let area = pen.area;
        self.dots.fill(area, pen.invert);
        self.transcript.clear(area);
        if self.marks.is_empty() {
            return;
        }

        for line in area.y / WORD_SIZE..(area.y + area.height).div_ceil(WORD_SIZE) {
            for column in area.x / HALF_WIDTH..(area.x + area.width).div_ceil(HALF_WIDTH) {
                self.mark(column, line, None);
            }
        }
    }

    fn text(&mut self, pen: Pen, left: usize, y: usize, tokens: &[Token]) {
        let (Some(font), false) = (pen.font, pen.hidden) else { return };
        if font.is_proportional() {
            self.transcript.write_proportional(pen.area, left, y, tokens);
        } else {
            self.transcript.write(pen.area, left, y, tokens);
        }

        let right = pen.area.x + pen.area.width;
        let bottom = pen.area.y + pen.area.height;
        let invert = pen.invert;
        let hidden_columns = self.covered.filled_columns(y..bottom.min(y + font.height()));

        let column_width = if font.is_proportional() { 1 } else { font.width() };
        let mut next_x = left;
        for token in tokens {
            let x = next_x;
            let width = (token.width * column_width).min(right.saturating_sub(x));
            next_x += width;

            let columns = Rect { x, y: 0, width, height: 1 };
            if token.is_space() || hidden_columns.is_filled(columns) {
                continue;
            }

            let cell = Rect { x, y, width: HALF_WIDTH, height: WORD_SIZE };
            let is_on_grid = x.is_multiple_of(HALF_WIDTH)
                && y.is_multiple_of(WORD_SIZE)
                && pen.area.contains(cell);
            let suits_text_layer = !self.marks.is_empty()
                && font == Font::STANDARD
                && is_on_grid
                && token.cursor == Cursor::Off;

            let (shape, mark) = self.shape(token, font, invert, suits_text_layer);
            let mut shape = with_cursor(shape, token.cursor, font, pen);
            if token.hidden > 0 {
                shape =
                    Bitmap::from_fn(width, shape.height(), |x, y| shape.get(x + token.hidden, y));
            }
            self.dots.stamp(&shape, Rect { x, y, width, height: bottom - y }, !invert);
            if suits_text_layer {
                self.mark(x / HALF_WIDTH, y / WORD_SIZE, mark);
            }
        }
    }

    fn bitmap(&mut self, pen: Pen, bitmap: &Bitmap, _: Drawing) {
        if !pen.hidden {
            self.dots.stamp(bitmap, pen.area, !pen.invert);
        }
    }
}
