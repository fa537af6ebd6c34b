//! Shapes for characters, in every size, and what stands in for a character that has none.

mod cell;
mod fallback;
pub(crate) mod kana;
mod letters;
mod rom;
mod stand_in;
mod symbols;
mod twins;

pub use cell::cell_shape;
pub use fallback::{FALLBACK_HEIGHT, Fallback, FallbackRows};
pub use rom::Rom;
pub(crate) use stand_in::{PLACEHOLDER, is_emoji, kindred_symbol, transliterate};

use lcdbus_frame::{Bitmap, CELL_WIDTH, Rect};

/// A font for dot modules. Each is named after its cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Font {
    base: Base,
    /// How many times the base size is doubled.
    doublings: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Base {
    Cell,
    Small,
    Medium,
    Large,
}

impl Font {
    const fn new(base: Base, doublings: u8) -> Self {
        Self { base, doublings }
    }

    /// The size of the ST7920's own characters.
    pub const STANDARD: Self = Self::new(Base::Medium, 0);

    pub const SMALLEST: Self = Self::new(Base::Cell, 0);

    /// From the lowest to the tallest.
    pub const ALL: [Self; 8] = [
        Self::SMALLEST,
        Self::new(Base::Small, 0),
        Self::STANDARD,
        Self::new(Base::Large, 0),
        Self::new(Base::Medium, 1),
        Self::new(Base::Large, 1),
        Self::new(Base::Medium, 2),
        Self::new(Base::Large, 2),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|font| font.name().eq_ignore_ascii_case(name))
    }

    pub fn names() -> Vec<String> {
        Self::ALL.map(Self::name).to_vec()
    }

    pub fn name(self) -> String {
        format!("{}x{}", self.width(), self.height())
    }

    fn base_size(self) -> (usize, usize) {
        match self.base {
            Base::Cell => (6, 8),
            Base::Small => (6, 10),
            Base::Medium => (8, 16),
            Base::Large => (10, 20),
        }
    }

    pub fn scale(self) -> usize {
        1 << self.doublings
    }

    pub fn width(self) -> usize {
        self.base_size().0 * self.scale()
    }

    pub fn height(self) -> usize {
        self.base_size().1 * self.scale()
    }

    /// A whole cell. It is blank for a character that [`has_shape`] denies.
    pub fn glyph(self, character: char) -> Bitmap {
        if symbols::is_block(character) {
            return symbols::block(character, self.width(), self.height());
        }

        let character = drawn_as(character).unwrap_or(' ');
        let area = |x, y, width, height| Rect { x, y, width, height };
        // Where the face's own cell goes, and the box of a capital letter.
        let (letter, top, capital) = match self.base {
            Base::Cell => {
                (Some(Bitmap::from_rows(CELL_WIDTH, &cell_shape(character))), 0, area(0, 0, 5, 7))
            }
            Base::Small => {
                let is_redrawn = symbols::find(character).is_some();
                let letter =
                    if is_redrawn { None } else { letters::letter(&letters::SMALL, character) };
                (letter, 0, area(0, 1, 5, 7))
            }
            Base::Medium => (letters::letter(&letters::MEDIUM, character), 2, area(0, 4, 7, 9)),
            Base::Large => (letters::letter(&letters::LARGE, character), 0, area(0, 3, 9, 13)),
        };

        let (width, height) = self.base_size();
        let mut cell = Bitmap::new(width, height);
        if let Some(letter) = letter {
            cell.stamp(&letter, area(0, top, width, height), true);
        } else if let Some(symbol) = symbols::find(character) {
            cell.stamp(
                &enlarged(&symbol.bitmap_for(capital.width), capital.width, capital.height),
                capital,
                true,
            );
        }
        (0..self.doublings).fold(cell, |cell, _| doubled(&cell))
    }
}

fn enlarged(symbol: &Bitmap, width: usize, height: usize) -> Bitmap {
    if width == symbol.width() { symbol.clone() } else { doubled(symbol).resized(width, height) }
}

/// Each of the low 32 bits moved to twice its place.
fn spread(bits: u64) -> u64 {
    let masks = [
        0x0000_ffff_0000_ffff,
        0x00ff_00ff_00ff_00ff,
        0x0f0f_0f0f_0f0f_0f0f,
        0x3333_3333_3333_3333,
        0x5555_5555_5555_5555,
    ];
    std::iter::zip([16, 8, 4, 2, 1], masks)
        .fold(bits, |bits, (by, mask)| (bits | bits << by) & mask)
}

/// Twice the size, with the steps of diagonals filled in (the Scale2x rule). It works on a row
/// at a time, so `small` is up to 32 dots wide.
fn doubled(small: &Bitmap) -> Bitmap {
    let width = small.width();
    let height = small.height();
    let row = |y: usize| small.row_bits(0, y, width);
    let mut large = Bitmap::new(2 * width, 2 * height);

    for y in 0..height {
        let above = row(y.wrapping_sub(1));
        let own = row(y);
        let below = row(y + 1);
        let left = own >> 1;
        let right = own << 1 & !(1 << width);

        // A quarter of each dot follows its two neighbours where they agree and form a corner.
        let quarter = |beside: u64, near: u64, opposite: u64, far: u64| {
            let is_corner = !(beside ^ near) & (beside ^ far) & (near ^ opposite);
            spread(is_corner & beside | !is_corner & own)
        };

        for (half, (near, far)) in [(above, below), (below, above)].into_iter().enumerate() {
            let bits = quarter(left, near, right, far) << 1 | quarter(right, near, left, far);
            large.set_row(2 * y + half, bits);
        }
    }
    large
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
    fn no_shape_is_blank_or_a_question_mark() {
        for font in Font::ALL.into_iter().filter(|font| font.doublings == 0) {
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
