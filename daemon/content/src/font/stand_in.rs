//! What shows for a character that has no shape.

use super::symbols;

pub const PLACEHOLDER: char = '?';
const EMOJI_STAND_IN: &str = "*";
const ALEF: char = '\u{627}';
const ANY_FLAG: char = '⚑';

pub fn is_emoji(character: char) -> bool {
    matches!(character, '⌚'..='⏿' | '☀'..='➿' | '⬀'..='⯿' | '\u{1f000}'..='\u{1faff}')
}

/// The drawn symbol that means about the same as an emoji.
pub fn kindred_symbol(emoji: char) -> Option<char> {
    match emoji {
        '🇦'..='🇿' | '🏳' | '🏴' | '🏁' | '🚩' => Some(ANY_FLAG),
        '😀'..='😎' | '😗'..='😝' | '🤗' | '🤣' | '🥰' => Some('☺'),
        '😞'..='😫' | '😭' => Some('☹'),
        '💓'..='💟' | '🖤' | '🤍' | '🤎' | '🧡' => Some('♥'),
        _ => None,
    }
}

/// ASCII that reads like `character`. It is empty where there is none.
pub fn transliterate(character: char) -> &'static str {
    let spelling = match symbols::find(character) {
        Some(symbol) => symbol.stand_in,
        // The table takes these to be silent.
        None if character == 'ー' => "-",
        None if character == ALEF => "a",
        None => any_ascii::any_ascii_char(character),
    };
    let is_name = spelling.len() > 2 && spelling.starts_with(':') && spelling.ends_with(':');
    if is_name || (is_emoji(character) && spelling.len() != 1) { EMOJI_STAND_IN } else { spelling }
}
