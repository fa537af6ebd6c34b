//! Turns what a client sends into plain, normalised text, split once into graphemes.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};
use unicode_segmentation::UnicodeSegmentation;

use super::directions::{self, Directions, NON_JOINER};
use super::refusal::{MOST_TEXT_BYTES, Reason, Result};

/// Text whose graphemes are known, so that showing a part of it costs only that part.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text {
    source: String,
    /// Where each grapheme starts, and then where the last one ends.
    bounds: Vec<u16>,
    /// For each line, the number of the grapheme after its last.
    line_ends: Vec<u16>,
    /// The number of a grapheme, and how it is marked.
    cursor: (usize, Cursor),
    /// By line, for those that have right-to-left letters. Only a display that draws them asks.
    directions: OnceLock<BTreeMap<usize, Directions>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cursor {
    #[default]
    Off,
    Underline,
    Block,
}

/// One line of a [`Text`], without its line break.
#[derive(Clone, Copy)]
pub struct TextLine<'a> {
    text: &'a Text,
    number: usize,
    /// The number in the text of its first grapheme.
    first: usize,
    bounds: &'a [u16],
}

impl Text {
    pub fn new(text: &str) -> Result<Self> {
        Ok(Self::split(clean(text)?))
    }

    /// For text that has been accepted before, and may have grown past the limit by normalising.
    pub fn accepted(text: &str) -> Self {
        Self::split(normalise(text))
    }

    fn split(mut source: String) -> Self {
        // Accepted text is a fifth of this at most.
        while source.len() > usize::from(u16::MAX) {
            source.pop();
        }
        let mut bounds: Vec<u16> = if source.is_ascii() {
            (0..source.len() as u16).collect()
        } else {
            source.grapheme_indices(true).map(|(start, _)| start as u16).collect()
        };
        let is_break =
            |&index: &u16| source.as_bytes()[usize::from(bounds[usize::from(index)])] == b'\n';
        let mut line_ends: Vec<u16> = (0..bounds.len() as u16).filter(is_break).collect();
        if !source.is_empty() && !source.ends_with('\n') {
            line_ends.push(bounds.len() as u16);
        }
        bounds.push(source.len() as u16);
        bounds.shrink_to_fit();
        let directions = if source.is_ascii() { BTreeMap::new().into() } else { OnceLock::new() };
        Self { source, bounds, line_ends, directions, cursor: Default::default() }
    }

    /// At the end of a line or of the text, a space is added for the cursor to stand on.
    pub(super) fn with_cursor(self, cursor: Cursor, at: usize) -> Result<Self> {
        let count = self.bounds.len() - 1;
        let offset = usize::from(*self.bounds.get(at).ok_or_else(|| {
            Reason::InvalidArgs.because(format!(
                "option cursor-at is {at}; the text has {count} characters, so it must be 0 to {count}"
            ))
        })?);
        let (before, after) = self.source.split_at(offset);
        let text = if after.is_empty() || after.starts_with('\n') {
            Self::split(format!("{before} {after}"))
        } else {
            self
        };
        Ok(Self { cursor: (at, cursor), ..text })
    }

    pub(super) fn knows_directions(&self) -> bool {
        self.directions.get().is_some()
    }

    pub(super) fn directions(&self) -> &BTreeMap<usize, Directions> {
        let of_line = |line: TextLine| Some((line.number, Directions::of(line)?));
        self.directions.get_or_init(|| self.lines().filter_map(of_line).collect())
    }

    pub fn as_str(&self) -> &str {
        &self.source
    }

    pub fn is_empty(&self) -> bool {
        self.source.is_empty()
    }

    pub fn lines(&self) -> impl ExactSizeIterator<Item = TextLine<'_>> {
        self.line_ends.iter().enumerate().map(|(number, &end)| {
            let start = number.checked_sub(1).map_or(0, |earlier| self.line_ends[earlier] + 1);
            let bounds = &self.bounds[start.into()..=end.into()];
            TextLine { text: self, number, first: start.into(), bounds }
        })
    }
}

impl<'a> TextLine<'a> {
    pub fn grapheme_count(self) -> usize {
        self.bounds.len() - 1
    }

    pub fn grapheme(self, index: usize) -> &'a str {
        self.part(index..index + 1)
    }

    pub fn part(self, graphemes: Range<usize>) -> &'a str {
        &self.text.source[self.bounds[graphemes.start].into()..self.bounds[graphemes.end].into()]
    }

    pub fn as_str(self) -> &'a str {
        self.part(0..self.grapheme_count())
    }

    pub fn cursor_on(self, index: usize) -> Cursor {
        let (at, cursor) = self.text.cursor;
        if at == self.first + index { cursor } else { Cursor::Off }
    }

    /// `None` if it runs from left to right throughout.
    pub(crate) fn directions(self) -> Option<&'a Directions> {
        self.text.directions().get(&self.number)
    }

    pub fn graphemes(self) -> impl Iterator<Item = &'a str> {
        (0..self.grapheme_count()).map(move |index| self.grapheme(index))
    }
}

/// Characters that only steer other characters: soft hyphens, direction marks, variation
/// selectors and the like. The zero-width joiner stays, since it holds a grapheme together.
fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}'
        | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

pub fn clean(text: &str) -> Result<String> {
    if text.len() > MOST_TEXT_BYTES {
        return Err(Reason::LimitsExceeded.because(format!(
            "the text has {} bytes; the limit is {MOST_TEXT_BYTES}",
            text.len()
        )));
    }
    Ok(normalise(text))
}

/// The only control character left is `\n`. The result can be longer than `text`.
fn normalise(text: &str) -> String {
    let printable =
        anstream::adapter::strip_str(text).flat_map(str::chars).filter_map(|character| {
            match character {
                '\n' | '\u{2028}' | '\u{2029}' => Some('\n'),
                '\t' => Some(' '),
                _ if character.is_control() || is_invisible(character) => None,
                _ if character.is_whitespace() => Some(' '),
                _ => Some(character),
            }
        });
    let mut printable: String = printable.collect();
    if printable.contains(NON_JOINER) {
        // It means something only after a letter that would join.
        let mut previous = ' ';
        printable.retain(|character| {
            let is_kept = character != NON_JOINER || directions::is_arabic(previous);
            previous = character;
            is_kept
        });
    }
    match is_nfc_quick(printable.chars()) {
        IsNormalized::Yes => printable,
        IsNormalized::No | IsNormalized::Maybe => printable.nfc().collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_those_of_the_string() {
        for source in ["", "a", "a\n", "\n\n", "a\n\nb", "x\u{323}\u{307}é\n🇩🇪\n"] {
            let text = Text::new(source).unwrap();
            let lines: Vec<Vec<&str>> =
                text.lines().map(|line| line.graphemes().collect()).collect();
            let expected: Vec<Vec<&str>> =
                text.as_str().lines().map(|line| line.graphemes(true).collect()).collect();
            assert_eq!(lines, expected);
        }
    }

    #[test]
    fn controls_and_colours_are_dropped_and_accents_composed() {
        for (sent, kept) in [
            ("a\r\nb\tc\rd", "a\nb cd"),
            ("\x1b[1;31mréd\x1b(B\x1b[m\x07\x7f\u{85}", "réd"),
            ("\x1b]8;;http://x\x1b\\link\x1b]8;;\x1b\\", "link"),
            ("\u{feff}u\u{308}\u{a0}⚠\u{fe0f}\u{202e}", "ü ⚠"),
        ] {
            assert_eq!(clean(sent).unwrap(), kept);
        }
    }
}
