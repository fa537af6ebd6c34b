//! `menu run`: keeps the items of some files in one menu, and tells each what the user does.

use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use lcdbus::menu::EventKind;
use lcdbus::{Display, ErrorKind};
use lcdctl_host::{is_passing, remark};
use tokio::sync::Semaphore;
use tokio::task::JoinSet;

use super::context::parent;
use super::file::MenuFile;
use super::worker::{COMMANDS_AT_ONCE, Listing, Pool, Worker};
use crate::commands::file_set::{Current, fail_with};

/// How often a reload that waits for a command looks whether that has ended.
const IDLE_CHECK_INTERVAL: Duration = Duration::from_millis(100);

struct Runner {
    lcd: Display,
    files: Vec<Arc<MenuFile>>,
    /// Those of the files that the display has taken, in the order of the menu.
    workers: Vec<Rc<Worker>>,
    /// The commands end with these.
    tasks: JoinSet<()>,
}

fn is_daemon_away(error: &anyhow::Error) -> bool {
    error.downcast_ref().is_some_and(is_passing)
}

fn are_alike(old: &[Arc<MenuFile>], new: &[Arc<MenuFile>]) -> bool {
    let is_like = |(old, new): (&Arc<MenuFile>, &Arc<MenuFile>)| {
        let mut entries = old.entries.iter().zip(&new.entries);
        old.path == new.path
            && old.entries.len() == new.entries.len()
            && entries.all(|(old, new)| old.is_like(new))
    };
    old.len() == new.len() && old.iter().zip(new).all(is_like)
}

impl Runner {
    /// A route may lead to an item of another file, or of another program if that is there already.
    async fn check_routes(&self, file: &MenuFile) -> Result<()> {
        for route in &file.loose_routes {
            if self.files.iter().any(|other| other.has(&route.target)) {
                continue;
            }
            match self.lcd.menu_item(&route.target).await {
                Err(error) if error.kind() == ErrorKind::UnknownMenuItem => {
                    bail!(route.error.in_file(&file.path))
                }
                found => drop(found?),
            }
        }
        Ok(())
    }

    /// Takes their items out of the menu, but for a submenu that has items of others.
    async fn remove(&self, workers: &[Rc<Worker>]) -> lcdbus::Result {
        let mut items = self.lcd.menu_items().await?;
        let user = Some(nix::unistd::geteuid().as_raw());

        for path in workers.iter().rev().map(|worker| &worker.entry.path) {
            let is_own = items.iter().any(|item| item.path == *path && item.owner == user);
            let is_needed = items.iter().any(|item| parent(&item.path) == path)
                || self.workers.iter().any(|kept| kept.entry.path == *path);
            if !is_own || is_needed {
                continue;
            }

            match self.lcd.remove_menu_item(path).await {
                Err(error) if is_passing(&error) => return Err(error),
                // One that the configuration declares is refused, and stays.
                Ok(()) | Err(_) => items.retain(|item| item.path != *path),
            }
        }
        Ok(())
    }

    /// Defines all items of a file, or none.
    async fn add(&mut self, file: &MenuFile, workers: Vec<Rc<Worker>>) -> Result<()> {
        self.check_routes(file).await?;
        for (count, worker) in workers.iter().enumerate() {
            match worker.define().await {
                Err(error) if !is_passing(&error) => {
                    self.remove(&workers[..count]).await?;
                    return Err(file.error_at(&worker.entry, error.to_string()));
                }
                defined => defined?,
            }
        }

        self.workers.extend(workers);
        Ok(())
    }

    /// Makes the menu anew, since its order is that of the definitions. Returns what is wrong with
    /// the files that are left out.
    async fn rebuild(&mut self) -> Result<Vec<anyhow::Error>> {
        self.tasks.shutdown().await;
        let earlier = std::mem::take(&mut self.workers);
        if let Err(error) = self.remove(&earlier).await {
            self.workers = earlier;
            return Err(error.into());
        }

        let turns = Rc::new(Semaphore::new(COMMANDS_AT_ONCE));
        let mut taken: Vec<Arc<MenuFile>> = Vec::new();
        let mut errors = Vec::new();
        for file in self.files.clone() {
            let pool = Pool::new(&self.lcd, &file, turns.clone());
            let workers: Vec<_> =
                file.entries.iter().map(|entry| Worker::new(pool.clone(), entry.clone())).collect();
            for worker in &workers {
                earlier.iter().for_each(|old| worker.inherit(old));
            }

            let added = match taken.iter().try_for_each(|other| file.check_beside(other)) {
                Ok(()) => self.add(&file, workers).await,
                clash => clash,
            };
            match added {
                Ok(()) => taken.push(file),
                Err(error) if is_daemon_away(&error) => return Err(error),
                Err(error) => errors.push(error),
            }
        }

        self.fill_all().await?;
        for worker in &self.workers {
            self.tasks.spawn_local(worker.clone().work());
        }
        Ok(errors)
    }

    /// After a restart of the daemon.
    async fn define_again(&self) -> Result<()> {
        for worker in &self.workers {
            let defined = worker.define().await;
            defined.with_context(|| format!("the display refuses {:?}", worker.entry.path))?;
        }
        self.fill_all().await
    }

    async fn fill_all(&self) -> Result<()> {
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

    /// Gives false if it must wait, for a command of the user's or for the daemon.
    async fn reload(&mut self, files: &mut Current<MenuFile>) -> Result<bool> {
        if self.workers.iter().any(|worker| worker.is_acting()) {
            return Ok(false);
        }

        self.files = files.borrow_and_update().clone();
        match self.rebuild().await {
            Ok(errors) => errors.iter().for_each(|error| remark(format_args!("{error:#}"))),
            Err(error) if is_daemon_away(&error) => return Ok(false),
            Err(error) => return Err(error),
        }
        Ok(true)
    }

    fn has_all_items(&self) -> bool {
        self.workers.len() == self.files.iter().map(|file| file.entries.len()).sum::<usize>()
    }

    async fn serve(&mut self, mut files: Current<MenuFile>) -> Result<()> {
        let mut events = self.lcd.menu_events().await?;
        let mut restarts = self.lcd.restarts().await?;
        // The top level has no event for being entered, so each move is looked at for its sake.
        let mut moves = self.lcd.changes_of(&["Menu"]).await?;
        let mut was_open = false;
        let mut must_reload = false;

        self.files = files.borrow_and_update().clone();
        let errors = self.rebuild().await?;
        if errors.len() == self.files.len() {
            return fail_with(errors);
        }
        errors.iter().for_each(|error| remark(format_args!("{error:#}")));

        loop {
            let fills_top = self.workers_in("").any(|worker| worker.entry.is_filled_by_commands());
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
                Some(()) = restarts.next() => match self.define_again().await {
                    // It has gone again, and its return is the next restart.
                    Err(error) if is_daemon_away(&error) => {}
                    defined => defined?,
                },
                Ok(()) = files.changed() => {
                    must_reload |= !self.has_all_items() || !are_alike(&self.files, &files.borrow());
                }
                () = tokio::time::sleep(IDLE_CHECK_INTERVAL), if must_reload => {
                    must_reload = !self.reload(&mut files).await?;
                }
            }
        }
    }
}

/// Keeps whichever `files` there are in the menu of one display.
pub async fn run(lcd: Display, files: Current<MenuFile>) -> Result<()> {
    let mut runner = Runner { lcd, files: Vec::new(), workers: Vec::new(), tasks: JoinSet::new() };
    runner.serve(files).await
}
