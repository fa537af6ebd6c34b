//! Status pages from a file.
//!
//! `file` reads the pages, and `layout` fits them to a display. `template` turns their texts into
//! what shows, with values from `store`, which takes each reading and source when it is needed.
//! `board` sends what has changed, and `runner` decides when all that happens.

mod board;
mod file;
mod layout;
mod runner;
mod schedule;
mod slot;
mod source;
mod store;
mod template;

pub use file::PageFile;
pub use runner::run;
pub use store::Store;
pub use template::Templates;
