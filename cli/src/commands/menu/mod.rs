//! The commands for menus.

mod ask;
mod check;
mod choices;
mod context;
mod file;
mod flags;
mod runner;
mod values;
mod worker;

pub use ask::Ask;

use std::io::{Write, stdout};

use anyhow::{Result, bail};
use clap::{Args, Subcommand, ValueEnum};
use lcdbus::{Display, KeyEvent};

use super::Destination;
use super::file_set::{self, Paths};
use crate::table;
use values::printable;

#[derive(Debug, Subcommand)]
pub enum Menu {
    /// Make an item of your own, or change one and keep what is not given
    Define(Box<flags::Define>),
    /// Remove one of your items, with all that is below it; anyone's for root
    Remove { path: String },
    /// List every item
    List,
    /// Print the value of an item; a secret one only for its owner
    Get { path: String },
    /// Open the menu: at the top, in a submenu, or in the editor of a value
    Open {
        #[arg(default_value = "", hide_default_value = true)]
        path: String,
    },
    /// Close the menu, and cancel any edit
    Close,
    /// Print each event as a line: PATH EVENT VALUE
    Events {
        /// Exit after this many
        #[arg(long, value_name = "N")]
        count: Option<u64>,
    },
    /// Keep the items of files in the menu, and run their commands; SIGHUP reads them again
    ///
    /// menu-files.md in /usr/share/doc/lcdbus has the format.
    Run(Paths),
}

async fn list(lcd: &Display) -> Result<()> {
    let mut items = lcd.menu_items().await?;
    let paths: Vec<String> = items.iter().map(|item| item.path.clone()).collect();
    // Each item follows its parent, whenever it was defined.
    items.sort_by_cached_key(|item| {
        let is_above = |path: &str| {
            item.path
                .strip_prefix(path)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        (0..paths.len()).filter(|&index| is_above(&paths[index])).collect::<Vec<_>>()
    });

    let rows = items.into_iter().map(|item| {
        let value = match &item.value {
            Some(_) if item.is_unknown() => "--".to_owned(),
            _ if item.is_secret() => "(secret)".to_owned(),
            value => value.as_ref().map(printable).unwrap_or_default(),
        };
        let owner = item.owner.map_or("shared".to_owned(), |owner| owner.to_string());
        [printable(&item.path), item.kind, owner, printable(&item.label), value]
    });
    Ok(table::print(["PATH", "KIND", "OWNER", "LABEL", "VALUE"], rows)?)
}

async fn print_value(lcd: &Display, path: &str) -> Result<()> {
    let item = lcd.menu_item(path).await?;
    match &item.value {
        Some(_) if item.is_unknown() => bail!("the value of {path:?} is unknown; set it first"),
        Some(value) => Ok(writeln!(stdout(), "{}", printable(value))?),
        None if item.is_secret() => bail!("the value of {path:?} is secret; ask as its owner"),
        None => bail!("{path:?} is of kind {}, which has no value; name another", item.kind),
    }
}

async fn print_events(lcd: &Display, count: Option<u64>) -> Result<()> {
    let mut events = lcd.menu_events().await?;
    for _ in 0..count.unwrap_or(u64::MAX) {
        let Some(event) = events.next().await else { bail!("the bus has gone away") };
        let value = printable(&event.value);
        let gap = if value.is_empty() { "" } else { " " };
        writeln!(stdout(), "{} {}{gap}{value}", printable(&event.path), event.kind)?;
    }
    Ok(())
}

async fn run_files(paths: &Paths, destination: &Destination) -> Result<()> {
    let read = || paths.read("menu", file::read);
    if !paths.check {
        let work = |lcd, files| runner::run(destination.bus.clone(), lcd, files);
        return file_set::run(destination, read, work).await;
    }

    let mut results = read()?;
    check::mark_clashes(&mut results);
    check::warn_of_routes(&results);
    file_set::report(results)
}

impl Menu {
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let lcd = async || destination.connect().await;
        match self {
            Self::Define(define) => define.run(&lcd().await?).await,
            Self::Remove { path } => Ok(lcd().await?.remove_menu_item(&path).await?),
            Self::List => list(&lcd().await?).await,
            Self::Get { path } => print_value(&lcd().await?, &path).await,
            Self::Open { path } => Ok(lcd().await?.open_menu(&path).await?),
            Self::Close => Ok(lcd().await?.close_menu().await?),
            Self::Events { count } => print_events(&lcd().await?, count).await,
            Self::Run(paths) => run_files(&paths, destination).await,
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Event {
    Press,
    Release,
    Long,
    Double,
    Left,
    Right,
}

#[derive(Debug, Args)]
pub struct Press {
    /// A key of the configuration, or up, down, left, right, enter, back or menu
    key: String,
    /// Left and right are for an encoder [default: press and then release]
    event: Option<Event>,
}

impl Press {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let events: &[KeyEvent] = match self.event {
            None => &[KeyEvent::Press, KeyEvent::Release],
            Some(Event::Press) => &[KeyEvent::Press],
            Some(Event::Release) => &[KeyEvent::Release],
            Some(Event::Long) => &[KeyEvent::Long],
            Some(Event::Double) => &[KeyEvent::Double],
            Some(Event::Left) => &[KeyEvent::Left],
            Some(Event::Right) => &[KeyEvent::Right],
        };

        for &event in events {
            lcd.press_key(&self.key, event).await?;
        }
        Ok(())
    }
}
