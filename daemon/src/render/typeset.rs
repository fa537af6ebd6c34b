//! Chooses how each grapheme is shown: by its writer's glyph, by the ROM or a font, by
//! transliteration, or by a placeholder.

use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;

use crate::bitmap::Bitmap;
use crate::font::{self, PLACEHOLDER};
use crate::frame::Shape;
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
    pub fn line(self, text: &str) -> impl Iterator<Item = Token<'a>> {
        text.graphemes(true).flat_map(move |grapheme| {
            let (first, rest) = self.grapheme(grapheme);
            std::iter::once(first).chain(rest)
        })
    }

    /// The first cell and any others, so that the usual case allocates nothing.
    fn grapheme(self, grapheme: &str) -> (Token<'a>, Vec<Token<'a>>) {
        let character = grapheme.chars().next().unwrap_or(PLACEHOLDER);
        if let Some(bitmap) = self.glyphs.get(grapheme)
            && let Some(cells) = self.repertoire.cells_for(bitmap)
        {
            let part = |part| Token {
                character: if part == 0 { character } else { ' ' },
                look: Look::Glyph { bitmap, part },
            };
            return (part(0), (1..cells).map(part).collect());
        }
        // Marks that no font has composed are left off their letter.
        if self.repertoire.has(character) {
            return (Token::plain(character), Vec::new());
        }
        let stand_in = self.stand_in(grapheme, character);
        let mut tokens = stand_in.chars().map(|character| {
            Token::plain(if self.repertoire.has(character) { character } else { PLACEHOLDER })
        });
        (tokens.next().unwrap_or(Token::plain(PLACEHOLDER)), tokens.collect())
    }

    fn stand_in(self, grapheme: &str, first: char) -> String {
        let is_flag = ('\u{1f1e6}'..='\u{1f1ff}').contains(&first);
        // ℃ is better as °C than as C.
        let compatible: String = std::iter::once(first).nfkc().collect();
        let mut text = if compatible.chars().all(|character| self.repertoire.has(character)) {
            compatible
        } else {
            grapheme.chars().take(if is_flag { 2 } else { 1 }).map(font::transliterate).collect()
        };
        if self.terse && text.chars().count() > 1 {
            // A letter's initial still reads as that letter; a symbol's would read as another.
            text = text.chars().take(usize::from(first.is_alphabetic() || first == '…')).collect();
        }
        text.trim().to_owned()
    }
}
