//! The I/O of status pages: readings, sources, the clock and the daemon.

mod runner;
mod schedule;
mod send;
mod slot;
mod source;
mod store;

pub use runner::run;
pub use store::Store;
