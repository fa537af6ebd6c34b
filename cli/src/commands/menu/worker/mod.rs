//! Runs the commands of one item, one at a time, and gives the item their results.

mod acting;
mod filling;

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::rc::Rc;

use anyhow::{Context, Result};
use lcdbus::menu::{Event, EventKind, Item, Listed, Value};
use lcdbus::{Bus, Display};
use lcdctl_host::environment::{self, Variable};
use lcdctl_host::shell::Failure;
use tokio::sync::{Notify, OnceCell, Semaphore};

use super::context::{CommandContext, Scans, known_value};
use super::file::{Entry, MenuFile};
use super::values::printable;
use crate::remark;

/// Of the commands that give values and choices. Those that the user starts never wait for a turn.
const COMMANDS_AT_ONCE: usize = 8;
const MAX_COMPLAINT_CHARACTERS: usize = 120;

/// What the workers of a display have in common.
pub struct Shared {
    lcd: Display,
    environment: Vec<Variable>,
    turns: Semaphore,
    scans: RefCell<Scans>,
}

impl Shared {
    pub fn new(bus: &Bus, lcd: &Display) -> Rc<Self> {
        Rc::new(Self {
            lcd: lcd.clone(),
            environment: environment::of_display(bus, lcd),
            turns: Semaphore::new(COMMANDS_AT_ONCE),
            scans: RefCell::default(),
        })
    }
}

/// What the workers of a file have in common.
pub struct Pool {
    shared: Rc<Shared>,
    paths: HashSet<String>,
    /// What the log calls the file.
    file_name: String,
}

impl Pool {
    pub fn new(shared: &Rc<Shared>, file: &MenuFile) -> Rc<Self> {
        let paths = file.entries.iter().map(|entry| entry.path.clone()).collect();
        let file_name = lcdbus_files::printable(&file.path);
        Rc::new(Self { shared: shared.clone(), paths, file_name })
    }
}

/// The whole menu, fetched once for all the items that are filled together.
pub type Listing = Rc<OnceCell<Vec<Listed>>>;

pub struct Worker {
    pool: Rc<Pool>,
    pub entry: Entry,
    /// The user has activated or committed the item.
    chosen: Notify,
    is_chosen: Cell<bool>,
    /// It is an action, from its activation to the end of its command.
    is_busy: Cell<bool>,
    /// What the user has chosen is being done.
    is_answering: Cell<bool>,
    stale: Notify,
    /// Is there while the item waits to be filled.
    listing: RefCell<Option<Listing>>,
    /// The latest value that held, to go back to after a failure or a restart of the daemon.
    good_value: RefCell<Option<Value>>,
    is_secret: Cell<bool>,
    /// It has a secret, and the user has left its list.
    is_abandoned: Cell<bool>,
    /// It shows as busy while it is being filled.
    is_scanning: Cell<bool>,
    /// Its command has yet to hear of a value that has outlasted a reboot.
    is_new: Cell<bool>,
    /// Why it could not be filled the last time.
    trouble: RefCell<Option<String>>,
}

/// What the panel and the log may say of a failure. `exited` words an exit status.
fn reason(failure: Failure, context: &CommandContext, exited: impl Fn(i32) -> String) -> String {
    let reason = match failure {
        Failure::Exited { complaint: Some(line), .. } if !context.is_telltale(&line) => line,
        Failure::Exited { status, .. } => status.code().map_or_else(|| status.to_string(), exited),
        other => other.to_string(),
    };
    reason.chars().take(MAX_COMPLAINT_CHARACTERS).collect()
}

fn with_value(item: Item, value: Option<Value>) -> Item {
    match value {
        Some(value) => item.with("value", value).with("unknown", false),
        None => item.with("unknown", true),
    }
}

impl Worker {
    pub fn new(pool: Rc<Pool>, entry: Entry) -> Rc<Self> {
        Rc::new(Self {
            pool,
            entry,
            chosen: Notify::new(),
            is_chosen: Cell::new(false),
            is_busy: Cell::new(false),
            is_answering: Cell::new(false),
            stale: Notify::new(),
            listing: RefCell::new(None),
            good_value: RefCell::new(None),
            is_secret: Cell::new(false),
            is_abandoned: Cell::new(false),
            is_scanning: Cell::new(false),
            is_new: Cell::new(true),
            trouble: RefCell::new(None),
        })
    }

    /// Whether the user has chosen something that is not done yet.
    pub fn is_acting(&self) -> bool {
        self.is_chosen.get() || self.is_answering.get()
    }

    /// Goes on with the value that the same item had before a reload.
    pub fn inherit(&self, earlier: &Self) {
        if self.entry.is_like(&earlier.entry) && !earlier.is_secret.get() {
            self.good_value.replace(earlier.good_value.borrow().clone());
            self.is_new.set(earlier.is_new.get());
        }
    }

