//! Shapes for the 5x8 cells of a character module. They stand on the ROM's baseline, so the
//! eighth row is for descenders alone.

use std::sync::LazyLock;

use lcdbus_frame::{Bitmap, CELL_HEIGHT, CELL_WIDTH, Shape};
use unicode_normalization::UnicodeNormalization;

use super::{drawn_as, letters, symbols};

/// Rows from the top of a cell to the baseline.
const ASCENT: usize = 7;
/// The rows below the baseline in the faces that letters are taken from.
const FACE_DESCENT: usize = 2;

static REDRAWN: LazyLock<Drawings> =
    LazyLock::new(|| Drawings::read(include_str!("cell_letters.txt")));
static SHORT: LazyLock<Drawings> =
    LazyLock::new(|| Drawings::read(include_str!("short_letters.txt")));

struct Drawings(Vec<(char, Shape)>);

impl Drawings {
    fn read(source: &str) -> Self {
        let lines = source.lines().filter(|line| !line.starts_with('#'));
        let mut shapes = Vec::new();
        for (characters, art) in lines.filter_map(|line| line.split_once(' ')) {
            let mut shape = Shape::default();
            for (row, dots) in shape.iter_mut().zip(art.split(' ')) {
                *row = dots.bytes().fold(0, |row, dot| row << 1 | u8::from(dot == b'#'));
            }
            shapes.extend(characters.chars().map(|character| (character, shape)));
        }

        shapes.sort_unstable();
        Self(shapes)
    }

    fn get(&self, character: char) -> Option<Shape> {
        let at = self.0.binary_search_by_key(&character, |(character, _)| *character).ok()?;
        Some(self.0[at].1)
    }
}

/// A letter with one mark, so that each mark looks the same on all letters.
fn composed(character: char) -> Option<Shape> {
    let mut parts = character.nfd();
    let letter = parts.next().filter(|c| c.is_alphabetic())?;
    let mark = REDRAWN.get(parts.next()?)?;
    let is_above = mark[0] != 0;
    let letter = match SHORT.get(letter) {
        Some(short) if is_above => short,
        _ => cell_shape(letter),
    };
    Some(std::array::from_fn(|row| letter[row] | mark[row]))
}

fn rows_of(bitmap: &Bitmap) -> Vec<u8> {
    (0..bitmap.height()).map(|y| bitmap.row_bits(0, y, CELL_WIDTH) as u8).collect()
}

/// The row that a letter misses least: a blank one at the top, the gap under an accent, or one
/// that repeats its neighbour.
fn spare_row(rows: &[u8]) -> usize {
    let blank = rows.iter().position(|&row| row == 0);
    blank.or_else(|| (1..rows.len()).rfind(|&row| rows[row] == rows[row - 1])).unwrap_or(0)
}

/// Fits a letter of a taller face into a cell, baseline on baseline.
fn squeezed(letter: &Bitmap) -> Vec<u8> {
    let mut rows = rows_of(letter);
    let descender = rows.split_off(rows.len().saturating_sub(FACE_DESCENT));
    while rows.len() > ASCENT {
        rows.remove(spare_row(&rows));
    }
    // The end of a descender tells most about it.
    rows.extend(descender.into_iter().rfind(|&row| row != 0));
    rows
}

pub fn cell_shape(character: char) -> Shape {
    let character = drawn_as(character).unwrap_or(character);
    if let Some(shape) = REDRAWN.get(character).or_else(|| composed(character)) {
        return shape;
    }

    let rows = match symbols::find(character) {
        Some(symbol) => rows_of(&symbol.bitmap()),
        None if symbols::is_block(character) => {
            rows_of(&symbols::block(character, CELL_WIDTH, CELL_HEIGHT))
        }
        None => letters::letter(&letters::SMALL, character)
            .or_else(|| letters::katakana(character))
            .map_or(Vec::new(), |letter| squeezed(&letter)),
    };
    std::array::from_fn(|row| rows.get(row).copied().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::repertoire;

    const DESCENDING: &str = "gjpqyµþŋŊДЦЩЏдруфцщџђјβγζημξρςφχψ";
    const MARKS_BELOW: &str = "\u{326}\u{327}\u{328}";

    fn base(letter: char) -> char {
        letter.nfd().next().unwrap_or(letter)
    }

    #[test]
    fn only_a_descender_uses_the_eighth_row() {
        let descends =
            |letter: char| letter.nfd().any(|c| DESCENDING.contains(c) || MARKS_BELOW.contains(c));
        let letters = repertoire().filter(|letter| letter.is_alphabetic() && !descends(*letter));
        assert_eq!(letters.filter(|&c| cell_shape(c)[ASCENT] != 0).collect::<String>(), "");
    }

    #[test]
    fn letters_stand_on_the_baseline() {
        let letters = repertoire().filter(|letter| letter.is_lowercase() || letter.is_uppercase());
        let floating = letters.filter(|&letter| cell_shape(letter)[ASCENT - 1] == 0);
        assert_eq!(floating.collect::<String>(), "ªº");
    }

    #[test]
    fn each_accent_on_a_letter_looks_different() {
        let letters: Vec<char> = repertoire().filter(|letter| letter.is_alphabetic()).collect();
        let is_like_another = |&letter: &char| {
            letters.iter().any(|&other| {
                other != letter
                    && base(other) == base(letter)
                    && cell_shape(other) == cell_shape(letter)
            })
        };
        assert_eq!(letters.iter().copied().filter(is_like_another).collect::<String>(), "");
    }
}
