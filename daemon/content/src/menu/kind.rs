//! The eight kinds of item, each with its value and the limits on it.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use lcdbus_contract::limits::{
    MAX_CHARACTERS, MAX_CHOICES, MAX_CHOICES_BYTES, MAX_LABEL_BYTES, MAX_PIN_DIGITS,
    MAX_VALUE_BYTES,
};
use lcdbus_contract::{Choice, ItemKind};
use unicode_segmentation::UnicodeSegmentation;

use super::number::{Decimal, Scale};
use crate::base::options::{self, Reader};
use crate::base::{ErrorKind, Options, Quoted, Result, Value, clean};

const DEFAULT_CHARACTERS: u32 = 64;
/// The signs that names and passwords have most often come first.
const DEFAULT_ALPHABET: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 -_.!@?#$%&*+=/:,;'\"`~^\\()<>[]{}|";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextRules {
    /// Empty for the usual one, which leaves a client's value free to have any character.
    alphabet: String,
    pub min_length: usize,
    pub max_length: usize,
    pub secret: bool,
}

/// Takes any letter case.
pub(super) fn kind_named(name: &str) -> Result<ItemKind> {
    ItemKind::named(name).ok_or_else(|| {
        let kinds = ItemKind::names().join(", ");
        let message = format!("{} is not a kind of item; use one of {kinds}", Quoted(name));
        ErrorKind::InvalidArgs.because(message).about("kind")
    })
}

#[derive(Clone, PartialEq, Eq)]
pub enum Kind {
    Menu {
        start: bool,
    },
    Action {
        confirm: bool,
        /// What it asks. Empty for its label.
        question: String,
    },
    Info(String),
    Toggle(bool),
    /// Only an item that is unknown may have no choices.
    Choice {
        choices: Vec<String>,
        chosen: usize,
    },
    Number {
        scale: Scale,
        number: Decimal,
    },
    Text {
        rules: TextRules,
        text: String,
    },
    Ip(IpAddr),
}

/// Plain text on one line. The refusal does not quote it, since it may be a secret.
pub(super) fn one_line(key: &str, text: &str, max_bytes: usize) -> Result<String> {
    let fitting = |text: String| {
        let bytes = text.len();
        (bytes <= max_bytes).then_some(text).ok_or_else(|| {
            ErrorKind::LimitsExceeded
                .of_option(key, format!("has {bytes} bytes; the limit is {max_bytes}"))
        })
    };
    fitting(clean(&fitting(text.to_owned())?)?.replace('\n', " "))
}

pub(super) fn line_option(options: &Reader, key: &str, max_bytes: usize) -> Result<String> {
    one_line(key, options.text(key)?.unwrap_or_default(), max_bytes)
}

impl TextRules {
    fn new(options: &Reader) -> Result<Self> {
        let min_length = options.whole_number("min-length", 0)?.unwrap_or(0);
        let max_length =
            options.whole_number("max-length", 1)?.unwrap_or(DEFAULT_CHARACTERS.max(min_length));

        if max_length > MAX_CHARACTERS || min_length > max_length {
            return Err(ErrorKind::InvalidArgs.of_option("min-length", format!(
                "is {min_length} and max-length is {max_length}; they must be in that order, and {MAX_CHARACTERS} at most"
            )));
        }

        Ok(Self {
            alphabet: line_option(options, "alphabet", MAX_VALUE_BYTES)?,
            min_length: min_length as usize,
            max_length: max_length as usize,
            secret: options.flag("secret")?,
        })
    }

    pub(super) fn of_pin() -> Self {
        let alphabet = "0123456789".to_owned();
        Self { alphabet, min_length: 1, max_length: MAX_PIN_DIGITS, secret: true }
    }

    pub(super) fn letters(&self) -> Vec<String> {
        let alphabet = if self.alphabet.is_empty() { DEFAULT_ALPHABET } else { &self.alphabet };
        let mut letters = Vec::new();
        for letter in alphabet.graphemes(true).map(str::to_owned) {
            if !letters.contains(&letter) {
                letters.push(letter);
            }
        }
        letters
    }

