//! Look-alike shapes for ROM characters, from embedded-graphics' public-domain fonts.

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{MonoFont, iso_8859_1, iso_8859_5, iso_8859_7, jis_x0201};
use embedded_graphics::prelude::{OriginDimensions, Point};

/// ROM characters that the fonts lack, or draw unlike the ROM, five dots wide.
const DRAWN: &[(&str, [u8; 8])] = &[
    (".", [0, 0, 0, 0, 0, 12, 12, 0]),
    (":", [0, 12, 12, 0, 12, 12, 0, 0]),
    (";", [0, 12, 12, 0, 12, 4, 8, 0]),
    ("α", [0, 0, 9, 21, 18, 18, 13, 0]),
    ("→", [0, 4, 2, 31, 2, 4, 0, 0]),
    ("←", [0, 4, 8, 31, 8, 4, 0, 0]),
    ("↑", [4, 14, 21, 4, 4, 4, 4, 0]),
    ("↓", [4, 4, 4, 4, 21, 14, 4, 0]),
    ("↕", [4, 14, 21, 4, 21, 14, 4, 0]),
    ("↨", [4, 14, 4, 4, 14, 4, 31, 0]),
    ("↔", [0, 0, 10, 31, 10, 0, 0, 0]),
    ("↲", [1, 1, 5, 9, 31, 8, 4, 0]),
    ("▶►", [8, 12, 14, 15, 14, 12, 8, 0]),
    ("◀◄", [2, 6, 14, 30, 14, 6, 2, 0]),
    ("▲", [0, 4, 4, 14, 14, 31, 0, 0]),
    ("▼", [0, 31, 14, 14, 4, 4, 0, 0]),
    ("⏫", [4, 14, 31, 0, 4, 14, 31, 0]),
    ("⏬", [31, 14, 4, 0, 31, 14, 4, 0]),
    ("█", [31; 8]),
    ("●☻", [0, 14, 31, 31, 31, 14, 0, 0]),
    ("○", [0, 14, 17, 17, 17, 14, 0, 0]),
    ("•", [0, 0, 14, 14, 14, 0, 0, 0]),
    ("◘◙", [31, 31, 17, 17, 17, 31, 31, 0]),
    ("▬", [0, 0, 0, 0, 31, 31, 0, 0]),
    ("♥", [0, 10, 31, 31, 31, 14, 4, 0]),
    ("♦", [0, 4, 14, 31, 14, 4, 0, 0]),
    ("♣", [14, 14, 21, 31, 21, 4, 14, 0]),
    ("♠", [4, 14, 31, 31, 21, 4, 14, 0]),
    ("♪", [4, 6, 5, 4, 12, 28, 24, 0]),
    ("♫♬", [15, 9, 15, 9, 11, 27, 24, 0]),
    ("♂", [7, 3, 13, 18, 18, 12, 0, 0]),
    ("♀", [14, 17, 17, 14, 4, 14, 4, 0]),
    ("☼", [4, 21, 14, 27, 14, 21, 4, 0]),
    ("🔔", [4, 14, 14, 14, 31, 0, 4, 0]),
    ("⌂", [4, 10, 17, 17, 17, 31, 0, 0]),
    ("√", [7, 4, 4, 4, 20, 8, 0, 0]),
    ("∞", [0, 0, 11, 21, 26, 0, 0, 0]),
    ("∩", [14, 17, 17, 17, 17, 17, 17, 0]),
    ("∟", [0, 0, 16, 16, 16, 31, 0, 0]),
    ("≤", [3, 12, 16, 12, 3, 0, 31, 0]),
    ("≥", [24, 6, 1, 6, 24, 0, 31, 0]),
    ("≠", [1, 2, 31, 4, 31, 8, 16, 0]),
    ("≈", [0, 9, 22, 0, 9, 22, 0, 0]),
    ("□", [0, 31, 17, 17, 17, 31, 0, 0]),
    ("˙", [4, 0, 0, 0, 0, 0, 0, 0]),
    ("“", [9, 18, 27, 0, 0, 0, 0, 0]),
    ("”", [27, 9, 18, 0, 0, 0, 0, 0]),
    ("‖", [10, 10, 10, 10, 10, 10, 10, 0]),
    ("‼", [10, 10, 10, 10, 10, 0, 10, 0]),
    ("ƒ", [3, 4, 4, 14, 4, 4, 24, 0]),
    ("₧", [28, 18, 28, 18, 23, 18, 19, 0]),
    ("千", [1, 30, 4, 31, 4, 4, 4, 0]),
    ("万", [0, 31, 8, 15, 9, 9, 17, 0]),
    ("円", [0, 31, 21, 31, 17, 17, 17, 0]),
];

const UNKNOWN_SHAPE: [u8; 8] = [21, 10, 21, 10, 21, 10, 21, 0];

fn drawn(character: char) -> Option<[u8; 8]> {
    DRAWN.iter().find(|(characters, _)| characters.contains(character)).map(|(_, rows)| *rows)
}

/// The leftmost `width` dots of each row of a character, from the first font that has it.
fn from_fonts(fonts: &[&MonoFont], character: char, width: i32) -> Option<Vec<u8>> {
    let font = fonts.iter().find(|font| {
        character == '?' || font.glyph_mapping.index(character) != font.glyph_mapping.index('?')
    })?;
    let size = font.character_size;
    let per_row = font.image.size().width / size.width;
    let index = font.glyph_mapping.index(character) as u32;
    let corner =
        Point::new((index % per_row * size.width) as i32, (index / per_row * size.height) as i32);
    let dot = |x, y| font.image.pixel(corner + Point::new(x, y)).is_some_and(|dot| dot.is_on());
    let row = |y| (0..width).fold(0, |bits, x| bits << 1 | u8::from(dot(x, y)));
    Some((0..size.height as i32).map(row).collect())
}

/// Eight rows of five dots.
pub(crate) fn small(character: char) -> Vec<u8> {
    let fonts = [
        &iso_8859_1::FONT_6X10,
        &iso_8859_5::FONT_6X10,
        &iso_8859_7::FONT_6X10,
        &jis_x0201::FONT_6X13,
    ];

    let (None, Some(mut rows)) = (drawn(character), from_fonts(&fonts, character, 5)) else {
        return drawn(character).unwrap_or(UNKNOWN_SHAPE).to_vec();
    };
    // Blank margins go first, then the lowest row that repeats its neighbour.
    if rows.first() == Some(&0) {
        rows.remove(0);
    }

    while rows.len() > 8 {
        let repeated = (1..rows.len()).rfind(|&row| rows[row] == rows[row - 1]);
        let last = rows.len() - 1;
        rows.remove(if rows[last] == 0 { last } else { repeated.unwrap_or(0) });
    }
    rows
}

/// Sixteen rows of eight dots.
pub(crate) fn half_width(character: char) -> Vec<u8> {
    let (top, shape) = match from_fonts(&[&iso_8859_1::FONT_8X13_BOLD], character, 8) {
        Some(rows) => (2, rows),
        None => {
            let rows = drawn(character).unwrap_or(UNKNOWN_SHAPE);
            let widen = |bits: u8| {
                [4, 3, 3, 2, 1, 1, 0].iter().fold(0, |wide, bit| (wide | bits >> bit & 1) << 1)
            };
            (4, [0, 1, 1, 2, 3, 4, 5, 5, 6].map(|row| widen(rows[row])).to_vec())
        }
    };

    let mut rows = vec![0; top];
    rows.extend(shape);
    rows.resize(16, 0);
    rows
}
