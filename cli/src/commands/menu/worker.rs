//! Runs the commands of one item, one at a time, and gives the item their results.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use lcdbus::menu::{Event, EventKind, Item, Listed, Value};
use lcdbus::{Display, MessageOptions};
use lcdbus_files::encoding;
use lcdctl_host::shell::{Command, Failure};
use tokio::sync::{Notify, OnceCell, Semaphore};

use super::context::{CommandContext, known_value};
use super::file::{Entry, MenuFile};
use super::values::{self, printable};
use crate::remark;

/// Of the commands that give values and choices. Those that the user starts never wait for a turn.
pub const COMMANDS_AT_ONCE: usize = 8;
const FAILURE_SHOWS_FOR: Duration = Duration::from_secs(5);
const MAX_COMPLAINT_CHARACTERS: usize = 120;

/// What the workers of a file have in common.
pub struct Pool {
    lcd: Display,
    paths: HashSet<String>,
    turns: Rc<Semaphore>,
    /// What the log calls the file.
    file_name: String,
}

impl Pool {
    /// All files share the `turns`.
    pub fn new(lcd: &Display, file: &MenuFile, turns: Rc<Semaphore>) -> Rc<Self> {
        let paths = file.entries.iter().map(|entry| entry.path.clone()).collect();
        let file_name = lcdbus_files::printable(&file.path);
        Rc::new(Self { lcd: lcd.clone(), paths, turns, file_name })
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
}

/// What the panel and the log may say of a failure.
fn reason(failure: Failure, context: &CommandContext) -> String {
    let reason = match failure {
        Failure::Exited { complaint: Some(complaint), .. } if !context.has_secret => complaint,
        Failure::Exited { status, .. } => status.to_string(),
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
        }
    }

    fn log(&self, error: &anyhow::Error) {
        let Entry { path, line, .. } = &self.entry;
        remark(printable(&format!("{}:{line}: {path}: {error:#}", self.pool.file_name)));
    }

    async fn change(&self, item: Item) -> lcdbus::Result {
        self.pool.lcd.define_menu_item(&self.entry.path, item).await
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
    }

    /// After a removal, another user's item could have taken the path.
    async fn own_item(&self) -> Result<Listed> {
        let own = self.pool.lcd.menu_item(&self.entry.path).await?;
        let user = nix::unistd::geteuid().as_raw();
        (own.owner == Some(user)).then_some(own).context("the item has been removed")
    }

    async fn context(&self, own: &Listed, listing: &Listing) -> Result<CommandContext> {
        let items = listing.get_or_try_init(|| self.pool.lcd.menu_items()).await?;
        Ok(CommandContext::of(own, items, &self.pool.paths))
    }

    async fn set(&self, value: Option<Value>) -> Result<()> {
        self.change(with_value(Item::new(""), value.clone())).await?;
        self.good_value.replace(value);
        Ok(())
    }

    /// Returns why the command has failed, if it has.
    async fn try_command(&self, command: &Command, own: &Listed) -> Result<Option<String>> {
        let context = self.context(own, &Listing::default()).await?;
        if self.is_busy.get()
            && let Some(label) = &context.unfinished
        {
            return Ok(Some(format!("{label} is too short")));
        }

        let result = command.act(&context.environment).await;
        Ok(result.err().map(|failure| reason(failure, &context)))
    }

    async fn run_command(&self) -> Result<()> {
        let own = self.own_item().await?;
        let failure = match &self.entry.command {
            Some(command) => self.try_command(command, &own).await?,
            None => None,
        };
        let Some(reason) = failure else {
            self.good_value.replace(own.value);
            return Ok(());
        };

        self.log(&anyhow!("the command failed: {reason}"));
        let text = format!("{} failed\n{reason}", own.label);
        let options = MessageOptions::new().tag("menu-run");
        self.pool.lcd.show_message(&text, Some(FAILURE_SHOWS_FOR), &options).await?;

        // What the user has committed meanwhile is newer.
        if own.value.is_none() || self.is_chosen.get() {
            return Ok(());
        }
        let good_value = self.good_value.borrow().clone();
        match self.set(good_value).await {
            // It is no longer among the choices.
            Err(_) => self.set(None).await,
            done => done,
        }
    }

    async fn answer_user(&self) -> Result<()> {
        self.is_chosen.set(false);
        if !self.is_busy.get() {
            return self.run_command().await;
        }

        let marked = self.change(Item::new("").with("busy", true)).await;
        let result = self.run_command().await;
        self.is_busy.set(false);
        self.change(Item::new("").with("busy", false)).await.and(marked)?;
        result
    }

    /// Keeps the value if it is still among the choices. If the command fails, there are none.
    async fn fill_choices(&self, command: &Command, context: &CommandContext) -> Result<()> {
        let output = command.output(&context.environment).await;
        let text =
            if output.result.is_ok() { encoding::decode(&output.bytes) } else { String::new() };
        let (choices, left_out) = values::fitting_choices(values::choices(text.lines()));

        let own = self.own_item().await?;
        let value = known_value(&own).cloned().or_else(|| self.good_value.borrow().clone());
        let value = value.filter(|value| choices.contains(&value.to_string()));
        self.change(with_value(Item::new("").with("choices", choices), value)).await?;

        if let Err(failure) = output.result {
            bail!("the choices-command failed: {}", reason(failure, context));
        }
        if left_out > 0 {
            bail!("the choices-command gives too much, so its last {left_out} lines are left out");
        }
        Ok(())
    }

    async fn fill_value(&self, command: &Command, context: &CommandContext) -> Result<()> {
        let output = command.output(&context.environment).await;
        let text = encoding::decode(&output.bytes);
        let line = text.lines().next().unwrap_or_default().trim();

        match output.result {
            Ok(()) => {}
            // Many programs that print a state, such as `systemctl is-active`, fail for some states.
            Err(Failure::Exited { .. }) if !line.is_empty() => {}
            Err(failure) => bail!("the value-command failed: {}", reason(failure, context)),
        }

        // The daemon would take this for 0.0.0.0.
        if line.is_empty() && self.entry.kind == "ip" {
            bail!("the value-command has printed nothing");
        }

        let filled = async { self.set(Some(values::parse(&self.entry.kind, line)?)).await };
        match filled.await {
            Err(_) if context.has_secret => bail!("the output of the value-command is no use"),
            filled => filled.context("the output of the value-command is no use"),
        }
    }

    async fn fill(&self) -> Result<()> {
        self.stale.notified().await;
        let _turn = self.pool.turns.acquire().await?;
        let Some(listing) = self.listing.take() else { return Ok(()) };
        let own = self.own_item().await?;
        let context = self.context(&own, &listing).await?;
        drop(listing);

        if let Some(command) = &self.entry.choices_command
            && let Err(error) = self.fill_choices(command, &context).await
        {
            self.log(&error);
        }
        if let Some(command) = &self.entry.value_command
            && let Err(error) = self.fill_value(command, &context).await
        {
            self.log(&error);
            self.set(None).await?;
        }
        Ok(())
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

            if let Err(error) = result {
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
        self.is_chosen.set(true);
        self.chosen.notify_one();
    }
}
