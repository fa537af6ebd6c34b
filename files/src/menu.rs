//! The syntax of menu items, which the configuration and `lcdctl menu run` share. Each item is a
//! table, and a table within it is an item below it.

use lcdbus_contract::{Quoted, options_of_all_items};

use crate::{FileError, Item, Result, Table, spelling};

pub struct MenuItem<'a> {
    /// The names of its parents and its own, joined by `/`.
    pub path: String,
    pub table: Table<'a>,
}

fn add<'a>(path: String, item: &Item<'a>, known: &[&str], items: &mut Vec<MenuItem<'a>>) -> Result {
    if !item.is_table() {
        return Err(item.error("this is not an item; each item is a table, such as [restart]"));
    }
    let (below, keys): (Vec<_>, Vec<_>) =
        item.entries()?.into_iter().partition(|(_, item)| item.is_table());
    items.push(MenuItem { path: path.clone(), table: Table::new(item, keys, known)? });

    for (name, item) in below {
        add(format!("{path}/{name}"), &item, known, items)?;
    }
    Ok(())
}

/// Lists the items in `top` and all below them, each parent first. An item may have `kind`, the
/// options of any kind, and `other_keys`.
pub fn items<'a>(top: &[(&str, Item<'a>)], other_keys: &[&str]) -> Result<Vec<MenuItem<'a>>> {
    let known = [&["kind"], other_keys, &options_of_all_items()].concat();
    let mut items = Vec::new();
    for (name, item) in top {
        add((*name).to_owned(), item, &known, &mut items)?;
    }
    Ok(items)
}

/// A route to a path that its file does not have.
pub struct LooseRoute {
    pub target: String,
    /// What to say if no other program has that item either.
    pub error: FileError,
}

pub fn loose_routes(items: &[MenuItem]) -> Vec<LooseRoute> {
    let paths: Vec<&str> = items.iter().map(|item| item.path.as_str()).collect();
    let routes = items.iter().flat_map(|item| ["after", "on-back"].map(|key| item.table.get(key)));

    let loose = |route: &Item| {
        let target = route.as_text()?.strip_prefix('/').filter(|path| !paths.contains(path))?;
        let remedy = match spelling::nearest(target, paths.iter().copied()) {
            Some(guess) => format!("the nearest is {:?}", format!("/{guess}")),
            None => "give / and the names of its parents and its own, joined by /".to_owned(),
        };
        let error = route.error(format!("there is no item {}; {remedy}", Quoted(target)));
        Some(LooseRoute { target: target.to_owned(), error })
    };
    routes.flatten().filter_map(loose).collect()
}
