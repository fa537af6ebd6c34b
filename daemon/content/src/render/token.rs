//! The pieces of a line of text, and the order in which they show. In a fixed font, each is a cell.

use lcdbus_frame::{Bitmap, Shape};
use unicode_bidi::{BidiInfo, Level};

use crate::scene::Cursor;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Look<'a> {
    /// The ROM or a built-in font has it.
    Character,
    /// A character in a word that must not mix alphabets. All of `words` want slots along with it.
    Letter { words: &'a str },
    /// One cell's width of a client's glyph.
    Glyph { bitmap: &'a Bitmap, part: usize },
    /// One cell's width of the fallback font's `shape`, which shows a letter and its marks.
    Fallback { cluster: &'a str, shape: char, part: usize },
    /// A piece of a big digit.
    Piece(Shape),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Token<'a> {
    /// What the `Lines` property says for it.
    pub character: char,
    pub look: Look<'a>,
    pub cursor: Cursor,
    /// Its embedding level in Unicode's bidirectional algorithm.
    pub level: Level,
    /// It is one shape with the cell before it, in the order of the text.
    pub continues: bool,
    /// In columns. A column is a dot in a proportional font, and otherwise a cell.
    pub width: usize,
    /// The columns at its left that have scrolled out, and are not part of `width`.
    pub hidden: usize,
}

pub(super) type Line<'a> = Vec<Token<'a>>;

impl<'a> Token<'a> {
    pub fn new(character: char, look: Look<'a>) -> Self {
        let continues =
            matches!(look, Look::Glyph { part: 1.., .. } | Look::Fallback { part: 1.., .. });
        Self {
            character,
            look,
            cursor: Cursor::Off,
            level: Level::ltr(),
            continues,
            width: 1,
            hidden: 0,
        }
    }

    pub fn plain(character: char) -> Self {
        Self::new(character, Look::Character)
    }

    pub fn is_space(&self) -> bool {
        self.character == ' ' && self.look == Look::Character && self.cursor == Cursor::Off
    }

    /// A bracket faces the other way in text that runs from right to left.
    pub fn mirror_image(&self) -> Option<char> {
        self.level.is_rtl().then(|| unicode_bidi_mirroring::get_mirrored(self.character))?
    }
}

pub(super) fn width(line: &[Token]) -> usize {
    line.iter().map(|token| token.width).sum()
}

/// How many tokens from the start of `line` fit into `columns`.
pub(super) fn count_within(line: &[Token], columns: usize) -> usize {
    let mut used = 0;
    let is_beyond = |token: &Token| {
        used += token.width;
        used > columns
    };
    line.iter().position(is_beyond).unwrap_or(line.len())
}

/// Turns the cells of one grapheme round. Each shape still starts with the cell that comes first.
pub(super) fn reverse(cells: &mut [Token]) {
    cells.reverse();
    for index in (1..cells.len()).rev() {
        cells[index].continues = cells[index - 1].continues;
    }
    if let Some(first) = cells.first_mut() {
        first.continues = false;
    }
}

/// Takes a line from the order of its text to the order on the glass, or back.
pub(super) fn reordered<'a>(line: &[Token<'a>]) -> Line<'a> {
    if line.iter().all(|token| token.level == Level::ltr()) {
        return line.to_vec();
    }
    let levels: Vec<Level> = line.iter().map(|token| token.level).collect();
    BidiInfo::reorder_visual(&levels).into_iter().map(|index| line[index]).collect()
}
