//! The file of `menu run`: menu items, with the commands that they run.

use std::path::{Path, PathBuf};

use anyhow::anyhow;
use lcdbus::menu::{Item, Value};
use lcdbus_content::menu::check_item;
use lcdbus_contract::limits::MAX_LABEL_BYTES;
use lcdbus_contract::{self as contract, options_of_all_items};
use lcdbus_files::menu::{self, LooseRoute, MenuItem};
use lcdbus_files::{self as files, FileError, MAX_FILE_BYTES, Source, Table};
use lcdctl_host::input;
use lcdctl_host::shell::Command;

use crate::commands::file_set::{Found, RunnableFile};

const COMMAND_KEYS: [&str; 4] = ["command", "value-command", "choices-command", "progress"];

pub struct MenuFile {
    pub path: PathBuf,
    display: Option<String>,
    /// Each parent comes before what is below it.
    pub entries: Vec<Entry>,
    pub loose_routes: Vec<LooseRoute>,
}

impl RunnableFile for MenuFile {
    const CONTENT: &str = "items";

    fn display(&self) -> Option<&str> {
        self.display.as_deref()
    }
}

#[derive(Clone)]
pub struct Entry {
    pub path: String,
    pub kind: String,
    /// It lacks the value where a command has yet to give the choices.
    pub item: Item,
    /// The value that the file gives.
    pub value: Option<Value>,
    /// The one that it has until a user changes it.
    pub first_value: Option<Value>,
    pub keeps: bool,
    pub command: Option<Command>,
    /// The text above the bar that shows while `command` runs. An empty one stands for the label.
    pub progress: Option<String>,
    pub value_command: Option<Command>,
    pub choices_command: Option<Command>,
    /// The line of its table.
    pub line: usize,
}

impl Entry {
    pub fn is_menu(&self) -> bool {
        self.kind == "menu"
    }

    /// Whether the two say the same, wherever in their files.
    pub fn is_like(&self, other: &Self) -> bool {
        let commands = |entry: &Self| {
            [&entry.command, &entry.value_command, &entry.choices_command].map(Option::clone)
        };
        self.path == other.path
            && self.item == other.item
            && self.value == other.value
            && self.progress == other.progress
            && commands(self) == commands(other)
    }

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

fn progress(table: &Table) -> files::Result<Option<String>> {
    let Some(item) = table.get("progress") else { return Ok(None) };
    if table.get("command").is_none() {
        return Err(item.error("it shows the output of a command; give the item one"));
    }

    match item.value()? {
        contract::Value::Flag(shows) => Ok(shows.then(String::new)),
        contract::Value::Text(text) if text.len() <= MAX_LABEL_BYTES => Ok(Some(text)),
        _ => Err(item.must_be(format!("true, or a text of up to {MAX_LABEL_BYTES} bytes"))),
    }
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
    let keeps = options.get("keep") == Some(&contract::Value::Flag(true));
    let first_value = check_item(&path, &kind, &options).map_err(|refusal| {
        FileError::at_line(table.line_of(refusal.option.as_deref()), refusal.message)
    })?;

    let mut item = Item::new(&kind).with("bound", true).with("exclusive", true).with("busy", false);
    for (key, value) in options {
        item = item.with(&key, menu_value(value));
    }

    Ok(Entry {
        value,
        first_value: first_value.map(menu_value),
        keeps,
        progress: progress(&table)?,
        command: command(&table, "command")?,
        value_command: command(&table, "value-command")?,
        choices_command: command(&table, "choices-command")?,
        line: table.item.line(),
        path,
        kind,
        item,
    })
}

fn parse(bytes: &[u8], path: &Path, may_be_empty: bool) -> files::Result<MenuFile> {
    let source = Source::decode(bytes)?;
    let document = source.parse()?;

    // A table of that name is an item.
    let mut top = document.root().entries()?;
    let display = top.extract_if(.., |(key, item)| *key == "display" && !item.is_table()).next();
    let display = display.map(|(_, item)| item.text()).transpose()?;

    let items = menu::items(&top, &COMMAND_KEYS)?;
    if items.is_empty() && !may_be_empty {
        return Err(FileError::in_whole_file("it has no items; add a table such as [restart]"));
    }
    Ok(MenuFile {
        path: path.to_owned(),
        display: display.map(|name| name.trim().to_owned()),
        loose_routes: menu::loose_routes(&items),
        entries: items.into_iter().map(entry).collect::<files::Result<_>>()?,
    })
}

pub fn read(Found { path, may_be_empty }: &Found) -> anyhow::Result<MenuFile> {
    let bytes = input::bytes(path, MAX_FILE_BYTES)?;
    parse(&bytes, path, *may_be_empty).map_err(|error| anyhow!(error.in_file(path)))
}

impl MenuFile {
    pub fn has(&self, path: &str) -> bool {
        self.entries.iter().any(|entry| entry.path == path)
    }

    pub fn error_at(&self, entry: &Entry, message: impl Into<String>) -> anyhow::Error {
        anyhow!(FileError::at_line(entry.line, message).in_file(&self.path))
    }

    /// Two files may fill one submenu, but have no other item in common.
    pub fn check_beside(&self, earlier: &Self) -> anyhow::Result<()> {
        for entry in &self.entries {
            let twin = earlier.entries.iter().find(|other| other.path == entry.path);
            if twin.is_some_and(|twin| !twin.is_menu() || !entry.is_menu()) {
                let other = files::printable(&earlier.path);
                let message = format!("{other} has the item {:?} too; rename one", entry.path);
                return Err(self.error_at(entry, message));
            }
        }
        Ok(())
    }
}
