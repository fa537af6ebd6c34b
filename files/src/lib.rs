//! Reads the files that people write: the configuration, and the files of `lcdctl`.
//!
//! A file may be saved by any editor. Each error has its line, and says what would be accepted.

mod document;
pub mod drop_ins;
pub mod encoding;
mod error;
mod item;
pub mod menu;
pub mod spelling;
mod table;

pub use document::{Document, MAX_FILE_BYTES, Source};
pub use error::{FileError, Result, printable};
pub use item::Item;
pub use table::Table;
