//! Turns what a client sends into plain, normalised text.

use unicode_normalization::UnicodeNormalization;

use super::refusal::{MOST_TEXT_BYTES, Reason, Result};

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
pub(super) fn normalise(text: &str) -> String {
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
    printable.nfc().collect()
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
