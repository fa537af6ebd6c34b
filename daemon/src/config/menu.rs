//! The `menu` table.

use std::sync::Arc;

use lcdbus_content::base::{self, Options, Value};
use lcdbus_content::menu::{DeclaredItem, Level, PinSource, Settings, Tree, WORDS};
use lcdbus_content::scene::ConfiguredLevels;
use lcdbus_contract::options_of_all_items;
use lcdbus_driver::wiring::Panel;
use lcdbus_files::menu::{self, MenuItem};
use lcdbus_files::{FileError, Item, Result, Table};

use super::options::{blame, options, owner};
use super::pin_file::{NO_PIN_FILE, NoPinFile, PinFile};

const KEYS: [&str; 7] =
    ["timeout-seconds", "backlight", "contrast", "words", "item", "locked", "pin-file"];
const READY_MADE_OPTIONS: [&str; 3] = ["label", "keep", "locked"];
const DEFAULT_TIMEOUT_SECONDS: u32 = 60;
const BACKLIGHT_STEP: i64 = 5;

/// Each ready-made item, with its name and its label. The name is its kind, and its key in `menu`.
const READY_MADE: [(Level, &str, &str); 2] =
    [(Level::Backlight, "backlight", "Backlight"), (Level::Contrast, "contrast", "Contrast")];

struct Reader<'a> {
    panel: &'a Panel,
    levels: ConfiguredLevels,
    /// The items so far, to find one that does not fit among them.
    trial: Tree,
    items: Vec<DeclaredItem>,
}

fn labelled(label: &str) -> Options {
    Options::from([("label".to_owned(), Value::Text(label.to_owned()))])
}

impl Reader<'_> {
    fn declare(&mut self, declared: DeclaredItem) -> base::Result {
        self.trial.declare(&declared)?;
        self.items.push(declared);
        Ok(())
    }

    fn ready_made(
        &mut self,
        item: &Item,
        path: String,
        level: Level,
        mut options: Options,
    ) -> Result {
        options.entry("keep".to_owned()).or_insert(Value::Flag(true));
        let kind = match level {
            Level::Backlight if self.levels.backlight.is_none() => {
                return Err(item.error("this display has no backlight; add that table first"));
            }
            Level::Contrast if self.levels.contrast.is_none() => {
                return Err(item.error(
                    "this display's contrast cannot be set; on an HD44780 or ST7920, add contrast-pwm, or else remove this",
                ));
            }
            Level::Backlight if !self.panel.can_dim() => "toggle",
            Level::Backlight => {
                // With no light, such a module would not show the way back.
                let min = if self.levels.needs_light { BACKLIGHT_STEP } else { 0 };
                options.extend([
                    ("min".to_owned(), Value::Integer(min)),
                    ("step".to_owned(), Value::Integer(BACKLIGHT_STEP)),
                    ("suffix".to_owned(), Value::Text("%".to_owned())),
                ]);
                "number"
            }
            Level::Contrast => "number",
        };

        let kind = kind.to_owned();
        let declared = DeclaredItem { path, kind, options, owner: None, level: Some(level) };
        self.declare(declared).map_err(|error| item.error(error))
    }

    fn item(&mut self, MenuItem { path, table }: MenuItem) -> Result {
        let kind = table.text("kind")?.unwrap_or("menu");
        if let Some((level, _, label)) = READY_MADE.iter().find(|(_, name, _)| *name == kind) {
            let mut others = [&options_of_all_items()[..], &["owner"]].concat();
            others.retain(|key| !READY_MADE_OPTIONS.contains(key));
            table.forbid(&others, "a ready-made item takes only label, keep and locked")?;

            let mut options = labelled(label);
            options.extend(table.options(&READY_MADE_OPTIONS)?);
            return self.ready_made(&table.item, path, *level, options);
        }

        let declared = DeclaredItem {
            path,
            kind: kind.to_owned(),
            options: options(&table, &options_of_all_items())?,
            owner: owner(&table)?,
            level: None,
        };
        self.declare(declared).map_err(|error| blame(&table, &error))
    }
}

/// A PIN that cannot be had is only a doubt, since the display must work all the same.
fn pin_source(
    table: &Table,
    items: &[MenuItem],
    doubts: &mut Vec<FileError>,
) -> Result<Arc<dyn PinSource>> {
    if let Some(item) = table.get("pin-file") {
        let file = PinFile(item.file_path()?);
        doubts.extend(file.doubt().map(|doubt| item.error(doubt)));
        return Ok(Arc::new(file));
    }

    let tables = items.iter().map(|item| &item.table).chain([table]);
    let mut locks = tables.filter_map(|table| table.get("locked"));
    let lock = locks.find(|lock| matches!(lock.flag(), Ok(true)));
    doubts.extend(lock.map(|lock| lock.error(NO_PIN_FILE)));
    Ok(Arc::new(NoPinFile))
}

fn settings(table: &Table, pin: Arc<dyn PinSource>) -> Result<Settings> {
    let mut settings = Settings {
        timeout: table.seconds("timeout-seconds", DEFAULT_TIMEOUT_SECONDS)?,
        is_locked: table.flag("locked")?.unwrap_or(false),
        pin: Some(pin),
        ..Settings::default()
    };

    let Some(words) = table.get("words") else { return Ok(settings) };
    let words = words.table(&WORDS.map(|(_, key, _)| key))?;
    for (word, item) in WORDS.iter().filter_map(|(word, key, _)| Some((*word, words.get(key)?))) {
        settings.words.translate(word, item.text()?).map_err(|error| item.error(error))?;
    }
    Ok(settings)
}

pub(super) fn read(
    display: &Table,
    panel: &Panel,
    levels: ConfiguredLevels,
    doubts: &mut Vec<FileError>,
) -> Result<(Settings, Vec<DeclaredItem>)> {
    let table = display.inner("menu", &KEYS)?;
    let mut reader = Reader { panel, levels, trial: Tree::default(), items: Vec::new() };

    let items = menu::items(&table.entries("item")?, &["owner"])?;
    let pin = pin_source(&table, &items, doubts)?;
    let mut loose_routes = menu::loose_routes(&items);
    for item in items {
        reader.item(item)?;
    }
    for (level, key, label) in READY_MADE {
        if table.flag(key)? == Some(true) {
            reader.ready_made(table.require(key)?, key.to_owned(), level, labelled(label))?;
        }
    }

    loose_routes.retain(|route| reader.trial.get(&route.target).is_none());
    doubts.extend(loose_routes.into_iter().map(|route| route.error));
    Ok((settings(&table, pin)?, reader.items))
}
