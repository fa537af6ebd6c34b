//! Reads the options of regions, pages, messages and menu items. D-Bus calls, the configuration and the
//! state file all come through here.

use std::time::Duration;

use lcdbus_contract::{Choice, Options, Quoted, Value};

use super::error::{CallError, ErrorKind, Result};

pub(crate) struct Reader<'a>(&'a Options);

impl<'a> Reader<'a> {
    pub fn new(options: &'a Options, known: &[&str]) -> Result<Self> {
        let Some(key) = options.keys().find(|key| !known.contains(&key.as_str())) else {
            return Ok(Self(options));
        };
        let message =
            format!("unknown option {}; the options are {}", Quoted(key), known.join(", "));
        Err(ErrorKind::InvalidArgs.because(message).about(key))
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
        self.flag_or(key, false)
    }

    pub fn flag_or(&self, key: &str, default: bool) -> Result<bool> {
        let flag = self.get(key, "a boolean", |value| {
            if let Value::Flag(flag) = value { Some(*flag) } else { None }
        })?;
        Ok(flag.unwrap_or(default))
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

    /// Any number, brought within 0 to 1.
    pub fn fraction(&self, key: &str) -> Result<Option<f64>> {
        self.get(key, "a number from 0 to 1", |value| match *value {
            Value::Integer(integer) => Some(integer.clamp(0, 1) as f64),
            Value::Real(real) if !real.is_nan() => Some(real.clamp(0.0, 1.0)),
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

    pub fn choice<T: Choice>(&self, key: &str) -> Result<Option<T>> {
        let Some(value) = self.value(key) else { return Ok(None) };
        let chosen = if let Value::Text(name) = value { T::named(name) } else { None };
        let refusal = || wrong(key, value, &format!("one of {}", T::names().join(", ")));
        chosen.map(Some).ok_or_else(refusal)
    }
}

/// Takes out a flag that is about the call, and is no part of the page or item.
pub(crate) fn without_flag(options: &Options, key: &str) -> Result<(bool, Options)> {
    let mut options = options.clone();
    match options.remove(key) {
        None => Ok((false, options)),
        Some(Value::Flag(flag)) => Ok((flag, options)),
        Some(other) => Err(wrong(key, &other, "a boolean")),
    }
}

pub(crate) fn wrong(key: &str, value: &Value, accepted: &str) -> CallError {
    ErrorKind::InvalidArgs.of_option(key, format!("is {value}; it must be {accepted}"))
}

pub(crate) fn collect<const N: usize>(options: [(&str, Value); N]) -> Options {
    options.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}
