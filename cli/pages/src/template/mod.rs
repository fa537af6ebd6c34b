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

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use anyhow::{Result, anyhow};
use minijinja::machinery::{self, CodeGenerator, Instruction, Instructions};
use minijinja::value::Object;
use minijinja::{AutoEscape, Environment, State, Value};

use crate::readings::{KINDS, Kind};
pub(crate) use printing::MISSING;

/// The steps that one template may take. An ordinary one takes about a hundred.
const FUEL: u64 = 200_000;
const UNIT_FIELDS: [&str; 2] = ["state", "status"];

/// A name that no template can spell.
const VALUES: &str = "the values";

/// What a template asks for.
pub enum Query<'a> {
    /// `part` is a place among the parts of its kind.
    Reading {
        kind: &'static Kind,
        argument: &'a str,
        part: usize,
    },
    Unit(&'a str),
    Source(&'a str),
    /// The time in this format.
    Now(&'a str),
}

/// Where the values of templates come from. One that is missing is undefined.
pub trait Values: Send + Sync {
    fn get(&self, query: Query) -> Value;
}

/// Carries the values through minijinja, to the functions that ask for them.
struct Carrier(Arc<dyn Values>);

impl std::fmt::Debug for Carrier {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(VALUES)
    }
}

impl Object for Carrier {}

fn with_values(state: &State, ask: impl FnOnce(&Arc<dyn Values>) -> Value) -> Value {
    let carrier = state.lookup(VALUES).and_then(|carrier| carrier.downcast_object::<Carrier>());
    carrier.map_or(Value::UNDEFINED, |carrier| ask(&carrier.0))
}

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
    values: Arc<dyn Values>,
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
        let query = Query::Reading { kind: self.kind, argument: &self.argument, part };
        self.values.get(query).get_attr(name).ok()
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }
}

fn reading(values: &Arc<dyn Values>, kind: &'static Kind, argument: Option<&Value>) -> Value {
    let argument = match argument {
        Some(argument) if argument.is_undefined() => return Value::UNDEFINED,
        Some(argument) => argument.to_string(),
        None => String::new(),
    };

    let first = values.get(Query::Reading { kind, argument: &argument, part: 0 });
    if first.is_undefined() || kind.parts[0].fields.is_empty() {
        return first;
    }
    Value::from_object(Fields { values: values.clone(), kind, argument })
}

pub struct Templates {
    environment: Environment<'static>,
    sources: Vec<String>,
    /// The readings and sources that the checked templates name.
    named: BTreeSet<String>,
}

impl Templates {
    pub fn new(sources: Vec<String>) -> Self {
        let mut environment = missing::environment();
        printing::add_to(&mut environment);

        for kind in KINDS {
            environment.add_function(kind.name, move |state: &State, arguments: &[Value]| {
                with_values(state, |values| reading(values, kind, arguments.first()))
            });
        }
        for name in sources.clone() {
            environment.add_function(name.clone(), move |state: &State| {
                with_values(state, |values| values.get(Query::Source(&name)))
            });
        }

        environment.add_function("unit", |state: &State, name: &str| {
            with_values(state, |values| values.get(Query::Unit(name)))
        });
        environment.add_function("now", |state: &State, format: Option<&str>| {
            with_values(state, |values| values.get(Query::Now(format.unwrap_or("%H:%M"))))
        });
        Self { environment, sources, named: BTreeSet::new() }
    }

    pub(crate) fn names(&self, reading: &str) -> bool {
        self.named.contains(reading)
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

    pub(crate) fn text(&self, template: &str, values: &Arc<dyn Values>) -> Result<String> {
        Ok(self.run(template, Syntax::Template, context(values, false))?.0)
    }

    /// The text with each figure padded to the width that it usually reaches.
    pub(crate) fn widest_text(&self, template: &str, values: &Arc<dyn Values>) -> Result<String> {
        Ok(self.run(template, Syntax::Template, context(values, true))?.0)
    }

    pub(crate) fn value(&self, expression: &str, values: &Arc<dyn Values>) -> Result<Value> {
        Ok(self.run(expression, Syntax::Expression, context(values, false))?.1)
    }
}

fn context(values: &Arc<dyn Values>, is_measuring: bool) -> Value {
    let carrier = Value::from_object(Carrier(values.clone()));
    Value::from_pairs([(VALUES, carrier), (printing::MEASURING, is_measuring.into())])
}
