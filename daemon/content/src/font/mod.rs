//! Shapes for characters, in every size, and what stands in for a character that has none.

mod cell;
mod fallback;
pub(crate) mod kana;
mod letters;
mod reshaping;
mod rom;
mod sans;
mod scaling;
mod stand_in;
mod symbols;
mod twins;

pub use cell::cell_shape;
pub use fallback::{FALLBACK_HEIGHT, Fallback, FallbackRows};
pub use rom::Rom;
pub(crate) use stand_in::{PLACEHOLDER, is_emoji, kindred_symbol, transliterate};

use lcdbus_contract::{Choice, FontName};
use lcdbus_frame::{Bitmap, CELL_WIDTH, Rect};

use sans::{Sans, Size, Weight};
use scaling::{doubled, enlarged};

/// A font for dot modules. A fixed one is named after its cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Font {
    base: Base,
    /// How many times the base size is doubled.
    doublings: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Base {
    Fixed(Fixed),
    Sans(Sans),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Fixed {
    Cell,
    Small,
    Narrow,
    Medium,
    Large,
    /// `Large` in the cells of `sans-21`.
    LargeAndSpaced,
}

impl Fixed {
    fn size(self) -> (usize, usize) {
        match self {
            Self::Cell => (6, 8),
            Self::Small => (6, 10),
            Self::Narrow => (6, 12),
            Self::Medium => (8, 16),
            Self::Large => (10, 20),
            Self::LargeAndSpaced => (10, 21),
        }
    }

    fn glyph(self, character: char) -> Bitmap {
        let area = |x, y, width, height| Rect { x, y, width, height };
        let letter_of = |face| letters::letter(face, character);
        let small_letter_of =
            |face| if symbols::find(character).is_some() { None } else { letter_of(face) };

        // The letter, the row at which the face's own cell starts, and the box of a capital.
        let (letter, top, capital) = match self {
            Self::Cell => {
                (Some(Bitmap::from_rows(CELL_WIDTH, &cell_shape(character))), 0, area(0, 0, 5, 7))
            }
            Self::Small => (small_letter_of(&letters::SMALL), 0, area(0, 1, 5, 7)),
            Self::Narrow => (small_letter_of(&letters::NARROW), 0, area(0, 3, 5, 7)),
            Self::Medium => (letter_of(&letters::MEDIUM), 2, area(0, 4, 7, 9)),
            Self::Large | Self::LargeAndSpaced => {
                (letter_of(&letters::LARGE), 0, area(0, 3, 9, 13))
            }
        };

        let (width, height) = self.size();
        let mut cell = Bitmap::new(width, height);
        if let Some(letter) = letter {
            cell.stamp(&letter, area(0, top, width, height), true);
        } else if let Some(symbol) = symbols::find(character) {
            let symbol = enlarged(&symbol.bitmap_for(capital.width), capital.width, capital.height);
            cell.stamp(&symbol, capital, true);
        }
        cell
    }
}

impl Font {
    const fn fixed(base: Fixed, doublings: u8) -> Self {
        Self { base: Base::Fixed(base), doublings }
    }

    const fn sans(size: Size, weight: Weight) -> Self {
        Self { base: Base::Sans(Sans { size, weight }), doublings: 0 }
    }

    /// The size of the ST7920's own characters.
    pub const STANDARD: Self = Self::fixed(Fixed::Medium, 0);

    pub const SMALLEST: Self = Self::fixed(Fixed::Cell, 0);

    const FIXED_SIZES: [Self; 8] = [
        Self::SMALLEST,
        Self::fixed(Fixed::Small, 0),
        Self::STANDARD,
        Self::fixed(Fixed::Large, 0),
        Self::fixed(Fixed::Medium, 1),
        Self::fixed(Fixed::Large, 1),
        Self::fixed(Fixed::Medium, 2),
        Self::fixed(Fixed::Large, 2),
    ];

    const SANS_SIZES: [Self; 6] = [
        Self::sans(Size::Dots12, Weight::Bold),
        Self::sans(Size::Dots16, Weight::Bold),
        Self::sans(Size::Dots21, Weight::Bold),
        Self::sans(Size::Dots32, Weight::Bold),
        Self { doublings: 1, ..Self::sans(Size::Dots21, Weight::Bold) },
        Self { doublings: 1, ..Self::sans(Size::Dots32, Weight::Bold) },
    ];

    const fn of(name: FontName) -> Self {
        match name {
            FontName::Fixed6x8 => Self::fixed(Fixed::Cell, 0),
            FontName::Fixed6x10 => Self::fixed(Fixed::Small, 0),
            FontName::Fixed6x12 => Self::fixed(Fixed::Narrow, 0),
            FontName::Fixed8x16 => Self::fixed(Fixed::Medium, 0),
            FontName::Fixed10x20 => Self::fixed(Fixed::Large, 0),
            FontName::Fixed16x32 => Self::fixed(Fixed::Medium, 1),
            FontName::Fixed20x40 => Self::fixed(Fixed::Large, 1),
            FontName::Fixed32x64 => Self::fixed(Fixed::Medium, 2),
            FontName::Fixed40x80 => Self::fixed(Fixed::Large, 2),
            FontName::Sans12 => Self::sans(Size::Dots12, Weight::Regular),
            FontName::Sans12Bold => Self::sans(Size::Dots12, Weight::Bold),
            FontName::Sans16 => Self::sans(Size::Dots16, Weight::Regular),
            FontName::Sans16Bold => Self::sans(Size::Dots16, Weight::Bold),
            FontName::Sans21 => Self::sans(Size::Dots21, Weight::Regular),
            FontName::Sans21Bold => Self::sans(Size::Dots21, Weight::Bold),
            FontName::Sans32 => Self::sans(Size::Dots32, Weight::Regular),
            FontName::Sans32Bold => Self::sans(Size::Dots32, Weight::Bold),
        }
    }

    /// The fonts that have a name.
    pub fn all() -> Vec<Self> {
        FontName::ALL.iter().copied().map(Self::of).collect()
    }

    pub fn named(name: &str) -> Option<Self> {
        FontName::named(name).map(Self::of)
    }

    /// It is empty for the sizes that only `big` and `fixed` lead to.
    pub fn name(self) -> &'static str {
        let own = FontName::ALL.iter().find(|&&name| Self::of(name) == self);
        own.map_or("", |name| name.name())
    }

    /// The fonts for large type that go with this one, from the lowest to the tallest.
    pub fn large_sizes(self) -> &'static [Self] {
        if self.is_proportional() { &Self::SANS_SIZES } else { &Self::FIXED_SIZES }
    }

    /// The fixed font that has the cells of this one.
    pub(crate) fn as_fixed(self) -> Self {
        let Base::Sans(sans) = self.base else { return self };
        match sans.size {
            Size::Dots12 => Self::fixed(Fixed::Narrow, 0),
            Size::Dots16 => Self::STANDARD,
            Size::Dots21 => Self::fixed(Fixed::LargeAndSpaced, 0),
            Size::Dots32 => Self::fixed(Fixed::Medium, 1),
        }
    }

    /// The bold weight, where there is one.
    pub fn bold(self) -> Self {
        match self.base {
            Base::Fixed(_) => self,
            Base::Sans(sans) => {
                Self { base: Base::Sans(Sans { weight: Weight::Bold, ..sans }), ..self }
            }
        }
    }

    pub fn is_proportional(self) -> bool {
        matches!(self.base, Base::Sans(_))
    }

    fn base_size(self) -> (usize, usize) {
        match self.base {
            Base::Fixed(fixed) => fixed.size(),
            Base::Sans(sans) => sans.size.cell(),
        }
    }

    /// How many times a client's glyph or a fallback shape is enlarged.
    pub fn scale(self) -> usize {
        match self.base {
            Base::Sans(Sans { size: Size::Dots32, .. }) => 2 << self.doublings,
            _ => 1 << self.doublings,
        }
    }

    /// The width of a cell. In a proportional font, that is about the width of a digit.
    pub fn width(self) -> usize {
        self.base_size().0 << self.doublings
    }

    pub fn height(self) -> usize {
        self.base_size().1 << self.doublings
    }

    pub fn fits(self, width: usize, height: usize) -> bool {
        self.width() <= width && self.height() <= height
    }

    /// The dots that `character` takes across, with the room beside it.
    pub fn advance(self, character: char) -> usize {
        match self.base {
            Base::Sans(sans) if !symbols::is_block(character) => {
                sans.glyph(character).width() << self.doublings
            }
            _ => self.width(),
        }
    }

    /// The dots that a letter takes on average in English.
    pub(crate) fn mean_advance(self) -> usize {
        const SAMPLE: &str = "Now playing the morning news";
        let dots: usize = SAMPLE.chars().map(|character| self.advance(character)).sum();
        (dots + SAMPLE.len() / 2) / SAMPLE.len()
    }

    /// A shape as tall as a line and as wide as its advance. It is blank for a character that
    /// [`has_shape`] denies.
    pub fn glyph(self, character: char) -> Bitmap {
        if symbols::is_block(character) {
            return symbols::block(character, self.width(), self.height());
        }

        let shape = match self.base {
            Base::Fixed(fixed) => fixed.glyph(drawn_as(character).unwrap_or(' ')),
            Base::Sans(sans) => Bitmap::clone(&sans.glyph(character)),
        };
        (0..self.doublings).fold(shape, |shape, _| doubled(&shape))
    }
}

