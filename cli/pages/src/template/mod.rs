//! Jinja templates and expressions, in which a value may be missing and a text may be a number.
//!
//! minijinja has other rules for both. So `rewrite` turns each operator, filter and test of a
//! template into a call of one of ours, and the result is compiled once. All of ours go through
//! `guard`, which passes a missing value on and keeps a template within its limits.

mod access;
mod check;
mod comparing;
mod dates;
mod fault;
mod filters;
mod guard;
mod hints;
mod lists;
mod methods;
mod names;
mod number;
mod operators;
mod patterns;
mod printing;
mod rewrite;
mod run;
#[cfg(test)]
pub(crate) mod tests;
mod texts;
mod times;
mod value;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};
use jiff::Zoned;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};

use crate::readings::{Kind, Picture};
pub(crate) use guard::MAX_DEPTH;
pub(crate) use names::ITEM;
use names::OwnNames;
use number::Number;
pub(crate) use printing::MISSING;
use rewrite::Syntax;
pub(crate) use rewrite::{quoted, written_results};
use run::Run;
pub(crate) use value::{never_a_number, source_text, text_or_number};

/// The steps that one template may take. An ordinary one takes about a hundred.
const FUEL: u64 = 200_000;
const MAX_BYTES: usize = 4096;
/// Compiled code takes over ten times the memory of its text. So in a file that has more text than
/// this after its rewriting, which no ordinary one has, the rest is compiled at each use.
const MAX_KEPT_BYTES: usize = 128 << 10;

