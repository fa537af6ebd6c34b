//! Gets frames onto a panel, and keeps them there through whatever happens to it.
//!
//! `docs/architecture.md` shows how the layers fit together.

pub mod catalogue;
pub mod clock;
mod controller;
pub mod counters;
pub mod devices;
mod signals;
mod transport;
pub mod wiring;
pub mod writer;
