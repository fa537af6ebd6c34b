//! Reads a `source` table.

use std::path::Path;
use std::time::Duration;

use lcdbus_files::{Item, Result, Table};
use lcdctl_host::shell::Command;

use super::model::{Format, Origin, Source};
use crate::template::Templates;

const ORIGIN_KEYS: [&str; 3] = ["file", "command", "follow"];
pub(super) const KEYS: [&str; 5] = ["file", "command", "follow", "interval", "json"];

pub(super) fn interval(table: &Table) -> Result<Option<Duration>> {
    Ok(table.number("interval", 0.2..=86_400.0)?.map(Duration::from_secs_f64))
}

pub(super) fn read(
    name: &str,
    item: &Item,
    folder: &Path,
    default_interval: Duration,
) -> Result<Source> {
    let is_word = name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if !is_word || !name.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
        return Err(item.error("a template cannot spell this name; use letters, digits and _"));
    }
    if Templates::reading_names().any(|reading| reading == name) {
        return Err(item.error("a reading has this name; choose another"));
    }

    let table = item.table(&KEYS)?;
    let origin = match table.one_of(&ORIGIN_KEYS)? {
        ("file", path) => Origin::File(folder.join(path.text()?)),
        ("command", command) => Origin::Command(Command::read(command)?),
        (_, command) => Origin::Follow(Command::read(command)?),
    };
    Ok(Source {
        name: name.to_owned(),
        origin,
        format: if table.flag("json")? == Some(true) { Format::Json } else { Format::Text },
        interval: interval(&table)?.unwrap_or(default_interval),
    })
}
