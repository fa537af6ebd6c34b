//! From the bytes of a file to its TOML.

use toml::de::{DeTable, DeValue};

use crate::encoding;
use crate::error::{FileError, Result, line_at};
use crate::item::Item;

pub const MAX_FILE_BYTES: usize = 1 << 20;
/// DOS editors end a file with this.
const CTRL_Z: char = '\x1a';

/// The text of a file, in UTF-8 and with plain line ends.
pub struct Source(String);

pub struct Document<'a> {
    source: &'a str,
    /// Names the tables that take a key, for a key that stands in the wrong one.
    tables_with_key: fn(&str) -> Vec<&'static str>,
    root: DeValue<'a>,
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
            FileError {
                line: Some(line_at(&converted, offset)),
                message: format!(
                    "the byte {:#04x} is not UTF-8, so the file is in a legacy code page; save it as UTF-8",
                    converted[offset]
                ),
            }
        })?;

        let text = text.trim_start_matches('\u{feff}').trim_end_matches(CTRL_Z);
        Ok(Self(text.replace("\r\n", "\n").replace('\r', "\n")))
    }

    /// It does not quote the line, since that may be a command with a password in it.
    fn syntax_error(&self, error: &toml::de::Error) -> FileError {
        let cause = error.message().trim_end().replace('\n', ", ");
        let Some((before, after)) =
            error.span().and_then(|span| self.0.split_at_checked(span.start))
        else {
            return FileError::in_whole_file(format!("{cause}; {}", syntax_remedy(&cause, "", "")));
        };

        let start_of_line = before.rsplit('\n').next().unwrap_or_default();
        let line = format!("{start_of_line}{}", after.lines().next().unwrap_or_default());
        let column = start_of_line.chars().count() + 1;
        FileError {
            line: Some(line_at(self.0.as_bytes(), before.len())),
            message: format!(
                "{cause} at column {column}; {}",
                syntax_remedy(&cause, &line, start_of_line)
            ),
        }
    }

    pub fn parse(&self) -> Result<Document<'_>> {
        let table = DeTable::parse(&self.0).map_err(|error| self.syntax_error(&error))?;
        let root = DeValue::Table(table.into_inner());
        Ok(Document { source: &self.0, tables_with_key: |_| Vec::new(), root })
    }
}

impl Document<'_> {
    /// Lets an error say in which tables a misplaced key belongs.
    #[must_use]
    pub fn with_schema(self, tables_with_key: fn(&str) -> Vec<&'static str>) -> Self {
        Self { tables_with_key, ..self }
    }

    pub fn root(&self) -> Item<'_> {
        Item::root(self.source, self.tables_with_key, &self.root)
    }
}
