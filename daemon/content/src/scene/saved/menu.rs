//! The menu in a saved state: its items, its questions, and the wait after a wrong PIN.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use lcdbus_contract::Choice;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Saved, SavedOwner};
use crate::base::{self, Options, ROOT, Time, UNKNOWN_USER, Value};
use crate::menu::{Item, wait_after};
use crate::scene::Scene;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) struct SavedQuestion {
    path: String,
    /// Missing if it has the menu's own time.
    left_ms: Option<u64>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) struct SavedLock {
    wrong_pins: u32,
    next_try_ms: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct SavedItem {
    pub path: String,
    /// Empty for an item of the configuration, whose `options` are those that differ from it.
    pub kind: String,
    pub owner: SavedOwner,
    pub options: Options,
    /// It outlasts a reload, and is never written.
    #[serde(skip)]
    pub secret: Option<Value>,
}

#[derive(Clone)]
pub(super) enum SavedMenu {
    /// The items of a scene. Each is converted only as it is written.
    Shared(Vec<Arc<Item>>),
    FromFile(Vec<SavedItem>),
}

/// What to save of an item. Gives `None` for an unchanged item of the configuration.
fn save_item(item: &Item) -> Option<SavedItem> {
    let mut options = item.options(None);
    let mut kind = item.kind.without_value().name();
    if let Some(configured) = &item.configured {
        let value_differs = options.get("value") != configured.get("value");
        // A value with no word on `unknown` would be taken as known.
        options.retain(|key, value| {
            configured.get(key) != Some(value) || (key == "unknown" && value_differs)
        });
        kind = "";
    }

    let secret = if item.kind.is_secret() { item.kind.value() } else { None };
    let is_changed = !options.is_empty() || secret.is_some();
    let user = item.owner.unwrap_or(UNKNOWN_USER);

    (is_changed && item.level.is_none()).then(|| SavedItem {
        path: item.path.clone(),
        kind: kind.to_owned(),
        owner: SavedOwner { user, connection: item.connection.clone() },
        options,
        secret,
    })
}

impl Scene {
    pub(super) fn save_questions(&self) -> Vec<SavedQuestion> {
        let saved = self.menu.questions().map(|question| SavedQuestion {
            path: question.path,
            left_ms: question.patience.map(|left| left.as_millis() as u64),
        });
        saved.collect()
    }

    pub(super) fn save_lock(&self) -> Option<SavedLock> {
        let wrong_pins = self.menu.tree.kept.wrong_pins;
        let next_try_ms = self.menu.lock.next_try.as_millis() as u64;
        (wrong_pins > 0).then_some(SavedLock { wrong_pins, next_try_ms })
    }

    /// Tells `note` how each item has fared.
    pub(super) fn restore_menu(
        &mut self,
        saved: &Saved,
        now: Time,
        mut note: impl FnMut(&str, base::Result),
    ) {
        for SavedItem { path, kind, owner, mut options, secret } in saved.menu.items() {
            options.extend(secret.map(|secret| ("value".to_owned(), secret)));
            note(&path, self.menu.tree.put(&owner.caller(), &path, &kind, &options));
        }

        for SavedQuestion { path, left_ms } in &saved.questions {
            // If its item is gone, that has been noted.
            let _ = self.menu.ask(ROOT, path, left_ms.map(Duration::from_millis));
        }

        // After a crash, the kept count may be the newer one.
        if let Some(lock) = saved.lock
            && lock.wrong_pins >= self.menu.tree.kept.wrong_pins
        {
            Arc::make_mut(&mut self.menu.tree.kept).wrong_pins = lock.wrong_pins;
            let latest = now + wait_after(lock.wrong_pins);
            self.menu.lock.next_try = Duration::from_millis(lock.next_try_ms).min(latest);
        }
    }
}

impl SavedMenu {
    fn items(&self) -> Box<dyn Iterator<Item = SavedItem> + '_> {
        match self {
            Self::Shared(items) => Box::new(items.iter().filter_map(|item| save_item(item))),
            Self::FromFile(items) => Box::new(items.iter().cloned()),
        }
    }
}

impl Default for SavedMenu {
    fn default() -> Self {
        Self::FromFile(Vec::new())
    }
}

impl fmt::Debug for SavedMenu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.items()).finish()
    }
}

impl Serialize for SavedMenu {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.items())
    }
}

impl<'de> Deserialize<'de> for SavedMenu {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::FromFile)
    }
}
