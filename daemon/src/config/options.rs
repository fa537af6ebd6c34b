//! What the tables of regions, pages and menu items have in common.

use lcdbus_content::base::{Options, User, Value};
use lcdbus_files::{self as files, Item, Result, Table};

fn option_value(value: files::Value) -> Value {
    match value {
        files::Value::Flag(flag) => Value::Flag(flag),
        files::Value::Integer(integer) => Value::Integer(integer),
        files::Value::Real(real) => Value::Real(real),
        files::Value::Text(text) => Value::Text(text),
        files::Value::List(list) => Value::List(list),
    }
}

/// Those of `keys` that are present, as a client would pass them. They cannot include `bound`.
pub(super) fn options(table: &Table, keys: &[&str]) -> Result<Options> {
    let values = table.values(keys)?.into_iter();
    let options: Options =
        values.map(|(key, value)| (key.to_owned(), option_value(value))).collect();

    if options.get("bound") != Some(&Value::Flag(false)) {
        table.forbid(&["bound"], "the configuration has no connection to be bound to")?;
    }
    Ok(options)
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
