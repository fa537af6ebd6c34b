//! What is wrong with a file, and where.

use std::path::{Path, PathBuf};

pub type Result<T = ()> = std::result::Result<T, FileError>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError {
    /// Where several files are read as one, this is the one that has the mistake.
    pub file: Option<PathBuf>,
    pub line: Option<usize>,
    pub message: String,
}

impl FileError {
    pub fn in_whole_file(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into() }
    }

    pub fn at_line(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::in_whole_file(message) }
    }

    #[must_use]
    pub fn of(self, file: &Path) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }

    /// The error as compilers and editors write it: `FILE:LINE: message`. The file is `path`, unless
    /// the error has one of its own.
    pub fn in_file(&self, path: &Path) -> String {
        let line = self.line.map_or(String::new(), |line| format!(":{line}"));
        format!("{}{line}: {}", printable(self.file.as_deref().unwrap_or(path)), self.message)
    }
}

/// A path that cannot act on a terminal or a log.
pub fn printable(path: &Path) -> String {
    path.to_string_lossy().escape_debug().to_string()
}

/// The number of the line that holds the byte at `offset`, counted from 1.
pub(crate) fn line_at(bytes: &[u8], offset: usize) -> usize {
    bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count() + 1
}
