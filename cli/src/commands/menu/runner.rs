//! `menu run`: keeps the items of a file in the menu, and tells each what the user does.

use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result, bail};
use lcdbus::menu::EventKind;
use lcdbus::{Display, ErrorKind};
use lcdbus_files::FileError;
use lcdbus_files::menu::LooseRoute;
use lcdctl_host::is_passing;
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::{JoinSet, LocalSet};

use super::context::parent;
use super::file::{self, MenuFile};
use super::worker::{Listing, Pool, Worker};

struct Runner<'a> {
    lcd: &'a Display,
    file: &'a Path,
    workers: Vec<Rc<Worker>>,
}

/// A route may lead to an item of another program, if that is there already.
async fn check_routes(lcd: &Display, file: &Path, routes: &[LooseRoute]) -> Result<()> {
    for route in routes {
        match lcd.menu_item(&route.target).await {
            Err(error) if error.kind() == ErrorKind::UnknownMenuItem => {
                bail!(route.error.in_file(file))
            }
            found => drop(found?),
        }
    }
    Ok(())
}

impl Runner<'_> {
    async fn define_all(&self) -> Result<()> {
        for worker in &self.workers {
            match worker.define().await {
                Err(error) if !is_passing(&error) => {
                    let line = Some(worker.entry.line);
                    bail!(FileError { line, message: error.to_string() }.in_file(self.file));
                }
                defined => defined?,
            }
        }

        let items = self.lcd.menu_items().await?;
        for worker in &self.workers {
            let own = items.iter().find(|item| item.path == worker.entry.path);
            if let Some(own) = own {
                worker.adopt(own);
            }
        }

        let listing = Listing::new(items.into());
        self.workers.iter().for_each(|worker| worker.refresh(&listing));
        Ok(())
    }

    fn workers_in<'a>(&'a self, list: &'a str) -> impl Iterator<Item = &'a Rc<Worker>> {
        self.workers.iter().filter(move |worker| parent(&worker.entry.path) == list)
    }

    fn refresh(&self, list: &str) {
        let listing = Listing::default();
        self.workers_in(list).for_each(|worker| worker.refresh(&listing));
    }

    async fn serve(&self) -> Result<()> {
        let mut events = self.lcd.menu_events().await?;
        let mut restarts = self.lcd.restarts().await?;
        // The top level has no event for being entered, so each move is looked at for its sake.
        let mut moves = self.lcd.changes_of(&["Menu"]).await?;
        let fills_top = self.workers_in("").any(|worker| worker.entry.is_filled_by_commands());
        let mut was_open = false;

        self.define_all().await?;
        let mut tasks = JoinSet::new();
        for worker in &self.workers {
            tasks.spawn_local(worker.clone().work());
        }

        loop {
            tokio::select! {
                // An opening that has come to light late must not undo what was entered since.
                biased;
                Some(()) = moves.next(), if fills_top => {
                    let is_open = self.lcd.proxy().menu().await.is_ok_and(|path| !path.is_empty());
                    if is_open && !was_open {
                        self.refresh("");
                    }
                    was_open = is_open;
                }
                event = events.next() => {
                    let event = event.context("the bus has gone away")?;
                    match event.kind {
                        EventKind::Enter => self.refresh(&event.path),
                        _ => self.workers.iter().for_each(|worker| worker.hear(&event)),
                    }
                }
                Some(()) = restarts.next() => match self.define_all().await {
                    // It has gone again, and its return is the next restart.
                    Err(error) if error.downcast_ref().is_some_and(is_passing) => {}
                    defined => defined?,
                },
            }
        }
    }
}

pub async fn run(lcd: &Display, file: &Path) -> Result<()> {
    let MenuFile { entries, loose_routes } = file::read(file)?;
    check_routes(lcd, file, &loose_routes).await?;

    let pool = Pool::new(lcd, &entries);
    let workers = entries.into_iter().map(|entry| Worker::new(pool.clone(), entry)).collect();
    let runner = Runner { lcd, file, workers };

    // The commands end with the tasks, and those with this set.
    let tasks = LocalSet::new();
    let mut terminations = signal(SignalKind::terminate())?;
    let mut interrupts = signal(SignalKind::interrupt())?;
    tokio::select! {
        failed = tasks.run_until(runner.serve()) => failed,
        _ = terminations.recv() => Ok(()),
        _ = interrupts.recv() => Ok(()),
    }
}
