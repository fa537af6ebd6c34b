//! Runs the real programs on a bus of their own, and reads the emulator's glass.

mod bench;
mod process;

pub use bench::{Bench, Bus, Frame, display};
pub use process::{Process, eventually, program, repository};
