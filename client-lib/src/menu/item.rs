use std::collections::{BTreeMap, HashMap};
use std::net::IpAddr;

use zbus::Variant;

use super::Value;
use crate::error::Result;
use crate::nul::check_name;
use crate::status::{Properties, take};

/// Where the menu goes when it is done with an item.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// Where it would anyway.
    #[default]
    Usual,
    /// Out of the list that it is in.
    Up,
    /// It closes.
    Close,
    /// To the item with this path, which must be the same user's.
    To(String),
}

impl From<Route> for Value {
    fn from(route: Route) -> Self {
        match route {
            Route::Usual => "".into(),
            Route::Up => "up".into(),
            Route::Close => "close".into(),
            Route::To(path) => format!("/{path}").into(),
        }
    }
}

/// An item of any kind, with its options by their names in the D-Bus API. Each of the typed
/// items turns into one.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    kind: String,
    options: BTreeMap<String, Value>,
}

impl Item {
    /// For a kind that is known only at run time. With `""`, an item keeps the kind that it has.
    pub fn new(kind: &str) -> Self {
        Self { kind: kind.to_owned(), options: BTreeMap::new() }
    }

    /// Sets an option.
    #[must_use]
    pub fn with(mut self, option: &str, value: impl Into<Value>) -> Self {
        self.options.insert(option.to_owned(), value.into());
        self
    }

    pub(crate) fn is_secret(&self) -> bool {
        self.options.get("secret") == Some(&Value::Flag(true))
    }

    pub(crate) fn arguments(&self) -> Result<(&str, HashMap<&str, Variant<'static>>)> {
        self.options.keys().chain([&self.kind]).try_for_each(|name| check_name(name))?;
        let options = self.options.iter().map(|(key, value)| (key.as_str(), value.variant()));
        Ok((&self.kind, options.collect()))
    }
}

