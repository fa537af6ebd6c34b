//! The items of a display, and who may do what to them.

use std::sync::Arc;

use lcdbus_contract::limits::{MAX_CHOICES_IN_ALL, MAX_ITEMS};
use lcdbus_contract::{Choice, ItemKind};

use super::item::{Item, Level};
use super::kept::Kept;
use super::kind::Kind;
use super::{Event, EventKind, path};
use crate::base::error::check_allowance;
use crate::base::options::without_flag;
use crate::base::{CallError, Caller, ErrorKind, Options, Quoted, ROOT, Result, User, Value};

/// The options that anyone may set on a shared item.
const STATE_OPTIONS: [&str; 3] = ["value", "busy", "unknown"];

/// An item from the configuration.
#[derive(Clone, Debug)]
pub struct DeclaredItem {
    pub path: String,
    pub kind: String,
    pub options: Options,
    pub owner: Option<User>,
    pub level: Option<Level>,
}

#[derive(Default)]
pub struct Tree {
    /// In the order of their first definition, so a parent comes before what is below it. They are
    /// shared with a saved state while that is written, since a copy could take megabytes.
    items: Vec<Arc<Item>>,
    /// It is shared with whatever writes it, and so is a new one after each change.
    pub kept: Arc<Kept>,
}

fn not_yours(item: &Item) -> CallError {
    let path = Quoted(&item.path);
    ErrorKind::AccessDenied.because(match (item.owner, item.level) {
        (Some(owner), _) => {
            format!("menu item {path} belongs to user {owner}; define one under another path")
        }
        (None, Some(_)) => format!("menu item {path} is ready-made; set the property instead"),
        (None, None) => format!("menu item {path} comes from the configuration; give only a value"),
    })
}

fn choice_count(item: &Item) -> usize {
    if let Kind::Choice { choices, .. } = &item.kind { choices.len() } else { 0 }
}

impl Tree {
    pub fn iter(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().map(Arc::as_ref)
    }

    pub(crate) fn shared(&self) -> impl Iterator<Item = Arc<Item>> {
        self.items.iter().cloned()
    }

    pub(super) fn ready_made_mut(&mut self) -> impl Iterator<Item = &mut Item> {
        self.items.iter_mut().filter(|item| item.level.is_some()).map(Arc::make_mut)
    }

    pub fn get(&self, path: &str) -> Option<&Item> {
        self.iter().find(|item| item.path == path)
    }

    pub fn find(&self, path: &str) -> Result<&Item> {
        self.get(path).ok_or_else(|| {
            ErrorKind::UnknownMenuItem
                .because(format!("there is no menu item {}; define it first", Quoted(path)))
        })
    }

    /// Finds an item that `user` may put on the display.
    pub(super) fn find_to_open(&self, user: User, target: &str) -> Result<&Item> {
        for path in path::upward(target) {
            let item = self.find(path)?;
            if item.hidden && user != ROOT && item.owner.is_some_and(|owner| owner != user) {
                return Err(ErrorKind::AccessDenied.because(format!(
                    "menu item {} is hidden; only its owner or root may open it",
                    Quoted(path)
                )));
            }
        }
        self.find(target)
    }

    /// Commits `value`, or with none activates. Gives `None` if the item refuses that.
    pub(super) fn accept(&mut self, path: &str, value: Option<&Value>) -> Option<Event> {
        let item = self.items.iter_mut().find(|item| item.path == path && !item.busy)?;
        let item = Arc::make_mut(item);
        let Some(value) = value else { return Some(Event::of(item, EventKind::Activate)) };

        item.kind.set(value).ok()?;
        item.unknown = false;
        if item.keep {
            Arc::make_mut(&mut self.kept).store(item);
        }
        Some(Event::of(item, EventKind::Commit))
    }

    /// Whether the item, or a menu above it, asks for the PIN.
    pub(super) fn is_locked(&self, path: &str) -> bool {
        path::upward(path).any(|path| self.get(path).is_some_and(|item| item.locked))
    }

