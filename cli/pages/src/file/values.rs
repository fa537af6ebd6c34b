//! Reads the `values` table.

use lcdbus_contract::Value;
use lcdbus_files::{FileError, Item, Result};

use super::source;
use crate::template::{MAX_DEPTH, Templates, quoted};

/// An expression that stands for `item` itself.
fn literal(item: &Item, depth: usize) -> Result<String> {
    if depth > MAX_DEPTH {
        return Err(
            item.error("it has too many lists or tables inside each other; make it flatter")
        );
    }
    if item.is_list() {
        let entries: Result<Vec<String>> =
            item.list()?.iter().map(|entry| literal(entry, depth + 1)).collect();
        return Ok(format!("[{}]", entries?.join(", ")));
    }
    if item.is_table() {
        let field = |(key, value)| Ok(format!("{}: {}", quoted(key), literal(&value, depth + 1)?));
        let fields: Result<Vec<String>> = item.entries()?.into_iter().map(field).collect();
        return Ok(format!("{{{} }}", fields?.join(", ")));
    }
    if let Some(date) = item.as_date() {
        return Ok(quoted(&date));
    }

    match item.value()? {
        Value::Text(text) => Ok(quoted(&text)),
        Value::Flag(flag) => Ok(flag.to_string()),
        Value::Integer(integer) => Ok(integer.to_string()),
        Value::Real(real) if real.is_finite() => Ok(format!("{real:?}")),
        _ => Err(item.must_be("an ordinary number")),
    }
}

/// Defines each for all that `templates` compiles from now on. Returns any warnings.
pub(super) fn define(values: &[(&str, Item)], templates: &mut Templates) -> Result<Vec<FileError>> {
    templates.announce(values.iter().map(|(name, _)| (*name).to_owned()).collect());
    let mut warnings = Vec::new();

    for (name, item) in values {
        source::check_name(name, item)?;
        if templates.is_taken(name) {
            return Err(item.error("a source has this name too; rename one of them"));
        }

        let expression = match item.as_text() {
            Some(expression) => expression.to_owned(),
            None => literal(item, 0)?,
        };
        let warning = templates.define(name, &expression).map_err(|error| item.error(error))?;
        warnings.extend(warning.map(|warning| item.error(warning)));
    }
    Ok(warnings)
}
