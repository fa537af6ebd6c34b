//! The file of `menu run`: menu items, with the commands that they run.

use std::path::Path;

use anyhow::anyhow;
use lcdbus::menu::{Item, Value};
use lcdbus_files::menu::{self, MenuItem};
use lcdbus_files::{self as files, FileError, MAX_FILE_BYTES, Source, Table};

use crate::input;
use crate::shell::Command;

pub struct Entry {
    pub path: String,
    pub kind: String,
    pub item: Item,
    pub command: Option<Command>,
    pub value_command: Option<Command>,
    pub line: usize,
}

fn menu_value(value: files::Value) -> Value {
    match value {
        files::Value::Flag(flag) => Value::Flag(flag),
        files::Value::Integer(integer) => Value::Integer(integer),
        files::Value::Real(number) => Value::Number(number),
        files::Value::Text(text) => Value::Text(text),
        files::Value::List(list) => Value::List(list),
    }
}

fn command(table: &Table, key: &str) -> files::Result<Option<Command>> {
    table.get(key).map(Command::read).transpose()
}

fn entry(MenuItem { path, table }: MenuItem) -> files::Result<Entry> {
    let default_kind = if table.get("command").is_some() { "action" } else { "menu" };
    let kind = table.text("kind")?.unwrap_or(default_kind).to_lowercase();

    let useless_keys: &[&str] = match kind.as_str() {
        "menu" => &["command", "value-command"],
        "info" => &["command"],
        "action" => &["value-command"],
        _ => &[],
    };
    table.forbid(useless_keys, &format!("an item of kind {kind} has no use for it"))?;
    table.forbid(&["bound"], "every item here is bound")?;

    let mut item = Item::new(&kind).with("bound", true);
    for (key, value) in table.values(&menu::OPTIONS)? {
        item = item.with(key, menu_value(value));
    }

    Ok(Entry {
        command: command(&table, "command")?,
        value_command: command(&table, "value-command")?,
        line: table.item.line(),
        path,
        kind,
        item,
    })
}

fn parse(bytes: &[u8]) -> files::Result<Vec<Entry>> {
    let source = Source::decode(bytes)?;
    let document = source.parse()?;
    let items = menu::items(&document.root().entries()?, &["command", "value-command"])?;

    if items.is_empty() {
        return Err(FileError::in_whole_file("it has no items; add a table such as [restart]"));
    }
    items.into_iter().map(entry).collect()
}

/// Reads the items of a file. Each parent comes before what is below it.
pub fn read(file: &Path) -> anyhow::Result<Vec<Entry>> {
    parse(&input::bytes(file, MAX_FILE_BYTES)?).map_err(|error| anyhow!(error.in_file(file)))
}
