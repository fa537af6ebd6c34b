//! Reads the `on` table of a page.

use lcdbus_files::{Item, Result, Table};
use lcdctl_host::shell::Command;

use super::model::Binding;

const MAX_KEYS: usize = 32;
const EVENTS: [&str; 6] = ["press", "release", "long", "double", "left", "right"];

fn binding(key: &str, event: &'static str, item: &Item) -> Result<Binding> {
    Ok(Binding { key: key.to_owned(), event, command: Command::read(item)?, line: item.line() })
}

pub(super) fn read(page: &Table) -> Result<Vec<Binding>> {
    let keys = page.entries("on")?;
    if let Some((_, item)) = keys.get(MAX_KEYS) {
        return Err(item.error(format!("a page may have {MAX_KEYS} keys; leave some out")));
    }

    let mut bindings = Vec::new();
    for (key, item) in keys {
        if !item.is_table() {
            bindings.push(binding(key, "press", &item)?);
            continue;
        }

        let table = item.table(&EVENTS)?;
        for event in EVENTS {
            bindings.extend(table.get(event).map(|item| binding(key, event, item)).transpose()?);
        }
    }
    Ok(bindings)
}
