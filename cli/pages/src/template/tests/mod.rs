//! Templates, with values that the tests give.

mod additions;
mod hostile;
mod mistakes;
mod rules;

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::*;
use crate::readings::Clock;

/// Sources and plain readings by their names. All else is missing.
#[derive(Default)]
pub(crate) struct Given(Mutex<BTreeMap<String, Value>>);

impl Given {
    pub fn set(&self, name: &str, value: impl Into<Value>) {
        self.0.lock().unwrap().insert(name.to_owned(), value.into());
    }
}

impl Values for Given {
    fn get(&self, query: Query) -> Result<Value> {
        let name = match query {
            Query::Reading { kind, .. } => kind.name,
            Query::Source(name) => name,
            Query::Now("%s") => "seconds",
            Query::Now(_) => "now",
            Query::Time(time, format) => return Ok(Clock::default().print(time, format)?.into()),
            Query::Unit(_) => "unit",
            Query::FailedUnits => "failed_units",
            Query::Changed(_) => "changed",
            Query::Item | Query::Screen => "",
            Query::Picture { known: Some(known), .. } => {
                return Ok(Value::from_dyn_object(known.clone()));
            }
            Query::Picture { path, .. } => path.to_str().unwrap(),
        };
        Ok(self.0.lock().unwrap().get(name).cloned().unwrap_or_default())
    }
}

const JSON: &str = r#"{"state": "81.5", "off": "unavailable", "none": null, "version": 1.10,
    "disks": [{"n": "b", "free": 2048}, {"n": "a", "free": 1024}]}"#;

/// `gone` is missing, `s` is [`JSON`], and `x` and `y` are for a test to set.
fn given() -> Arc<Given> {
    let given = Given::default();
    given.set("host", source_text("pi"));
    given.set("now", source_text("23"));
    given.set("seconds", source_text("1800000000"));
    given.set("s", crate::live::json(JSON));
    given.set("raw", source_text(JSON));
    Arc::new(given)
}

fn templates() -> Templates {
    Templates::new(["gone", "s", "raw", "x", "y"].map(str::to_owned).into())
}

fn outcome(template: &str, given: &Arc<Given>) -> Outcome<String> {
    let mut templates = templates();
    let compiled = templates.text(template).unwrap_or_else(|error| panic!("{template}: {error}"));
    let Outcome { result, reasons } =
        templates.print(&compiled, &(given.clone() as Arc<dyn Values>));
    Outcome { result: result.text, reasons }
}

fn value_of(expression: &str, given: &Arc<Given>) -> String {
    outcome(&format!("{{{{ {expression} }}}}"), given).result
}

#[track_caller]
fn assert_prints(cases: &[(&str, &str)]) {
    let shown = cases
        .iter()
        .map(|(expression, expected)| (expression, value_of(expression, &given()), expected));
    let wrong: Vec<_> = shown.filter(|(_, shown, expected)| shown != *expected).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
