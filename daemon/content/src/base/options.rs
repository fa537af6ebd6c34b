//! Reads the options of regions, pages, messages and menu items. D-Bus calls, the configuration and the
//! state file all come through here.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::error::{CallError, ErrorKind, Quoted, Result};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    Flag(bool),
    Integer(i64),
    Real(f64),
    Text(String),
    List(Vec<String>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Real(real) => write!(f, "{real:?}"),
            Self::Text(text) => write!(f, "{}", Quoted(text)),
            Self::List(_) => write!(f, "a list"),
        }
    }
}

pub type Options = BTreeMap<String, Value>;

pub(crate) struct Reader<'a>(&'a Options);

impl<'a> Reader<'a> {
    pub fn new(options: &'a Options, known: &[&str]) -> Result<Self> {
        match options.keys().find(|key| !known.contains(&key.as_str())) {
            Some(key) => Err(ErrorKind::InvalidArgs.because(format!(
                "unknown option {}; the options are {}",
                Quoted(key),
                known.join(", ")
            ))),
            None => Ok(Self(options)),
        }
    }

    pub fn value(&self, key: &str) -> Option<&'a Value> {
        self.0.get(key)
    }

    fn get<T>(
        &self,
        key: &str,
        accepted: &str,
        convert: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Result<Option<T>> {
        self.0
            .get(key)
            .map(|value| convert(value).ok_or_else(|| wrong(key, value, accepted)))
            .transpose()
    }

    pub fn flag(&self, key: &str) -> Result<bool> {
        let flag = self.get(key, "a boolean", |value| {
            if let Value::Flag(flag) = value { Some(*flag) } else { None }
        })?;
        Ok(flag.unwrap_or_default())
    }

    pub fn integer(&self, key: &str) -> Result<i64> {
        let integer = self.get(key, "an integer", |value| {
            if let Value::Integer(integer) = value { Some(*integer) } else { None }
        })?;
        Ok(integer.unwrap_or_default())
    }

    pub fn whole_number(&self, key: &str, least: u32) -> Result<Option<u32>> {
        self.get(key, &format!("an integer from {least} to {}", u32::MAX), |value| match value {
            Value::Integer(number) => u32::try_from(*number).ok().filter(|&number| number >= least),
            _ => None,
        })
    }

    pub fn milliseconds(&self, key: &str, least: u32) -> Result<Option<Duration>> {
        Ok(self.whole_number(key, least)?.map(|ms| Duration::from_millis(ms.into())))
    }

    pub fn text(&self, key: &str) -> Result<Option<&'a str>> {
        self.get(key, "a string", |value| {
            if let Value::Text(text) = value { Some(text.as_str()) } else { None }
        })
    }

    pub fn list(&self, key: &str) -> Result<Option<&'a [String]>> {
        self.get(key, "a list of strings", |value| {
            if let Value::List(list) = value { Some(list.as_slice()) } else { None }
        })
    }

    /// The first of `choices` is the default.
    pub fn choice<T: Copy, const N: usize>(
        &self,
        key: &str,
        choices: &[(&str, T); N],
    ) -> Result<T> {
        let chosen = self.get(key, &format!("one of {}", choices.map(|(name, _)| name).join(", ")), |value| {
            choices.iter().find(|(name, _)| matches!(value, Value::Text(text) if text.eq_ignore_ascii_case(name)))
        })?;
        Ok(chosen.unwrap_or(&choices[0]).1)
    }
}

pub(crate) fn wrong(key: &str, value: &Value, accepted: &str) -> CallError {
    ErrorKind::InvalidArgs.because(format!("option {key} is {value}; it must be {accepted}"))
}

/// The inverse of [`Reader::choice`].
pub(crate) fn name_of<T: PartialEq>(chosen: T, choices: &[(&str, T)]) -> Value {
    Value::Text(
        choices
            .iter()
            .find(|(_, choice)| *choice == chosen)
            .map_or("", |(name, _)| name)
            .to_owned(),
    )
}

pub(crate) fn collect<const N: usize>(options: [(&str, Value); N]) -> Options {
    options.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}
