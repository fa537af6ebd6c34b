//! Chooses how each grapheme is shown: by its writer's glyph, by the ROM or a font, by
//! transliteration, or by a placeholder.

use lcdbus_frame::Bitmap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::token::{self, Line, Look, Token};
use super::words::{self, Spelling};
use crate::font::{self, Fallback, PLACEHOLDER, kana};
use crate::scene::{Directions, Form, GlyphSet, TextLine};

/// No script puts more letters and marks into one grapheme.
const MAX_IN_GRAPHEME: usize = 16;
const JOINERS: [char; 2] = ['\u{200c}', '\u{200d}'];

/// What a surface can draw at the moment.
pub(super) trait Repertoire {
    fn has(&self, character: char) -> bool;
    /// How many cells a client's glyph takes, or `None` if it cannot be drawn.
    fn cells_for(&self, glyph: &Bitmap) -> Option<usize>;
    /// The columns that a token takes.
    fn width(&self, _token: &Token) -> usize {
        1
    }
    /// Finds the word around a letter, and how to spell it. Only a surface with few slots does this.
    fn word_at<'a>(&self, _text: TextLine<'a>, _index: usize) -> Option<(&'a str, Spelling)> {
        None
    }
    fn fallback(&self) -> Option<&dyn Fallback> {
        None
    }
}

#[derive(Clone, Copy)]
pub(super) struct Typesetter<'a, 'r> {
    pub repertoire: &'r dyn Repertoire,
    pub glyphs: &'a GlyphSet,
    /// Keep each transliteration to one cell.
    pub terse: bool,
    /// Claim slots for the whole line, so that words do not change their spelling as they pass.
    pub scrolls: bool,
}

/// Han and kana. The few that the built-in fonts have are there only for ROM A00.
fn is_east_asian(character: char) -> bool {
    ('\u{3000}'..='\u{9fff}').contains(&character)
}

/// The letters of `grapheme`, each with its marks. A conjunct has several.
fn clusters(grapheme: &str) -> Vec<&str> {
    let mut bounds = vec![0];
    for (at, character) in grapheme.char_indices().take(MAX_IN_GRAPHEME).skip(1) {
        if character.is_alphabetic() && !is_combining_mark(character) {
            bounds.push(at);
        }
    }
    bounds.push(grapheme.len());
    bounds.windows(2).map(|pair| &grapheme[pair[0]..pair[1]]).collect()
}

fn first_of(text: &str) -> char {
    text.chars().next().unwrap_or(PLACEHOLDER)
}

impl<'a, 'r> Typesetter<'a, 'r> {
    pub fn new(repertoire: &'r dyn Repertoire, glyphs: &'a GlyphSet) -> Self {
        Self { repertoire, glyphs, terse: false, scrolls: false }
    }

    /// The directions of a line. Gives `None` if it all runs left to right, as a transliteration does.
    pub fn directions(self, text: TextLine<'a>) -> Option<&'a Directions> {
        let fallback = self.repertoire.fallback()?;
        text.directions().filter(|directions| fallback.cells(directions.sample).is_some())
    }

    /// Adds the cells of a grapheme to `line`: at least one, unless it is in a ligature.
    pub fn set(self, text: TextLine<'a>, index: usize, line: &mut Line<'a>) {
        let start = line.len();
        let directions = self.directions(text);
        let form = directions.map_or(Form::AsWritten, |_| text.form(index));

        if form == Form::InLigature {
            if let Some(ligature) = line.last_mut() {
                ligature.cursor = ligature.cursor.max(text.cursor_on(index));
            }
            return;
        }

        self.set_grapheme(text, index, form, line);
        let cells = &mut line[start..];
        let level = directions.map(|directions| directions.levels[index]);
        for token in cells.iter_mut() {
            token.width = self.repertoire.width(token);
            token.cursor = text.cursor_on(index);
            token.level = level.unwrap_or(token.level);
        }

        if level.is_some_and(|level| level.is_rtl()) {
            // Reordering the line puts them right again.
            token::reverse(cells);
        }
    }

    /// One cell for a character that is not the writer's.
    pub fn mark(self, character: char) -> Token<'a> {
        let stand_in = || first_of(font::transliterate(character));
        let token = match self.glyphs.get(character.encode_utf8(&mut [0; 4])) {
            Some(bitmap) if self.repertoire.cells_for(bitmap) == Some(1) => {
                Token::new(character, Look::Glyph { bitmap, part: 0 })
            }
            _ => Token::plain(if self.repertoire.has(character) { character } else { stand_in() }),
        };
        self.measured(token)
    }

    fn measured(self, token: Token<'a>) -> Token<'a> {
        Token { width: self.repertoire.width(&token), ..token }
    }

    pub fn space(self) -> Token<'a> {
        self.measured(Token::plain(' '))
    }

