//! Jinja templates and expressions, in which a value may be missing.
//!
//! minijinja fails a whole template when it does arithmetic on an undefined value, and orders such
//! a value below all numbers. So each template is compiled, and its operators are then replaced with
//! the functions of `missing`. Each reading becomes a call, so that only what is named is taken.

mod check;
mod missing;
mod printing;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow};
use minijinja::machinery::{self, CodeGenerator, Instruction, Instructions};
use minijinja::value::Object;
use minijinja::{AutoEscape, Environment, Value};

use super::Store;
use crate::readings::{KINDS, Kind};
pub(super) use printing::MISSING;

/// The steps that one template may take. An ordinary one takes about a hundred.
const FUEL: u64 = 200_000;
const UNIT_FIELDS: [&str; 2] = ["state", "status"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Template,
    Expression,
}

fn compile(source: &str, syntax: Syntax) -> Result<Instructions<'_>, minijinja::Error> {
    let mut generator = CodeGenerator::new("", source);
    match syntax {
        Syntax::Template => {
            generator.compile_stmt(&machinery::parse(source, "", Default::default())?)
        }
        Syntax::Expression => generator.compile_expr(&machinery::parse_expr(source)?),
    }
    Ok(generator.finish().0)
}

fn listing<'a, 's>(code: &'a Instructions<'s>) -> Vec<&'a Instruction<'s>> {
    (0..).map_while(|index| code.get(index)).collect()
}

/// The names that the template itself gives values to.
fn locals<'s>(code: &Instructions<'s>) -> Vec<&'s str> {
    let stored = |instruction: &Instruction<'s>| match instruction {
        Instruction::StoreLocal(name) => Some(*name),
        _ => None,
    };
    listing(code).into_iter().filter_map(stored).chain(["loop"]).collect()
}

fn explained(error: &minijinja::Error) -> anyhow::Error {
    match error.detail() {
        _ if error.kind() == minijinja::ErrorKind::OutOfFuel => {
            anyhow!("it takes too many steps; make it simpler")
        }
        Some(detail) => anyhow!("{}", detail.escape_debug()),
        None => anyhow!("{}", error.kind()),
    }
}

/// A reading with fields, each of which is taken when it is named.
struct Fields {
    store: Store,
    kind: &'static Kind,
    argument: String,
}

impl std::fmt::Debug for Fields {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.kind.name)
    }
}

impl Object for Fields {
    fn get_value(self: &Arc<Self>, field: &Value) -> Option<Value> {
        let name = field.as_str()?;
        let part = self.kind.parts.iter().position(|part| part.fields.contains(&name))?;
        self.store.reading(self.kind, &self.argument, part).get_attr(name).ok()
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }
}

fn reading(store: &Store, kind: &'static Kind, argument: Option<&Value>) -> Value {
    let argument = match argument {
        Some(argument) if argument.is_undefined() => return Value::UNDEFINED,
        Some(argument) => argument.to_string(),
        None => String::new(),
    };

    let first = store.reading(kind, &argument, 0);
    if first.is_undefined() || kind.parts[0].fields.is_empty() {
        return first;
    }
    Value::from_object(Fields { store: store.clone(), kind, argument })
}

pub struct Templates {
    environment: Environment<'static>,
    sources: Vec<String>,
}

impl Templates {
    pub fn new(store: &Store, sources: Vec<String>) -> Self {
        let mut environment = missing::environment();
        printing::add_to(&mut environment);

        for kind in KINDS {
            let store = store.clone();
            environment.add_function(kind.name, move |arguments: &[Value]| {
                reading(&store, kind, arguments.first())
            });
        }
        for name in &sources {
            let store = store.clone();
            let own_name = name.clone();
            environment.add_function(name.clone(), move || store.source(&own_name));
        }

        let units = store.clone();
        environment.add_function("unit", move |name: &str| units.unit(name));
        let clock = store.clone();
        environment
            .add_function("now", move |format: Option<&str>| clock.now(format.unwrap_or("%H:%M")));
        Self { environment, sources }
    }

    /// The names of all readings.
    pub fn reading_names() -> impl Iterator<Item = &'static str> {
        KINDS.into_iter().map(|kind| kind.name).chain(["unit", "now"])
    }

    fn is_reading_or_source(&self, name: &str) -> bool {
        Self::reading_names().any(|known| known == name)
            || self.sources.iter().any(|known| known == name)
    }

    /// Gives the output, and the value of an expression.
    fn run(&self, source: &str, syntax: Syntax, context: Value) -> Result<(String, Value)> {
        let mut code = compile(source, syntax).map_err(|error| explained(&error))?;
        let locals = locals(&code);

        for index in 0.. {
            let Some(instruction) = code.get_mut(index) else { break };
            match *instruction {
                Instruction::Lookup(name)
                    if self.is_reading_or_source(name) && !locals.contains(&name) =>
                {
                    *instruction = Instruction::CallFunction(name, Some(0));
                }
                // An `if` with no `else` gives nothing, which is not missing.
                Instruction::LoadConst(ref value) if value.is_undefined() => {
                    *instruction = Instruction::LoadConst(Value::from(""));
                }
                _ => missing::replace_operator(instruction),
            }
        }

        let mut text = String::new();
        let blocks = BTreeMap::new();
        let mut output = machinery::make_string_output(&mut text);
        let result = machinery::eval(
            &self.environment,
            &code,
            context,
            &blocks,
            &mut output,
            AutoEscape::None,
        );
        let value = result.map_err(|error| explained(&error))?.0;
        Ok((text, value.unwrap_or_default()))
    }

    pub fn text(&self, template: &str) -> Result<String> {
        Ok(self.run(template, Syntax::Template, Value::UNDEFINED)?.0)
    }

    /// The text with each figure padded to the width that it usually reaches.
    pub(super) fn widest_text(&self, template: &str) -> Result<String> {
        Ok(self.run(template, Syntax::Template, printing::measuring_context())?.0)
    }

    pub(super) fn value(&self, expression: &str) -> Result<Value> {
        Ok(self.run(expression, Syntax::Expression, Value::UNDEFINED)?.1)
    }

    /// Prints templates once, and gives slow readings some seconds.
    pub async fn texts_once(&self, store: &Store, templates: &[String]) -> Result<Vec<String>> {
        const PATIENCE: Duration = Duration::from_secs(3);
        let print = || templates.iter().map(|template| self.text(template)).collect::<Vec<_>>();
        store.settled(&mut store.arrivals(), Some(PATIENCE), print).await.into_iter().collect()
    }
}