    /// A text may be too short, as one is before its first edit.
    fn check(&self, text: &str) -> Result {
        let length = text.graphemes(true).count();
        let letters = self.letters();
        let is_foreign = |letter: &str| !letters.iter().any(|known| known == letter);

        let fault = if length > self.max_length {
            format!("has {length} characters; max-length allows {}", self.max_length)
        } else if !self.alphabet.is_empty() && text.graphemes(true).any(is_foreign) {
            "has a character that the alphabet lacks; add it there, or leave it out".to_owned()
        } else {
            return Ok(());
        };
        Err(ErrorKind::InvalidArgs.of_option("value", fault))
    }
}

fn choices(options: &Reader) -> Result<Vec<String>> {
    let choices = options.list("choices")?.unwrap_or_default();
    let count = choices.len();
    let bytes = choices.iter().map(String::len).sum::<usize>();

    if count > MAX_CHOICES || bytes > MAX_CHOICES_BYTES {
        return Err(ErrorKind::LimitsExceeded.of_option("choices", format!(
            "has {count} of {bytes} bytes in all; the limits are {MAX_CHOICES} and {MAX_CHOICES_BYTES}"
        )));
    }

    let repeated = (1..count).find(|&index| choices[..index].contains(&choices[index]));
    let fault = match repeated {
        Some(index) => format!("has {} twice; make each one different", Quoted(&choices[index])),
        None if count == 0 && !options.flag("unknown")? => {
            "is empty or missing; give at least one".to_owned()
        }
        None => return Ok(choices.to_vec()),
    };
    Err(ErrorKind::InvalidArgs.of_option("choices", fault))
}

fn unspecified_address(v6: bool) -> IpAddr {
    if v6 { Ipv6Addr::UNSPECIFIED.into() } else { Ipv4Addr::UNSPECIFIED.into() }
}

fn address(value: &Value, v6: bool) -> Result<IpAddr> {
    let address = match value {
        Value::Text(text) if text.is_empty() => Some(unspecified_address(v6)),
        Value::Text(text) => text.parse::<IpAddr>().ok(),
        _ => None,
    };

    let accepted = if v6 {
        "an IPv6 address, such as 2001:db8::7"
    } else {
        "an IPv4 address, such as 192.0.2.7; for IPv6, set v6"
    };

    address
        .filter(|address| address.is_ipv6() == v6)
        .ok_or_else(|| options::wrong("value", value, accepted))
}

impl Kind {
    /// Makes an item's kind from its options, with the default value.
    pub(super) fn new(name: ItemKind, options: &Reader) -> Result<Self> {
        Ok(match name {
            ItemKind::Action => Self::Action {
                confirm: options.flag("confirm")?,
                question: line_option(options, "confirm-text", MAX_LABEL_BYTES)?,
            },
            ItemKind::Info => Self::Info(String::new()),
            ItemKind::Toggle => Self::Toggle(false),
            ItemKind::Choice => Self::Choice { choices: choices(options)?, chosen: 0 },
            ItemKind::Number => {
                let scale = Scale::new(options, line_option(options, "suffix", MAX_LABEL_BYTES)?)?;
                Self::Number { number: scale.nearest_to_zero(), scale }
            }
            ItemKind::Text => Self::Text { rules: TextRules::new(options)?, text: String::new() },
            ItemKind::Ip => Self::Ip(unspecified_address(options.flag("v6")?)),
            ItemKind::Menu => Self::Menu { start: options.flag("start")? },
        })
    }

    pub fn without_value(&self) -> ItemKind {
        match self {
            Self::Menu { .. } => ItemKind::Menu,
            Self::Action { .. } => ItemKind::Action,
            Self::Info(_) => ItemKind::Info,
            Self::Toggle(_) => ItemKind::Toggle,
            Self::Choice { .. } => ItemKind::Choice,
            Self::Number { .. } => ItemKind::Number,
            Self::Text { .. } => ItemKind::Text,
            Self::Ip(_) => ItemKind::Ip,
        }
    }

    pub fn is_secret(&self) -> bool {
        matches!(self, Self::Text { rules, .. } if rules.secret)
    }

