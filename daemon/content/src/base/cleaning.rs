//! Turns what a client sends into plain, normalised text.

use lcdbus_contract::limits::MAX_TEXT_BYTES;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::error::{ErrorKind, Result};

pub(crate) const NON_JOINER: char = '\u{200c}';

pub(crate) fn is_arabic(character: char) -> bool {
    ('\u{600}'..='\u{6ff}').contains(&character)
}

/// Characters that only steer other characters: soft hyphens, direction marks, variation
/// selectors and the like. The zero-width joiner stays, since it holds a grapheme together.
fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}'
        | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

pub(crate) fn check_length(text: &str) -> Result {
    let length = text.len();
    if length > MAX_TEXT_BYTES {
        return Err(ErrorKind::LimitsExceeded
            .because(format!("the text has {length} bytes; the limit is {MAX_TEXT_BYTES}")));
    }
    Ok(())
}

pub fn clean(text: &str) -> Result<String> {
    check_length(text)?;
    Ok(normalise(text).replace('\t', " "))
}

/// The characters of `text` without escape sequences, and with no control character but `\n` and `\t`.
pub(crate) fn printable(text: &str) -> impl Iterator<Item = char> {
    let unescaped = anstream::adapter::strip_str(text).flat_map(str::chars);
    unescaped.filter_map(|character| match character {
        '\n' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\t' => Some('\t'),
        _ if character.is_control() || is_invisible(character) => None,
        _ if character.is_whitespace() => Some(' '),
        _ => Some(character),
    })
}

/// The printable characters of `text`, composed. The result can be longer than `text`.
pub(crate) fn normalise(text: &str) -> String {
    let mut printable: String = printable(text).collect();
    if printable.contains(NON_JOINER) {
        // It means something only after a letter that would join.
        let mut previous = ' ';
        printable.retain(|character| {
            let is_kept = character != NON_JOINER || is_arabic(previous);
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