    /// Gives the items of the configuration the values that an earlier run has kept.
    pub(crate) fn recall_all(&mut self, kept: Arc<Kept>) {
        for item in self.items.iter_mut().filter(|item| item.keep && item.level.is_none()) {
            kept.recall(Arc::make_mut(item));
        }
        self.kept = kept;
    }

    /// The items that the list of `level` shows.
    pub(super) fn listed(&self, level: &str) -> Vec<&Item> {
        self.iter().filter(|item| !item.hidden && path::parent(&item.path) == level).collect()
    }

    /// Finds the menu that `path` is in. Gives `None` for the top level.
    fn parent_of(&self, path: &str) -> Result<Option<&Item>> {
        let parent = Some(path::parent(path)).filter(|parent| !parent.is_empty());
        match parent.map(|parent| self.find(parent)).transpose()? {
            Some(parent) if !parent.is_menu() => Err(ErrorKind::InvalidArgs.because(format!(
                "item {} is of kind {}; only a menu has items below it",
                Quoted(&parent.path),
                parent.kind.without_value().name()
            ))),
            parent => Ok(parent),
        }
    }

    fn insert(&mut self, item: Item) -> Result {
        let is_sibling = |other: &&Item| other.owner == item.owner && other.path != item.path;
        check_allowance("menu items", self.iter().filter(is_sibling).count(), MAX_ITEMS)?;
        let choices: usize = self.iter().filter(is_sibling).chain([&item]).map(choice_count).sum();
        if choices > MAX_CHOICES_IN_ALL {
            return Err(ErrorKind::LimitsExceeded.because(format!(
                "your items would have {choices} choices; the limit for one user is {MAX_CHOICES_IN_ALL}"
            )));
        }

        match self.items.iter_mut().find(|earlier| earlier.path == item.path) {
            Some(earlier) => *earlier = Arc::new(item),
            None => self.items.push(Arc::new(item)),
        }
        Ok(())
    }

    pub fn declare(&mut self, declared: &DeclaredItem) -> Result {
        let DeclaredItem { path, kind, options, owner, level } = declared;
        path::check(path)?;
        self.parent_of(path)?;
        if self.get(path).is_some() {
            return Err(ErrorKind::InvalidArgs.because("there is such an item already; rename one"));
        }

        let item = Item::new(path, kind, options, None)?;
        if item.kind.is_secret() && owner.is_none() {
            return Err(
                ErrorKind::InvalidArgs.because("only its owner can read a secret; add owner")
            );
        }

        self.insert(Item {
            owner: *owner,
            level: *level,
            configured: Some(item.options(None)),
            ..item
        })
    }

    /// A definition that says `keep` gets the kept value in place of its own, unless it says `store`.
    pub(super) fn define(
        &mut self,
        caller: &Caller,
        path: &str,
        kind: &str,
        options: &Options,
    ) -> Result {
        let (stores, options) = without_flag(options, "store")?;
        self.put(caller, path, kind, &options)?;

        match self.items.iter_mut().find(|item| item.path == path && item.keep) {
            Some(item) if stores => Arc::make_mut(&mut self.kept).store(Arc::make_mut(item)),
            Some(item) if options.contains_key("keep") => self.kept.recall(Arc::make_mut(item)),
            _ => {}
        }
        Ok(())
    }

