//! What each character code shows.

/// A character generator mask of the HD44780 family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rom {
    A00,
    A02,
    St7066u0b,
    Russian,
}

/// Stands for a code whose shape no source describes.
pub(crate) const UNKNOWN: char = char::REPLACEMENT_CHARACTER;

/// Looks `code` up in a chart of consecutive codes from `first`, in which `?` is unknown.
fn chart(first: u8, characters: &str, code: u8) -> char {
    code.checked_sub(first)
        .and_then(|index| characters.chars().nth(index.into()))
        .filter(|&character| character != '?')
        .unwrap_or(UNKNOWN)
}

impl Rom {
    pub(crate) fn character(self, code: u8) -> char {
        match self {
            Self::A00 => match code {
                0x5c => '¥',
                0x20..=0x7d => code.into(),
                0x7e..=0x7f => chart(0x7e, "→←", code),
                0xa5 => '·',
                0xa1..=0xde => char::from_u32(0xff61 + u32::from(code - 0xa1)).unwrap_or(UNKNOWN),
                0xdf..=0xff => chart(0xdf, "°αäßεµσρ?√???¢£ñö??θ∞ΩüΣπ??千万円÷ █", code),
                _ => ' ',
            },
            Self::A02 => match code {
                0x10..=0x1f => chart(0x10, "▶◀“”⏫⏬●↲↑↓→←≤≥▲▼", code),
                0x7f..=0xa0 => chart(0x7f, "⌂БДЖЗИЙЛПУЦЧШЩЪЫЭα♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩‖", code),
                0xa8..=0xb8 => chart(0xa8, "ƒ©ª«ЮЯ®‘°±²³₧µ¶·ω", code),
                0xd8 => 'Φ',
                _ => code.into(),
            },
            Self::Russian => match code {
                0x5c => '¢',
                0x20..=0x7a => code.into(),
                0xa0..=0xbf => chart(0xa0, "БГЁЖЗИЙЛПУФЧШЪЫЭЮЯбвгёжзийклмнпт", code),
                _ => chart(0xc0, "чшъыьэюя«»???¿?£?????????↑↓?????ДЦЩдфцщ", code),
            },
            Self::St7066u0b => match code {
                0x60 => '‘',
                0x20..=0x7e => code.into(),
                0x10..=0x1f => chart(0x10, "±≡????????≈∫??²³", code),
                0x7f => '⌂',
                0x80..=0x9f => chart(0x80, "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜñÑªº¿", code),
                0xa0..=0xbf => chart(0xa0, "áíóú¢£¥?ƒ¡ÃãÕõØø˙¨°`´½¼×÷≤≥«»≠√⁻", code),
                0xc0..=0xdf => chart(0xc0, "⌠⌡∞◸↲↑↓→←┌┐└┘●®©™†§¶ΓΔΘΛΞΠΣΥΦΨΩα", code),
                _ => chart(0xe0, "ßγδεζηθικλµνξπρστυχψω▼▶◀?↤?⇥□━??", code),
            },
        }
    }
}

/// The ST7920's half-width ROM.
pub(crate) fn half_width(code: u8) -> char {
    match code {
        0x20..=0x7e => code.into(),
        0x7f => '⌂',
        _ => chart(0x02, "☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼", code),
    }
}
