//! One value of a file, read as the type that is wanted.

use std::fmt::Display;
use std::ops::RangeInclusive;

use lcdbus_contract::{Quoted, Value};
use toml::de::DeValue;

use crate::error::{FileError, Result, line_at};

/// One value, with its dotted key and its place in the file.
#[derive(Clone)]
pub struct Item<'a> {
    pub path: String,
    pub(crate) tables_with_key: fn(&str) -> Vec<&'static str>,
    source: &'a str,
    offset: usize,
    value: &'a DeValue<'a>,
}

impl<'a> Item<'a> {
    pub(crate) fn root(
        source: &'a str,
        tables_with_key: fn(&str) -> Vec<&'static str>,
        value: &'a DeValue<'a>,
    ) -> Self {
        Self { path: String::new(), tables_with_key, source, offset: 0, value }
    }

    pub fn line(&self) -> usize {
        line_at(self.source.as_bytes(), self.offset)
    }

    /// An error at this item's line, which begins with its key.
    pub fn error(&self, message: impl Display) -> FileError {
        let message = match self.path.as_str() {
            "" => message.to_string(),
            path => format!("{}: {message}", path.escape_debug()),
        };
        FileError { line: Some(self.line()), message }
    }

    /// An error that names this value, and says what would be `accepted`.
    pub fn must_be(&self, accepted: impl Display) -> FileError {
        let found = match self.value {
            DeValue::String(text) => format!("the string {}", Quoted(text)),
            DeValue::Integer(integer) => integer.to_string(),
            DeValue::Float(float) => float.to_string(),
            other => format!("this {}", other.type_str()),
        };
        self.error(format!("{found} is not accepted; it must be {accepted}"))
    }

    pub fn is_table(&self) -> bool {
        self.value.is_table()
    }

    pub fn is_list(&self) -> bool {
        self.value.is_array()
    }

    pub fn as_text(&self) -> Option<&'a str> {
        self.value.as_str()
    }

    /// A date or a time, as ISO 8601 writes it.
    pub fn as_date(&self) -> Option<String> {
        self.value.as_datetime().map(ToString::to_string)
    }

    fn as_integer(&self) -> Option<i64> {
        let integer = self.value.as_integer()?;
        i64::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    fn as_number(&self) -> Option<f64> {
        match self.value {
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => self.as_integer().map(|integer| integer as f64),
        }
    }

    pub fn text(&self) -> Result<&'a str> {
        self.as_text().ok_or_else(|| self.must_be("a string in quotes"))
    }

    pub fn flag(&self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.must_be("true or false, with no quotes"))
    }

    pub fn integer(&self, range: RangeInclusive<u32>) -> Result<u32> {
        match self.as_integer().map(u32::try_from) {
            Some(Ok(integer)) if range.contains(&integer) => Ok(integer),
            _ => Err(self.must_be(format!(
                "a whole number from {} to {}",
                range.start(),
                range.end()
            ))),
        }
    }

    pub fn number(&self, range: RangeInclusive<f64>) -> Result<f64> {
        match self.as_number() {
            Some(number) if range.contains(&number) => Ok(number),
            _ => Err(self.must_be(format!("a number from {} to {}", range.start(), range.end()))),
        }
    }

    /// Finds the value among `choices`. Any letter case will do, and a number needs no quotes.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let word = match self.as_text() {
            Some(text) => text.trim().to_owned(),
            None => self.as_integer().map(|integer| integer.to_string()).unwrap_or_default(),
        };
        if let Some((_, chosen)) = choices.iter().find(|(name, _)| word.eq_ignore_ascii_case(name))
        {
            return Ok(*chosen);
        }

        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        Err(self.must_be(format!("one of {}", names.join(", "))))
    }

    pub fn list(&self) -> Result<Vec<Self>> {
        let array =
            self.value.as_array().ok_or_else(|| self.must_be("a list in square brackets"))?;
        let items = array.iter().enumerate().map(|(index, item)| Self {
            path: format!("{}[{index}]", self.path),
            offset: item.span().start,
            value: item.get_ref(),
            ..*self
        });
        Ok(items.collect())
    }

    /// The entries of a table whose keys are the user's own names, in the order of the file.
    pub fn entries(&self) -> Result<Vec<(&'a str, Self)>> {
        let table = self.value.as_table().ok_or_else(|| self.must_be("a table"))?;

        let mut entries = Vec::new();
        for (key, value) in table {
            let name = key.get_ref().as_ref();
            let path = match self.path.as_str() {
                "" => name.to_owned(),
                parent => format!("{parent}.{name}"),
            };
            entries.push((
                name,
                Self { path, offset: key.span().start, value: value.get_ref(), ..*self },
            ));
        }

        entries.sort_by_key(|(_, item)| item.offset);
        Ok(entries)
    }

    /// The value of an option, whose type only the daemon knows.
    pub fn value(&self) -> Result<Value> {
        let value = match self.value {
            DeValue::String(text) => Some(Value::Text(text.to_string())),
            DeValue::Integer(_) => self.as_integer().map(Value::Integer),
            DeValue::Float(_) => self.as_number().map(Value::Real),
            DeValue::Boolean(flag) => Some(Value::Flag(*flag)),
            DeValue::Array(_) => {
                let texts = self.list()?.into_iter().map(|item| item.text().map(str::to_owned));
                Some(Value::List(texts.collect::<Result<_>>()?))
            }
            DeValue::Datetime(_) | DeValue::Table(_) => None,
        };
        value.ok_or_else(|| self.must_be("a string, a number, true or false"))
    }
}
