//! One run of a template: the names that it looks up, and what it leaves to be said.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minijinja::value::Object;
use minijinja::{State, Value};

use super::fault::{Result, fault};
use super::{Query, Values};
use crate::readings::{Argument, Kind, words};

/// A name that no template can spell.
const OWN_NAME: &str = "this run";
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

    fn get(&self, query: Query) -> Value {
        let value = self.values.get(query).unwrap_or_else(|error| {
            self.explain(|| format!("{error:#}"));
            Value::UNDEFINED
        });
        if value.is_undefined() {
            self.notes().has_lacked_value = true;
        }
        value
    }

    /// The source or reading with this name. A source hides a reading.
    pub fn named(self: &Arc<Self>, name: &str, argument: Option<&str>) -> Option<Value> {
        if self.sources.iter().any(|source| source == name) {
            return Some(self.get(Query::Source(name)));
        }
        match name {
            "now" => return Some(self.get(Query::Now(argument.unwrap_or(DEFAULT_TIME_FORMAT)))),
            "unit" => return Some(self.get(Query::Unit(argument?))),
            _ => {}
        }

        let kind = Kind::named(name)?;
        let argument = match kind.argument {
            Argument::Required(_) => argument?,
            Argument::None | Argument::Optional(_) => argument.unwrap_or_default(),
        };
        let first = self.get(Query::Reading { kind, argument, part: 0 });
        if first.is_undefined() || kind.parts[0].fields.is_empty() {
            return Some(first);
        }
        Some(Value::from_object(Fields { run: self.clone(), kind, argument: argument.to_owned() }))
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
pub(super) struct Fields {
    run: Arc<Run>,
    pub kind: &'static Kind,
    argument: String,
}

impl fmt::Debug for Fields {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind.name)
    }
}

impl Object for Fields {
    fn get_value(self: &Arc<Self>, field: &Value) -> Option<Value> {
        let name = field.as_str()?;
        let Self { run, kind, argument } = self.as_ref();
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
