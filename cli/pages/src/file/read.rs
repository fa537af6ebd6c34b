//! Reads a whole file, and its `page` tables.

use std::path::Path;
use std::time::Duration;

use anyhow::anyhow;
use lcdbus_content::scene::{Lettering, Page as DaemonPage};
use lcdbus_contract::PAGE_OPTIONS;
use lcdbus_files::{self as files, FileError, Item, MAX_FILE_BYTES, Result, Table};
use lcdctl_host::{input, remark};

use super::model::{Manner, Page, PageFile, Source};
use super::{alarms, bindings, content, part, rows, source, values};
use crate::readings::Locale;
use crate::template::Templates;

const DEFAULT_INTERVAL: Duration = Duration::from_secs(5);
const MAX_PAGES: usize = 16;
const MAX_SOURCES: usize = 32;
const MAX_VALUES: usize = 64;
/// It leaves room for the numbers of further pages and of regions.
const MAX_NAME_BYTES: usize = 48;

/// The options of a page that a file may set.
fn option_keys() -> Vec<&'static str> {
    PAGE_OPTIONS.into_iter().filter(|key| *key != "bound").collect()
}

fn page_keys() -> Vec<&'static str> {
    [&["rows", "title", "when", "on", "font"][..], &option_keys()].concat()
}

