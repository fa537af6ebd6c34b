//! Reads one part of a row.

use std::path::Path;

use lcdbus_content::scene::{Lettering, Style};
use lcdbus_contract::{
    BIG_FONT, Choice, FIXED_FONT, FontName, Options, Overflow, REGION_OPTIONS, Value,
};
use lcdbus_files::{FileError, Item, Result, Table};
use lcdctl_host::input;
use lcdctl_picture as picture;

use super::model::{Code, Content, Meter, Part};
use crate::template::{Compiled, Templates};

/// The size that a picture is kept at, by the memory that those before it have taken. The first is
/// twice the width of the widest display.
const KEPT_SIZES: [(usize, u32); 3] = [(2 << 20, 480), (4 << 20, 240), (usize::MAX, 96)];

const CONTENT_KEYS: [&str; 5] = ["text", "bar", "graph", "image", "qr"];
const SIZE_KEYS: [&str; 4] = ["columns", "rows", "min", "max"];
/// The options of a region that only the layout sets.
const RESERVED_OPTIONS: [&str; 3] = ["page", "bound", "unit"];
/// The layout passes these on only if they suit the display and the row.
const CONDITIONAL_OPTIONS: [&str; 3] = ["font", "align", "invert"];

fn region_keys() -> impl Iterator<Item = &'static str> {
    REGION_OPTIONS.into_iter().filter(|key| !RESERVED_OPTIONS.contains(key))
}

pub(super) fn keys() -> Vec<&'static str> {
    CONTENT_KEYS.into_iter().chain(SIZE_KEYS).chain(region_keys()).collect()
}

pub(super) fn font(table: &Table) -> Result<Option<Lettering>> {
    let names = FontName::names().into_iter().chain([BIG_FONT, FIXED_FONT]);
    let choices: Vec<_> = names.map(|name| (name, Lettering::named(name))).collect();
    Ok(table.choice("font", &choices)?.flatten())
}

fn usual_options() -> Options {
    let usual = [("overflow", Overflow::Scroll.value()), ("whole-figures", Value::Flag(true))];
    usual.map(|(key, value)| (key.to_owned(), value)).into()
}

/// Those of `keys` that are present. A word may have spaces around it.
pub(super) fn trimmed_options(table: &Table, keys: &[&str]) -> Result<Options> {
    let mut options = table.options(keys)?;
    for value in options.values_mut() {
        if let Value::Text(word) = value {
            *word = word.trim().to_owned();
        }
    }
    Ok(options)
}

fn region_options(table: &Table) -> Result<Options> {
    let mut options = usual_options();
    options.insert("frame".to_owned(), Value::Flag(table.get("bar").is_some()));

    let keys: Vec<&str> = region_keys().filter(|key| !CONDITIONAL_OPTIONS.contains(key)).collect();
    options.extend(trimmed_options(table, &keys)?);
    Style::check(&options)
        .map_err(|refusal| table.error_about(refusal.option.as_deref(), &refusal))?;
    Ok(options)
}

pub(super) struct Reader<'a> {
    pub templates: &'a mut Templates,
    pub folder: &'a Path,
    pub warnings: Vec<FileError>,
    pub picture_bytes: usize,
}

impl Reader<'_> {
    fn code(
        &mut self,
        item: &Item,
        compile: fn(&mut Templates, &str) -> anyhow::Result<Compiled>,
    ) -> Result<Code> {
        let compiled = compile(self.templates, item.text()?).map_err(|error| item.error(error))?;
        self.warnings.extend(compiled.warning.iter().map(|warning| item.error(warning)));
        Ok(Code { compiled, line: item.line() })
    }

    fn template(&mut self, item: &Item) -> Result<Code> {
        self.code(item, Templates::text)
    }

    pub fn condition(&mut self, item: &Item) -> Result<Code> {
        self.code(item, Templates::condition)
    }

    fn meter(&mut self, table: &Table, item: &Item) -> Result<Meter> {
        let min = table.number("min", -1e15..=1e15)?.unwrap_or(0.0);
        let max = table.number("max", -1e15..=1e15)?.unwrap_or(100.0);
        if min >= max {
            let message = format!("min is {min} and max is {max}; make max the greater");
            return Err(table.item.error(message));
        }

        Ok(Meter { expression: self.code(item, Templates::level)?, min, max })
    }

    fn image(&mut self, item: &Item) -> Result<Content> {
        let failed = |error| item.error(format!("{error:#}"));
        let path = self.folder.join(item.text()?);
        let bytes = input::bytes(&path, picture::MAX_FILE_BYTES).map_err(failed)?;
        let whole = picture::decode(&bytes).map_err(failed)?;

        let kept = KEPT_SIZES.iter().find(|(below, _)| self.picture_bytes < *below);
        let size = kept.map_or(1, |(_, size)| *size);
        let picture = picture::shrunk_to(whole.into(), size).into_rgba8();
        self.picture_bytes += picture.len();
        Ok(Content::Image { picture, is_literal: picture::is_one_bit_format(&bytes) })
    }

    pub fn part(&mut self, item: &Item, row: usize) -> Result<Part> {
        if !item.is_table() {
            return Ok(Part {
                content: Content::Text(self.template(item)?),
                row,
                line: item.line(),
                columns: None,
                rows: None,
                font: None,
                align: None,
                invert: false,
                options: usual_options(),
                is_plain: true,
            });
        }

        let table = item.table(&keys())?;
        let content = match table.one_of(&CONTENT_KEYS)? {
            ("text", item) => Content::Text(self.template(item)?),
            ("bar", item) => Content::Bar(self.meter(&table, item)?),
            ("graph", item) => Content::Graph(self.meter(&table, item)?),
            ("image", item) => self.image(item)?,
            (_, item) => Content::Qr(self.template(item)?),
        };
        if !matches!(content, Content::Bar(_) | Content::Graph(_)) {
            table.forbid(&["min", "max"], "this is for a bar or a graph")?;
        }

        Ok(Part {
            content,
            row,
            line: item.line(),
            columns: table.integer("columns", 1..=256)?,
            rows: table.integer("rows", 1..=256)?,
            font: font(&table)?,
            align: table.word("align")?,
            invert: table.flag("invert")?.unwrap_or(false),
            options: region_options(&table)?,
            is_plain: false,
        })
    }
}
