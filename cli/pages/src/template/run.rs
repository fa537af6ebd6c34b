//! One run of a template: the names that it looks up, and what it leaves to be said.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minijinja::value::Object;
use minijinja::{State, Value};

use super::fault::{Result, fault};
use super::value::source_text;
use super::{ITEM, Query, Values};
use crate::readings::{Argument, Kind, List, words};

/// A name that no template can spell.
const OWN_NAME: &str = "this run";
/// The field of an entry of a list whose reading has none.
const PLAIN_VALUE: &str = "value";
const MAX_EXPLANATIONS: usize = 8;
const DEFAULT_TIME_FORMAT: &str = "%H:%M";

#[derive(Default)]
pub(super) struct Notes {
    pub reasons: Vec<String>,
    explanations: usize,
    pub spare_digits: usize,
    pub printed_bytes: usize,
    pub has_printed_missing: bool,
    /// A reading or source was missing, and has a reason of its own in the log.
    has_lacked_value: bool,
    /// Those of the list for `each` or for a graph.
    pub entries: Option<Vec<Value>>,
    /// What has been looked up by its bare name.
    known: Vec<(String, Value)>,
}

/// The root of a template's names. So only what the template comes to is taken.
pub(super) struct Run {
    values: Arc<dyn Values>,
    sources: Arc<[String]>,
    notes: Mutex<Notes>,
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(OWN_NAME)
    }
}

impl Run {
    pub fn new(values: Arc<dyn Values>, sources: Arc<[String]>) -> Self {
        Self { values, sources, notes: Mutex::default() }
    }

    pub fn of(state: &State) -> Result<Arc<Self>> {
        let run = state.lookup(OWN_NAME).and_then(|run| run.downcast_object());
        run.ok_or_else(|| fault("it has no values to work with"))
    }

    pub fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps the reason for a missing value or a false comparison.
    pub fn explain(&self, reason: impl FnOnce() -> String) {
        // Some reasons take long to find, and a loop may ask for them again and again.
        self.notes().explanations += 1;
        if self.notes().explanations > MAX_EXPLANATIONS {
            return;
        }

        let reason = reason();
        let mut notes = self.notes();
        if !notes.reasons.contains(&reason) {
            notes.reasons.push(reason);
        }
    }

    pub fn finish(&self) -> Notes {
        let mut notes = std::mem::take(&mut *self.notes());
        // Readings with fields point back here, and would keep it alive.
        notes.known.clear();

        if notes.has_printed_missing && !notes.has_lacked_value && notes.reasons.is_empty() {
            notes.reasons.push("it prints something that has no value, such as none".to_owned());
        }
        notes
    }

    pub fn get(&self, query: Query) -> Value {
        let value = self.values.get(query).unwrap_or_else(|error| {
            self.explain(|| format!("{error:#}"));
            Value::UNDEFINED
        });
        if value.is_undefined() {
            self.notes().has_lacked_value = true;
        }
        value
    }

    /// An entry that is a reading is taken by this run, so that this run says why a field is missing.
    fn item(self: &Arc<Self>) -> Value {
        let item = self.get(Query::Item);
        match item.downcast_object_ref::<Fields>() {
            Some(fields) => Value::from_object(Fields { run: self.clone(), ..fields.clone() }),
            None => item,
        }
    }

    /// The source or reading with this name. A source hides a reading.
    pub fn named(self: &Arc<Self>, name: &str, argument: Option<&str>) -> Option<Value> {
        if self.sources.iter().any(|source| source == name) {
            return Some(self.get(Query::Source(name)));
        }
        match name {
            "now" => return Some(self.get(Query::Now(argument.unwrap_or(DEFAULT_TIME_FORMAT)))),
            "unit" => return Some(self.get(Query::Unit(argument?))),
            "failed_units" => return Some(self.get(Query::FailedUnits)),
            "changed" => return Some(self.get(Query::Changed(argument?))),
            "screen" => return Some(self.get(Query::Screen)),
            ITEM => return Some(self.item()),
            _ => {}
        }

        let kind = Kind::named(name)?;
        let argument = match kind.argument {
            Argument::Required(_) => argument?,
            Argument::None | Argument::Optional(_) => argument.unwrap_or_default(),
        };
        let first = self.get(Query::Reading { kind, argument, part: 0 });
        let fields = |kind, argument: &str, label| {
            let run = self.clone();
            Value::from_object(Fields { run, kind, argument: argument.to_owned(), label })
        };

        Some(match List::named(name) {
            _ if first.is_undefined() => first,
            Some(List { of, label, .. }) => {
                let entry =
                    |name: Value| fields(of, name.as_str().unwrap_or_default(), Some(*label));
                first.try_iter().ok()?.map(entry).collect()
            }
            None if kind.parts[0].fields.is_empty() => first,
            None => fields(kind, argument, None),
        })
    }
}

impl Object for Run {
    fn get_value(self: &Arc<Self>, name: &Value) -> Option<Value> {
        self.get_value_by_str(name.as_str()?)
    }

    fn get_value_by_str(self: &Arc<Self>, name: &str) -> Option<Value> {
        if name == OWN_NAME {
            return Some(Value::from_dyn_object(self.clone()));
        }
        if let Some((_, value)) = self.notes().known.iter().find(|(known, _)| known == name) {
            return Some(value.clone());
        }

        let value = self.named(name, None)?;
        self.notes().known.push((name.to_owned(), value.clone()));
        Some(value)
    }
}

pub(super) fn lacks_field(name: &str, fields: &[&str]) -> String {
    let first = fields.first().unwrap_or(&"");
    format!("{name} has the fields {}; name one, as in .{first}", fields.join(", "))
}

/// A reading with fields, each of which is taken when it is named.
#[derive(Clone)]
pub(super) struct Fields {
    run: Arc<Run>,
    pub kind: &'static Kind,
    argument: String,
    /// In an entry of a list, the field that has the argument.
    label: Option<&'static str>,
}

impl Fields {
    pub fn names(&self) -> Vec<&'static str> {
        let own = Some(self.kind.fields()).filter(|fields| !fields.is_empty());
        self.label.into_iter().chain(own.unwrap_or(vec![PLAIN_VALUE])).collect()
    }
}

impl fmt::Debug for Fields {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind.name)
    }
}

impl Object for Fields {
    fn get_value(self: &Arc<Self>, field: &Value) -> Option<Value> {
        let name = field.as_str()?;
        let Self { run, kind, argument, label } = self.as_ref();
        if *label == Some(name) {
            return Some(source_text(argument));
        }
        if name == PLAIN_VALUE && kind.parts[0].fields.is_empty() {
            return Some(run.get(Query::Reading { kind, argument, part: 0 }));
        }

        let part = kind.parts.iter().position(|part| part.fields.contains(&name))?;

        let fields = run.get(Query::Reading { kind, argument, part });
        let value = fields.get_attr(name).unwrap_or_default();
        if value.is_undefined() && !fields.is_undefined() {
            run.explain(|| format!("{} has no {name} at the moment", words(kind.name, argument)));
        }
        Some(value)
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }
}
