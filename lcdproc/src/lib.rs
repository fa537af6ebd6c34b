//! The parts of `lcdbus-lcdproc`. This crate is not published: [`Args`] is public only so that the
//! manual page can be made from it.
//!
//! `protocol` reads what the clients say into the `model`, and `draw` turns a screen into text, all
//! with no I/O. `connections` serves the sockets, and `link` keeps the daemon up to date.

mod connections;
mod draw;
mod link;
mod model;
mod panel;
mod protocol;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::io::{self, Write};
use std::net::SocketAddr;
use std::process::ExitCode;
use std::rc::Rc;
use std::time::Duration;

use clap::Parser;
use lcdbus::{Bus, Display};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::Notify;
use tokio::task::LocalSet;
use tokio::time::Instant;

use panel::{Backlight, Panel};
use protocol::{Charset, Server};

/// Serves the clients of LCDproc on a display of lcdbusd, in place of LCDd
///
/// The protocol has no authentication: whoever can connect can draw, hear the keys, and add to the
/// menu. A socket that systemd hands over is used in place of --listen.
#[derive(Debug, Parser)]
#[command(name = "lcdbus-lcdproc", version)]
pub struct Args {
    /// Use the system bus (the default)
    #[arg(long, conflicts_with_all = ["session", "address"])]
    system: bool,

    /// Use the session bus
    #[arg(long, conflicts_with = "address")]
    session: bool,

    /// Use the bus at this address
    #[arg(long)]
    address: Option<String>,

    /// The display [default: main, or the only one]
    #[arg(long, value_name = "NAME")]
    display: Option<String>,

    /// Where clients connect
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:13666")]
    listen: SocketAddr,

    /// Who decides on the backlight [default: open; on where nothing shows without it]
    #[arg(long)]
    backlight: Option<Backlight>,

    /// What the bytes of a line mean if it is not UTF-8
    #[arg(long, value_name = "NAME", value_enum, default_value_t, ignore_case = true)]
    charset: Charset,
}

/// What the tasks share. No borrow of `server` lasts across an `await`.
struct Shared {
    server: RefCell<Server>,
    /// There may be something new for the daemon.
    changed: Notify,
    started: Instant,
}

impl Shared {
    fn now(&self) -> Duration {
        self.started.elapsed()
    }

    fn change<T>(&self, change: impl FnOnce(&mut Server, Duration) -> T) -> T {
        self.changed.notify_one();
        change(&mut self.server.borrow_mut(), self.now())
    }
}

fn remark(text: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "lcdbus-lcdproc: {text}");
}

async fn serve(args: Args) -> anyhow::Result<()> {
    let mut terminated = signal(SignalKind::terminate())?;
    let bus = match args.address {
        Some(address) => Bus::Address(address),
        None if args.session => Bus::Session,
        None => Bus::System,
    };

    let listeners = connections::listen(args.listen)?;
    let lcd = Display::connect_to(&bus, args.display.as_deref()).await?;
    let server = Server::new(Panel::of(&lcd.status().await?, args.backlight), args.charset);
    let shared =
        Rc::new(Shared { server: server.into(), changed: Notify::new(), started: Instant::now() });
    let link = link::Link::open(&lcd).await?;

    for listener in listeners {
        remark(format_args!("listening on {}", listener.local_addr()?));
        tokio::task::spawn_local(connections::accept(listener, shared.clone()));
    }

    tokio::select! {
        ended = link.run(&lcd, &shared, args.backlight) => ended,
        _ = terminated.recv() => Ok(()),
        interrupted = tokio::signal::ctrl_c() => Ok(interrupted?),
    }
}

pub fn run() -> ExitCode {
    let args = Args::parse();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    match runtime.map_err(Into::into).and_then(|it| LocalSet::new().block_on(&it, serve(args))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            remark(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
