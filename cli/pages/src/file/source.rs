//! Reads a `source` table.

use std::path::Path;
use std::time::Duration;

use lcdbus_files::{Item, Result, Table};
use lcdctl_host::shell::{Command, PATIENCE};

use super::model::{Format, OkStatus, Origin, Source};

const ORIGIN_KEYS: [&str; 3] = ["file", "command", "follow"];
pub(super) const KEYS: [&str; 9] =
    ["file", "command", "follow", "interval", "format", "json", "timeout", "ok-status", "max-age"];
const FORMATS: [(&str, Format); 5] = [
    ("text", Format::Text),
    ("json", Format::Json),
    ("json-lines", Format::JsonLines),
    ("lines", Format::Lines),
    ("keys", Format::Keys),
];

const DAY_SECONDS: f64 = 86_400.0;
const YEAR_SECONDS: f64 = 366.0 * DAY_SECONDS;

fn seconds(table: &Table, key: &str, max: f64) -> Result<Option<Duration>> {
    if let Some(item) = table.get(key)
        && item.as_text().is_some()
    {
        return Err(item.must_be("a number of seconds, with no quotes"));
    }
    Ok(table.number(key, 0.2..=max)?.map(Duration::from_secs_f64))
}

pub(super) fn interval(table: &Table) -> Result<Option<Duration>> {
    seconds(table, "interval", DAY_SECONDS)
}

fn ok_status(table: &Table) -> Result<OkStatus> {
    let Some(item) = table.get("ok-status") else { return Ok(OkStatus::OneOf(vec![0])) };
    if item.as_text().is_some_and(|word| word.trim().eq_ignore_ascii_case("any")) {
        return Ok(OkStatus::Any);
    }

    let refusal =
        || item.must_be("a list of exit statuses from 0 to 255, such as [0, 1], or \"any\"");
    let items = item.list().ok().filter(|items| !items.is_empty()).ok_or_else(refusal)?;
    let statuses = items.iter().map(|status| Ok(status.integer(0..=255)? as i32));
    Ok(OkStatus::OneOf(statuses.collect::<Result<_>>()?))
}

fn format(table: &Table) -> Result<Format> {
    match (table.choice("format", &FORMATS)?, table.flag("json")?) {
        (None | Some(Format::Json), Some(true)) => Ok(Format::Json),
        (Some(_), Some(true)) | (Some(Format::Json), Some(false)) => {
            Err(table.require("json")?.error("format says otherwise; remove this key"))
        }
        (format, _) => Ok(format.unwrap_or(Format::TextOrNumber)),
    }
}

fn origin(table: &Table, folder: &Path) -> Result<Origin> {
    let (key, item) = table.one_of(&ORIGIN_KEYS)?;
    if key != "command" {
        table.forbid(
            &["timeout", "ok-status"],
            &format!("this is for a command, and not for {key}"),
        )?;
    }

    Ok(match key {
        "file" => Origin::File(folder.join(item.text()?)),
        "follow" => Origin::Follow(Command::read(item)?),
        _ => Origin::Command {
            command: Command::read(item)?,
            timeout: seconds(table, "timeout", DAY_SECONDS)?.unwrap_or(PATIENCE),
            ok_status: ok_status(table)?,
        },
    })
}

pub(super) fn check_name(name: &str, item: &Item) -> Result {
    let is_word = name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if !is_word || !name.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
        return Err(item.error("a template cannot spell this name; use letters, digits and _"));
    }
    Ok(())
}

pub(super) fn read(
    name: &str,
    item: &Item,
    folder: &Path,
    default_interval: Duration,
) -> Result<Source> {
    check_name(name, item)?;

    let table = item.table(&KEYS)?;
    let origin = origin(&table, folder)?;
    let interval = interval(&table)?.unwrap_or(default_interval);
    let max_age = seconds(&table, "max-age", YEAR_SECONDS)?;
    if matches!(origin, Origin::Command { .. }) && max_age.is_some_and(|age| age <= interval) {
        let message = format!(
            "the command runs only every {} s; give more than that",
            interval.as_secs_f64()
        );
        return Err(table.require("max-age")?.error(message));
    }
    Ok(Source { name: name.to_owned(), origin, format: format(&table)?, interval, max_age })
}
