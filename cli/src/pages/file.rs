//! The file of `page run`.

use std::path::Path;
use std::time::Duration;

use anyhow::anyhow;
use image::RgbaImage;
use lcdbus::{Align, Lighting, Overflow, PageOptions, RegionOptions};
use lcdbus_files::{self as files, FileError, Item, MAX_FILE_BYTES, Result, Table};

use super::layout::FontSize;
use super::source::{Format, Origin, Source};
use super::{Store, Templates};
use crate::shell::Command;
use crate::{input, picture};

const DEFAULT_INTERVAL: f64 = 5.0;
const MAX_PAGES: usize = 16;
const MAX_SOURCES: usize = 32;
const MAX_PARTS: usize = 128;
const MAX_PARTS_IN_ROW: usize = 8;
const MAX_NAME_BYTES: usize = 48;
/// Pictures are kept at no more than twice the width of the widest display.
const KEPT_IMAGE_SIZE: u32 = 480;

const PAGE_KEYS: [&str; 6] = ["rows", "when", "priority", "dwell-ms", "backlight", "font"];
const SOURCE_KEYS: [&str; 5] = ["file", "command", "follow", "interval", "json"];
const CONTENT_KEYS: [&str; 5] = ["text", "bar", "graph", "image", "qr"];
const PART_KEYS: [&str; 14] = [
    "columns",
    "rows",
    "min",
    "max",
    "font",
    "align",
    "overflow",
    "scroll-ms",
    "blink",
    "invert",
    "frame",
    "stretch",
    "layer",
    "ttl-ms",
];

/// A template or an expression, with its line in the file.
pub struct Code {
    pub source: String,
    pub line: usize,
}

pub struct Meter {
    pub expression: Code,
    pub min: f64,
    pub max: f64,
}

pub enum Content {
    Text(Code),
    Bar(Meter),
    Graph(Meter),
    Image { picture: RgbaImage, is_literal: bool },
    Qr(Code),
}

pub struct Part {
    pub content: Content,
    pub columns: Option<u32>,
    pub rows: Option<u32>,
    /// These three are apart from `options`, since they depend on the display and the row.
    pub font: Option<String>,
    pub align: Option<Align>,
    pub invert: bool,
    pub options: RegionOptions,
    /// It is a text with no keys beside it.
    pub is_plain: bool,
}

pub struct Page {
    pub name: String,
    pub when: Option<Code>,
    pub options: PageOptions,
    pub font: Option<String>,
    pub rows: Vec<Vec<Part>>,
}

pub struct PageFile {
    pub(super) interval: Duration,
    pub(super) sources: Vec<Source>,
    pub(super) pages: Vec<Page>,
    pub(super) templates: Templates,
    pub(super) names_undervoltage: bool,
}

fn interval(table: &Table, default: f64) -> Result<Duration> {
    Ok(Duration::from_secs_f64(table.number("interval", 0.2..=86_400.0)?.unwrap_or(default)))
}

fn milliseconds(table: &Table, key: &str, min: u32) -> Result<Option<Duration>> {
    Ok(table.integer(key, min..=u32::MAX)?.map(|time| Duration::from_millis(time.into())))
}

fn whole_number(table: &Table, key: &str) -> Result<i64> {
    let Some(item) = table.get(key) else { return Ok(0) };
    match item.value()? {
        lcdbus_contract::Value::Integer(number) => Ok(number),
        _ => Err(item.must_be("a whole number")),
    }
}

fn font(table: &Table) -> Result<Option<String>> {
    let Some(item) = table.get("font") else { return Ok(None) };
    let names = FontSize::names();
    let choices: Vec<(&str, &str)> =
        names.iter().map(|name| (name.as_str(), name.as_str())).collect();
    Ok(Some(item.choice(&choices)?.to_owned()))
}

/// The one of `keys` that the table has.
fn one_of<'t, 'a>(
    table: &'t Table<'a>,
    keys: &[&'static str],
) -> Result<(&'static str, &'t Item<'a>)> {
    let present: Vec<_> = keys.iter().filter_map(|key| Some((*key, table.get(key)?))).collect();
    match present[..] {
        [only] => Ok(only),
        _ => Err(table.item.error(format!("it needs exactly one of {}", keys.join(", ")))),
    }
}

fn source(name: &str, item: &Item, folder: &Path, default_interval: Duration) -> Result<Source> {
    let is_word = name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if !is_word || !name.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
        return Err(item.error("a template cannot spell this name; use letters, digits and _"));
    }
    if Templates::reading_names().any(|reading| reading == name) {
        return Err(item.error("a reading has this name; choose another"));
    }

    let table = item.table(&SOURCE_KEYS)?;
    let origin = match one_of(&table, &SOURCE_KEYS[..3])? {
        ("file", path) => Origin::File(folder.join(path.text()?)),
        ("command", command) => Origin::Command(Command::read(command)?),
        (_, command) => Origin::Follow(Command::read(command)?),
    };
    Ok(Source {
        name: name.to_owned(),
        origin,
        format: if table.flag("json")? == Some(true) { Format::Json } else { Format::Text },
        interval: interval(&table, default_interval.as_secs_f64())?,
    })
}

