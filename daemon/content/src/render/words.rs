//! Words in Cyrillic and Greek, which can be read only if all of a word is in one alphabet.

use unicode_normalization::UnicodeNormalization;

use crate::scene::TextLine;

/// The most letters that are looked at on each side of one.
const REACH: usize = 80;

/// How a word is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    AsWritten,
    /// More capitals than small letters look like Latin ones, and so need no slot.
    Capitals,
    Transliterated,
}

fn is_cyrillic(character: char) -> bool {
    ('\u{400}'..='\u{52f}').contains(&character)
}

fn is_greek(character: char) -> bool {
    matches!(character, 'Ά' | 'Έ'..='ώ' | '\u{1f00}'..='\u{1ffc}')
}

pub(super) fn is_letter(character: char) -> bool {
    is_cyrillic(character) || is_greek(character)
}

/// A Greek letter by itself is a symbol, as in kΩ.
fn is_word(letters: &str) -> bool {
    letters.starts_with(is_cyrillic) || letters.chars().nth(1).is_some()
}

/// The word that the grapheme `index` is in.
pub(super) fn around(line: TextLine<'_>, index: usize) -> Option<&str> {
    let is_in_word = |index: &usize| line.grapheme(*index).starts_with(is_letter);
    let start = (0..=index).rev().take(REACH).take_while(is_in_word).last()?;
    let end = (index..line.grapheme_count()).take(REACH).take_while(is_in_word).last()?;
    Some(line.part(start..end + 1)).filter(|letters| is_word(letters))
}

pub(super) fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| !is_letter(character)).filter(|letters| is_word(letters))
}

impl Spelling {
    pub fn letter(self, letter: char) -> char {
        if self != Self::Capitals {
            return letter;
        }
        // Greek in capitals has no accents.
        let plain = if is_greek(letter) { letter.nfd().next().unwrap_or(letter) } else { letter };
        plain.to_uppercase().next().unwrap_or(letter)
    }

    pub fn letters(self, word: &str) -> impl Iterator<Item = char> {
        word.chars().filter(|&letter| is_letter(letter)).map(move |letter| self.letter(letter))
    }
}
