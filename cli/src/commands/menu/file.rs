//! The file of `menu run`: menu items, with the commands that they run.

use std::path::Path;

use anyhow::anyhow;
use lcdbus::menu::{Item, Value};
use lcdbus_content::menu::check_item;
use lcdbus_contract::{self as contract, options_of_all_items};
use lcdbus_files::menu::{self, LooseRoute, MenuItem};
use lcdbus_files::{self as files, FileError, MAX_FILE_BYTES, Source, Table};
use lcdctl_host::input;
use lcdctl_host::shell::Command;

const COMMAND_KEYS: [&str; 3] = ["command", "value-command", "choices-command"];

pub struct MenuFile {
    /// Each parent comes before what is below it.
    pub entries: Vec<Entry>,
    pub loose_routes: Vec<LooseRoute>,
}

pub struct Entry {
    pub path: String,
    pub kind: String,
    /// It lacks the value where a command has yet to give the choices.
    pub item: Item,
    /// The value that the file gives.
    pub value: Option<Value>,
    pub command: Option<Command>,
    pub value_command: Option<Command>,
    pub choices_command: Option<Command>,
    /// The line of its table.
    pub line: usize,
}

impl Entry {
    pub fn is_filled_by_commands(&self) -> bool {
        self.value_command.is_some() || self.choices_command.is_some()
    }
}

fn menu_value(value: contract::Value) -> Value {
    match value {
        contract::Value::Flag(flag) => Value::Flag(flag),
        contract::Value::Integer(integer) => Value::Integer(integer),
        contract::Value::Real(number) => Value::Number(number),
        contract::Value::Text(text) => Value::Text(text),
        contract::Value::List(list) => Value::List(list),
    }
}

fn command(table: &Table, key: &str) -> files::Result<Option<Command>> {
    table.get(key).map(Command::read).transpose()
}

fn kind(table: &Table) -> files::Result<String> {
    let usual = match (table.get("choices-command"), table.get("command")) {
        (Some(_), _) => "choice",
        (None, Some(_)) => "action",
        (None, None) => "menu",
    };
    let kind = table.text("kind")?.unwrap_or(usual).to_lowercase();

    let useless_keys: &[&str] = match kind.as_str() {
        "menu" => &COMMAND_KEYS,
        "info" => &["command", "choices-command"],
        "action" => &["value-command", "choices-command"],
        "choice" => &[],
        _ => &["choices-command"],
    };
    table.forbid(useless_keys, &format!("an item of kind {kind} has no use for it"))?;
    Ok(kind)
}

fn entry(MenuItem { path, table }: MenuItem) -> files::Result<Entry> {
    let kind = kind(&table)?;
    table.forbid(&["bound"], "every item here is bound")?;
    let has = |key| table.get(key).is_some();
    let awaits_choices = has("choices-command") && !has("choices");
    let awaits_value = (has("value-command") || has("choices-command")) && !has("value");

    let mut options = table.options(&options_of_all_items())?;
    let value = options.get("value").cloned().map(menu_value);
    if awaits_choices {
        options.remove("value");
    }
    if awaits_choices || awaits_value {
        options.entry("unknown".to_owned()).or_insert(contract::Value::Flag(true));
    }
    check_item(&path, &kind, &options).map_err(|refusal| FileError {
        line: Some(table.line_of(refusal.option.as_deref())),
        message: refusal.message,
    })?;

    let mut item = Item::new(&kind).with("bound", true).with("exclusive", true).with("busy", false);
    for (key, value) in options {
        item = item.with(&key, menu_value(value));
    }

    Ok(Entry {
        value,
        command: command(&table, "command")?,
        value_command: command(&table, "value-command")?,
        choices_command: command(&table, "choices-command")?,
        line: table.item.line(),
        path,
        kind,
        item,
    })
}

fn parse(bytes: &[u8]) -> files::Result<MenuFile> {
    let source = Source::decode(bytes)?;
    let document = source.parse()?;
    let items = menu::items(&document.root().entries()?, &COMMAND_KEYS)?;

    if items.is_empty() {
        return Err(FileError::in_whole_file("it has no items; add a table such as [restart]"));
    }
    Ok(MenuFile {
        loose_routes: menu::loose_routes(&items),
        entries: items.into_iter().map(entry).collect::<files::Result<_>>()?,
    })
}

pub fn read(file: &Path) -> anyhow::Result<MenuFile> {
    parse(&input::bytes(file, MAX_FILE_BYTES)?).map_err(|error| anyhow!(error.in_file(file)))
}