fn region_options(table: &Table) -> Result<RegionOptions> {
    let overflows = [
        ("scroll", Overflow::Scroll),
        ("clip", Overflow::Clip),
        ("wrap", Overflow::Wrap),
        ("ellipsis", Overflow::Ellipsis),
    ];
    let mut options = RegionOptions::new()
        .overflow(table.choice("overflow", &overflows)?.unwrap_or(Overflow::Scroll))
        .blink(table.flag("blink")?.unwrap_or(false))
        .frame(table.flag("frame")?.unwrap_or(table.get("bar").is_some()))
        .stretch(table.flag("stretch")?.unwrap_or(false))
        .layer(whole_number(table, "layer")?)
        .ttl(milliseconds(table, "ttl-ms", 0)?.unwrap_or_default());

    if let Some(step) = milliseconds(table, "scroll-ms", 50)? {
        options = options.scroll(step);
    }
    Ok(options)
}

struct Reader<'a> {
    templates: &'a Templates,
    folder: &'a Path,
    parts: usize,
}

impl Reader<'_> {
    fn template(&self, item: &Item) -> Result<Code> {
        self.templates.check(item.text()?).map_err(|error| item.error(error))?;
        Ok(Code { source: item.text()?.to_owned(), line: item.line() })
    }

    fn expression(&self, item: &Item) -> Result<Code> {
        self.templates.check_expression(item.text()?).map_err(|error| item.error(error))?;
        Ok(Code { source: item.text()?.to_owned(), line: item.line() })
    }

    fn meter(&self, table: &Table, item: &Item) -> Result<Meter> {
        let min = table.number("min", -1e15..=1e15)?.unwrap_or(0.0);
        let max = table.number("max", -1e15..=1e15)?.unwrap_or(100.0);
        if min >= max {
            return Err(table
                .item
                .error(format!("min is {min} and max is {max}; make max the greater")));
        }
        self.templates.check_number(item.text()?).map_err(|error| item.error(error))?;
        Ok(Meter { expression: self.expression(item)?, min, max })
    }

    fn image(&self, item: &Item) -> Result<Content> {
        let failed = |error| item.error(format!("{error:#}"));
        let bytes = input::bytes(&self.folder.join(item.text()?), picture::MAX_FILE_BYTES)
            .map_err(failed)?;
        let picture =
            picture::shrunk_to(picture::decode(&bytes).map_err(failed)?.into(), KEPT_IMAGE_SIZE);
        Ok(Content::Image {
            picture: picture.into_rgba8(),
            is_literal: picture::is_one_bit_format(&bytes),
        })
    }

    fn part(&mut self, item: &Item) -> Result<Part> {
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return Err(item.error(format!("a file may have {MAX_PARTS} parts; leave some out")));
        }

        if !item.is_table() {
            let content = Content::Text(self.template(item)?);
            let options = RegionOptions::new().overflow(Overflow::Scroll);
            return Ok(Part {
                content,
                columns: None,
                rows: None,
                font: None,
                align: None,
                invert: false,
                options,
                is_plain: true,
            });
        }

        let table = item.table(&[&CONTENT_KEYS[..], &PART_KEYS].concat())?;
        let content = match one_of(&table, &CONTENT_KEYS)? {
            ("text", item) => Content::Text(self.template(item)?),
            ("bar", item) => Content::Bar(self.meter(&table, item)?),
            ("graph", item) => Content::Graph(self.meter(&table, item)?),
            ("image", item) => self.image(item)?,
            (_, item) => Content::Qr(self.template(item)?),
        };
        if !matches!(content, Content::Bar(_) | Content::Graph(_)) {
            table.forbid(&["min", "max"], "this is for a bar or a graph")?;
        }

        let aligns = [
            ("left", Align::Left),
            ("center", Align::Center),
            ("right", Align::Right),
            ("split", Align::Split),
        ];
        Ok(Part {
            content,
            columns: table.integer("columns", 1..=256)?,
            rows: table.integer("rows", 1..=256)?,
            font: font(&table)?,
            align: table.choice("align", &aligns)?,
            invert: table.flag("invert")?.unwrap_or(false),
            options: region_options(&table)?,
            is_plain: false,
        })
    }

    fn row(&mut self, item: &Item) -> Result<Vec<Part>> {
        let items = if item.is_list() { item.list()? } else { vec![item.clone()] };
        if !(1..=MAX_PARTS_IN_ROW).contains(&items.len()) {
            return Err(item.error(format!(
                "a row has 1 to {MAX_PARTS_IN_ROW} parts; for a blank one, write \"\""
            )));
        }
        items.iter().map(|item| self.part(item)).collect()
    }

    fn page(&mut self, name: &str, item: &Item) -> Result<Page> {
        if name.is_empty()
            || name == "*"
            || name.len() > MAX_NAME_BYTES
            || name.contains(char::is_control)
        {
            return Err(item.error(format!(
                "this is not a name for a page; use 1 to {MAX_NAME_BYTES} letters"
            )));
        }
        if !item.is_table() {
            return Err(item.error("a page needs a name; write [page.home] in place of [page]"));
        }

        let table = item.table(&PAGE_KEYS)?;
        let lightings = [
            ("on", Lighting::On),
            ("off", Lighting::Off),
            ("blink", Lighting::Blink),
            ("flash", Lighting::Flash),
        ];
        let mut options = PageOptions::new()
            .priority(whole_number(&table, "priority")?)
            .backlight(table.choice("backlight", &lightings)?.unwrap_or_default());
        if let Some(dwell) = milliseconds(&table, "dwell-ms", 100)? {
            options = options.dwell(dwell);
        }

        Ok(Page {
            name: name.to_owned(),
            when: table.get("when").map(|item| self.expression(item)).transpose()?,
            options,
            font: font(&table)?,
            rows: table
                .require("rows")?
                .list()?
                .iter()
                .map(|row| self.row(row))
                .collect::<Result<_>>()?,
        })
    }
}

