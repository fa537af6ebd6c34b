//! The menu's items in a saved state.

use std::fmt;
use std::sync::Arc;

use lcdbus_contract::Choice;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::SavedOwner;
use crate::base::{Options, UNKNOWN_USER, Value};
use crate::menu::Item;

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

impl SavedMenu {
    pub fn items(&self) -> Box<dyn Iterator<Item = SavedItem> + '_> {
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
