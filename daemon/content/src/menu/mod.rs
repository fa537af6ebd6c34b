//! A display's menu: one tree of items, and the state machine that keys drive through it.
//!
//! There is no I/O here. The time is an argument, and what clients should hear of is queued as
//! [`Event`]s.

mod address_entry;
mod edit;
mod editor;
mod item;
mod kept;
mod kind;
mod letter_groups;
mod lock;
mod locking;
mod number;
mod outcome;
mod path;
mod questions;
mod session;
mod spin;
mod text_entry;
mod tree;
pub(crate) mod view;
mod words;

pub use item::{Item, Level, check_item};
pub(crate) use kept::ChangedLevel;
pub use kept::Kept;
pub use kind::Kind;
pub use lock::PinSource;
pub(crate) use lock::wait_after;
pub use path::check as check_path;
pub use tree::{DeclaredItem, Tree};
pub use words::{BLANK, WORDS, Word, Words};

use std::sync::Arc;
use std::time::Duration;

use crate::base::{Caller, ErrorKind, Options, Quoted, ROOT, Result, Time, User, Value};
use edit::Edit;
use lock::Lock;
use questions::{Question, Questions, Unanswered};
use session::{Navigator, Opened, Session};

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The time with no key after which the menu closes.
    pub timeout: Option<Duration>,
    pub words: Words,
    /// All of the menu asks for the PIN.
    pub is_locked: bool,
    pub pin: Option<Arc<dyn PinSource>>,
}

/// What a key means to the menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    Up,
    Down,
    Left,
    Right,
    Clockwise,
    Anticlockwise,
    /// The only way to move that a panel with one button has, so it goes round everything.
    Next,
    Enter,
    Back,
}

impl Input {
    /// The steps by which it raises a value.
    fn rise(self) -> i64 {
        if matches!(self, Self::Up | Self::Right | Self::Clockwise | Self::Next) { 1 } else { -1 }
    }

