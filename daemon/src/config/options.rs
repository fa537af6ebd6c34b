//! What the tables of regions, pages and menu items have in common.

use lcdbus_content::base::{CallError, Options, User, Value};
use lcdbus_files::{FileError, Item, Result, Table};

/// Those of `keys` that are present, as a client would pass them. They cannot include `bound`.
pub(super) fn options(table: &Table, keys: &[&str]) -> Result<Options> {
    let options = table.options(keys)?;
    if options.get("bound") != Some(&Value::Flag(false)) {
        table.forbid(&["bound"], "the configuration has no connection to be bound to")?;
    }
    Ok(options)
}

/// A refusal by the scene, at the line of the option that it is about.
pub(super) fn blame(table: &Table, refusal: &CallError) -> FileError {
    table.error_about(refusal.option.as_deref(), refusal)
}

fn user(item: &Item) -> Result<User> {
    let Some(name) = item.as_text() else { return item.integer(0..=User::MAX - 1) };
    match nix::unistd::User::from_name(name.trim()) {
        Ok(Some(user)) => Ok(user.uid.as_raw()),
        _ => Err(item.must_be("the name of a user on this machine, or a user id")),
    }
}

pub(super) fn owner(table: &Table) -> Result<Option<User>> {
    table.get("owner").map(user).transpose()
}
