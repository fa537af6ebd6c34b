//! The types of LCDproc's menu items, their options, and the daemon's items that show them.

use std::net::{IpAddr, Ipv4Addr};

use lcdbus::menu::{self, Value};
use lcdbus_contract::limits::{MAX_CHARACTERS, MAX_CHOICES, MAX_LABEL_BYTES};

use super::Answer;
use super::words::{self, literal};

/// These four keep within the daemon's limits.
const MAX_STRINGS: usize = MAX_CHOICES;
const MAX_STRINGS_BYTES: usize = 3072;
const MAX_LETTERS: i64 = MAX_CHARACTERS as i64;
const MAX_ASKED: i64 = 1000;

const STATES: [(&str, usize); 3] = [("off", 0), ("on", 1), ("gray", 2)];
const STATE_LABELS: [&str; 3] = ["Off", "On", "Gray"];
const LETTER_GROUPS: [(&str, &str); 3] = [
    ("allow_caps", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
    ("allow_noncaps", "abcdefghijklmnopqrstuvwxyz"),
    ("allow_numbers", "0123456789"),
];

#[derive(Clone)]
pub(super) struct Alpha {
    value: String,
    min_length: i64,
    max_length: i64,
    is_secret: bool,
    groups: [bool; 3],
    extra: String,
}

#[derive(Clone)]
pub(super) enum Body {
    Menu,
    Action,
    Checkbox {
        state: usize,
        allows_gray: bool,
    },
    Ring {
        strings: Vec<String>,
        index: i64,
    },
    /// A slider has a step, and a numeric has none.
    Number {
        value: i64,
        min: i64,
        max: i64,
        step: Option<i64>,
    },
    Alpha(Alpha),
    Ip {
        value: String,
        v6: bool,
    },
}

pub(super) fn boolean(word: &str) -> Answer<bool> {
    words::choice(word, [("true", true), ("false", false)])
}

fn length(word: &str) -> Answer<i64> {
    let length = Some(literal(word)?).filter(|length| (0..=MAX_ASKED).contains(length));
    length.ok_or_else(|| format!("It must be from 0 to {MAX_ASKED}"))
}

/// The daemon's choices must all differ, so a repeat gets a space more than the one before.
fn ring_strings(word: &str) -> Answer<Vec<String>> {
    let mut strings: Vec<String> = Vec::new();
    let mut bytes = 0;
    for mut string in word.split('\t').map(str::to_owned) {
        while strings.contains(&string) {
            string.push(' ');
        }
        bytes += string.len();
        strings.push(string);
        if strings.len() > MAX_STRINGS || bytes > MAX_STRINGS_BYTES {
            return Err(format!("The limit is {MAX_STRINGS} strings of {MAX_STRINGS_BYTES} bytes"));
        }
    }
    Ok(strings)
}

/// LCDd also takes an IPv4 address with leading zeros.
fn address(text: &str, v6: bool) -> Option<IpAddr> {
    if v6 {
        return text.trim().parse().ok().map(IpAddr::V6);
    }
    let bytes: Vec<u8> =
        text.split('.').map(|byte| byte.trim().parse().ok()).collect::<Option<_>>()?;
    Some(Ipv4Addr::from(<[u8; 4]>::try_from(bytes).ok()?).into())
}

impl Alpha {
    fn item(&self) -> menu::Item {
        let max_length = self.max_length.clamp(1, MAX_LETTERS);
        let value: String = self.value.chars().take(max_length as usize).collect();
        let allowed = LETTER_GROUPS.iter().zip(self.groups).filter(|(_, is_allowed)| *is_allowed);
        let mut alphabet: String = allowed.map(|((_, letters), _)| *letters).collect();
        alphabet += &self.extra;

        // The daemon takes no value with other letters. A secret is entered anew each time.
        let value = if self.is_secret { None } else { Some(value) };
        alphabet.extend(value.as_deref());

        let text = menu::Text::new()
            .alphabet(&alphabet)
            .min_length(self.min_length.min(max_length) as u32)
            .max_length(max_length as u32)
            .secret(self.is_secret);
        value.iter().fold(text, |text, value| text.value(value)).into()
    }
}

impl Body {
    pub fn of_type(word: &str) -> Answer<Self> {
        Ok(match word {
            "menu" => Self::Menu,
            "action" => Self::Action,
            "checkbox" => Self::Checkbox { state: 0, allows_gray: false },
            "ring" => Self::Ring { strings: vec![String::new()], index: 0 },
            "slider" => Self::Number { value: 25, min: 0, max: 100, step: Some(1) },
            "numeric" => Self::Number { value: 0, min: 0, max: 100, step: None },
            "alpha" => Self::Alpha(Alpha {
                value: String::new(),
                min_length: 0,
                max_length: 10,
                is_secret: false,
                groups: [true, false, true],
                extra: "-./".to_owned(),
            }),
            "ip" => Self::Ip { value: "192.168.1.245".to_owned(), v6: false },
            _ => {
                let types = "menu, action, checkbox, ring, slider, numeric, alpha or ip";
                return Err(format!("Invalid item type; use {types}"));
            }
        })
    }

    /// LCDd gives it a screen of its own, and says when the user enters and leaves that.
    pub fn has_screen(&self) -> bool {
        !matches!(self, Self::Action | Self::Checkbox { .. } | Self::Ring { .. })
    }

    /// How many the daemon's item has.
    pub fn choice_count(&self) -> usize {
        match self {
            Self::Ring { strings, .. } => strings.len(),
            Self::Checkbox { allows_gray: true, .. } => STATE_LABELS.len(),
            _ => 0,
        }
    }

    /// `value` is called only for an option that this type has.
    pub fn set<'a>(&mut self, option: &str, value: impl FnOnce() -> Answer<&'a str>) -> Answer {
        let text = |word| words::start(word, MAX_LABEL_BYTES).to_owned();
        let group = LETTER_GROUPS.iter().position(|(name, _)| *name == option);
        match (self, option, group) {
            (Self::Checkbox { state, .. }, "value", _) => *state = words::choice(value()?, STATES)?,
            (Self::Checkbox { allows_gray, .. }, "allow_gray", _) => {
                *allows_gray = boolean(value()?)?
            }
            (Self::Ring { index, .. }, "value", _) => *index = literal(value()?)?,
            (Self::Ring { strings, .. }, "strings", _) => *strings = ring_strings(value()?)?,
            (Self::Number { value: number, .. }, "value", _)
            | (Self::Number { min: number, .. }, "minvalue", _)
            | (Self::Number { max: number, .. }, "maxvalue", _)
            | (Self::Number { step: Some(number), .. }, "stepsize", _) => {
                *number = literal(value()?)?
            }
            // The number itself is shown.
            (Self::Number { step: Some(_), .. }, "mintext" | "maxtext", _) => drop(value()?),
            (Self::Alpha(alpha), "value", _) => alpha.value = text(value()?),
            (Self::Alpha(alpha), "minlength", _) => alpha.min_length = length(value()?)?,
            (Self::Alpha(alpha), "maxlength", _) => alpha.max_length = length(value()?)?,
            (Self::Alpha(alpha), "password_char", _) => alpha.is_secret = !value()?.is_empty(),
            (Self::Alpha(alpha), "allowed_extra", _) => alpha.extra = text(value()?),
            (Self::Alpha(alpha), _, Some(group)) => alpha.groups[group] = boolean(value()?)?,
            (Self::Ip { value: address, .. }, "value", _) => *address = text(value()?),
            (Self::Ip { v6, .. }, "v6", _) => *v6 = boolean(value()?)?,
            _ => return Err("This type of item has no such option".to_owned()),
        }
        Ok(())
    }

    /// Options come in any order, so it is only here that a value is brought within its limits.
    pub fn item(&self) -> menu::Item {
        match self {
            Self::Menu => menu::Submenu::new().into(),
            Self::Action => menu::Action::new().into(),
            Self::Checkbox { state, allows_gray: false } => {
                menu::Toggle::new().value(*state == 1).into()
            }
            Self::Checkbox { state, .. } => {
                menu::Choice::new().choices(&STATE_LABELS).value(STATE_LABELS[*state]).into()
            }
            Self::Ring { strings, index } => {
                let chosen = &strings[index.rem_euclid(strings.len() as i64) as usize];
                menu::Item::from(menu::Choice::new().value(chosen)).with("choices", strings.clone())
            }
            &Self::Number { value, min, max, step } => menu::Number::new()
                .min(min as f64)
                .max(max.max(min) as f64)
                .step(step.unwrap_or(1).max(1) as f64)
                .snap(false)
                .value(value.min(max).max(min) as f64)
                .into(),
            Self::Alpha(alpha) => alpha.item(),
            Self::Ip { value, v6 } => {
                let address = address(value, *v6).map(|address| address.to_string());
                menu::Item::from(menu::Ip::new().v6(*v6)).with("value", address.unwrap_or_default())
            }
        }
    }

    /// Takes what the user has committed, and gives it as the protocol spells it.
    pub fn take(&mut self, new: &Value) -> Option<String> {
        match (self, new) {
            (Self::Checkbox { state, .. }, _) => {
                let labelled = STATE_LABELS.iter().position(|label| *new == Value::from(*label));
                *state = labelled.unwrap_or(usize::from(*new == Value::Flag(true)));
                Some(STATES[*state].0.to_owned())
            }
            (Self::Ring { strings, index }, Value::Text(new)) => {
                *index = strings.iter().position(|string| string == new)? as i64;
                Some(index.to_string())
            }
            (Self::Number { value, .. }, Value::Number(new)) => {
                *value = *new as i64;
                Some(value.to_string())
            }
            (Self::Alpha(Alpha { value, .. }) | Self::Ip { value, .. }, Value::Text(new)) => {
                value.clone_from(new);
                Some(new.clone())
            }
            _ => None,
        }
    }

    pub fn is_secret(&self) -> bool {
        matches!(self, Self::Alpha(Alpha { is_secret: true, .. }))
    }
}