    fn set_grapheme(self, text: TextLine<'a>, index: usize, form: Form, line: &mut Line<'a>) {
        let grapheme = text.grapheme(index);
        let character = first_of(grapheme);

        if let Some(bitmap) = self.glyphs.get(grapheme)
            && let Some(cells) = self.repertoire.cells_for(bitmap)
        {
            for part in 0..cells {
                let shown = if part == 0 { character } else { ' ' };
                line.push(Token::new(shown, Look::Glyph { bitmap, part }));
            }
        } else if let Some(fallback) = self.fallback_for(grapheme) {
            push_from_fallback(fallback, text, index, form, line);
        } else if words::is_letter(character)
            && let Some((word, spelling)) = self.repertoire.word_at(text, index)
        {
            match spelling {
                Spelling::Transliterated => self.spell(character, line),
                spelling => {
                    let words = if self.scrolls { text.as_str() } else { word };
                    line.push(Token::new(spelling.letter(character), Look::Letter { words }));
                }
            }
        } else if let Some(kana) = self.half_width_kana(grapheme) {
            line.extend(kana.into_iter().map(Token::plain));
        } else if self.repertoire.has(character) {
            // Marks that no font has are left off their letter.
            line.push(Token::plain(character));
        } else {
            self.set_stand_in(grapheme, line);
        }
    }

    /// The fallback font, if it shows more of `grapheme` than the built-in one.
    fn fallback_for(self, grapheme: &str) -> Option<&'r dyn Fallback> {
        let fallback = self.repertoire.fallback()?;
        let character = first_of(grapheme);
        let mark = grapheme.chars().nth(1).filter(|&mark| is_combining_mark(mark));
        let is_needed = !self.repertoire.has(character)
            || is_east_asian(character)
            || mark.is_some_and(|mark| fallback.cells(mark).is_some());
        let is_drawn = || !JOINERS.contains(&character) && fallback.cells(character).is_some();
        (is_needed && is_drawn()).then_some(fallback)
    }

    fn half_width_kana(self, grapheme: &str) -> Option<Vec<char>> {
        let is_usable = grapheme.starts_with(kana::may_be_kana) && self.repertoire.has('ｱ');
        is_usable.then(|| kana::half_width(grapheme))?
    }

    fn set_stand_in(self, grapheme: &str, line: &mut Line<'a>) {
        let first = first_of(grapheme);
        if font::is_emoji(first) {
            match font::kindred_symbol(first).filter(|&symbol| self.repertoire.has(symbol)) {
                Some(symbol) => line.push(Token::plain(symbol)),
                None => self.spell(first, line),
            }
            return;
        }

        // ℃ is better as °C than as C. Half-width kana take their voicing mark in.
        let taken = if kana::may_be_kana(first) { 2 } else { 1 };
        let variant: Vec<char> = grapheme.chars().take(taken).nfkc().collect();

        if variant.iter().all(|&part| self.repertoire.has(part)) {
            self.push_spelling(first, variant.into_iter(), line);
        } else {
            self.spell(if let [single] = variant[..] { single } else { first }, line);
        }
    }

    fn spell(self, character: char, line: &mut Line<'a>) {
        let or_placeholder = |part| if self.repertoire.has(part) { part } else { PLACEHOLDER };
        let spelling = font::transliterate(character).trim().chars().map(or_placeholder);
        self.push_spelling(character, spelling, line);
    }

    fn push_spelling(self, of: char, spelling: impl Iterator<Item = char>, line: &mut Line<'a>) {
        let start = line.len();
        line.extend(spelling.map(Token::plain));
        if self.terse && line.len() > start + 1 {
            // A letter's initial still reads as that letter; a symbol's would read as another.
            line.truncate(if of.is_alphabetic() || of == '…' { start + 1 } else { start });
        }
        if line.len() == start {
            line.push(Token::plain(PLACEHOLDER));
        }
    }
}

fn push_shape<'a>(fallback: &dyn Fallback, cluster: &'a str, shape: char, line: &mut Line<'a>) {
    let Some(cells) = fallback.cells(shape) else { return line.push(Token::plain(PLACEHOLDER)) };
    let token = |part| Token::new(first_of(cluster), Look::Fallback { cluster, shape, part });
    line.extend((0..cells).map(token));
}

/// Adds a grapheme from the fallback font, in its joined form if it has one.
fn push_from_fallback<'a>(
    fallback: &dyn Fallback,
    text: TextLine<'a>,
    index: usize,
    form: Form,
    line: &mut Line<'a>,
) {
    let grapheme = text.grapheme(index);
    match form {
        Form::Joined(shape) if text.form(index + 1) == Form::InLigature => {
            push_shape(fallback, text.part(index..index + 2), shape, line);
        }
        Form::Joined(shape) if fallback.cells(shape).is_some() => {
            push_shape(fallback, grapheme, shape, line);
        }
        _ => {
            for cluster in clusters(grapheme) {
                push_shape(fallback, cluster, first_of(cluster), line);
            }
        }
    }
}