fn drawn_as(character: char) -> Option<char> {
    let is_drawn = |&character: &char| {
        letters::has(character)
            || symbols::is_block(character)
            || symbols::find(character).is_some()
    };
    std::iter::once(character).chain(twins::of(character)).find(is_drawn)
}

/// Whether the built-in fonts can draw `character`. All sizes cover the same ones.
pub fn has_shape(character: char) -> bool {
    (' '..='~').contains(&character) || drawn_as(character).is_some()
}

/// Every character with a shape of its own.
pub fn repertoire() -> impl Iterator<Item = char> {
    letters::all().chain(symbols::all())
}

#[cfg(test)]
mod tests {
    use super::*;

    const EUROPE: &str = "ÄÖÜßéèêëçœÿñáíóúãõåæøðþąćęłńśźżčďěňřšťůžőűășțğışİāēģīķļņūėįųċġħŵŷđ\
        ΑΒΓΔΘΛΞΠΣΦΨΩάέήίόύώϊΐαβγδεζηθλξςφχψωБГДЖЗИЙЛЦЧШЩЪЫЬЭЮЯбвгджзийклмнптфцчшщъыьэюяЁЄЇҐґЎЂЉЊЋЏ€£°±←↑→↓✓✗♥▶⚠\\~";

    #[test]
    fn european_letters_and_status_symbols_have_shapes() {
        assert_eq!(
            EUROPE.chars().filter(|&character| !has_shape(character)).collect::<String>(),
            ""
        );
    }

