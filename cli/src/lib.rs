//! The parts of `lcdctl`. This crate is not published: [`Args`] is public only so that the
//! manual pages and completions can be made from it.

mod command_line;
mod commands;
mod fonts;
mod lines;
mod own_message;
mod progress;
mod secrets;
mod sheet;
mod stage;
mod table;

use std::process::ExitCode;

use clap::Parser;
use lcdbus::Bus;
use lcdctl_host::{environment, is_broken_pipe, remark};

const WHERE: &str = "Which display";

/// Puts text, meters, images and menus on an LCD through lcdbusd
///
/// The regions screen, line0, line1, ... are there from the start, and shared by all users.
/// It exits with 1 when a call fails, and with 2 for a bad command line.
#[derive(Debug, Parser)]
#[command(name = "lcdctl", version)]
pub struct Args {
    /// Use the system bus (the default)
    #[arg(long, global = true, help_heading = WHERE, conflicts_with_all = ["session", "address"])]
    system: bool,

    /// Use the session bus
    #[arg(long, global = true, help_heading = WHERE, conflicts_with = "address")]
    session: bool,

    /// Use the bus at this address [default: $LCDBUS_ADDRESS, if that is set]
    #[arg(long, global = true, help_heading = WHERE)]
    address: Option<String>,

    /// The display [default: $LCDBUS_DISPLAY, or else main or the only one]
    #[arg(long, global = true, help_heading = WHERE, value_name = "NAME")]
    display: Option<String>,

    #[command(subcommand)]
    command: commands::Command,
}

fn execute(args: Args) -> anyhow::Result<()> {
    let bus = match args.address {
        Some(address) => Bus::Address(address),
        None if args.session => Bus::Session,
        None if args.system => Bus::System,
        None => environment::get(environment::ADDRESS).map_or(Bus::System, Bus::Address),
    };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(args.command.run(&commands::Destination { bus, display: args.display }))
}

/// An end that needs no more said than its exit status.
#[derive(Debug)]
struct ExitWith(u8);

impl std::fmt::Display for ExitWith {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "exit status {}", self.0)
    }
}

impl std::error::Error for ExitWith {}

pub fn run() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().collect();
    let args = command_line::parse(&arguments).unwrap_or_else(|error| error.exit());
    match execute(args) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has had enough, as in `lcdctl keys | head -1`.
        Err(error) if is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => match error.downcast_ref() {
            Some(ExitWith(status)) => ExitCode::from(*status),
            None => {
                remark(format_args!("{error:#}"));
                ExitCode::FAILURE
            }
        },
    }
}
