//! The characters that a controller has built in.

use std::sync::OnceLock;

use super::twins;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rom {
    A00,
    A02,
    St7066u0b,
    Russian,
    St7920,
}

/// Runs of consecutive codes, by their first code. They override the ranges of `regular`.
type Runs = &'static [(u8, &'static str)];

const A00: Runs = &[
    (0x5c, "¥"),
    (0x7e, "→←"),
    (0xa5, "·"),
    (0xdf, "°αäßεµσρ"),
    (0xe8, "√"),
    (0xec, "¢"),
    (0xee, "ñö"),
    (0xf2, "θ∞ΩüΣπ"),
    (0xfa, "千万円÷"),
    (0xff, "█"),
];

const A02: Runs = &[
    (0x10, "▶◀“”⏫⏬●↲↑↓→←≤≥▲▼"),
    (0x7f, "⌂"),
    (0x80, "БДЖЗИЙЛПУЦЧШЩЪЫЭ"),
    (0x90, "α♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩"),
    (0xa0, "‖"),
    (0xa8, "ƒ"),
    (0xac, "ЮЯ"),
    (0xaf, "‘"),
    (0xb4, "₧"),
    (0xb8, "ω"),
    (0xd8, "Φ"),
];

const ST7066U_0B: Runs = &[
    (0x10, "±"),
    (0x1a, "≈"),
    (0x1e, "²³"),
    (0x60, "‘"),
    (0x7f, "⌂"),
    (0x80, "ÇüéâäàåçêëèïîìÄÅ"),
    (0x90, "ÉæÆôöòûùÿÖÜñÑªº¿"),
    (0xa0, "áíóú¢£¥"),
    (0xa8, "ƒ¡ÃãÕõØø"),
    (0xb0, "˙¨°`´½¼×÷≤≥«»≠√"),
    (0xc2, "∞"),
    (0xc4, "↲↑↓→←"),
    (0xcd, "●®©"),
    (0xd2, "§¶ΓΔΘΛΞΠΣΥΦΨΩα"),
    (0xe0, "ßγδεζηθικλµνξπρσ"),
    (0xf0, "τυχψω▼▶◀"),
    (0xfc, "□"),
];

/// The English-Russian mask. Only the codes on which independent drivers agree are used.
const RUSSIAN: Runs = &[
    (0xa0, "БГЁЖЗИЙЛПУФЧШЪЫЭ"),
    (0xb0, "ЮЯбвгёжзийклмнпт"),
    (0xc0, "чшъыьэюя«»"),
    (0xd9, "↑↓"),
    (0xe0, "ДЦЩдфцщ"),
];

const ST7920: Runs = &[(0x02, "☻♥♦♣♠•◘○◙♂♀♪♫☼"), (0x10, "►◄↕‼¶§▬↨↑↓→←∟↔▲▼"), (0x7f, "⌂")];

const FIRST_KATAKANA: u32 = 0xff61;
const FIRST_KATAKANA_CODE: u8 = 0xa1;

impl Rom {
    pub const NAMES: [(&str, Self); 4] = [
        ("A00", Self::A00),
        ("A02", Self::A02),
        ("ST7066U-0B", Self::St7066u0b),
        ("english-russian", Self::Russian),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, rom)| *rom == self).map_or("ST7920", |(name, _)| name)
    }

    fn irregular(self) -> impl Iterator<Item = (u8, char)> {
        let runs = match self {
            Self::A00 => A00,
            Self::A02 => A02,
            Self::St7066u0b => ST7066U_0B,
            Self::Russian => RUSSIAN,
            Self::St7920 => ST7920,
        };
        runs.iter().flat_map(|(first, characters)| (*first..=u8::MAX).zip(characters.chars()))
    }

    fn regular(self, code: u8) -> Option<char> {
        match (self, code) {
            (Self::Russian, b'\\' | b'{'..) => None,
            (_, 0x20..=0x7e) | (Self::A02, 0xa1..) => Some(code.into()),
            (Self::A00, 0xa1..=0xdf) => {
                char::from_u32(FIRST_KATAKANA + u32::from(code - FIRST_KATAKANA_CODE))
            }
            _ => None,
        }
    }

    /// What `code` shows.
    pub fn character(self, code: u8) -> Option<char> {
        let irregular = self.irregular().find(|(irregular, _)| *irregular == code);
        irregular.map(|(_, character)| character).or_else(|| self.regular(code))
    }

    fn exact_code(self, character: char) -> Option<u8> {
        static TABLES: [OnceLock<Vec<(char, u8)>>; 5] = [const { OnceLock::new() }; 5];
        let table = TABLES[self as usize].get_or_init(|| {
            let codes = (0..=u8::MAX).filter_map(|code| Some((self.character(code)?, code)));
            let mut table: Vec<_> = codes.collect();
            table.sort_unstable();
            table
        });
        table.binary_search_by_key(&character, |(shown, _)| *shown).ok().map(|at| table[at].1)
    }

    /// The code that shows `character`, or one that looks the same.
    pub fn code(self, character: char) -> Option<u8> {
        match (self, character) {
            (_, ' '..='[' | 'a'..='z') => Some(character as u8),
            // Shapes that the datasheets offer for two characters.
            (Self::A00 | Self::St7066u0b, 'β') => self.exact_code('ß'),
            (Self::Russian, 'Ь') => Some(b'b'),
            (Self::A00, '･') => self.exact_code('·'),
            (Self::A00, 'ﾟ') => self.exact_code('°'),
            _ => self
                .exact_code(character)
                .or_else(|| twins::of(character).find_map(|twin| self.exact_code(twin))),
        }
    }
}
