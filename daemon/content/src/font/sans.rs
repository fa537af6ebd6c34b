//! The proportional fonts. Their Latin letters are X11's Helvetica. Greek, Cyrillic and rare Latin
//! letters come from the fixed fonts, and are reshaped to the same heights and weight.

use std::cell::RefCell;
use std::collections::HashMap;
use std::convert::Infallible;
use std::rc::Rc;

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use lcdbus_frame::Bitmap;
use u8g2_fonts::types::{FontColor, VerticalPosition};
use u8g2_fonts::{FontRenderer, fonts};

use super::reshaping::Letter;
use super::scaling::{doubled, enlarged};
use super::{drawn_as, letters, symbols, twins};

/// Larger than any letter, with the baseline at `SHEET_ASCENT`.
const SHEET_SIZE: usize = 48;
const SHEET_ASCENT: usize = 36;

/// The height of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Size {
    Dots12,
    Dots16,
    Dots21,
    Dots32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Weight {
    Regular,
    Bold,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sans {
    pub size: Size,
    pub weight: Weight,
}

impl Size {
    pub fn cell(self) -> (usize, usize) {
        match self {
            Self::Dots12 => (6, 12),
            Self::Dots16 => (8, 16),
            Self::Dots21 => (10, 21),
            Self::Dots32 => (16, 32),
        }
    }

    fn descent(self) -> usize {
        match self {
            Self::Dots12 => 2,
            Self::Dots16 => 3,
            Self::Dots21 => 4,
            Self::Dots32 => 7,
        }
    }

    fn left_margin(self) -> usize {
        match self {
            Self::Dots12 | Self::Dots16 => 0,
            Self::Dots21 | Self::Dots32 => 1,
        }
    }

    fn symbol_box(self) -> (usize, usize) {
        match self {
            Self::Dots12 => (5, 7),
            Self::Dots16 => (7, 9),
            Self::Dots21 => (10, 14),
            Self::Dots32 => (14, 18),
        }
    }

    /// A letter of the fixed font that is nearest in size and stroke.
    fn fixed_letter(self, character: char) -> Option<Letter> {
        let face = match self {
            Self::Dots12 => &letters::NARROW,
            Self::Dots16 | Self::Dots32 => &letters::WIDE,
            Self::Dots21 => &letters::LARGE,
        };
        let shape = letters::letter(face, character)?;
        let ascent = face[0].baseline as usize + 1;

        Some(match self {
            Self::Dots32 => Letter::new(&doubled(&shape), 2 * ascent),
            _ => Letter::new(&shape, ascent),
        })
    }
}

struct Sheet(Bitmap);

impl OriginDimensions for Sheet {
    fn size(&self) -> embedded_graphics::geometry::Size {
        embedded_graphics::geometry::Size::new_equal(SHEET_SIZE as u32)
    }
}

impl DrawTarget for Sheet {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<BinaryColor>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        for Pixel(point, colour) in pixels {
            self.0.set(point.x as usize, point.y as usize, colour.is_on());
        }
        Ok(())
    }
}

thread_local! {
    /// The shapes that have been made. Only characters with a shape get here, which bounds it.
    static SHAPES: RefCell<HashMap<(Sans, char), Rc<Bitmap>>> = RefCell::default();
}

impl Sans {
    fn face(self) -> FontRenderer {
        match (self.size, self.weight) {
            (Size::Dots12, Weight::Regular) => FontRenderer::new::<fonts::u8g2_font_helvR08_te>(),
            (Size::Dots12, Weight::Bold) => FontRenderer::new::<fonts::u8g2_font_helvB08_te>(),
            (Size::Dots16, Weight::Regular) => FontRenderer::new::<fonts::u8g2_font_helvR10_te>(),
            (Size::Dots16, Weight::Bold) => FontRenderer::new::<fonts::u8g2_font_helvB10_te>(),
            (Size::Dots21, Weight::Regular) => FontRenderer::new::<fonts::u8g2_font_helvR14_te>(),
            (Size::Dots21, Weight::Bold) => FontRenderer::new::<fonts::u8g2_font_helvB14_te>(),
            (Size::Dots32, Weight::Regular) => FontRenderer::new::<fonts::u8g2_font_helvR18_te>(),
            (Size::Dots32, Weight::Bold) => FontRenderer::new::<fonts::u8g2_font_helvB18_te>(),
        }
    }