    /// Defines an item with exactly the value that is given.
    pub(crate) fn put(
        &mut self,
        caller: &Caller,
        path: &str,
        kind: &str,
        options: &Options,
    ) -> Result {
        path::check(path)?;
        let (is_exclusive, options) = &without_flag(options, "exclusive")?;
        let Some(earlier) = self.get(path) else { return self.add(caller, path, kind, options) };
        let is_shared = earlier.owner.is_none() && earlier.level.is_none();
        let is_own = earlier.owner == Some(caller.user);

        let is_bound_to_other =
            earlier.connection.as_ref().is_some_and(|to| *to != caller.connection);
        let are_menus = earlier.is_menu() && ItemKind::named(kind) == Some(ItemKind::Menu);
        if *is_exclusive && are_menus && (is_shared || (is_own && is_bound_to_other)) {
            return self.check_lock_holds(path, options);
        }
        if *is_exclusive && is_own && is_bound_to_other {
            return Err(ErrorKind::AccessDenied.because(format!(
                "another program has the menu item {}; end that, or rename one of the items",
                Quoted(path)
            )));
        }

        let sets_only_state = options.keys().all(|key| STATE_OPTIONS.contains(&key.as_str()));
        if !(is_own || (is_shared && sets_only_state)) {
            return Err(not_yours(earlier));
        }

        let item = Item::new(path, kind, options, Some(earlier))?;
        let connection = match options.get("bound") {
            Some(bound) => (*bound == Value::Flag(true)).then(|| caller.connection.clone()),
            None => earlier.connection.clone(),
        };

        let changes_kind = item.kind.without_value() != earlier.kind.without_value();
        if earlier.configured.is_some() && (changes_kind || connection.is_some()) {
            return Err(ErrorKind::AccessDenied.because(format!(
                "menu item {} comes from the configuration; it keeps its kind, and cannot be bound",
                Quoted(path)
            )));
        }

        if changes_kind && self.iter().any(|item| path::parent(&item.path) == path) {
            return Err(ErrorKind::InvalidArgs.because(format!(
                "menu {} has items below it; remove it before you change its kind",
                Quoted(path)
            )));
        }

        let owner = earlier.owner;
        let configured = earlier.configured.clone();
        self.insert(Item { owner, configured, connection, ..item })
    }

    /// A menu that is shared stays as it is, so a lock that is asked for would be lost in silence.
    fn check_lock_holds(&self, path: &str, options: &Options) -> Result {
        if options.get("locked") != Some(&Value::Flag(true)) || self.is_locked(path) {
            return Ok(());
        }
        Err(ErrorKind::AccessDenied.because(format!(
            "another program or the configuration has the menu {} with no lock; lock it there too",
            Quoted(path)
        )))
    }

    fn add(&mut self, caller: &Caller, path: &str, kind: &str, options: &Options) -> Result {
        if kind.is_empty() {
            self.find(path)?;
        }

        let owner = Some(caller.known_user()?);
        let is_foreign = |parent: &&Item| parent.owner.is_some() && parent.owner != owner;
        if let Some(parent) = self.parent_of(path)?.filter(is_foreign) {
            return Err(not_yours(parent));
        }

        let is_bound = options.get("bound") == Some(&Value::Flag(true));
        let connection = is_bound.then(|| caller.connection.clone());
        self.insert(Item { owner, connection, ..Item::new(path, kind, options, None)? })
    }

    pub(super) fn remove(&mut self, user: User, path: &str) -> Result {
        let item = self.find(path)?;
        if item.configured.is_some() {
            return Err(ErrorKind::AccessDenied.because(format!(
                "menu item {} comes from the configuration; remove it there",
                Quoted(path)
            )));
        }

        if item.owner != Some(user) && user != ROOT {
            return Err(not_yours(item));
        }

        self.items.retain(|item| !path::is_within(&item.path, path));
        Ok(())
    }

    /// Gives each menu of `connection` to another connection that has items in it, if there is one.
    fn pass_menus_on(&mut self, connection: &str) {
        for index in 0..self.items.len() {
            let menu = &self.items[index];
            if !menu.is_menu() || menu.connection.as_deref() != Some(connection) {
                continue;
            }

            let below = self.iter().filter(|item| path::is_within(&item.path, &menu.path));
            let heir = below.filter_map(|item| item.connection.clone()).find(|to| to != connection);
            if heir.is_some() {
                Arc::make_mut(&mut self.items[index]).connection = heir;
            }
        }
    }

    pub(super) fn disconnect(&mut self, connection: &str) {
        self.pass_menus_on(connection);

        let mut gone: Vec<String> = Vec::new();
        self.items.retain(|item| {
            if gone.iter().any(|root| path::is_within(&item.path, root)) {
                return false;
            }
            let is_bound = item.connection.as_deref() == Some(connection);
            gone.extend(is_bound.then(|| item.path.clone()));
            !is_bound
        });
    }
}
