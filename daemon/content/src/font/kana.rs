//! Kana in the half-width forms that ROM A00 has.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

const HALF_WIDTH: RangeInclusive<char> = '\u{ff61}'..='\u{ff9f}';
const HIRAGANA: RangeInclusive<char> = 'ぁ'..='ゖ';
const HIRAGANA_TO_KATAKANA: u32 = 'ァ' as u32 - 'ぁ' as u32;
/// A letter and its voicing mark.
const MAX_PARTS: usize = 2;

/// Whether `character` is in the blocks of Japanese punctuation and kana.
pub fn may_be_kana(character: char) -> bool {
    ('、'..='ー').contains(&character) || HALF_WIDTH.contains(&character)
}

fn narrowed(character: char) -> Option<char> {
    let katakana = if HIRAGANA.contains(&character) {
        char::from_u32(u32::from(character) + HIRAGANA_TO_KATAKANA)?
    } else {
        character
    };

    match katakana {
        _ if HALF_WIDTH.contains(&katakana) => Some(katakana),
        // These have no half-width form of their own.
        'ヮ' => Some('ﾜ'),
        'ヰ' => Some('ｲ'),
        'ヱ' => Some('ｴ'),
        'ヵ' => Some('ｶ'),
        'ヶ' => Some('ｹ'),
        '゛' => Some('ﾞ'),
        '゜' => Some('ﾟ'),
        '『' => Some('｢'),
        '』' => Some('｣'),
        _ => WIDENED.iter().zip(HALF_WIDTH).find(|(wide, _)| **wide == katakana).map(|pair| pair.1),
    }
}

/// The full-width form of each of [`HALF_WIDTH`].
static WIDENED: LazyLock<Vec<char>> = LazyLock::new(|| HALF_WIDTH.nfkd().collect());

/// A voicing mark takes a cell of its own.
pub fn half_width(grapheme: &str) -> Option<Vec<char>> {
    grapheme.chars().take(MAX_PARTS).nfd().map(narrowed).collect()
}
