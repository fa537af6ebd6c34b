//! What a command is told of its item, and of the others in the same list.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use lcdbus::menu::{Listed, Value};
use lcdctl_host::environment::Variable;

use super::choices::Choices;
use crate::secrets::has_secret;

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

fn usable_value(item: &Listed) -> Option<String> {
    if is_too_short(item) { None } else { known_value(item).map(Value::to_string) }
}

fn variable_value(item: &Listed, scans: &Scans) -> Option<OsString> {
    let text = usable_value(item)?;
    let bytes = scans.get(&item.path).map(|choices| choices.bytes_of(&text));
    Some(bytes.map_or(text.into(), OsString::from_vec))
}

/// What each `choices-command` has listed last, by the path of its item.
pub type Scans = HashMap<String, Choices>;

pub struct CommandContext {
    pub environment: Vec<Variable>,
    /// Those that the command gets. It may repeat them.
    pub secrets: Vec<String>,
    /// The label of a text above the item that has yet to get its least length.
    pub unfinished: Option<String>,
}

impl CommandContext {
    /// `items` is the whole menu, in its order. `of_file` has the paths of the item's own file.
    pub fn of(own: &Listed, items: &[Listed], of_file: &HashSet<String>, scans: &Scans) -> Self {
        let is_told = |item: &&Listed| {
            let is_sibling = item.owner == own.owner && parent(&item.path) == parent(&own.path);
            is_sibling
                && item.value.is_some()
                && (!item.is_secret() || of_file.contains(&item.path))
        };
        let told = items.iter().filter(is_told);

        let mut environment: Vec<_> =
            told.clone().map(|item| (variable_name(item), variable_value(item, scans))).collect();
        let own_value =
            if own.value.is_some() { variable_value(own, scans) } else { Some(OsString::new()) };
        environment.push(("LCDBUS_PATH".to_owned(), Some(own.path.clone().into())));
        environment.push(("LCDBUS_VALUE".to_owned(), own_value));

        let secrets = told.filter(|item| item.is_secret()).filter_map(usable_value);
        let secrets = secrets.map(|secret| secret.trim().to_owned());

        let is_hidden = |item: &Listed| item.options.get("hidden") == Some(&Value::Flag(true));
        let unfinished =
            items.iter().take_while(|item| item.path != own.path).filter(is_told).find(|item| {
                of_file.contains(&item.path) && !is_hidden(item) && is_too_short(item)
            });

        Self {
            environment,
            secrets: secrets.filter(|secret| !secret.is_empty()).collect(),
            unfinished: unfinished.map(|item| item.label.clone()),
        }
    }

    /// Whether `text` would give a secret away.
    pub fn is_telltale(&self, text: &str) -> bool {
        has_secret(text, &self.secrets)
    }
}
