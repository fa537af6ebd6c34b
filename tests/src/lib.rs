//! Runs the real programs on a bus of their own, and reads the emulator's glass.

mod bench;
pub mod broker;
pub mod gallery;
mod lcdproc;
pub mod load;
mod process;

pub use bench::{Bench, Bus, Frame, display};
pub use lcdproc::{LcdprocClient, LcdprocServer};
pub use process::{PATIENCE, Process, eventually, program, repository};
