//! What is wrong with a file, and where.

use std::path::Path;

pub type Result<T = ()> = std::result::Result<T, FileError>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError {
    pub line: Option<usize>,
    pub message: String,
}

impl FileError {
    pub fn in_whole_file(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }

    /// The error as compilers and editors write it: `FILE:LINE: message`.
    pub fn in_file(&self, path: &Path) -> String {
        let path = path.display().to_string();
        let line = self.line.map_or(String::new(), |line| format!(":{line}"));
        format!("{}{line}: {}", path.escape_debug(), self.message)
    }
}

/// The number of the line that holds the byte at `offset`, counted from 1.
pub(crate) fn line_at(bytes: &[u8], offset: usize) -> usize {
    bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count() + 1
}
