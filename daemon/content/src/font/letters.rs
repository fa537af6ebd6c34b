//! Letters from embedded-graphics' public-domain fonts, across their ISO 8859 subsets.

use std::sync::LazyLock;

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::mapping::{self, StrGlyphMapping};
use embedded_graphics::mono_font::{self, MonoFont};
use embedded_graphics::prelude::{OriginDimensions, Point};
use lcdbus_frame::Bitmap;

/// One size of one font, in each of [`SUBSETS`].
pub(super) type Face = [MonoFont<'static>; 12];

macro_rules! subsets {
    ($($module:ident $mapping:ident),*) => {
        const SUBSETS: [StrGlyphMapping; 12] = [$(mapping::$mapping),*];
        pub(super) static SMALL: Face = [$(mono_font::$module::FONT_6X10),*];
        pub(super) static NARROW: Face = [$(mono_font::$module::FONT_6X12),*];
        pub(super) static WIDE: Face = [$(mono_font::$module::FONT_9X15),*];
        pub(super) static MEDIUM: Face = [$(mono_font::$module::FONT_8X13_BOLD),*];
        pub(super) static LARGE: Face = [$(mono_font::$module::FONT_10X20),*];
    };
}

subsets!(
    iso_8859_1 ISO_8859_1, iso_8859_2 ISO_8859_2, iso_8859_3 ISO_8859_3, iso_8859_4 ISO_8859_4,
    iso_8859_5 ISO_8859_5, iso_8859_7 ISO_8859_7, iso_8859_9 ISO_8859_9, iso_8859_10 ISO_8859_10,
    iso_8859_13 ISO_8859_13, iso_8859_14 ISO_8859_14, iso_8859_15 ISO_8859_15, iso_8859_16 ISO_8859_16
);

/// In the subsets, but with no shape in at least one of the faces.
const MISSING: &str = "\u{7f}\u{a0}\u{ad}\u{37a}\u{3a2}\u{3cf}\u{20af}";

/// Each character with its subset and its index there, sorted.
static INDEX: LazyLock<Vec<(char, u8, u8)>> = LazyLock::new(|| {
    let in_subset = |(subset, mapping): (u8, &'static StrGlyphMapping)| {
        mapping.chars().zip(0..).map(move |(character, index)| (character, subset, index))
    };
    let mut index: Vec<_> = (0..)
        .zip(&SUBSETS)
        .flat_map(in_subset)
        .filter(|(character, ..)| !MISSING.contains(*character))
        .collect();
    index.sort_unstable();
    index.dedup_by_key(|(character, ..)| *character);
    index.shrink_to_fit();
    index
});

fn locate(character: char) -> Option<(char, u8, u8)> {
    INDEX.binary_search_by_key(&character, |(character, ..)| *character).ok().map(|at| INDEX[at])
}

pub(super) fn has(character: char) -> bool {
    locate(character).is_some()
}

pub(super) fn all() -> impl Iterator<Item = char> {
    INDEX.iter().map(|(character, ..)| *character)
}

fn cut(font: &MonoFont, index: u32) -> Bitmap {
    let size = font.character_size;
    let per_row = font.image.size().width / size.width;
    let corner =
        Point::new((index % per_row * size.width) as i32, (index / per_row * size.height) as i32);
    Bitmap::from_fn(size.width as usize, size.height as usize, |x, y| {
        font.image.pixel(corner + Point::new(x as i32, y as i32)).is_some_and(|dot| dot.is_on())
    })
}

pub(super) fn letter(face: &Face, character: char) -> Option<Bitmap> {
    let (_, subset, index) = locate(character)?;
    Some(cut(&face[usize::from(subset)], index.into()))
}

/// The half-width katakana of ROM A00, for screenshots.
pub(super) fn katakana(character: char) -> Option<Bitmap> {
    let font = &mono_font::jis_x0201::FONT_6X13;
    ('\u{ff61}'..='\u{ff9f}')
        .contains(&character)
        .then(|| cut(font, font.glyph_mapping.index(character) as u32))
}
