//! Reads the `values` table.

use jiff::civil::Date;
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
            Some(text) if text.trim().parse::<Date>().is_ok() && text.contains('-') => {
                return Err(item.error("this would subtract; write a date with no quotes"));
            }
            Some(expression) => expression.to_owned(),
            None => literal(item, 0)?,
        };

        let is_words = expression.starts_with(char::is_uppercase) || expression.starts_with('/');
        let warning = templates.define(name, &expression).map_err(|error| match is_words {
            true => item.error("a text here is an expression; give a fixed one quotes of its own, as in \"'Kitchen'\""),
            false => item.error(error),
        })?;
        warnings.extend(warning.map(|warning| item.error(warning)));
    }
    Ok(warnings)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::PageFile;
    use crate::template::Values;
    use crate::template::tests::Given;

    #[test]
    fn a_text_is_an_expression_and_anything_else_stands_for_itself() {
        let text = r#"page.a.rows = ['']
            [values]
            limit = -2.5
            day = 2030-01-31
            names = { "it's" = ["{{ x }}", "a\\b\n"], deep = { on = true } }
            twice = "2 * limit + load"
            cpu = "twice""#;
        let mut file = PageFile::parse(text.as_bytes(), "".as_ref()).unwrap();
        let template = r#"{{ cpu }} {{ day }} {{ names["it's"] | join }}{{ names.deep.on }}"#;
        let compiled = file.templates.text(template).unwrap();

        let given = Given::default();
        given.set("load", 1);
        let printed = file.templates.print(&compiled, &(Arc::new(given) as Arc<dyn Values>));
        assert_eq!(printed.result.text, "-4 2030-01-31 {{ x }}a\\b\ntrue");
    }
}