macro_rules! setters {
    ($($(#[$doc:meta])* $method:ident($type:ty) $key:literal;)*) => {
        #[cfg(test)]
        const KEYS: &[&str] = &[$($key),*];

        $(
            $(#[$doc])*
            #[must_use]
            pub fn $method(self, $method: $type) -> Self {
                Self(self.0.with($key, $method))
            }
        )*
    };
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident $kind:literal { $($own:tt)* })*) => {
        /// Each kind, with the options that its type can set.
        #[cfg(test)]
        pub(crate) const KINDS: &[(&str, &[&str])] = &[$(($kind, $name::KEYS)),*];

        $(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name(Item);

        impl $name {
            /// What is not set is the default, or stays as an earlier definition had it.
            pub fn new() -> Self {
                Self(Item::new($kind))
            }

            setters! {
                /// What the list shows. By default, its name.
                label(&str) "label";
                /// Keeps it out of the list. It can still be opened by its path.
                hidden(bool) "hidden";
                /// Removes it when this connection ends.
                bound(bool) "bound";
                /// Where the menu goes when it is activated or committed.
                after(Route) "after";
                /// Where the menu goes when the user backs out of it.
                on_back(Route) "on-back";
                /// It shows as working, and cannot be activated or edited.
                busy(bool) "busy";
                /// Its value shows as `--`, until one is set or committed.
                unknown(bool) "unknown";
                /// It asks for the PIN first, and so does all that is below it.
                locked(bool) "locked";
                /// Leaves what another connection has bound at its path: a menu is shared, and any
                /// other item is refused.
                exclusive(bool) "exclusive";
                $($own)*
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::new()
            }
        }

        impl From<$name> for Item {
            fn from(typed: $name) -> Self {
                typed.0
            }
        }
        )*
    };
}

kinds! {
    /// A list of the items below it.
    Submenu "menu" {
        /// The menu key opens this list, and not the top.
        start(bool) "start";
    }
    /// Something to do.
    Action "action" {
        /// Asks first, with No selected.
        confirm(bool) "confirm";
        /// Asks this first, in place of its label.
        confirm_text(&str) "confirm-text";
    }
    /// A value that is only shown.
    Info "info" {
        /// What it shows.
        value(&str) "value";
    }
    /// On or off.
    Toggle "toggle" {
        /// A value that is committed at the panel outlasts a reboot, and replaces the one given here.
        keep(bool) "keep";
        /// With `keep`, makes the value given here the kept one.
        store(bool) "store";
        /// Whether it is on.
        value(bool) "value";
    }
    /// One of a few texts.
    Choice "choice" {
        /// A value that is committed at the panel outlasts a reboot, and replaces the one given here.
        keep(bool) "keep";
        /// With `keep`, makes the value given here the kept one.
        store(bool) "store";
        /// What there is to choose from. A new item needs at least one.
        choices(&[&str]) "choices";
        /// The one that is chosen.
        value(&str) "value";
    }
    /// A number between limits.
    Number "number" {
        /// A value that is committed at the panel outlasts a reboot, and replaces the one given here.
        keep(bool) "keep";
        /// With `keep`, makes the value given here the kept one.
        store(bool) "store";
        /// The lowest: 0 by default.
        min(f64) "min";
        /// The highest: 100 by default.
        max(f64) "max";
        /// What one detent adds: 1 by default.
        step(f64) "step";
        /// Shown after it, such as a unit.
        suffix(&str) "suffix";
        /// Steps count from the least number, as they do by default. Otherwise, from the value.
        snap(bool) "snap";
        /// The number.
        value(f64) "value";
    }
    /// A text that is entered letter by letter.
    Text "text" {
        /// A value that is committed at the panel outlasts a reboot, and replaces the one given here.
        keep(bool) "keep";
        /// With `keep`, makes the value given here the kept one.
        store(bool) "store";
        /// The letters to pick from: printable ASCII by default.
        alphabet(&str) "alphabet";
        /// A shorter text cannot be committed.
        min_length(u32) "min-length";
        /// 64 by default, and 256 at most.
        max_length(u32) "max-length";
        /// No event has its value. [`Display::menu_item`](crate::Display::menu_item) gives it to this user.
        secret(bool) "secret";
        /// The text.
        value(&str) "value";
    }
    /// An IP address.
    Ip "ip" {
        /// A value that is committed at the panel outlasts a reboot, and replaces the one given here.
        keep(bool) "keep";
        /// With `keep`, makes the value given here the kept one.
        store(bool) "store";
        /// IPv6 in place of IPv4.
        v6(bool) "v6";
        /// The address.
        value(IpAddr) "value";
    }
}

/// An item as the daemon lists it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Listed {
    /// The names of its parents and its own, joined by `/`.
    pub path: String,
    /// `menu`, `action`, `info`, `toggle`, `choice`, `number`, `text` or `ip`.
    pub kind: String,
    /// The user id, or `None` for a shared item of the configuration.
    pub owner: Option<u32>,
    /// What the list shows.
    pub label: String,
    /// `None` for a kind that has none, and for another user's secret.
    pub value: Option<Value>,
    /// Its other options, by their names in the D-Bus API.
    pub options: BTreeMap<String, Value>,
    pub(crate) position: u32,
}

impl Listed {
    pub(crate) fn new((path, mut properties): (String, Properties)) -> Self {
        let properties = &mut properties;
        Self {
            path,
            kind: take(properties, "kind"),
            owner: properties.contains_key("owner").then(|| take(properties, "owner")),
            label: take(properties, "label"),
            value: properties.remove("value").and_then(|value| Value::from_variant(&value)),
            position: take(properties, "position"),
            options: properties
                .drain()
                .filter_map(|(key, value)| Some((key, Value::from_variant(&value)?)))
                .collect(),
        }
    }

    /// Whether its value is only a stand-in.
    pub fn is_unknown(&self) -> bool {
        self.options.get("unknown") == Some(&Value::Flag(true))
    }

    /// Whether its value is for its owner alone.
    pub fn is_secret(&self) -> bool {
        self.options.get("secret") == Some(&Value::Flag(true))
    }
}
