//! Turns what a client sends into plain, normalised text, split once into graphemes.

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};
use unicode_segmentation::UnicodeSegmentation;

use super::refusal::{MOST_TEXT_BYTES, Reason, Result};

/// Text whose graphemes are known, so that showing a part of it costs only that part.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text {
    source: String,
    /// Where each grapheme starts, and then where the last one ends.
    bounds: Vec<u16>,
    /// For each line, the number of the grapheme after its last.
    line_ends: Vec<u16>,
}

/// One line of a [`Text`], without its line break.
#[derive(Clone, Copy)]
pub struct TextLine<'a> {
    source: &'a str,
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
        Self { source, bounds, line_ends }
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
            TextLine { source: &self.source, bounds: &self.bounds[start.into()..=end.into()] }
        })
    }
}

impl<'a> TextLine<'a> {
    pub fn grapheme_count(self) -> usize {
        self.bounds.len() - 1
    }

    pub fn grapheme(self, index: usize) -> &'a str {
        &self.source[self.bounds[index].into()..self.bounds[index + 1].into()]
    }

    pub fn graphemes(self) -> impl Iterator<Item = &'a str> {
        (0..self.grapheme_count()).map(move |index| self.grapheme(index))
    }
}

/// Characters that only steer other characters: soft hyphens, direction marks, variation
/// selectors and the like. The zero-width joiner stays, since it holds a grapheme together.
fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}'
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
    let printable: String = printable.collect();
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