fn tables_with_key(key: &str) -> Vec<&'static str> {
    let tables: [(&str, &[&str]); 4] = [
        ("[page.NAME]", &page_keys()),
        ("[source.NAME]", &source::KEYS),
        ("the top of the file", &["display", "interval", "locale"]),
        ("a part of a row, in { }", &part::keys()),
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

fn page(reader: &mut rows::Reader, name: &str, item: &Item) -> Result<Page> {
    let is_name = (1..=MAX_NAME_BYTES).contains(&name.len()) && !name.contains(char::is_control);
    if !is_name || name == "*" {
        return Err(
            item.error(format!("this is not a name for a page; use 1 to {MAX_NAME_BYTES} letters"))
        );
    }
    if !item.is_table() {
        return Err(item.error("a page needs a name; write [page.home] in place of [page]"));
    }

    let table = item.table(&page_keys())?;
    let options = part::trimmed_options(&table, &option_keys())?;
    DaemonPage::check(name, &options)
        .map_err(|refusal| table.error_about(refusal.option.as_deref(), &refusal))?;

    let of_rows = Manner { fonts: Vec::from_iter(part::font(&table)?), ..Manner::default() };
    let mut of_title = Manner { is_title: true, ..of_rows.clone() };
    of_title.fonts.retain(|&font| font != Lettering::Big);

    let mut page = Page {
        name: name.to_owned(),
        when: reader.content.when(&table)?,
        options,
        title: table.get("title").map(|title| reader.row(title, &of_title)).transpose()?,
        rows: reader.rows(table.require("rows")?, &of_rows)?,
        unknown: None,
        parts: Vec::new(),
        bindings: bindings::read(&table)?,
        is_raised: false,
    };

    // A page that would take over keeps quiet, as it does when its `when` is missing.
    if !page.is_alarm() && page.priority() <= 0 {
        page.unknown = Some(reader.unknown(item, &of_rows)?);
    }
    page.parts = std::mem::take(&mut reader.parts);
    Ok(page)
}

fn locale(root: &Table) -> Result<Option<Locale>> {
    let Some(item) = root.get("locale") else { return Ok(None) };
    Locale::named(item.text()?).map(Some).map_err(|error| item.error(error))
}

impl PageFile {
    /// Paths in it start from `folder`.
    pub fn parse(bytes: &[u8], folder: &Path) -> Result<Self> {
        let file = Self::parse_draft(bytes, folder)?;
        if file.pages.is_empty() {
            let message = "it has no pages; add a table such as [page.home]";
            return Err(FileError::in_whole_file(message));
        }
        Ok(file)
    }

    fn parse_draft(bytes: &[u8], folder: &Path) -> Result<Self> {
        let text = files::Source::decode(bytes)?;
        let document = text.parse()?.with_schema(tables_with_key);
        let root = document
            .root()
            .table(&["display", "interval", "locale", "page", "source", "values"])?;
        let interval = source::interval(&root)?.unwrap_or(DEFAULT_INTERVAL);

        let mut sources: Vec<Source> = Vec::new();
        for (name, item) in limited(&root, "source", MAX_SOURCES)? {
            sources.push(source::read(name, &item, folder, interval)?);
        }

        let mut templates =
            Templates::new(sources.iter().map(|source| source.name.clone()).collect());
        let values = limited(&root, "values", MAX_VALUES)?;
        let warnings = values::define(&values, &mut templates)?;

        let mut reader =
            rows::Reader::new(content::Reader { templates: &mut templates, folder, warnings });
        let mut pages = Vec::new();
        let items = limited(&root, "page", MAX_PAGES)?;
        for (name, item) in &items {
            pages.push(page(&mut reader, name, item)?);
        }

        alarms::raise(&mut pages);
        let mut warnings = reader.content.warnings;
        for (page, (_, item)) in pages.iter().zip(&items) {
            warnings.extend(alarms::hidden(page, &pages).map(|warning| item.error(warning)));
        }

        Ok(Self {
            name: "the pages".to_owned(),
            display: root.text("display")?.map(|name| name.trim().to_owned()),
            interval,
            locale: locale(&root)?,
            folder: folder.to_owned(),
            sources,
            value_names: values.iter().map(|(name, _)| (*name).to_owned()).collect(),
            pages,
            templates,
            warnings,
        })
    }

    /// For further texts that know the sources of the file.
    pub fn templates(&mut self) -> &mut Templates {
        &mut self.templates
    }

    pub fn read(path: &Path) -> anyhow::Result<Self> {
        Self::read_with(path, Self::parse)
    }

    /// The same for a file that need not have pages yet.
    pub fn read_draft(path: &Path) -> anyhow::Result<Self> {
        Self::read_with(path, Self::parse_draft)
    }

    /// It logs any warnings.
    fn read_with(path: &Path, parse: fn(&[u8], &Path) -> Result<Self>) -> anyhow::Result<Self> {
        let bytes = input::bytes(path, MAX_FILE_BYTES)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let file = parse(&bytes, folder).map_err(|error| anyhow!(error.in_file(path)))?;

        for warning in &file.warnings {
            remark(format_args!("warning: {}", warning.in_file(path)));
        }
        Ok(Self { name: files::printable(path), ..file })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistake_has_its_remedy_and_gives_no_command_away() {
        for (text, remedy) in [
            (r#"page.a.rows = ["{{ disk("/").percent }}"]"#, "use single ones"),
            ("[source.a]\ncommand = \"curl -H \"Bearer secret\" here\"", "use single ones"),
            ("[source.a]\ncommand = curl secret", "strings in quotes"),
            ("source.a = { file = 'a', max-age = '5m' }", "a number of seconds"),
            ("[page.a]\n[page.a]", "rename or remove one"),
            ("[page.Living room]", "needs quotes"),
            ("page.a.rows = ['a'\n'b']", "put a comma"),
            ("page.a.rows = [{ icon = 'termometer' }]", "the nearest is \"thermometer\""),
            (
                "page.a.rows = [{ icon = \"{{ 'play' if cpu else 'puase' }}\" }]",
                "the nearest is \"pause\"",
            ),
            ("page.a.rows = [['a', { each = 'disks', text = 'b' }]]", "stack = [[ONE, OTHER]]"),
            ("page.a.rows = ['{{ item }}']", "each"),
            ("page.a.rows = [{ bar = 'cpu', max = 'auto' }]", "give a number or an expression"),
            ("page.a.rows = [{ stack = ['a'], blink = true }]", "give it to the parts in it"),
            ("values = { a = 'b', b = 1 }", "above"),
            ("values.a = 1\nsource.a.command = 'secret'", "rename one of them"),
            ("values.a = '2030-01-31'", "a date with no quotes"),
            ("values.a = 'Living room'", "quotes of its own"),
            ("locale = 'German'", "as in \"en_GB\""),
            ("source.a = { command = 'secret', interval = 60, max-age = 3 }", "only every 60 s"),
        ] {
            let message = PageFile::parse(text.as_bytes(), Path::new("")).err().unwrap().message;
            assert!(message.contains(remedy) && !message.contains("secret"), "{text}: {message}");
        }
    }
}