fn tables_with_key(key: &str) -> Vec<&'static str> {
    let tables: [(&str, &[&str]); 4] = [
        ("[page.NAME]", &PAGE_KEYS),
        ("[source.NAME]", &SOURCE_KEYS),
        ("the top of the file", &["interval"]),
        ("a part of a row, in { }", &[&CONTENT_KEYS[..], &PART_KEYS].concat()),
    ];
    tables.into_iter().filter(|(_, keys)| keys.contains(&key)).map(|(table, _)| table).collect()
}

fn limited<'a>(table: &Table<'a>, key: &str, max: usize) -> Result<Vec<(&'a str, Item<'a>)>> {
    let entries = table.entries(key)?;
    match entries.get(max) {
        Some((_, item)) => {
            Err(item.error(format!("a file may have {max} of these; leave some out")))
        }
        None => Ok(entries),
    }
}

impl PageFile {
    /// Paths in it start from `folder`. Its templates take their values from `store`.
    pub fn parse(bytes: &[u8], folder: &Path, store: &Store) -> Result<Self> {
        let text = files::Source::decode(bytes)?;
        let document = text.parse()?.with_schema(tables_with_key);
        let root = document.root().table(&["interval", "page", "source"])?;
        let interval = interval(&root, DEFAULT_INTERVAL)?;

        let sources = limited(&root, "source", MAX_SOURCES)?;
        let sources: Vec<Source> = sources
            .iter()
            .map(|(name, item)| source(name, item, folder, interval))
            .collect::<Result<_>>()?;
        let templates =
            Templates::new(store, sources.iter().map(|source| source.name.clone()).collect());

        let mut reader = Reader { templates: &templates, folder, parts: 0 };
        let pages = limited(&root, "page", MAX_PAGES)?;
        let pages: Vec<Page> =
            pages.iter().map(|(name, item)| reader.page(name, item)).collect::<Result<_>>()?;
        if pages.is_empty() {
            return Err(FileError::in_whole_file(
                "it has no pages; add a table such as [page.home]",
            ));
        }
        let names_undervoltage = files::encoding::decode(bytes).contains("undervoltage");
        Ok(Self { interval, sources, pages, templates, names_undervoltage })
    }

    pub fn read(path: &Path, store: &Store) -> anyhow::Result<Self> {
        let bytes = input::bytes(path, MAX_FILE_BYTES)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::parse(&bytes, folder, store).map_err(|error| anyhow!(error.in_file(path)))
    }
}
