//! Paths: the names of an item's parents and its own, joined by `/`. The top is `""`.

use lcdbus_contract::limits::MAX_LEVELS;

use crate::base::{ErrorKind, Quoted, Result, check_name};

/// Stands for the entry that goes back.
pub(super) const BACK: &str = "..";

pub fn check(path: &str) -> Result {
    if path.split('/').nth(MAX_LEVELS).is_some() {
        return Err(ErrorKind::LimitsExceeded.because(format!(
            "the path {} is too deep; the limit is {MAX_LEVELS} levels",
            Quoted(path)
        )));
    }

    if path.split('/').any(|name| ["", ".", BACK].contains(&name)) {
        return Err(ErrorKind::InvalidArgs.because(format!(
            "{} is not the path of an item; give names joined by /, such as network/address",
            Quoted(path)
        )));
    }
    path.split('/').try_for_each(|name| check_name("menu item", name))
}

pub(super) fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(parent, _)| parent)
}

pub(super) fn name(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}

pub(super) fn join(parent: &str, name: &str) -> String {
    if parent.is_empty() { name.to_owned() } else { format!("{parent}/{name}") }
}

/// `path` and then each of its parents, but for the top.
pub(super) fn upward(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| Some(parent(path))).take_while(|path| !path.is_empty())
}

/// Whether `path` is `root` or lies below it.
pub(super) fn is_within(path: &str, root: &str) -> bool {
    path.strip_prefix(root).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}
