//! The items of a display, and who may do what to them.

use std::sync::Arc;

use super::item::{Item, Level};
use super::kind::Kind;
use super::path;
use crate::base::error::check_allowance;
use crate::base::{CallError, Caller, ErrorKind, Options, Quoted, ROOT, Result, User, Value};

const MAX_ITEMS: usize = 512;
/// Keeps the longest listing quick.
const MAX_CHOICES_IN_ALL: usize = 4096;

/// An item from the configuration.
#[derive(Clone, Debug)]
pub struct DeclaredItem {
    pub path: String,
    pub kind: String,
    pub options: Options,
    pub owner: Option<User>,
    pub level: Option<Level>,
}

/// In the order of their first definition, so a parent comes before what is below it. The items
/// are shared with a saved state while that is written, since a copy could take megabytes.
#[derive(Default)]
pub struct Tree(Vec<Arc<Item>>);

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
        self.0.iter().map(Arc::as_ref)
    }

    pub(crate) fn shared(&self) -> impl Iterator<Item = Arc<Item>> {
        self.0.iter().cloned()
    }

    pub(super) fn ready_made_mut(&mut self) -> impl Iterator<Item = &mut Item> {
        self.0.iter_mut().filter(|item| item.level.is_some()).map(Arc::make_mut)
    }

    pub fn get(&self, path: &str) -> Option<&Item> {
        self.iter().find(|item| item.path == path)
    }

    pub(super) fn get_mut(&mut self, path: &str) -> Option<&mut Item> {
        self.0.iter_mut().find(|item| item.path == path).map(Arc::make_mut)
    }

    pub(super) fn find(&self, path: &str) -> Result<&Item> {
        self.get(path).ok_or_else(|| {
            ErrorKind::UnknownMenuItem
                .because(format!("there is no menu item {}; define it first", Quoted(path)))
        })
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
                parent.kind.name().as_str()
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

        match self.0.iter_mut().find(|earlier| earlier.path == item.path) {
            Some(earlier) => *earlier = Arc::new(item),
            None => self.0.push(Arc::new(item)),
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

    pub(super) fn define(
        &mut self,
        caller: &Caller,
        path: &str,
        kind: &str,
        options: &Options,
    ) -> Result {
        path::check(path)?;
        let Some(earlier) = self.get(path) else { return self.add(caller, path, kind, options) };
        let is_shared = earlier.owner.is_none() && earlier.level.is_none();
        let sets_only_value = options.keys().all(|key| key == "value");
        if earlier.owner != Some(caller.user) && !(is_shared && sets_only_value) {
            return Err(not_yours(earlier));
        }

        let item = Item::new(path, kind, options, Some(earlier))?;
        let connection = match options.get("bound") {
            Some(bound) => (*bound == Value::Flag(true)).then(|| caller.connection.clone()),
            None => earlier.connection.clone(),
        };

        let changes_kind = item.kind.name() != earlier.kind.name();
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

        self.0.retain(|item| !path::is_within(&item.path, path));
        Ok(())
    }

    pub(super) fn disconnect(&mut self, connection: &str) {
        let mut gone: Vec<String> = Vec::new();
        self.0.retain(|item| {
            if gone.iter().any(|root| path::is_within(&item.path, root)) {
                return false;
            }
            let is_bound = item.connection.as_deref() == Some(connection);
            gone.extend(is_bound.then(|| item.path.clone()));
            !is_bound
        });
    }
}