    /// A letter of Helvetica, and its advance. That grows where ink would reach into a neighbour.
    fn helvetica(self, character: char) -> Option<(Letter, usize)> {
        let face = self.face();
        let baseline = VerticalPosition::Baseline;
        let measures = face.get_rendered_dimensions(character, Point::zero(), baseline).ok()?;
        let overhang = measures.bounding_box.map_or(0, |ink| -ink.top_left.x).max(0);

        let mut sheet = Sheet(Bitmap::new(SHEET_SIZE, SHEET_SIZE));
        let origin = Point::new(overhang, SHEET_ASCENT as i32);
        face.render(
            character,
            origin,
            baseline,
            FontColor::Transparent(BinaryColor::On),
            &mut sheet,
        )
        .ok()?;

        let mut letter = Letter::new(&sheet.0, SHEET_ASCENT);
        if character.is_uppercase() && !character.is_ascii() {
            // Some faces have Š and Ž at the height of small letters.
            let body = letter.body_height();
            letter.set_body_height(body, body.max(self.helvetica('H')?.0.body_height()));
        }

        let advance = ((overhang + measures.advance.x) as usize).max(letter.ink_end());
        Some((letter, advance))
    }

    fn reshaped(self, character: char) -> Option<Letter> {
        let mut letter = self.size.fixed_letter(character)?;
        let model = if character.is_uppercase() { 'H' } else { 'x' };
        let from = self.size.fixed_letter(model)?.ink_ascent();
        let to = self.helvetica(model)?.0.ink_ascent();

        if character.is_alphabetic() {
            letter.set_body_height(from, to);
        }
        if self.weight == Weight::Bold {
            letter.embolden();
        }
        Some(letter)
    }

    /// A symbol, centred on the height of a capital.
    fn symbol(self, character: char) -> Option<Letter> {
        let (width, height) = self.size.symbol_box();
        let shape = enlarged(&symbols::find(character)?.bitmap_for(width), width, height);
        let raised = self.helvetica('H')?.0.ink_ascent().saturating_sub(height) / 2;
        let area = lcdbus_frame::Rect { height: height + raised, ..shape.bounds() };
        Some(Letter::new(&shape.cropped(area), area.height))
    }

    fn letter(self, character: char) -> Option<(Letter, usize)> {
        // A twin of another script looks the same. Other twins, such as - for —, only come close.
        let same_letters = twins::of(character).filter(|twin| twin.is_alphabetic());
        let own =
            std::iter::once(character).chain(same_letters).find_map(|twin| self.helvetica(twin));
        if own.is_some() {
            return own;
        }

        let character = drawn_as(character)?;
        self.helvetica(character).or_else(|| {
            let mut letter = self.reshaped(character).or_else(|| self.symbol(character))?;
            letter.set_margin(self.size.left_margin());
            let advance = letter.ink_end() + 1;
            Some((letter, advance))
        })
    }

    fn draw(self, character: char) -> Bitmap {
        let (cell_width, height) = self.size.cell();
        let descent = self.size.descent();
        match self.letter(character) {
            Some((letter, advance)) => letter.into_line(advance.max(1), height - descent, descent),
            None => Bitmap::new(cell_width, height),
        }
    }

    pub fn glyph(self, character: char) -> Rc<Bitmap> {
        SHAPES.with_borrow_mut(|shapes| {
            shapes.entry((self, character)).or_insert_with(|| Rc::new(self.draw(character))).clone()
        })
    }
}
