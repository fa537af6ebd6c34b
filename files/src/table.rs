//! A table whose keys are all known.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::time::Duration;

use lcdbus_contract::{Choice, Options};

use crate::error::{FileError, Result};
use crate::item::Item;
use crate::spelling;

const SECONDS_IN_A_DAY: u32 = 86_400;

type Entries<'a> = Vec<(&'a str, Item<'a>)>;

pub struct Table<'a> {
    pub item: Item<'a>,
    entries: Entries<'a>,
}

fn unknown_key(key: &str, item: &Item, known: &[&str]) -> FileError {
    let homes = (item.tables_with_key)(key);
    if !homes.is_empty() {
        return item.error(format!("unknown key here; it belongs in {}", homes.join(" or ")));
    }

    match spelling::nearest(key, known.iter().copied()) {
        Some(guess) => item.error(format!("unknown key; the nearest known key is {guess:?}")),
        None => item.error(format!("unknown key; the keys here are {}", known.join(", "))),
    }
}

impl<'a> Item<'a> {
    /// Reads it as a table that may have only `known` keys.
    pub fn table(&self, known: &[&str]) -> Result<Table<'a>> {
        Table::new(self, self.entries()?, known)
    }
}

/// Each getter for a key gives `None` if the key is absent.
impl<'a> Table<'a> {
    pub(crate) fn new(item: &Item<'a>, entries: Entries<'a>, known: &[&str]) -> Result<Self> {
        match entries.iter().find(|(key, _)| !known.contains(key)) {
            Some((key, item)) => Err(unknown_key(key, item, known)),
            None => Ok(Self { item: item.clone(), entries }),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Item<'a>> {
        self.entries.iter().find(|(name, _)| *name == key).map(|(_, item)| item)
    }

    pub fn require(&self, key: &str) -> Result<&Item<'a>> {
        self.get(key).ok_or_else(|| self.item.error(format!("the key {key} is missing; add it")))
    }

    /// The line of `key` if the table has it, and else that of the table.
    pub fn line_of(&self, key: Option<&str>) -> usize {
        key.and_then(|key| self.get(key)).unwrap_or(&self.item).line()
    }

    /// An error in this table, at the line of `key`.
    pub fn error_about(&self, key: Option<&str>, message: impl Display) -> FileError {
        let place = key.and_then(|key| self.get(key)).unwrap_or(&self.item);
        self.item.error_at(place, message)
    }

    /// Refuses any of `keys`, which mean nothing here.
    pub fn forbid(&self, keys: &[&str], because: &str) -> Result {
        match keys.iter().find_map(|key| self.get(key)) {
            Some(item) => Err(item.error(format!("{because}; remove this key"))),
            None => Ok(()),
        }
    }

    pub fn text(&self, key: &str) -> Result<Option<&'a str>> {
        self.get(key).map(Item::text).transpose()
    }

    pub fn flag(&self, key: &str) -> Result<Option<bool>> {
        self.get(key).map(Item::flag).transpose()
    }

    pub fn integer(&self, key: &str, range: RangeInclusive<u32>) -> Result<Option<u32>> {
        self.get(key).map(|item| item.integer(range)).transpose()
    }

    pub fn number(&self, key: &str, range: RangeInclusive<f64>) -> Result<Option<f64>> {
        self.get(key).map(|item| item.number(range)).transpose()
    }

    /// A whole number from 0 to `max`.
    pub fn byte(&self, key: &str, max: u8) -> Result<Option<u8>> {
        Ok(self.integer(key, 0..=max.into())?.map(|integer| integer as u8))
    }

    /// The time of a timer. It is `None` for 0 seconds, which turns the timer off.
    pub fn seconds(&self, key: &str, default: u32) -> Result<Option<Duration>> {
        let seconds = self.integer(key, 0..=SECONDS_IN_A_DAY)?.unwrap_or(default);
        Ok((seconds > 0).then(|| Duration::from_secs(seconds.into())))
    }

    pub fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        self.get(key).map(|item| item.choice(choices)).transpose()
    }

    /// One of the words that an option takes.
    pub fn word<T: Choice>(&self, key: &str) -> Result<Option<T>> {
        let choices: Vec<(&str, T)> =
            T::ALL.iter().map(|&choice| (choice.name(), choice)).collect();
        self.choice(key, &choices)
    }

    /// The only one of `keys` that the table has.
    pub fn one_of<'k>(&self, keys: &[&'k str]) -> Result<(&'k str, &Item<'a>)> {
        let present: Vec<_> = keys.iter().filter_map(|key| Some((*key, self.get(key)?))).collect();
        match present[..] {
            [only] => Ok(only),
            _ => Err(self.item.error(format!("it needs exactly one of {}", keys.join(", ")))),
        }
    }

    /// The entries of the table at `key`, or none if it is absent.
    pub fn entries(&self, key: &str) -> Result<Entries<'a>> {
        self.get(key).map_or(Ok(Vec::new()), Item::entries)
    }

    /// The table at `key`, which is empty if it is absent.
    pub fn inner(&self, key: &str, known: &[&str]) -> Result<Self> {
        Self::new(self.get(key).unwrap_or(&self.item), self.entries(key)?, known)
    }

    /// Those of `keys` that are present, with their values.
    pub fn options(&self, keys: &[&str]) -> Result<Options> {
        let present = self.entries.iter().filter(|(key, _)| keys.contains(key));
        present.map(|(key, item)| Ok(((*key).to_owned(), item.value()?))).collect()
    }
}