    fn lcd(&self) -> &Display {
        &self.pool.shared.lcd
    }

    fn log(&self, error: &anyhow::Error) {
        let Entry { path, line, .. } = &self.entry;
        remark(printable(&format!("{}:{line}: {path}: {error:#}", self.pool.file_name)));
    }

    async fn change(&self, item: Item) -> lcdbus::Result {
        self.lcd().define_menu_item(&self.entry.path, item).await
    }

    /// Defines the item, with the value that it had before any restart. A secret is not put back.
    pub async fn define(&self) -> lcdbus::Result {
        let mut item = self.entry.item.clone();
        let is_put_back = !self.is_secret.get() && self.entry.choices_command.is_none();
        if is_put_back && let Some(value) = self.good_value.borrow().clone() {
            item = with_value(item, Some(value));
        }
        if self.is_busy.get() {
            item = item.with("busy", true);
        }
        self.change(item).await
    }

    /// Notes what the daemon has made of the definition.
    pub fn adopt(&self, own: &Listed) {
        self.is_secret.set(own.is_secret());
        let earlier = self.good_value.take().or_else(|| self.entry.value.clone());
        self.good_value.replace(known_value(own).cloned().or(earlier));
        self.apply_kept(known_value(own));
    }

    /// After a removal, another user's item could have taken the path.
    async fn own_item(&self) -> Result<Listed> {
        let own = self.lcd().menu_item(&self.entry.path).await?;
        let user = nix::unistd::geteuid().as_raw();
        (own.owner == Some(user)).then_some(own).context("the item has been removed")
    }

    async fn context(&self, own: &Listed, listing: &Listing) -> Result<CommandContext> {
        let items = listing.get_or_try_init(|| self.lcd().menu_items()).await?;
        let Shared { environment, scans, .. } = &*self.pool.shared;

        let mut context = CommandContext::of(own, items, &self.pool.paths, &scans.borrow());
        context.environment.extend_from_slice(environment);
        Ok(context)
    }

    /// Sets the value together with the options of `item`.
    async fn set_with(&self, item: Item, value: Option<Value>) -> Result<()> {
        self.change(with_value(item, value.clone())).await?;
        self.good_value.replace(value);
        Ok(())
    }

    async fn set(&self, value: Option<Value>) -> Result<()> {
        self.set_with(Item::new(""), value).await
    }

    pub async fn work(self: Rc<Self>) {
        loop {
            // What the user chooses ends a command that would fill the item with something older.
            let result = tokio::select! {
                biased;
                () = self.chosen.notified() => {
                    self.is_answering.set(true);
                    let result = self.answer_user().await;
                    self.is_answering.set(false);
                    if self.entry.command.is_some() {
                        self.refresh(&Listing::default());
                    }
                    result
                }
                filled = self.fill() => filled,
            };

            if let Err(error) = result.and(self.end_scan().await) {
                self.log(&error);
            }
        }
    }

    /// Has its commands give it choices and a value.
    pub fn refresh(&self, listing: &Listing) {
        if self.entry.is_filled_by_commands() {
            self.listing.replace(Some(listing.clone()));
            self.stale.notify_one();
        }
    }

    pub fn hear(&self, event: &Event) {
        match event.kind {
            _ if event.path != self.entry.path || self.is_busy.get() => return,
            EventKind::Activate if self.entry.command.is_some() => self.is_busy.set(true),
            EventKind::Commit => drop(self.listing.take()),
            _ => return,
        }
        self.is_abandoned.set(false);
        self.is_new.set(false);
        self.choose();
    }

    fn choose(&self) {
        self.is_chosen.set(true);
        self.chosen.notify_one();
    }

    /// Has the command run if the item comes up with a kept value, so that the two agree.
    fn apply_kept(&self, value: Option<&Value>) {
        let Entry { keeps, command, value_command, first_value, .. } = &self.entry;
        let is_applied = *keeps && command.is_some() && value_command.is_none();
        if value.is_none() || !self.is_new.get() {
            return;
        }

        if is_applied && value != first_value.as_ref() {
            self.choose();
        } else {
            self.is_new.set(false);
        }
    }

    pub fn has_secret(&self) -> bool {
        self.is_secret.get()
    }

    /// The user has left its list.
    pub fn abandon(&self) {
        self.is_abandoned.set(self.is_secret.get());
    }

    pub fn is_abandoned(&self) -> bool {
        self.is_abandoned.get()
    }

    /// Takes a secret away from whoever comes next. A daemon that is away has lost it already.
    pub async fn forget_secret(&self) {
        self.is_abandoned.set(false);
        let _ = self.set(Some(self.entry.value.clone().unwrap_or("".into()))).await;
    }
}
