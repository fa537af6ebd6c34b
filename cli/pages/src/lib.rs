//! Status pages from a file.
//!
//! `file` reads the pages, and `template` turns their texts into what shows. `engine` fits them to a
//! display and says what to send, with no I/O. `live` does the I/O: it takes each source and each of
//! the `readings` when it is needed, and keeps the daemon up to date.

mod engine;
mod file;
mod live;
pub mod readings;
mod template;

pub use file::PageFile;
pub use live::{Display, Drawn, Store, preview, print_once, run, source_paths};
pub use template::{Compiled, Templates};
