//! `menu run`: keeps the items of some files in one menu, and tells each what the user does.

use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use lcdbus::menu::{Event, EventKind};
use lcdbus::{Bus, Display, ErrorKind};
use lcdctl_host::{is_passing, remark};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, sleep_until};

use super::context::parent;
use super::file::MenuFile;
use super::worker::{Listing, Pool, Shared, Worker};
use crate::commands::file_set::{Current, fail_with};

/// How often an `info` item is read again while its list shows.
const INFO_INTERVAL: Duration = Duration::from_secs(2);
/// How often something that waits for a command looks whether that has ended.
const IDLE_CHECK_INTERVAL: Duration = Duration::from_millis(100);

struct Runner {
    lcd: Display,
    shared: Rc<Shared>,
    /// The path of the list that shows. `None` while the menu is closed.
    open_list: Option<String>,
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

        let mut taken: Vec<Arc<MenuFile>> = Vec::new();
        let mut errors = Vec::new();
        for file in self.files.clone() {
            let pool = Pool::new(&self.shared, &file);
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

    fn infos_on_view(&self) -> impl Iterator<Item = &Rc<Worker>> {
        let on_view = self.open_list.iter().flat_map(|list| self.workers_in(list));
        on_view.filter(|worker| worker.entry.kind == "info" && worker.entry.is_filled_by_commands())
    }

    /// Following the selection costs a call for each step, so it is done only where it matters.
    fn follows_selection(&self) -> bool {
        let matters =
            |worker: &Rc<Worker>| worker.entry.is_filled_by_commands() || worker.has_secret();
        self.workers.iter().any(matters)
    }

    /// The top level has no events, so the selection must tell when it is entered and left.
    async fn follow_selection(&mut self) {
        let selection = self.lcd.proxy().menu().await.unwrap_or_default();
        let list = (!selection.is_empty()).then(|| parent(&selection).to_owned());

        match (&self.open_list, &list) {
            (None, Some(_)) => self.refresh(""),
            (Some(_), None) => self.workers.iter().for_each(|worker| worker.abandon()),
            _ => {}
        }
        self.open_list = list;
    }

    /// A secret stays for as long as a command of its list may need it.
    async fn forget_secrets(&self) {
        for worker in self.workers.iter().filter(|worker| worker.is_abandoned()) {
            if !self.workers_in(parent(&worker.entry.path)).any(|other| other.is_acting()) {
                worker.forget_secret().await;
            }
        }
    }

    /// A key that is bound to an item enters no list, and closes the menu with its commit.
    async fn abandon_if_closed(&self) {
        let has_secrets = self.workers.iter().any(|worker| worker.has_secret());
        if has_secrets && self.lcd.proxy().menu().await.is_ok_and(|selection| selection.is_empty())
        {
            self.workers.iter().for_each(|worker| worker.abandon());
        }
    }

    async fn hear(&self, event: &Event) {
        match event.kind {
            EventKind::Enter => self.refresh(&event.path),
            EventKind::Leave => self.workers_in(&event.path).for_each(|worker| worker.abandon()),
            _ => self.workers.iter().for_each(|worker| worker.hear(event)),
        }

        if event.kind == EventKind::Commit {
            self.abandon_if_closed().await;
        }
    }

    fn is_acting(&self) -> bool {
        self.workers.iter().any(|worker| worker.is_acting())
    }

    /// Gives false if it must wait, for a command of the user's or for the daemon.
    async fn reload(&mut self, files: &mut Current<MenuFile>) -> Result<bool> {
        if self.is_acting() {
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
        let mut moves = self.lcd.changes_of(&["Menu"]).await?;
        let mut infos_due_at = Instant::now();
        let mut must_reload = false;

        self.files = files.borrow_and_update().clone();
        let errors = self.rebuild().await?;
        if errors.len() == self.files.len() {
            return fail_with(errors);
        }
        errors.iter().for_each(|error| remark(format_args!("{error:#}")));

        loop {
            let has_infos = self.infos_on_view().next().is_some();
            let must_forget = self.workers.iter().any(|worker| worker.is_abandoned());

            tokio::select! {
                // An opening that has come to light late must not undo what was entered since.
                biased;
                Some(()) = moves.next(), if self.follows_selection() => {
                    self.follow_selection().await;
                    if !has_infos {
                        infos_due_at = Instant::now() + INFO_INTERVAL;
                    }
                }
                event = events.next() => self.hear(&event.context("the bus has gone away")?).await,
                Some(()) = restarts.next() => match self.define_again().await {
                    // It has gone again, and its return is the next restart.
                    Err(error) if is_daemon_away(&error) => {}
                    defined => defined?,
                },
                Ok(()) = files.changed() => {
                    must_reload |= !self.has_all_items() || !are_alike(&self.files, &files.borrow());
                }
                () = sleep_until(infos_due_at), if has_infos => {
                    let listing = Listing::default();
                    self.infos_on_view().for_each(|worker| worker.refresh(&listing));
                    infos_due_at = Instant::now() + INFO_INTERVAL;
                }
                () = sleep(IDLE_CHECK_INTERVAL), if must_reload || must_forget => {
                    self.forget_secrets().await;
                    must_reload = must_reload && !self.reload(&mut files).await?;
                }
            }
        }
    }
}

/// Keeps whichever `files` there are in the menu of one display.
pub async fn run(bus: Bus, lcd: Display, files: Current<MenuFile>) -> Result<()> {
    let mut runner = Runner {
        shared: Shared::new(&bus, &lcd),
        lcd,
        open_list: None,
        files: Vec::new(),
        workers: Vec::new(),
        tasks: JoinSet::new(),
    };
    let result = runner.serve(files).await;

    // Not even the end of the bus is a reason to break an update off.
    while runner.is_acting() {
        sleep(IDLE_CHECK_INTERVAL).await;
    }
    result
}
