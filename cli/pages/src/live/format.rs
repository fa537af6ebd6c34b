//! Makes a value of what a source has given.

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow, ensure};
use lcdbus_files::encoding;
use lcdctl_host::shell::MAX_OUTPUT_BYTES;
use minijinja::Value;
use serde_json::value::RawValue;

use super::collection;
use crate::file::Format;
use crate::template::{never_a_number, text_or_number};

/// A file and a line that is followed have the same limit as the output of a command.
pub(super) const MAX_BYTES: usize = MAX_OUTPUT_BYTES;

fn json_values(text: &str) -> serde_json::Result<Vec<&RawValue>> {
    serde_json::Deserializer::from_str(text).into_iter().collect()
}

fn json(text: &str) -> Result<Value> {
    match json_values(text).context("it is not JSON")?[..] {
        [] => Err(anyhow!("it is empty")),
        [only] => collection::one(only),
        _ => Err(anyhow!(
            "it has several JSON values; for a list of them, set format = \"json-lines\""
        )),
    }
}

/// The two sides of `KEY=VALUE` or `KEY: VALUE`. The value loses its quotes, as in a shell.
pub(super) fn key_and_value(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once(['=', ':'])?;
    let key = key.trim().trim_start_matches("export ");
    let value = value.trim();

    let unquoted = |quote: char| value.strip_prefix(quote)?.strip_suffix(quote);
    let is_key = !key.is_empty() && !key.starts_with('#');
    is_key.then_some((key, unquoted('"').or(unquoted('\'')).unwrap_or(value)))
}

fn keys(text: &str) -> Result<Value> {
    let fields: BTreeMap<&str, &str> = text.lines().filter_map(key_and_value).collect();
    ensure!(!fields.is_empty(), "it has no line such as KEY=VALUE or KEY: VALUE");
    Ok(collection::table(&fields))
}

pub(super) fn value(format: Format, bytes: &[u8]) -> Result<Value> {
    ensure!(
        bytes.len() <= MAX_BYTES,
        "it gives more than the limit of 64 KiB; pick out what you need"
    );
    let text = encoding::decode(bytes).replace("\r\n", "\n").replace('\r', "\n");
    let without_last_break = text.strip_suffix('\n').unwrap_or(&text);

    match format {
        Format::TextOrNumber if text_or_number(text.trim()).as_str().is_none() => {
            Ok(text_or_number(text.trim()))
        }
        Format::TextOrNumber => Ok(text_or_number(without_last_break)),
        Format::Text => Ok(never_a_number(without_last_break)),
        Format::Json => json(&text),
        Format::JsonLines => collection::list(&json_values(&text).context("it is not JSON")?),
        Format::Lines => {
            let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
            Ok(collection::lines(&lines))
        }
        Format::Keys => keys(&text),
    }
}
