//! One value of a file, read as the type that is wanted.

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use lcdbus_contract::{Quoted, Value};
use toml::de::DeValue;

use crate::error::{FileError, Result, line_at, printable};

/// A value as one file has it.
#[derive(Clone, Copy)]
pub(crate) struct Layer<'a> {
    /// All of the file.
    pub text: &'a str,
    pub path: Option<&'a Path>,
    pub offset: usize,
    pub value: &'a DeValue<'a>,
}

/// One value, with its dotted key and its place in the file.
#[derive(Clone)]
pub struct Item<'a> {
    pub path: String,
    pub(crate) tables_with_key: fn(&str) -> Vec<&'static str>,
    top: Layer<'a>,
    /// The same table in earlier files, whose keys show through.
    below: Vec<Layer<'a>>,
}

impl<'a> Layer<'a> {
    /// In the order of the file.
    fn entries(self) -> Vec<(&'a str, Self)> {
        let mut entries = Vec::new();
        for (key, value) in self.value.as_table().into_iter().flatten() {
            let layer = Self { offset: key.span().start, value: value.get_ref(), ..self };
            entries.push((key.get_ref().as_ref(), layer));
        }

        entries.sort_by_key(|(_, layer)| layer.offset);
        entries
    }
}

impl<'a> Item<'a> {
    pub(crate) fn root(top: Layer<'a>, tables_with_key: fn(&str) -> Vec<&'static str>) -> Self {
        Self { path: String::new(), tables_with_key, top, below: Vec::new() }
    }

    fn inner(&self, path: String, top: Layer<'a>) -> Self {
        Self { path, ..Self::root(top, self.tables_with_key) }
    }

    pub(crate) fn cover_with(&mut self, later: Layer<'a>) {
        let earlier = std::mem::replace(&mut self.top, later);
        if earlier.value.is_table() && later.value.is_table() {
            self.below.push(earlier);
        } else {
            self.below.clear();
        }
    }

    /// The value as a path. One that is relative starts from the folder of its file.
    pub fn file_path(&self) -> Result<PathBuf> {
        let folder = self.top.path.and_then(Path::parent).unwrap_or(Path::new(""));
        Ok(folder.join(self.text()?))
    }

    pub fn line(&self) -> usize {
        line_at(self.top.text.as_bytes(), self.top.offset)
    }

    /// An error at this item's line, which begins with its key.
    pub fn error(&self, message: impl Display) -> FileError {
        self.error_at(self, message)
    }

    /// The same at the line of `place`.
    pub(crate) fn error_at(&self, place: &Self, message: impl Display) -> FileError {
        let mut message = match self.path.as_str() {
            "" => message.to_string(),
            path => format!("{}: {message}", path.escape_debug()),
        };

        let others: Vec<String> =
            place.below.iter().filter_map(|layer| layer.path).map(printable).collect();
        if !others.is_empty() {
            message += &format!(" (this table is also in {})", others.join(" and "));
        }
        FileError { file: place.top.path.map(Path::to_owned), line: Some(place.line()), message }
    }

    /// An error that names this value, and says what would be `accepted`.
    pub fn must_be(&self, accepted: impl Display) -> FileError {
        let found = match self.top.value {
            DeValue::String(text) => format!("the string {}", Quoted(text)),
            DeValue::Integer(integer) => integer.to_string(),
            DeValue::Float(float) => float.to_string(),
            other => format!("this {}", other.type_str()),
        };
        self.error(format!("{found} is not accepted; it must be {accepted}"))
    }

    pub fn is_table(&self) -> bool {
        self.top.value.is_table()
    }

    pub fn is_list(&self) -> bool {
        self.top.value.is_array()
    }

    pub fn as_text(&self) -> Option<&'a str> {
        self.top.value.as_str()
    }

    /// A date or a time, as ISO 8601 writes it.
    pub fn as_date(&self) -> Option<String> {
        self.top.value.as_datetime().map(ToString::to_string)
    }

    fn as_integer(&self) -> Option<i64> {
        let integer = self.top.value.as_integer()?;
        i64::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    fn as_number(&self) -> Option<f64> {
        match self.top.value {
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => self.as_integer().map(|integer| integer as f64),
        }
    }

    pub fn text(&self) -> Result<&'a str> {
        self.as_text().ok_or_else(|| self.must_be("a string in quotes"))
    }

    pub fn flag(&self) -> Result<bool> {
        self.top.value.as_bool().ok_or_else(|| self.must_be("true or false, with no quotes"))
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
            self.top.value.as_array().ok_or_else(|| self.must_be("a list in square brackets"))?;
        let items = array.iter().enumerate().map(|(index, item)| {
            let layer = Layer { offset: item.span().start, value: item.get_ref(), ..self.top };
            self.inner(format!("{}[{index}]", self.path), layer)
        });
        Ok(items.collect())
    }

    /// The entries of a table whose keys are the user's own names, in the order of the file.
    pub fn entries(&self) -> Result<Vec<(&'a str, Self)>> {
        if !self.is_table() {
            return Err(self.must_be("a table"));
        }

        let mut entries: Vec<(&str, Self)> = Vec::new();
        let mut places: HashMap<&str, usize> = HashMap::new();
        for (name, layer) in self.below.iter().chain([&self.top]).flat_map(|layer| layer.entries())
        {
            if let Some(&place) = places.get(name) {
                entries[place].1.cover_with(layer);
                continue;
            }

            let path = match self.path.as_str() {
                "" => name.to_owned(),
                parent => format!("{parent}.{name}"),
            };
            places.insert(name, entries.len());
            entries.push((name, self.inner(path, layer)));
        }
        Ok(entries)
    }

    /// The value of an option, whose type only the daemon knows.
    pub fn value(&self) -> Result<Value> {
        let value = match self.top.value {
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
