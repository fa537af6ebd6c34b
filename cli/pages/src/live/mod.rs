//! The I/O of status pages: readings, sources, the clock and the daemon.

mod collection;
mod format;
mod happenings;
mod inbox;
mod keys;
mod once;
mod runner;
mod schedule;
mod send;
mod shelf;
mod slot;
mod source;
mod store;
mod stream;
mod units;

pub use once::{Display, Drawn, preview, print_once, source_paths};
pub use runner::run;
pub use store::Store;

#[cfg(test)]
pub(crate) fn json(text: &str) -> minijinja::Value {
    format::value(crate::file::Format::Json, text.as_bytes()).unwrap()
}