    /// Takes a value that is within the limits, and refuses any other.
    pub(super) fn set(&mut self, value: &Value) -> Result {
        let wrong = |accepted: &str| options::wrong("value", value, accepted);

        match (self, value) {
            (Self::Menu { .. } | Self::Action { .. }, _) => {}
            (Self::Info(text), Value::Text(new)) => {
                *text = one_line("value", new, MAX_VALUE_BYTES)?
            }
            (Self::Toggle(on), Value::Flag(new)) => *on = *new,
            (Self::Toggle(_), _) => return Err(wrong("a boolean")),
            (Self::Choice { choices, .. }, Value::Text(new))
                if choices.is_empty() && new.is_empty() => {}
            (Self::Choice { choices, chosen }, Value::Text(new)) => {
                let found = choices.iter().position(|choice| choice == new);
                *chosen = found.ok_or_else(|| wrong("one of the choices"))?;
            }
            (Self::Number { scale, number }, _) => {
                let new = Some(Decimal::read("value", value)?);
                *number = new.filter(|&new| scale.clamp(new) == new).ok_or_else(|| {
                    wrong(&format!("from min {} to max {}", scale.min.value(), scale.max.value()))
                })?;
            }
            (Self::Text { rules, text }, Value::Text(new)) => {
                let new = one_line("value", new, MAX_VALUE_BYTES)?;
                rules.check(&new)?;
                *text = new;
            }
            (Self::Ip(current), _) => *current = address(value, current.is_ipv6())?,
            (Self::Info(_) | Self::Choice { .. } | Self::Text { .. }, _) => {
                return Err(ErrorKind::InvalidArgs.of_option("value", "must be a string"));
            }
        }
        Ok(())
    }

    /// Takes as much of a value as the limits allow, and otherwise keeps its own.
    pub(super) fn set_nearest(&mut self, value: &Value) {
        let nearest = match (&*self, value) {
            (Self::Number { scale, .. }, _) => {
                Decimal::read("value", value).ok().map(|number| scale.clamp(number).value())
            }
            (Self::Text { rules, .. }, Value::Text(text)) => {
                Some(Value::Text(text.graphemes(true).take(rules.max_length).collect()))
            }
            _ => None,
        };
        let _ = self.set(nearest.as_ref().unwrap_or(value));
    }

    pub fn value(&self) -> Option<Value> {
        Some(match self {
            Self::Menu { .. } | Self::Action { .. } => return None,
            Self::Info(text) | Self::Text { text, .. } => Value::Text(text.clone()),
            Self::Toggle(on) => Value::Flag(*on),
            Self::Choice { choices, chosen } => {
                Value::Text(choices.get(*chosen).cloned().unwrap_or_default())
            }
            Self::Number { number, .. } => number.value(),
            Self::Ip(address) => Value::Text(address.to_string()),
        })
    }

    /// All of its options but the value.
    pub(super) fn settings(&self) -> Options {
        match self {
            Self::Menu { start } => options::collect([("start", Value::Flag(*start))]),
            Self::Action { confirm, question } => options::collect([
                ("confirm", Value::Flag(*confirm)),
                ("confirm-text", Value::Text(question.clone())),
            ]),
            Self::Info(_) | Self::Toggle(_) => Options::new(),
            Self::Choice { choices, .. } => {
                options::collect([("choices", Value::List(choices.clone()))])
            }
            Self::Number { scale, .. } => {
                let mut options = options::collect([
                    ("min", scale.min.value()),
                    ("max", scale.max.value()),
                    ("step", scale.step.value()),
                    ("suffix", Value::Text(scale.suffix.clone())),
                ]);
                options.extend((!scale.snaps).then(|| ("snap".to_owned(), Value::Flag(false))));
                options
            }
            Self::Text { rules, .. } => options::collect([
                ("alphabet", Value::Text(rules.alphabet.clone())),
                ("min-length", Value::Integer(rules.min_length as i64)),
                ("max-length", Value::Integer(rules.max_length as i64)),
                ("secret", Value::Flag(rules.secret)),
            ]),
            Self::Ip(address) => options::collect([("v6", Value::Flag(address.is_ipv6()))]),
        }
    }
}
