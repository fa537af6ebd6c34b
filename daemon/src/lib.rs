//! The parts of `lcdbusd`. This crate is not published: they are public only to its tests and
//! benchmark. `docs/architecture.md` shows how they fit together.

pub mod api;
pub mod args;
pub mod bitmap;
pub mod catalogue;
mod clock;
pub mod config;
mod controller;
pub mod counters;
pub mod display;
mod failure;
pub mod font;
pub mod frame;
pub mod keys;
pub mod lines;
mod logging;
pub mod render;
pub mod scene;
pub mod screen;
mod service;
mod simulate;
pub mod timeline;
mod wire;
pub mod wiring;
pub mod writer;

use std::process::ExitCode;

pub fn run(args: &args::Args) -> ExitCode {
    logging::start();
    match service::run(args) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            tracing::error!("{failure}");
            failure.exit_code()
        }
    }
}