    /// What its key means when it is held, if that is something else.
    pub fn when_long(self) -> Option<Self> {
        match self {
            Self::Next => Some(Self::Enter),
            Self::Enter => Some(Self::Back),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct InputEvent {
    pub input: Input,
    /// It repeats because its button is held.
    pub is_held: bool,
    pub now: Time,
}

impl InputEvent {
    /// Makes the event of one press or one detent.
    pub fn single(input: Input, now: Time) -> Self {
        Self { input, is_held: false, now }
    }

    /// A dial or a held button stops at the ends of a list. A single press goes round.
    fn step_in_list(self, from: usize, count: usize) -> usize {
        let goes_round = matches!(self.input, Input::Up | Input::Down) && !self.is_held;
        match self.input {
            Input::Next => (from + 1) % count,
            Input::Down if goes_round => (from + 1) % count,
            Input::Up if goes_round => (from + count - 1) % count,
            Input::Down | Input::Right | Input::Clockwise => (from + 1).min(count - 1),
            _ => from.saturating_sub(1),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    Activate,
    Change,
    Commit,
    Cancel,
    Enter,
    Leave,
    Unanswered,
}

impl EventKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Activate => "activate",
            Self::Change => "change",
            Self::Commit => "commit",
            Self::Cancel => "cancel",
            Self::Enter => "enter",
            Self::Leave => "leave",
            Self::Unanswered => "unanswered",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub path: String,
    pub kind: EventKind,
    /// `None` for an item with no value, or with a secret one.
    pub value: Option<Value>,
    /// What the item sets, if it is ready-made.
    pub level: Option<Level>,
}

impl Event {
    /// An event with the value that `item` has.
    fn of(item: &Item, kind: EventKind) -> Self {
        let value = if item.kind.is_secret() { None } else { item.kind.value() };
        Self { path: item.path.clone(), kind, value, level: item.level }
    }
}

/// A level that shows each step of its edit.
pub(crate) struct Preview {
    pub level: Level,
    pub before: Value,
    pub shown: Value,
}

#[derive(Default)]
pub struct Menu {
    pub tree: Tree,
    pub settings: Settings,
    /// What has happened since the daemon last took these and sent them on.
    pub events: Vec<Event>,
    /// `None` while it is closed. It lies still while a question covers it.
    session: Option<Session>,
    questions: Questions,
    pub(crate) lock: Lock,
}

impl Menu {
    pub fn is_open(&self) -> bool {
        self.session.is_some() || self.question().is_some()
    }

    /// The path of the question whose turn it is.
    pub(crate) fn question(&self) -> Option<&str> {
        Some(&self.questions.edit()?.item.path)
    }

    fn edit(&self) -> Option<&Edit> {
        self.questions.edit().or_else(|| self.session.as_ref()?.edit.as_ref())
    }

    fn edited(&self) -> Option<&Item> {
        Some(&self.edit()?.item)
    }

    /// The path of what is selected, or `""` while the menu is closed.
    pub fn selection(&self) -> String {
        match (&self.session, self.edited()) {
            (_, Some(item)) => item.path.clone(),
            (Some(Session { selected: Some(path), .. }), _) => path.clone(),
            (Some(session), _) => path::join(&session.level, path::BACK),
            (None, _) => String::new(),
        }
    }

    /// Takes a step, if the menu is open, and then moves off whatever has gone.
    fn navigate(&mut self, step: impl FnOnce(&mut Navigator)) {
        let access = self.access();
        if let Some(session) = &mut self.session {
            let mut navigator =
                Navigator { session, tree: &mut self.tree, events: &mut self.events, access };
            step(&mut navigator);
            navigator.settle();
        }
        let closed = self.session.take_if(|session| session.is_closed);

        self.questions.settle(&self.tree, &mut self.events);
        if closed.is_some() || !self.is_open() {
            self.lock.is_open = false;
        }
        if self.edit().is_none() && !self.wants_pin() {
            self.lock.prompt = None;
            self.questions.pose_next(&self.tree, &mut self.events);
        }
    }

    /// Moves the user off any item that a change to the tree has removed or altered.
    fn settle(&mut self) {
        self.navigate(|_| {});
    }

    pub(crate) fn define(
        &mut self,
        caller: &Caller,
        path: &str,
        kind: &str,
        options: &Options,
    ) -> Result {
        self.tree.define(caller, path, kind, options)?;
        self.settle();
        Ok(())
    }

    pub(crate) fn remove(&mut self, user: User, path: &str) -> Result {
        self.tree.remove(user, path)?;
        self.settle();
        Ok(())
    }

    pub(crate) fn disconnect(&mut self, connection: &str) {
        self.tree.disconnect(connection);
        self.settle();
    }

    pub(crate) fn open(&mut self, user: User, target: &str, now: Time) -> Result {
        if target.is_empty() && self.tree.listed("").is_empty() {
            return Err(
                ErrorKind::UnknownMenuItem.because("the menu is empty; define an item first")
            );
        }

        if !target.is_empty() {
            self.tree.find_to_open(user, target)?;
        }

        self.session.get_or_insert_default().worked_at = now;
        self.navigate(|navigator| navigator.jump(target, Opened::ByCall));
        Ok(())
    }

    /// Whether a key that is bound to `path` would do its work with nothing to show.
    pub(crate) fn acts_at_once(&self, path: &str) -> bool {
        self.tree.get(path).is_some_and(Item::acts_at_once) && !self.access().bars(&self.tree, path)
    }

    /// Works an item for a key that is bound to it. It never breaks into an edit or a question.
    pub(crate) fn trigger(&mut self, path: &str, now: Time) {
        let is_busy = self.tree.get(path).is_none_or(|item| item.busy);
        if is_busy || self.edit().is_some() || self.wants_pin() {
            return;
        }

        let stays = self.session.is_some() && self.acts_at_once(path);
        let opened = if stays { Opened::FromList } else { Opened::ByCall };
        self.session.get_or_insert_default().worked_at = now;
        self.navigate(|navigator| navigator.choose(path, opened));
    }

    /// Those that could be asked now.
    pub(crate) fn questions(&self) -> impl Iterator<Item = Question> {
        let has_editor =
            |question: &Question| self.tree.get(&question.path).and_then(Edit::of).is_some();
        self.questions.in_line().filter(has_editor)
    }

    /// Puts a question in line. With no `patience`, it has the menu's time from each key.
    pub(crate) fn ask(&mut self, user: User, path: &str, patience: Option<Duration>) -> Result {
        if Edit::of(self.tree.find_to_open(user, path)?).is_none() {
            return Err(ErrorKind::InvalidArgs.because(format!(
                "menu item {} is busy or has nothing to answer; name one with a value to edit, or an action that asks first",
                Quoted(path)
            )));
        }

        self.questions.add(path, patience);
        self.settle();
        Ok(())
    }

    /// Whether it is closed, and has anything for a key to open.
    pub(crate) fn can_open(&self) -> bool {
        !self.is_open() && (self.start().is_some() || !self.tree.listed("").is_empty())
    }

    fn start(&self) -> Option<&Item> {
        self.tree.iter().filter(|item| item.kind == Kind::Menu { start: true }).last()
    }

    /// Opens it as a key does.
    pub(crate) fn open_at_start(&mut self, now: Time) {
        let start = self.start().map(|item| item.path.clone()).unwrap_or_default();
        // An empty menu stays closed.
        let _ = self.open(ROOT, &start, now);
    }

    pub(crate) fn close(&mut self) {
        self.questions.give_up(Unanswered::Cancelled, &mut self.events);
        self.navigate(|navigator| navigator.close());
    }

    pub(crate) fn work(&mut self, event: InputEvent) {
        if self.wants_pin() {
            return self.work_prompt(event);
        }
        if self.question().is_none() {
            return self.navigate(|navigator| navigator.work(event));
        }
        self.questions.work(event, &mut self.tree, &mut self.events);
        self.settle();
    }

    /// Lets time pass, and returns when it next matters. Says through `on_show` that a question
    /// has come into view.
    pub(crate) fn advance(
        &mut self,
        now: Time,
        is_seen: bool,
        on_show: impl FnOnce(),
    ) -> Option<Time> {
        let is_due = |end: Option<Time>| end.is_some_and(|end| end <= now);
        if self.question().is_some() {
            self.session.iter_mut().for_each(|session| session.worked_at = now);
        }

        if is_due(self.questions.ends_at(self.settings.timeout)) {
            self.questions.give_up(Unanswered::TimedOut, &mut self.events);
            self.settle();
        } else if is_due(self.closes_at()) {
            self.close();
        }

        if is_seen && self.questions.is_unseen() {
            on_show();
        }
        self.questions.count_time(now, is_seen);

        let end = self.questions.ends_at(self.settings.timeout).or(self.closes_at());
        end.into_iter().chain(self.advance_prompt(now)).min()
    }

    /// When it closes, if no key or question comes first.
    fn closes_at(&self) -> Option<Time> {
        if self.question().is_some() {
            return None;
        }
        Some(self.session.as_ref()?.worked_at + self.settings.timeout?)
    }

    pub(crate) fn preview(&self) -> Option<Preview> {
        let Edit { item, editor, .. } = self.edit()?;
        Some(Preview { level: item.level?, before: item.kind.value()?, shown: editor.value()? })
    }

    /// Gives the ready-made items the levels that the display has, but for one that is being edited.
    pub(crate) fn mirror_levels(&mut self, level_of: impl Fn(Level) -> u8) {
        let edited = self.edited().and_then(|item| item.level);
        for item in self.tree.ready_made_mut() {
            let Some(level) = item.level.filter(|&level| Some(level) != edited) else { continue };
            item.kind.set_nearest(&match item.kind {
                Kind::Toggle(_) => Value::Flag(level_of(level) > 0),
                _ => Value::Integer(level_of(level).into()),
            });
        }
    }

    /// Carries on where the user is in `earlier`, whose place this menu takes.
    pub(crate) fn resume(&mut self, earlier: &mut Self) {
        self.session = earlier.session.take();
        self.questions = std::mem::take(&mut earlier.questions);
        self.lock = std::mem::take(&mut earlier.lock);
        self.settle();
    }
}
