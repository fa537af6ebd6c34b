//! The rows that a page has at one moment: each list is spelled out, and what is hidden is gone.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use minijinja::Value;
use minijinja::value::ValueKind;

use super::values::{Evaluation, Remark, WithOwn};
use crate::file::{self, Block, Body, Code, Extent, Page};
use crate::template::{Query, Values};

const MAX_ENTRIES: usize = 64;
/// With those that its lists repeat, and those that are hidden.
const MAX_PARTS_IN_PAGE: usize = 512;
/// The fields by which an entry is known again when its list has changed.
const NAME_FIELDS: [&str; 7] = ["name", "path", "Name", "Names", "entity_id", "id", "ID"];

/// Its parts are places among the [`Instance`]s of the page.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Shape {
    pub title: Vec<Row>,
    pub rows: Vec<Row>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Row {
    pub is_in_list: bool,
    pub nodes: Vec<Node>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Node {
    Part { icon: Option<usize>, part: usize },
    Stack(Vec<Row>, Extent),
}

/// A part of the file, for one entry of each list that it is in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub part: usize,
    pub entry: Option<u64>,
}

pub(super) struct Instance {
    pub key: Key,
    pub values: Arc<dyn Values>,
}

struct Scope {
    values: Arc<dyn Values>,
    entry: Option<u64>,
}

fn name_of(entry: &Value) -> Option<String> {
    let field = |name: &&str| entry.get_attr(name).ok().filter(|value| !value.is_undefined());
    match entry.kind() {
        ValueKind::String => Some(entry.to_string()),
        ValueKind::Map => NAME_FIELDS.iter().find_map(field).map(|name| name.to_string()),
        _ => None,
    }
}

struct Expansion<'a, 'e> {
    evaluation: &'a mut Evaluation<'e>,
    instances: Vec<Instance>,
    parts_left: usize,
    lacks_list: bool,
}

impl Expansion<'_, '_> {
    fn add(&mut self, part: usize, scope: &Scope) -> usize {
        let key = Key { part, entry: scope.entry };
        self.instances.push(Instance { key, values: scope.values.clone() });
        self.instances.len() - 1
    }

    fn add_nodes(&mut self, block: &Block, scope: &Scope, nodes: &mut Vec<Node>) {
        if block.when.as_ref().is_some_and(|when| !self.evaluation.is_true(when, &scope.values)) {
            return;
        }

        let icon = block.icon.map(|icon| self.add(icon, scope));
        let lone_icon = icon.map(|part| Node::Part { icon: None, part });
        match &block.body {
            Some(Body::Part(part)) => nodes.push(Node::Part { icon, part: self.add(*part, scope) }),
            Some(Body::Stack(rows, extent)) => {
                let rows = self.rows(rows, scope);
                nodes.extend(lone_icon);
                nodes.extend((!rows.is_empty()).then_some(Node::Stack(rows, *extent)));
            }
            None => nodes.extend(lone_icon),
        }
    }

    fn row(&mut self, row: &file::Row, scope: &Scope) -> Option<Row> {
        let parts_left = self.parts_left.checked_sub(row.blocks.len());
        self.parts_left = parts_left.unwrap_or(0);
        if parts_left.is_none() {
            let text = format!(
                "a page may have {MAX_PARTS_IN_PAGE} parts with its lists, so rows are left out"
            );
            self.evaluation.remarks.push(Remark { line: None, text });
            return None;
        }

        let mut nodes = Vec::new();
        for block in &row.blocks {
            self.add_nodes(block, scope, &mut nodes);
        }
        (!nodes.is_empty()).then_some(Row { is_in_list: scope.entry.is_some(), nodes })
    }

    /// One for each entry of `list`. Those with the same name, or none, count by their order.
    fn scopes(&mut self, list: &Code, outer: &Scope) -> Vec<Scope> {
        let entries = self.evaluation.entries(list, &outer.values);
        self.lacks_list |= entries.is_none();

        let mut entries = entries.unwrap_or_default();
        if entries.len() > MAX_ENTRIES {
            entries.truncate(MAX_ENTRIES);
            let text =
                format!("a list shows its first {MAX_ENTRIES} entries, and this one has more");
            self.evaluation.remarks.push(Remark::at(list.line, text));
        }

        let names: Vec<Option<String>> = entries.iter().map(name_of).collect();
        let scope = |(place, item): (usize, Value)| {
            let namesakes = names[..place].iter().filter(|name| **name == names[place]).count();
            let mut hasher = DefaultHasher::new();
            (outer.entry, &names[place], namesakes).hash(&mut hasher);

            let values = Arc::new(WithOwn {
                outer: outer.values.clone(),
                is_asked_for: |query| matches!(query, Query::Item),
                own: item,
            });
            Scope { values, entry: Some(hasher.finish()) }
        };
        entries.into_iter().enumerate().map(scope).collect()
    }

    fn rows(&mut self, rows: &[file::Row], outer: &Scope) -> Vec<Row> {
        let mut all = Vec::new();
        for row in rows {
            match &row.each {
                Some(list) if self.parts_left > 0 => {
                    // A list that turns out to be empty has had its cost too.
                    self.parts_left -= 1;
                    for scope in self.scopes(list, outer) {
                        all.extend(self.row(row, &scope));
                    }
                }
                _ => all.extend(self.row(row, outer)),
            }
        }
        all
    }
}

pub(super) fn expand(
    page: &Page,
    evaluation: &mut Evaluation,
    values: &Arc<dyn Values>,
) -> (Shape, Vec<Instance>) {
    let mut expansion = Expansion {
        evaluation,
        instances: Vec::new(),
        parts_left: MAX_PARTS_IN_PAGE,
        lacks_list: false,
    };
    let scope = Scope { values: values.clone(), entry: None };

    let title = expansion.rows(page.title.as_slice(), &scope);
    let mut rows = expansion.rows(&page.rows, &scope);
    if rows.is_empty() && expansion.lacks_list {
        rows = expansion.rows(page.unknown.as_slice(), &scope);
    }
    (Shape { title, rows }, expansion.instances)
}
