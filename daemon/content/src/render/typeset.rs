//! Chooses how each grapheme is shown: by its writer's glyph, by the ROM or a font, by
//! transliteration, or by a placeholder.

use lcdbus_frame::{Bitmap, Shape};
use unicode_normalization::char::{compose, decompose_compatible};

use crate::font::{self, PLACEHOLDER};
use crate::scene::GlyphSet;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Look<'a> {
    /// The ROM or a built-in font has it.
    Character,
    /// One cell's width of a client's glyph.
    Glyph { bitmap: &'a Bitmap, part: usize },
    /// A piece of a big digit.
    Piece(Shape),
}

/// One cell of text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Token<'a> {
    /// What the `Lines` property says for it.
    pub character: char,
    pub look: Look<'a>,
}

impl Token<'_> {
    pub const SPACE: Self = Self::plain(' ');

    pub const fn plain(character: char) -> Self {
        Self { character, look: Look::Character }
    }
}

/// What a surface can draw at the moment.
pub(super) trait Repertoire {
    fn has(&self, character: char) -> bool;
    /// How many cells a client's glyph takes, or `None` if it cannot be drawn.
    fn cells_for(&self, glyph: &Bitmap) -> Option<usize>;
}

#[derive(Clone, Copy)]
pub(super) struct Typesetter<'a, 'r> {
    pub repertoire: &'r dyn Repertoire,
    pub glyphs: &'a GlyphSet,
    /// Keep each transliteration to one cell.
    pub terse: bool,
}

impl<'a> Typesetter<'a, '_> {
    /// Adds the cells of `grapheme` to `line`: at least one.
    pub fn set(self, grapheme: &str, line: &mut Vec<Token<'a>>) {
        let character = grapheme.chars().next().unwrap_or(PLACEHOLDER);
        if let Some(bitmap) = self.glyphs.get(grapheme)
            && let Some(cells) = self.repertoire.cells_for(bitmap)
        {
            line.extend((0..cells).map(|part| Token {
                character: if part == 0 { character } else { ' ' },
                look: Look::Glyph { bitmap, part },
            }));
        } else if self.repertoire.has(character) {
            // Marks that no font has composed are left off their letter.
            line.push(Token::plain(character));
        } else {
            self.set_stand_in(grapheme, character, line);
        }
    }

    /// Adds the characters that `character` is a variant of, if they can be drawn: ℃ is better as
    /// °C than as C.
    fn set_compatible(self, character: char, line: &mut Vec<Token<'a>>) -> bool {
        let start = line.len();
        decompose_compatible(character, |part| {
            let composed = line[start..].last().and_then(|last| compose(last.character, part));
            if composed.is_some() {
                line.pop();
            }
            line.push(Token::plain(composed.unwrap_or(part)));
        });
        let is_drawn =
            |token: &Token| token.character != character && self.repertoire.has(token.character);
        let is_usable = line[start..].iter().all(is_drawn);
        if !is_usable {
            line.truncate(start);
        }
        is_usable
    }

    fn set_stand_in(self, grapheme: &str, first: char, line: &mut Vec<Token<'a>>) {
        let start = line.len();
        if !self.set_compatible(first, line) {
            let is_flag = ('\u{1f1e6}'..='\u{1f1ff}').contains(&first);
            let spelling =
                grapheme.chars().take(if is_flag { 2 } else { 1 }).map(font::transliterate);
            line.extend(spelling.flat_map(|text| text.trim().chars()).map(|character| {
                Token::plain(if self.repertoire.has(character) { character } else { PLACEHOLDER })
            }));
        }
        if self.terse && line.len() > start + 1 {
            // A letter's initial still reads as that letter; a symbol's would read as another.
            line.truncate(start + usize::from(first.is_alphabetic() || first == '…'));
        }
        if line.len() == start {
            line.push(Token::plain(PLACEHOLDER));
        }
    }
}
