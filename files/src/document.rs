//! From the bytes of a file to its TOML.

use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use crate::encoding;
use crate::error::{FileError, Result, line_at};
use crate::item::{Item, Layer};

pub const MAX_FILE_BYTES: usize = 1 << 20;
/// DOS editors end a file with this.
const CTRL_Z: char = '\x1a';

/// The text of a file, in UTF-8 and with plain line ends.
pub struct Source {
    text: String,
    /// It is known only where several files are read as one.
    path: Option<PathBuf>,
}

/// The TOML of one file, or of several that are merged key by key.
pub struct Document<'a> {
    /// Names the tables that take a key, for a key that stands in the wrong one.
    tables_with_key: fn(&str) -> Vec<&'static str>,
    first: (&'a Source, DeValue<'a>),
    later: Vec<(&'a Source, DeValue<'a>)>,
}

/// Whether a text in double quotes ends where one within it was meant to start, as in `"f("x")"`.
/// `before` is its line up to the mistake.
fn has_inner_quotes(before: &str) -> bool {
    let Some(text) = before.trim_end().strip_suffix('"') else { return false };
    let text = text.rsplit('"').next().unwrap_or_default().trim_end();

    let is_within_braces = text.rfind("{{").max(text.rfind("{%")) > text.rfind('}');
    let expects_more =
        text.ends_with(['(', '[', '=', '~', '-']) || text.ends_with(" in") || text.ends_with(" -H");
    is_within_braces || expects_more
}

fn syntax_remedy(message: &str, line: &str, before: &str) -> &'static str {
    let is_invisible = |character: char| {
        !character.is_ascii()
            && (character.is_whitespace() || "\u{200b}\u{feff}".contains(character))
    };

    if line.contains(['“', '”', '„', '‘', '’']) {
        "use straight quotes, not typographic ones"
    } else if line.contains(is_invisible) {
        "retype the line, which has an invisible character or a no-break space"
    } else if has_inner_quotes(before) {
        "within double quotes, use single ones, as in \"disk('/')\""
    } else if message.starts_with("duplicate key") {
        "this name is there already; rename or remove one of the two"
    } else if message.starts_with("missing comma") {
        "put a comma after the entry before this one"
    } else if message.starts_with("unclosed table") && line.trim_end().ends_with(']') {
        "a name with spaces or signs needs quotes, as in [page.'Living room']"
    } else {
        "the file must be TOML, with strings in quotes and a point in decimals"
    }
}

impl Source {
    /// Takes UTF-8 or UTF-16. A legacy code page is refused, since a wrong guess at it could change
    /// what a command does.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        if bytes.len() > MAX_FILE_BYTES {
            return Err(FileError::in_whole_file(
                "the file is larger than the limit of 1 MiB; check that it is the right one",
            ));
        }

        let converted = encoding::convert_file(bytes).ok_or_else(|| {
            FileError::in_whole_file(
                "the file is damaged, or in an encoding other than UTF-8 and UTF-16; save it as UTF-8",
            )
        })?;
        let text = str::from_utf8(&converted).map_err(|error| {
            let offset = error.valid_up_to();
            let message = format!(
                "the byte {:#04x} is not UTF-8, so the file is in a legacy code page; save it as UTF-8",
                converted[offset]
            );
            FileError::at_line(line_at(&converted, offset), message)
        })?;

        let text = text.trim_start_matches('\u{feff}').trim_end_matches(CTRL_Z);
        Ok(Self { text: text.replace("\r\n", "\n").replace('\r', "\n"), path: None })
    }

    /// The same for one of several files, so that each error names it.
    pub fn decode_file(path: &Path, bytes: &[u8]) -> Result<Self> {
        let source = Self::decode(bytes).map_err(|error| error.of(path))?;
        Ok(Self { path: Some(path.to_owned()), ..source })
    }

    fn error_at(&self, offset: usize, message: String) -> FileError {
        let line = line_at(self.text.as_bytes(), offset);
        FileError { file: self.path.clone(), line: Some(line), message }
    }

    fn layer<'a>(&'a self, value: &'a DeValue<'a>) -> Layer<'a> {
        Layer { text: &self.text, path: self.path.as_deref(), offset: 0, value }
    }

    /// It does not quote the line, since that may be a command with a password in it.
    fn syntax_error(&self, error: &toml::de::Error) -> FileError {
        let cause = error.message().trim_end().replace('\n', ", ");
        let Some((before, after)) =
            error.span().and_then(|span| self.text.split_at_checked(span.start))
        else {
            let message = format!("{cause}; {}", syntax_remedy(&cause, "", ""));
            return FileError { file: self.path.clone(), line: None, message };
        };

        let start_of_line = before.rsplit('\n').next().unwrap_or_default();
        let line = format!("{start_of_line}{}", after.lines().next().unwrap_or_default());
        let column = start_of_line.chars().count() + 1;
        let remedy = syntax_remedy(&cause, &line, start_of_line);
        self.error_at(before.len(), format!("{cause} at column {column}; {remedy}"))
    }

    fn toml(&self) -> Result<DeValue<'_>> {
        let table = DeTable::parse(&self.text).map_err(|error| self.syntax_error(&error))?;
        Ok(DeValue::Table(table.into_inner()))
    }

    pub fn parse(&self) -> Result<Document<'_>> {
        let first = (self, self.toml()?);
        Ok(Document { tables_with_key: |_| Vec::new(), first, later: Vec::new() })
    }
}

impl<'a> Document<'a> {
    /// Lets an error say in which tables a misplaced key belongs.
    #[must_use]
    pub fn with_schema(self, tables_with_key: fn(&str) -> Vec<&'static str>) -> Self {
        Self { tables_with_key, ..self }
    }

    /// Lays another file over it. Tables are merged, and any other value replaces the earlier one.
    pub fn merge(&mut self, later: &'a Source) -> Result {
        self.later.push((later, later.toml()?));
        Ok(())
    }

    pub fn root(&self) -> Item<'_> {
        let (source, value) = &self.first;
        let mut root = Item::root(source.layer(value), self.tables_with_key);
        for (source, value) in &self.later {
            root.cover_with(source.layer(value));
        }
        root
    }
}
