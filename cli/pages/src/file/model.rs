//! What a file of pages holds.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use lcdbus_content::scene::Lettering;
use lcdbus_contract::{Align, Options, Value};
use lcdbus_files::FileError;
use lcdctl_host::shell::Command;

use crate::readings::{Locale, Picture};
use crate::template::{Compiled, Templates};

pub struct PageFile {
    /// What the log calls it.
    pub(crate) name: String,
    pub display: Option<String>,
    pub(crate) interval: Duration,
    pub(crate) locale: Option<Locale>,
    /// The paths of pictures start from here.
    pub(crate) folder: PathBuf,
    pub(crate) sources: Vec<Source>,
    pub(crate) value_names: Vec<String>,
    pub(crate) pages: Vec<Page>,
    pub(crate) templates: Templates,
    /// What is probably a mistake, but is no reason to show nothing.
    pub(crate) warnings: Vec<FileError>,
}

pub struct Page {
    pub name: String,
    pub when: Option<Code>,
    /// As the daemon takes them.
    pub options: Options,
    pub title: Option<Row>,
    pub rows: Vec<Row>,
    /// It shows if a list is missing and no other row is left, since that is not the same as empty.
    pub unknown: Option<Row>,
    /// Those of the title and the rows, which refer to them by their places here.
    pub parts: Vec<Part>,
    pub bindings: Vec<Binding>,
    /// It is an alarm that was given no priority, and so goes above every other page.
    pub is_raised: bool,
}

impl Page {
    pub fn priority(&self) -> i64 {
        if let Some(Value::Integer(priority)) = self.options.get("priority") {
            *priority
        } else {
            0
        }
    }

    pub fn has_graph(&self) -> bool {
        self.parts.iter().any(|part| matches!(part.content, Content::Graph(_)))
    }
}

/// What a key does while its page is on view.
#[derive(Clone, PartialEq)]
pub struct Binding {
    pub key: String,
    pub event: &'static str,
    pub command: Command,
    pub line: usize,
}

pub struct Row {
    /// The list that it is repeated for.
    pub each: Option<Code>,
    pub blocks: Vec<Block>,
}

/// What the file has in one pair of `{ }`, or as a plain text.
pub struct Block {
    pub when: Option<Code>,
    /// The place of a part that is an icon.
    pub icon: Option<usize>,
    pub body: Option<Body>,
}

pub enum Body {
    Part(usize),
    Stack(Vec<Row>, Extent),
}

/// The size that the file gives something, in cells.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Extent {
    pub columns: Option<u32>,
    pub rows: Option<u32>,
}

/// The options that depend on the display and the row. A stack passes them on to its parts.
#[derive(Clone, Default)]
pub struct Manner {
    /// Its own, and then those of its stacks and its page. The first that the display has counts.
    pub fonts: Vec<Lettering>,
    pub align: Option<Align>,
    pub invert: bool,
    pub is_title: bool,
}

pub struct Part {
    pub content: Content,
    /// The line of the file that it starts on.
    pub line: usize,
    pub extent: Extent,
    pub manner: Manner,
    /// Its other options of a region, as the daemon takes them.
    pub options: Options,
    /// It is a text with no keys beside it.
    pub is_plain: bool,
}

pub enum Content {
    Text(Code),
    Bar(Meter),
    Graph(Meter),
    Image(ImagePath),
    Qr(Code),
    Icon(Code),
}

pub enum ImagePath {
    /// It was read with the file.
    Fixed(Arc<Picture>),
    Template(Code),
}

pub struct Meter {
    pub expression: Code,
    pub min: End,
    pub max: End,
}

/// One end of a meter.
pub enum End {
    Number(f64),
    Expression(Code),
    /// It follows the history of a graph.
    Auto,
}

/// A template or an expression, with its line in the file.
pub struct Code {
    pub compiled: Compiled,
    pub line: usize,
}

#[derive(Clone, PartialEq)]
pub struct Source {
    pub name: String,
    pub origin: Origin,
    pub format: Format,
    pub interval: Duration,
    pub max_age: Option<Duration>,
}

#[derive(Clone, PartialEq)]
pub enum Origin {
    File(PathBuf),
    Command { command: Command, timeout: Duration, ok_status: OkStatus },
    Follow(Command),
}

/// What a shell exits with when it cannot run or find a program.
const NOT_STARTED: [i32; 2] = [126, 127];

/// The exit statuses with which the output of a command counts.
#[derive(Clone, PartialEq)]
pub enum OkStatus {
    Any,
    OneOf(Vec<i32>),
}

impl OkStatus {
    pub fn has(&self, status: i32) -> bool {
        match self {
            Self::Any => !NOT_STARTED.contains(&status),
            Self::OneOf(statuses) => statuses.contains(&status),
        }
    }

    /// The list that also has `status`.
    pub fn with(&self, status: i32) -> Vec<i32> {
        match self {
            Self::Any => vec![status],
            Self::OneOf(statuses) => [statuses, &[status][..]].concat(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    TextOrNumber,
    Text,
    Json,
    JsonLines,
    Lines,
    Keys,
}
