//! The file that is being written: an example, with the changes that have been found.

use lcdbus_driver::catalogue::Module;

use super::manual;
use crate::config::{self, DisplayConfig};
use crate::diagnose::Attempt;
use crate::error::DaemonError;

/// Each key, with the start of a comment that no longer holds once the key is set.
const OUTDATED: [(&str, &str); 2] = [("data", "# D0 to D7"), ("rw", "# Tie R/W")];

#[derive(Clone)]
struct Edit {
    /// What follows `display.main` in the table's name, such as `.i2c`.
    table: String,
    key: String,
    /// `None` leaves the key out.
    value: Option<String>,
}

#[derive(Clone)]
pub struct Draft {
    pub module: &'static Module,
    /// As `--example` names it.
    pub wiring: &'static str,
    edits: Vec<Edit>,
}

/// A string of TOML. The text has no control characters.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The lines of each table, from its header on.
struct Tables(Vec<Vec<String>>);

impl Tables {
    fn of(text: &str) -> Self {
        let mut tables: Vec<Vec<String>> = Vec::new();
        for line in text.lines() {
            match tables.last_mut() {
                Some(table) if !line.starts_with('[') => table.push(line.to_owned()),
                _ => tables.push(vec![line.to_owned()]),
            }
        }
        Self(tables)
    }

    fn named(&mut self, name: &str) -> &mut Vec<String> {
        let header = format!("[display.main{name}]");
        let place = self.0.iter().position(|table| table[0] == header).unwrap_or_else(|| {
            self.0.push(vec![header]);
            self.0.len() - 1
        });
        &mut self.0[place]
    }

    fn apply(&mut self, Edit { table, key, value }: &Edit) {
        let lines = self.named(table);
        if value.is_some() {
            lines.retain(|line| {
                !OUTDATED.iter().any(|&(by, start)| by == key && line.starts_with(start))
            });
        }

        let start = format!("{key} = ");
        let place = lines.iter().position(|line| line.trim_start_matches("# ").starts_with(&start));
        let setting = value.as_ref().map(|value| format!("{start}{value}"));

        match (place, setting) {
            // Its comment still holds.
            (Some(place), Some(setting)) if lines[place].split("  #").next() == Some(&setting) => {}
            (Some(place), setting) => drop(lines.splice(place..=place, setting)),
            (None, setting) => {
                let end = lines.iter().position(String::is_empty).unwrap_or(lines.len());
                lines.splice(end..end, setting);
            }
        }
    }

    /// Leaves out a table that has nothing in it.
    fn text(&self) -> String {
        let tables = self.0.iter().map(|table| table.join("\n").trim_end().to_owned());
        let filled: Vec<String> = tables.filter(|table| table.contains('\n')).collect();
        filled.join("\n\n") + "\n"
    }
}

impl Draft {
    pub fn new(module: &'static Module, wiring: &'static str) -> Self {
        Self { module, wiring, edits: Vec::new() }
    }

    pub fn set(&mut self, table: &str, key: &str, value: impl Into<Option<String>>) {
        self.edits.retain(|edit| (&*edit.table, &*edit.key) != (table, key));
        self.edits.push(Edit { table: table.to_owned(), key: key.to_owned(), value: value.into() });
    }

    /// With the changes that `attempt` tries.
    pub fn as_in(&self, attempt: &Attempt) -> Self {
        let mut draft = self.clone();
        let name = attempt.config.panel.module.name;
        draft.module = lcdbus_driver::catalogue::find(name).unwrap_or(self.module);

        for (table, lines) in &attempt.lines {
            let settings = lines.lines().filter_map(|line| line.split_once(" = "));
            for (key, value) in settings.filter(|(key, _)| *key != "module") {
                draft.set(table, key, value.to_owned());
            }
        }
        draft
    }

    pub fn text(&self) -> Result<String, DaemonError> {
        let example = config::example_tables(self.module, Some(self.wiring));
        let mut example = example.map_err(DaemonError::Config)?;
        // Once a light is chosen, the comments on how to choose one no longer hold.
        if self.edits.iter().any(|edit| edit.table == ".backlight")
            && let Some(start) = example.find(config::LIGHT_CHIP_START)
        {
            example.truncate(start);
        }

        let mut tables = Tables::of(&example);
        self.edits.iter().for_each(|edit| tables.apply(edit));
        Ok(format!(
            "# Written by `lcdbusd --setup`. {}/configuration.md has every key.\n\
             # After a change, run `sudo systemctl reload lcdbusd`.\n{}",
            manual::folder(),
            tables.text()
        ))
    }

    /// What the daemon will make of the text.
    pub fn config(&self) -> Result<DisplayConfig, DaemonError> {
        let parsed = config::parse(self.text()?.as_bytes());
        let mut configs = parsed.map_err(|error| DaemonError::Config(error.message))?;
        configs.pop().ok_or_else(|| DaemonError::Config("the file has no display".to_owned()))
    }
}
