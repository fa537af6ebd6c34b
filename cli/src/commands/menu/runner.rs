//! `menu run`: keeps the items of a file in the menu, and runs their commands.

use std::cell::{Cell, RefCell};
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use lcdbus::menu::{Event, EventKind, Item, Listed, Value};
use lcdbus::{Display, MessageOptions};
use tokio::sync::Notify;
use tokio::task::{JoinSet, LocalSet};

use super::file::{self, Entry};
use super::values::{self, printable};
use crate::remark;
use crate::shell::CommandError;
use crate::stage::is_passing;

const VALUE_PATIENCE: Duration = Duration::from_secs(10);
const FAILURE_SHOWS_FOR: Duration = Duration::from_secs(5);
const MAX_COMPLAINT_CHARACTERS: usize = 120;

/// An item has one command running at most. What is asked of it meanwhile is done once afterwards.
struct Worker {
    lcd: Display,
    entry: Entry,
    wanted: Notify,
    wants_command: Cell<bool>,
    /// The latest value that held, to go back to after a failure or a restart of the daemon.
    good_value: RefCell<Option<Value>>,
}

fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(parent, _)| parent)
}

/// The item's own path and value, and the values of the others in its menu.
fn environment(own: &Listed, items: &[Listed]) -> Vec<(String, String)> {
    let of_sibling = |item: &Listed| {
        let name = item.path.rsplit('/').next()?.to_ascii_uppercase();
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        Some((format!("LCDBUS_ITEM_{name}"), item.value.as_ref()?.to_string()))
    };
    let is_sibling =
        |item: &&Listed| item.owner == own.owner && parent(&item.path) == parent(&own.path);
    let value = own.value.as_ref().map(Value::to_string).unwrap_or_default();
    let own = [("LCDBUS_PATH".to_owned(), own.path.clone()), ("LCDBUS_VALUE".to_owned(), value)];
    items.iter().filter(is_sibling).filter_map(of_sibling).chain(own).collect()
}

impl Worker {
    async fn define(&self) -> lcdbus::Result {
        let item = self.entry.item.clone();
        let value = self.good_value.borrow().clone();
        let item = value.into_iter().fold(item, |item, value| item.with("value", value));
        self.lcd.define_menu_item(&self.entry.path, item).await
    }

    async fn set(&self, value: Value) -> Result<()> {
        let item = Item::new("").with("value", value.clone());
        self.lcd.define_menu_item(&self.entry.path, item).await?;
        self.good_value.replace(Some(value));
        Ok(())
    }

    async fn run_command(&self, own: &Listed, items: &[Listed]) -> Result<()> {
        let failure = match &self.entry.command {
            Some(command) => command.run(&environment(own, items), Duration::MAX).await.failure,
            None => None,
        };
        let Some(failure) = failure else {
            self.good_value.replace(own.value.clone());
            return Ok(());
        };

        let reason = reason(failure, own, items);
        remark(format_args!("{}: the command failed: {}", own.path, printable(&reason)));
        let text = format!("{} failed\n{reason}", own.label);
        let options = MessageOptions::new();
        self.lcd.show_message(&text, Some(FAILURE_SHOWS_FOR), &options.tag("menu-run")).await?;

        let good_value = self.good_value.borrow().clone();
        match good_value {
            Some(value) if !self.wants_command.get() => self.set(value).await,
            _ => Ok(()),
        }
    }

    async fn fill_value(&self, own: &Listed, items: &[Listed]) -> Result<()> {
        let Some(command) = &self.entry.value_command else { return Ok(()) };
        let ended = command.run(&environment(own, items), VALUE_PATIENCE).await;
        let line = ended.output.lines().next().unwrap_or_default().trim();

        // Many programs that print a state, such as `systemctl is-active`, fail for some states.
        if let Some(failure) = ended.failure
            && line.is_empty()
        {
            bail!("the value-command failed: {}", reason(failure, own, items));
        }

        // What the user has committed meanwhile is newer.
        if self.wants_command.get() {
            return Ok(());
        }

        let filled = async { self.set(values::parse(&self.entry.kind, line)?).await };
        filled.await.context("the output of the value-command is no use")
    }

