//! What a command is told of its item, and of the others in the same list.

use std::collections::HashSet;

use lcdbus::menu::{Listed, Value};

pub fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(parent, _)| parent)
}

/// The value of an item, unless that is only a stand-in.
pub fn known_value(item: &Listed) -> Option<&Value> {
    if item.is_unknown() { None } else { item.value.as_ref() }
}

fn is_too_short(item: &Listed) -> bool {
    let Some(&Value::Integer(min_length)) = item.options.get("min-length") else { return false };
    let length = known_value(item).map_or(0, |text| text.to_string().chars().count());
    (length as i64) < min_length
}

fn variable_name(item: &Listed) -> String {
    let name = item.path.rsplit('/').next().unwrap_or_default().to_ascii_uppercase();
    format!("LCDBUS_ITEM_{}", name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"))
}

fn variable_value(item: &Listed) -> Option<String> {
    if is_too_short(item) { None } else { known_value(item).map(Value::to_string) }
}

pub struct CommandContext {
    pub environment: Vec<(String, Option<String>)>,
    /// The command may repeat a secret, so nothing that it says is passed on.
    pub has_secret: bool,
    /// The label of a text above the item that has yet to get its least length.
    pub unfinished: Option<String>,
}

impl CommandContext {
    /// `items` is the whole menu, in its order. `of_file` has the paths of the item's own file.
    pub fn of(own: &Listed, items: &[Listed], of_file: &HashSet<String>) -> Self {
        let is_told = |item: &&Listed| {
            let is_sibling = item.owner == own.owner && parent(&item.path) == parent(&own.path);
            is_sibling
                && item.value.is_some()
                && (!item.is_secret() || of_file.contains(&item.path))
        };
        let told = items.iter().filter(is_told);

        let mut environment: Vec<_> =
            told.clone().map(|item| (variable_name(item), variable_value(item))).collect();
        let own_value = if own.value.is_some() { variable_value(own) } else { Some(String::new()) };
        environment.push(("LCDBUS_PATH".to_owned(), Some(own.path.clone())));
        environment.push(("LCDBUS_VALUE".to_owned(), own_value));

        let is_set = |item: &Listed| variable_value(item).is_some_and(|value| !value.is_empty());
        let is_hidden = |item: &Listed| item.options.get("hidden") == Some(&Value::Flag(true));
        let unfinished =
            items.iter().take_while(|item| item.path != own.path).filter(is_told).find(|item| {
                of_file.contains(&item.path) && !is_hidden(item) && is_too_short(item)
            });

        Self {
            environment,
            has_secret: told.clone().any(|item| item.is_secret() && is_set(item)),
            unfinished: unfinished.map(|item| item.label.clone()),
        }
    }
}
