//! Reads the keys of a part that say how it looks.

use lcdbus_content::scene::{Lettering, Style};
use lcdbus_contract::{
    BIG_FONT, Choice, FIXED_FONT, FontName, Options, Overflow, REGION_OPTIONS, Value,
};
use lcdbus_files::{Item, Result, Table};

use super::model::{Content, Extent, Manner, Part};

pub(super) const BODY_KEYS: [&str; 6] = ["text", "bar", "graph", "image", "qr", "stack"];
const OTHER_KEYS: [&str; 7] = ["icon", "when", "each", "columns", "rows", "min", "max"];
/// The options of a region that only the layout sets.
const RESERVED_OPTIONS: [&str; 3] = ["page", "bound", "unit"];
/// The layout passes these on only if they suit the display and the row.
const CONDITIONAL_OPTIONS: [&str; 3] = ["font", "align", "invert"];

fn region_keys() -> impl Iterator<Item = &'static str> {
    REGION_OPTIONS.into_iter().filter(|key| !RESERVED_OPTIONS.contains(key))
}

pub(super) fn keys() -> Vec<&'static str> {
    BODY_KEYS.into_iter().chain(OTHER_KEYS).chain(region_keys()).collect()
}

/// The keys that go to the daemon as they are.
pub(super) fn passed_keys() -> Vec<&'static str> {
    region_keys().filter(|key| !CONDITIONAL_OPTIONS.contains(key)).collect()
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

    options.extend(trimmed_options(table, &passed_keys())?);
    Style::check(&options)
        .map_err(|refusal| table.error_about(refusal.option.as_deref(), &refusal))?;
    Ok(options)
}

pub(super) fn extent(table: &Table) -> Result<Extent> {
    Ok(Extent {
        columns: table.integer("columns", 1..=256)?,
        rows: table.integer("rows", 1..=256)?,
    })
}

/// `outer` is that of the stack or page that it is in.
pub(super) fn manner(table: &Table, outer: &Manner) -> Result<Manner> {
    Ok(Manner {
        fonts: font(table)?.into_iter().chain(outer.fonts.iter().copied()).collect(),
        align: table.word("align")?.or(outer.align),
        invert: table.flag("invert")?.unwrap_or(outer.invert),
        is_title: outer.is_title,
    })
}

impl Part {
    pub(super) fn plain(content: Content, item: &Item, manner: &Manner) -> Self {
        Self {
            content,
            line: item.line(),
            extent: Extent::default(),
            manner: manner.clone(),
            options: usual_options(),
            is_plain: manner.align.is_none(),
        }
    }

    pub(super) fn with_keys(content: Content, table: &Table, manner: &Manner) -> Result<Self> {
        let mut options = region_options(table)?;
        if matches!(content, Content::Icon(_)) {
            options.insert("overflow".to_owned(), Overflow::Clip.value());
        }

        Ok(Self {
            content,
            line: table.item.line(),
            extent: extent(table)?,
            manner: manner.clone(),
            options,
            is_plain: false,
        })
    }
}