    #[test]
    fn each_font_has_the_size_that_its_name_gives() {
        for font in Font::all() {
            let size = match font.is_proportional() {
                true => format!("sans-{}", font.height()),
                false => format!("{}x{}", font.width(), font.height()),
            };
            assert_eq!(font.name().trim_end_matches("-bold"), size);
        }
    }

    #[test]
    fn no_shape_is_blank_or_a_question_mark() {
        for font in Font::all().into_iter().filter(|font| font.doublings == 0) {
            let stand_ins = [font.glyph(' '), font.glyph('?')];
            let bad: String = repertoire()
                .filter(|&character| stand_ins.contains(&font.glyph(character)))
                .collect();
            assert_eq!(bad, " ?", "{}", font.name());
        }
    }

    #[test]
    fn every_rom_character_has_a_look_alike_for_screenshots() {
        for rom in [Rom::A00, Rom::A02, Rom::St7066u0b, Rom::Russian, Rom::St7920] {
            let characters = (0..=u8::MAX).filter_map(|code| rom.character(code));
            assert_eq!(
                characters.filter(|&character| cell_shape(character) == [0; 8]).collect::<String>(),
                " ",
                "{rom:?}"
            );
        }
    }

    #[test]
    fn a_rom_never_shows_one_symbol_for_another() {
        assert_eq!(
            ['\\', '~', '¥', '°', 'А', 'é'].map(|c| Rom::A00.code(c)),
            [None, None, Some(0x5c), Some(0xdf), Some(b'A'), None]
        );
        assert_eq!(
            ['█', '¨', 'Я', 'Г', 'é'].map(|c| Rom::A02.code(c)),
            [None, None, Some(0xad), Some(0x92), Some(0xe9)]
        );
        assert_eq!(['Ø', 'Φ', 'Ф'].map(|c| Rom::A02.code(c)), [None, Some(0xd8), Some(0xd8)]);
        assert_eq!(['`', 'é', 'Á'].map(|c| Rom::St7066u0b.code(c)), [Some(0xb3), Some(0x82), None]);
    }

    #[test]
    fn the_european_rom_spares_the_slots_for_western_letters_and_greek() {
        let letters = "áíóúãõâêôÑøæÿ¿¡αβγδεζηθικλμνξπρστυχψωΓΔΘΛΞΠΣΦΨΩ".chars();
        assert_eq!(letters.filter(|&c| Rom::St7066u0b.code(c).is_none()).collect::<String>(), "");
    }
}
