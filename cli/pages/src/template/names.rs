//! The names that a file gives: those of its sources, and those of its `[values]`.
//!
//! A template starts by setting the values that it needs. So they count against its own steps.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::check;
use super::rewrite::Rewritten;

/// The entry of the list that a row is repeated for.
pub(crate) const ITEM: &str = "item";

struct NamedValue {
    name: String,
    /// The statement that sets it.
    setting: String,
    /// The places of the values that it needs, and that those need.
    needs: BTreeSet<usize>,
}

pub(super) struct Checked {
    jinja: String,
    needs: BTreeSet<usize>,
    pub warning: Option<String>,
}

pub(super) struct OwnNames {
    pub sources: Arc<[String]>,
    values: Vec<NamedValue>,
    /// The sources, and the values that have been defined.
    pub all: Vec<String>,
    /// All values of the file, whether they have been defined yet or not.
    pub announced: Vec<String>,
}

impl OwnNames {
    pub fn new(sources: Vec<String>) -> Self {
        Self {
            all: sources.clone(),
            sources: sources.into(),
            values: Vec::new(),
            announced: Vec::new(),
        }
    }

    pub fn checked(&self, rewritten: Rewritten) -> Checked {
        let mut needs = BTreeSet::new();
        for (place, value) in self.values.iter().enumerate() {
            if rewritten.mentions.iter().any(|mention| mention.name == value.name) {
                needs.insert(place);
                needs.extend(&value.needs);
            }
        }

        let warning = rewritten.warning.or(check::single_braces(&rewritten.plain_texts, &self.all));
        Checked { jinja: rewritten.jinja, needs, warning }
    }

    /// Returns the statement that sets it.
    pub fn define(&mut self, name: &str, Checked { jinja, needs, .. }: Checked) -> &str {
        let setting = format!("{{% set {name} = {jinja} %}}");
        self.all.push(name.to_owned());
        self.values.push(NamedValue { name: name.to_owned(), setting, needs });
        &self.values[self.values.len() - 1].setting
    }

    pub fn with_values(&self, template: &Checked) -> String {
        let settings = template.needs.iter().map(|&place| self.values[place].setting.as_str());
        settings.chain([template.jinja.as_str()]).collect()
    }
}
