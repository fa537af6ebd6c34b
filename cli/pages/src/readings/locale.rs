//! The names and forms of dates in a language. They are built in, so no locale need be installed.

use anyhow::{Result, anyhow};
use jiff::Zoned;
use lcdbus_contract::Quoted;
use pure_rust_locales::locale_match;

/// The variables that name a locale for times. The first that is set counts.
const VARIABLES: [&str; 3] = ["LC_ALL", "LC_TIME", "LANG"];
/// The form of a date and a time may name that of a time, which may name that of 12 hours.
const MAX_FORM_DEPTH: usize = 3;
/// Where a language has no words for the halves of a day, a time would be in doubt without these.
const HALVES: [&str; 2] = ["AM", "PM"];
const TWELVE_HOURS: &str = "%I:%M:%S %p";

#[derive(Clone, Copy, Default, Debug, PartialEq)]
pub struct Locale(pure_rust_locales::Locale);

impl Locale {
    /// It takes `de_DE`, and also `de_DE.UTF-8`, `de-de` and `de`.
    pub fn named(written: &str) -> Result<Self> {
        let (name, variant) = written.trim().split_once('@').unwrap_or((written.trim(), ""));
        let name = name.split('.').next().unwrap_or_default();
        if ["C", "POSIX"].contains(&name) {
            return Ok(Self::default());
        }

        let (language, country) = name.split_once(['_', '-']).unwrap_or((name, name));
        let plain = format!("{}_{}", language.to_lowercase(), country.to_uppercase());
        let found = format!("{plain}@{variant}").parse().or_else(|_| plain.parse());
        found.map(Self).map_err(|_| {
            anyhow!(
                "there is no locale {}; name a language and a country, as in \"en_GB\"",
                Quoted(written)
            )
        })
    }

    pub fn of_environment() -> Self {
        let mut values = VARIABLES.into_iter().filter_map(|name| std::env::var(name).ok());
        let name = values.find(|value| !value.is_empty());
        name.and_then(|name| Self::named(&name).ok()).unwrap_or_default()
    }

    /// The word for a letter of a format, if it stands for one.
    fn word(self, letter: char, stands_alone: bool, time: &Zoned) -> Option<&'static str> {
        let weekday = time.weekday().to_sunday_zero_offset() as usize;
        let month = time.month() as usize - 1;
        let half = usize::from(time.hour() >= 12);
        let month_alone =
            if stands_alone { locale_match!(self.0 => LC_TIME::ALT_MON) } else { None };

        let word = match letter {
            'a' => locale_match!(self.0 => LC_TIME::ABDAY).get(weekday),
            'A' => locale_match!(self.0 => LC_TIME::DAY).get(weekday),
            'b' | 'h' => locale_match!(self.0 => LC_TIME::ABMON).get(month),
            'B' => month_alone.unwrap_or(locale_match!(self.0 => LC_TIME::MON)).get(month),
            'p' | 'P' => {
                let own = locale_match!(self.0 => LC_TIME::AM_PM).get(half);
                own.filter(|word| !word.trim().is_empty()).or(Some(&HALVES[half]))
            }
            _ => None,
        };
        word.map(|word| word.trim())
    }

    /// The format for a letter of a format, if it stands for one.
    fn form(self, letter: char) -> Option<&'static str> {
        match letter {
            'c' => Some(locale_match!(self.0 => LC_TIME::D_T_FMT)),
            'x' => Some(locale_match!(self.0 => LC_TIME::D_FMT)),
            'X' => Some(locale_match!(self.0 => LC_TIME::T_FMT)),
            'r' => {
                let own = locale_match!(self.0 => LC_TIME::T_FMT_AMPM);
                Some(if own.is_empty() { TWELVE_HOURS } else { own })
            }
            _ => None,
        }
    }

    fn spelled_within(self, format: &str, time: &Zoned, depth: usize) -> String {
        let mut spelled = String::new();
        let mut rest = format;

        while let Some((before, after)) = rest.split_once('%') {
            let from_letter =
                after.trim_start_matches(|c: char| c.is_ascii_digit() || "_-^#EO".contains(c));
            let Some(letter) = from_letter.chars().next() else { break };
            let flags = &after[..after.len() - from_letter.len()];
            rest = &from_letter[letter.len_utf8()..];

            spelled += before;
            spelled += &match (self.word(letter, flags.contains('O'), time), self.form(letter)) {
                (Some(word), _) if letter == 'P' || (letter == 'p' && flags.contains('#')) => {
                    word.to_lowercase()
                }
                (Some(word), _) if flags.contains(['^', '#']) => word.to_uppercase(),
                (Some(word), _) => word.to_owned(),
                (_, Some(form)) if depth < MAX_FORM_DEPTH => {
                    self.spelled_within(form, time, depth + 1)
                }
                // Other eras and digits are not built in.
                _ => format!("%{}{letter}", flags.replace(['E', 'O'], "")),
            };
        }
        spelled + rest
    }

    /// `format` with this language's words and forms for `time` in it, and its numbers still to come.
    pub(super) fn spelled(self, format: &str, time: &Zoned) -> String {
        self.spelled_within(format, time, 0)
    }
}
