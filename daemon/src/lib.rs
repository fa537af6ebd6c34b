//! `lcdbusd`: joins the content and the driver of each display to D-Bus, the configuration and
//! systemd. It is not published; what is public is for `main`, the manual pages, the tests and the
//! benchmark.

mod api;
mod args;
pub mod config;
pub mod diagnose;
mod display;
mod error;
mod folders;
mod font_files;
mod hours;
mod inputs;
mod keys;
mod logging;
mod memory;
mod night;
mod readiness;
mod service;
pub mod setup;
mod simulate;
mod timeline;

pub use api::Bus;
pub use args::Args;
pub use display::{Display, DisplayEvent};
pub use error::DaemonError;
pub use font_files::FontFiles;
pub use keys::Listener;
pub use service::halted;
pub use simulate::Emulated;
pub use timeline::Timeline;

use std::process::ExitCode;

pub fn run(args: &Args) -> ExitCode {
    #[cfg(target_env = "gnu")]
    memory::return_large_blocks();
    logging::start();

    let result = match &args.setup {
        Some(words) => setup::run(args, words),
        None => service::run(args).map(|()| ExitCode::SUCCESS),
    };

    result.unwrap_or_else(|failure| {
        logging::last_words(&failure.to_string());
        failure.exit_code()
    })
}
