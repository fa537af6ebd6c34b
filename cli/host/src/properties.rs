//! The standard interface for D-Bus properties.

use std::collections::HashMap;

use zbus::{Message, OwnedVariant};

pub const INTERFACE: &str = "org.freedesktop.DBus.Properties";

pub type Properties = HashMap<String, OwnedVariant>;

/// The new values in a `PropertiesChanged`. Any other message has none.
pub fn changed_in(signal: &Message) -> Properties {
    let body = signal.body().deserialize::<(String, Properties, Vec<String>)>();
    body.map(|(_, changed, _)| changed).unwrap_or_default()
}
