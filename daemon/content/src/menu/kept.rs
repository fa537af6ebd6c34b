//! What outlasts a reboot: the values of items with `keep`, and the count of wrong PINs.

use lcdbus_contract::limits::MAX_ITEMS;
use serde::{Deserialize, Serialize};

use super::item::{Item, Level};
use crate::base::{User, Value};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Kept {
    backlight: Option<ChangedLevel>,
    contrast: Option<ChangedLevel>,
    /// The oldest comes first. A value stays when its item goes, since that may come back.
    items: Vec<KeptValue>,
    pub(crate) wrong_pins: u32,
}

/// It holds only while the configuration's level is the one that it replaced.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ChangedLevel {
    pub level: u8,
    pub configured: u8,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct KeptValue {
    path: String,
    /// `None` for a shared item of the configuration.
    owner: Option<User>,
    value: Value,
}

impl KeptValue {
    fn is_of(&self, item: &Item) -> bool {
        self.path == item.path && self.owner == item.owner
    }
}

impl Kept {
    pub(crate) fn level(&self, level: Level) -> Option<ChangedLevel> {
        match level {
            Level::Backlight => self.backlight,
            Level::Contrast => self.contrast,
        }
    }

    pub(crate) fn set_level(&mut self, level: Level, changed: ChangedLevel) {
        match level {
            Level::Backlight => self.backlight = Some(changed),
            Level::Contrast => self.contrast = Some(changed),
        }
    }

    /// Takes the value that `item` has now, if it is one to keep.
    pub(super) fn store(&mut self, item: &mut Item) {
        if !item.keep || item.level.is_some() {
            return;
        }

        item.forget_configured_value();
        let value = item.known_value();
        match (self.items.iter().position(|kept| kept.is_of(item)), value) {
            (Some(place), Some(value)) => self.items[place].value = value,
            (Some(place), None) => drop(self.items.remove(place)),
            (None, Some(value)) => self.add(item, value),
            (None, None) => {}
        }
    }

    fn add(&mut self, item: &Item, value: Value) {
        let is_owners = |kept: &KeptValue| kept.owner == item.owner;
        let is_full = self.items.iter().filter(|kept| is_owners(kept)).count() >= MAX_ITEMS;
        if is_full && let Some(oldest) = self.items.iter().position(is_owners) {
            self.items.remove(oldest);
        }
        self.items.push(KeptValue { path: item.path.clone(), owner: item.owner, value });
    }

    /// Gives `item` its kept value, if that is still within its limits.
    pub(super) fn recall(&self, item: &mut Item) {
        let Some(kept) = self.items.iter().find(|kept| kept.is_of(item)) else { return };
        if item.keep && item.kind.set(&kept.value).is_ok() {
            item.unknown = false;
            item.forget_configured_value();
        }
    }
}
