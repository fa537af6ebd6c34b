//! What a file of pages holds.

use std::path::PathBuf;
use std::time::Duration;

use image::RgbaImage;
use lcdbus_content::scene::Lettering;
use lcdbus_contract::{Align, Options, Value};
use lcdbus_files::FileError;
use lcdctl_host::shell::Command;

use crate::template::{Compiled, Templates};

pub struct PageFile {
    pub(crate) interval: Duration,
    pub(crate) sources: Vec<Source>,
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
    pub font: Option<Lettering>,
    /// Row by row, and from the left.
    pub parts: Vec<Part>,
}

impl Page {
    pub fn priority(&self) -> i64 {
        if let Some(Value::Integer(priority)) = self.options.get("priority") {
            *priority
        } else {
            0
        }
    }
}

pub struct Part {
    pub content: Content,
    /// Its row in the file, from 0.
    pub row: usize,
    /// The line of the file that it starts on.
    pub line: usize,
    pub columns: Option<u32>,
    pub rows: Option<u32>,
    /// These three are apart from `options`, since they depend on the display and the row.
    pub font: Option<Lettering>,
    pub align: Option<Align>,
    pub invert: bool,
    /// Its other options of a region, as the daemon takes them.
    pub options: Options,
    /// It is a text with no keys beside it.
    pub is_plain: bool,
}

pub enum Content {
    Text(Code),
    Bar(Meter),
    Graph(Meter),
    Image { picture: RgbaImage, is_literal: bool },
    Qr(Code),
}

pub struct Meter {
    pub expression: Code,
    pub min: f64,
    pub max: f64,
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