/// What a template asks for.
pub enum Query<'a> {
    /// `part` is a place among the parts of its kind.
    Reading {
        kind: &'static Kind,
        argument: &'a str,
        part: usize,
    },
    Unit(&'a str),
    FailedUnits,
    Source(&'a str),
    /// The seconds since the value of this source changed.
    Changed(&'a str),
    /// The time in this format.
    Now(&'a str),
    /// Another time, in this format.
    Time(&'a Zoned, &'a str),
    /// The entry of the list that a row is repeated for.
    Item,
    Screen,
    /// The picture in this file. `known` is the last that the asker had from it.
    Picture {
        path: &'a Path,
        known: Option<&'a Arc<Picture>>,
    },
}

/// Where the values of templates come from.
pub trait Values: Send + Sync {
    /// A value that is missing is undefined, and its reason is logged by whoever has it. An error
    /// is a reason for the template to pass on.
    fn get(&self, query: Query) -> Result<Value>;
}

enum Code {
    /// Its name in the environment.
    Kept(String),
    /// As it stands in the file.
    Written(String, Syntax),
}

/// A template or an expression that has been checked and compiled.
pub struct Compiled {
    code: Code,
    /// What is probably a mistake in it.
    pub warning: Option<String>,
}

/// What a template or an expression comes to.
pub struct Outcome<T> {
    pub result: T,
    /// Why something in it is missing or false.
    pub reasons: Vec<String>,
}

#[derive(Default, PartialEq, Eq)]
pub struct Printed {
    pub text: String,
    /// How many more digits its figures usually reach.
    pub spare_digits: usize,
    /// Something in it is missing.
    pub has_gaps: bool,
}

/// The value of a meter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    Number(f64),
    /// Of the meter's range.
    Percent(f64),
}

/// What the expression of a meter comes to. `None` is missing.
pub enum Levels {
    One(Option<Level>),
    List(Vec<Option<Level>>),
}

impl Level {
    fn of(value: &Value) -> Option<Self> {
        match value.as_str().and_then(|text| text.trim().strip_suffix('%')) {
            Some(percent) => Number::parse(percent).map(|percent| Self::Percent(percent.real())),
            None => value::as_number(value).map(|number| Self::Number(number.real())),
        }
    }

    pub fn number(self) -> f64 {
        let (Self::Number(number) | Self::Percent(number)) = self;
        number
    }
}

/// The templates of one file.
pub struct Templates {
    environment: Environment<'static>,
    own: OwnNames,
    kept_bytes: usize,
    /// The readings that they name.
    named: BTreeSet<String>,
    /// Those that are compiled now may name `item`.
    pub(crate) are_in_list: bool,
}

impl Templates {
    pub fn new(sources: Vec<String>) -> Self {
        let mut environment = Environment::new();
        environment.set_fuel(Some(FUEL));
        environment.set_undefined_behavior(UndefinedBehavior::Chainable);
        environment.set_auto_escape_callback(|_| AutoEscape::None);
        environment.set_formatter(printing::emit);

        filters::add_to(&mut environment);
        comparing::add_tests_to(&mut environment);
        operators::add_to(&mut environment);
        let own = OwnNames::new(sources);
        Self { environment, own, kept_bytes: 0, named: BTreeSet::new(), are_in_list: false }
    }

    pub(crate) fn names(&self, reading: &str) -> bool {
        self.named.contains(reading)
    }

    /// Whether a source or a value has this name.
    pub(crate) fn is_taken(&self, name: &str) -> bool {
        self.own.all.iter().any(|own| own == name)
    }

    /// Rewrites `source`, and checks the names in it.
    fn checked(&mut self, source: &str, syntax: Syntax) -> Result<names::Checked> {
        let length = source.len();
        ensure!(length <= MAX_BYTES, "it has {length} bytes; the limit is {MAX_BYTES}");

        let mut rewritten = rewrite::rewrite(source, syntax, &self.own.all)?;
        if self.are_in_list {
            rewritten.locals.push(ITEM);
        }
        self.named.extend(check::names(&rewritten.mentions, &rewritten.locals, &self.own)?);
        Ok(self.own.checked(rewritten))
    }

    /// Says which values the file has, before they are defined one by one.
    pub(crate) fn announce(&mut self, values: Vec<String>) {
        self.own.announced = values;
    }

    /// Gives `expression` a name for all that is compiled from now on. Returns any warning.
    pub(crate) fn define(&mut self, name: &str, expression: &str) -> Result<Option<String>> {
        let checked = self.checked(expression, Syntax::Value)?;
        let warning = checked.warning.clone();

        let setting = self.own.define(name, checked);
        let is_spelled = self.environment.template_from_str(setting).is_ok();
        ensure!(is_spelled, "templates have a word of their own with this name; use another");
        Ok(warning)
    }

    fn compile(&mut self, source: &str, syntax: Syntax) -> Result<Compiled> {
        let checked = self.checked(source, syntax)?;
        let jinja = self.own.with_values(&checked);
        let warning = checked.warning;
        let refused = |error| anyhow!("{}; make it simpler", fault::explained(&error));

        if self.kept_bytes + jinja.len() > MAX_KEPT_BYTES {
            self.environment.template_from_str(&jinja).map_err(refused)?;
            return Ok(Compiled { code: Code::Written(source.to_owned(), syntax), warning });
        }

        self.kept_bytes += jinja.len();
        let name = self.environment.templates().count().to_string();
        self.environment.add_template_owned(name.clone(), jinja).map_err(refused)?;
        Ok(Compiled { code: Code::Kept(name), warning })
    }

    pub fn text(&mut self, template: &str) -> Result<Compiled> {
        self.compile(template, Syntax::Template)
    }

    pub(crate) fn condition(&mut self, expression: &str) -> Result<Compiled> {
        self.compile(expression, Syntax::Condition)
    }

    pub(crate) fn level(&mut self, expression: &str) -> Result<Compiled> {
        self.compile(expression, Syntax::Level)
    }

    pub(crate) fn list(&mut self, expression: &str) -> Result<Compiled> {
        self.compile(expression, Syntax::List)
    }

    fn render(&self, code: &Code, names: Value) -> fault::Result<String> {
        match code {
            Code::Kept(name) => self.environment.get_template(name)?.render(names),
            Code::Written(source, syntax) => {
                let rewritten = rewrite::rewrite(source, *syntax, &self.own.all);
                let rewritten = rewritten.map_err(|error| fault::fault(error.to_string()))?;
                self.environment
                    .render_str(&self.own.with_values(&self.own.checked(rewritten)), names)
            }
        }
    }

    /// Gives the output, unless the template has failed as a whole.
    fn run(&self, compiled: &Compiled, values: &Arc<dyn Values>) -> (Option<String>, run::Notes) {
        let run = Arc::new(Run::new(values.clone(), self.own.sources.clone()));
        let output = self.render(&compiled.code, Value::from_dyn_object(run.clone()));

        if let Err(error) = &output {
            run.explain(|| fault::explained(error));
        }
        (output.ok(), run.finish())
    }

    pub(crate) fn print(&self, text: &Compiled, values: &Arc<dyn Values>) -> Outcome<Printed> {
        let (output, notes) = self.run(text, values);
        let printed = match output {
            Some(text) => Printed {
                text,
                spare_digits: notes.spare_digits,
                has_gaps: notes.has_printed_missing,
            },
            None => Printed { text: MISSING.to_owned(), spare_digits: 0, has_gaps: true },
        };
        Outcome { result: printed, reasons: notes.reasons }
    }

    pub(crate) fn is_true(&self, condition: &Compiled, values: &Arc<dyn Values>) -> Outcome<bool> {
        let (output, notes) = self.run(condition, values);
        Outcome { result: output.is_some_and(|text| !text.is_empty()), reasons: notes.reasons }
    }

    /// Gives `None` if the list is missing.
    pub(crate) fn entries(
        &self,
        list: &Compiled,
        values: &Arc<dyn Values>,
    ) -> Outcome<Option<Vec<Value>>> {
        let (_, notes) = self.run(list, values);
        Outcome { result: notes.entries, reasons: notes.reasons }
    }

    pub(crate) fn measure(&self, level: &Compiled, values: &Arc<dyn Values>) -> Outcome<Levels> {
        let (output, notes) = self.run(level, values);
        let levels = match notes.entries {
            Some(entries) => Levels::List(entries.iter().map(Level::of).collect()),
            None => Levels::One(output.and_then(|text| Level::of(&text.into()))),
        };
        Outcome { result: levels, reasons: notes.reasons }
    }
}