    async fn run_due_commands(&self) -> Result<()> {
        let runs_command = self.wants_command.take();
        let items = self.lcd.menu_items().await?;
        // After a removal, another user's item could have taken the path.
        let user = Some(nix::unistd::geteuid().as_raw());
        let own = items.iter().find(|item| item.path == self.entry.path && item.owner == user);
        let own = own.context("the item has been removed")?;
        if runs_command {
            self.run_command(own, &items).await?;
        }
        self.fill_value(own, &items).await
    }

    async fn work(self: Rc<Self>) {
        loop {
            self.wanted.notified().await;
            if let Err(error) = self.run_due_commands().await {
                remark(format_args!("{}: {}", self.entry.path, printable(&format!("{error:#}"))));
            }
        }
    }

    fn refresh(&self) {
        if self.entry.value_command.is_some() {
            self.wanted.notify_one();
        }
    }

    fn hear(&self, event: &Event) {
        match event.kind {
            EventKind::Activate | EventKind::Commit if event.path == self.entry.path => {
                self.wants_command.set(true);
                self.wanted.notify_one();
            }
            EventKind::Enter if event.path == parent(&self.entry.path) => self.refresh(),
            _ => {}
        }
    }
}

/// A command that was given a secret may repeat it, so only its status is passed on.
fn reason(failure: CommandError, own: &Listed, items: &[Listed]) -> String {
    let had_secret =
        items.iter().any(|item| item.is_secret() && parent(&item.path) == parent(&own.path));
    let reason = match failure.complaint {
        Some(complaint) if !had_secret => complaint,
        _ => failure.status,
    };
    reason.chars().take(MAX_COMPLAINT_CHARACTERS).collect()
}

async fn define_all(lcd: &Display, file: &Path, workers: &[Rc<Worker>]) -> Result<()> {
    for worker in workers {
        let place = || format!("{}:{}", printable(&file.display()), worker.entry.line);
        worker.define().await.with_context(place)?;
    }

    for item in lcd.menu_items().await? {
        if let Some(worker) = workers.iter().find(|worker| worker.entry.path == item.path) {
            worker.good_value.replace(item.value);
            worker.refresh();
        }
    }
    Ok(())
}

async fn serve(lcd: &Display, file: &Path, workers: &[Rc<Worker>]) -> Result<()> {
    let mut events = lcd.menu_events().await?;
    let mut restarts = lcd.restarts().await?;
    let mut moves = lcd.changes_of(&["Menu"]).await?;
    let mut was_open = false;
    // The top level has no event for being entered, so each move is looked at for their sake.
    let is_filled_at_top = |worker: &&Rc<Worker>| {
        worker.entry.value_command.is_some() && !worker.entry.path.contains('/')
    };

    let at_top: Vec<_> = workers.iter().filter(is_filled_at_top).collect();
    define_all(lcd, file, workers).await?;
    let mut tasks = JoinSet::new();
    for worker in workers {
        tasks.spawn_local(worker.clone().work());
    }

    loop {
        tokio::select! {
            event = events.next() => {
                let event = event.context("the bus has gone away")?;
                workers.iter().for_each(|worker| worker.hear(&event));
            }
            Some(()) = restarts.next() => match define_all(lcd, file, workers).await {
                // It has gone again, and its return is the next restart.
                Err(error) if error.downcast_ref().is_some_and(is_passing) => {}
                defined => defined?,
            },
            Some(()) = moves.next(), if !at_top.is_empty() => {
                let is_open = lcd.status().await.is_ok_and(|status| !status.menu.is_empty());
                if is_open && !was_open {
                    at_top.iter().for_each(|worker| worker.refresh());
                }
                was_open = is_open;
            }
            interrupted = tokio::signal::ctrl_c() => return Ok(interrupted?),
        }
    }
}

pub async fn run(lcd: &Display, file: &Path) -> Result<()> {
    let worker = |entry| {
        Rc::new(Worker {
            lcd: lcd.clone(),
            entry,
            wanted: Notify::new(),
            wants_command: Cell::new(false),
            good_value: RefCell::new(None),
        })
    };

    let workers: Vec<_> = file::read(file)?.into_iter().map(worker).collect();
    LocalSet::new().run_until(serve(lcd, file, &workers)).await
}
