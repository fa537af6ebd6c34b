//! Finds the mistakes in the names of a template before it is drawn.

use std::ops::RangeInclusive;

use anyhow::{Result, anyhow, bail, ensure};
use lcdbus_files::spelling;
use minijinja::machinery::ast::{self, CallArg, Expr};

use super::comparing::test_names;
use super::filters::{FILTERS, Filter};
use super::names::{ITEM, OwnNames};
use super::patterns;
use super::run::lacks_field;
use crate::readings::{self, Argument, KINDS, Kind, List};

const JINJA_FUNCTIONS: [&str; 3] = ["range", "dict", "namespace"];

/// The readings that are not among the [`KINDS`], each with its fields, and how much its brackets
/// may have.
const OTHER_READINGS: [(&str, &[&str], RangeInclusive<usize>); 5] = [
    ("unit", &["state", "status"], 1..=1),
    ("failed_units", &[], 0..=0),
    ("now", &[], 0..=1),
    ("changed", &[], 1..=1),
    ("screen", &["columns", "rows", "dots"], 0..=0),
];

fn reading_names<'a>() -> impl Iterator<Item = &'a str> {
    KINDS
        .into_iter()
        .map(|kind| kind.name)
        .chain(OTHER_READINGS.map(|(name, ..)| name))
        .map(|name| name as &str)
}

/// What a template does with a name.
#[derive(Clone, Copy)]
pub(super) enum Use<'s> {
    /// It prints it, or takes it for a number.
    Whole,
    Field(&'s str),
    ArgumentOf(&'s str),
    /// It stands after `==` or `!=`.
    Compared,
    /// It follows this key and a dash, as in `house.front-door`.
    AfterKey(&'s str),
    Other,
}

pub(super) struct Mention<'s> {
    pub name: &'s str,
    /// How much is in its brackets, if it has any.
    pub arguments: Option<usize>,
    pub usage: Use<'s>,
}

pub(super) fn unknown(what: &str, name: &str, known: &[&str]) -> anyhow::Error {
    match spelling::nearest(name, known.iter().copied()) {
        Some(guess) => anyhow!("there is no {what} {name:?}; the nearest is {guess:?}"),
        None => anyhow!("there is no {what} {name:?}; use one of {}", known.join(", ")),
    }
}

pub(super) fn require_known<'k>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'k str>,
) -> Result<()> {
    let known: Vec<&str> = known.into_iter().collect();
    if known.contains(&name) { Ok(()) } else { Err(unknown(what, name, &known)) }
}

fn check_reading(mention: &Mention) -> Result<()> {
    let name = mention.name;
    let (fields, allowed) = match Kind::named(name) {
        Some(kind) => match kind.argument {
            Argument::None => (kind.fields(), 0..=0),
            Argument::Optional(_) => (kind.fields(), 0..=1),
            Argument::Required(_) => (kind.fields(), 1..=1),
        },
        None => {
            let other = OTHER_READINGS.into_iter().find(|(own, ..)| *own == name);
            other.map_or((Vec::new(), 0..=0), |(_, fields, allowed)| (fields.to_vec(), allowed))
        }
    };

    let arguments = mention.arguments.unwrap_or(0);
    ensure!(
        arguments >= *allowed.start(),
        "{name} needs a name in brackets and quotes; `lcdctl readings` shows how"
    );
    ensure!(
        arguments <= *allowed.end(),
        "{name} has too much in its brackets; `lcdctl readings` shows how to write it"
    );

    match mention.usage {
        Use::Field(field) if List::named(name).is_some() => {
            bail!(
                "{name} is a list; write each = \"{name}\" and item.{field}, or {name}[0].{field}"
            )
        }
        Use::Field(field) if fields.is_empty() => {
            bail!("{name} is a plain value; leave .{field} out")
        }
        Use::Field(field) => require_known(&format!("field of {name} called"), field, fields),
        Use::Whole if !fields.is_empty() => bail!(lacks_field(name, &fields)),
        _ => Ok(()),
    }
}

fn is_reading(name: &str) -> bool {
    reading_names().any(|reading| reading == name)
}

fn unknown_name(&Mention { name, usage, .. }: &Mention, own: &OwnNames) -> anyhow::Error {
    let own_names = || own.all.iter().map(String::as_str);
    let is_near_source = spelling::nearest(name, own_names()).is_some();
    let known: Vec<&str> = own_names().chain(reading_names()).collect();

    match usage {
        _ if name == ITEM => {
            anyhow!("only a part with each, and what is in its stack, has an item")
        }
        _ if own.announced.iter().any(|value| value == name) => {
            anyhow!("a value may use only those above it; move {name} up")
        }
        Use::ArgumentOf(reading) if is_reading(reading) && !is_near_source => {
            anyhow!("{name} needs quotes; write {reading}('{name}')")
        }
        Use::AfterKey(key) => anyhow!(
            "a key with a dash needs brackets; write ['{key}-{name}'] in place of .{key}-{name}"
        ),
        Use::Compared if !is_near_source => {
            anyhow!("there is no reading or source {name:?}; for the text, write '{name}'")
        }
        _ => unknown("reading or source", name, &known),
    }
}

/// Checks each mention, and returns the readings among them. `locals` are the template's own names.
pub(super) fn names(mentions: &[Mention], locals: &[&str], own: &OwnNames) -> Result<Vec<String>> {
    let mut readings = Vec::new();
    for mention in mentions {
        let name = mention.name;
        let is_own = locals.contains(&name) || JINJA_FUNCTIONS.contains(&name);

        if is_own && mention.arguments.is_none() {
            readings.push(name.to_owned());
        } else if own.sources.iter().any(|source| source == name) {
            ensure!(
                mention.arguments.unwrap_or(0) == 0,
                "{name} is a source; leave its brackets out"
            );
        } else if own.all.iter().any(|value| value == name) {
            ensure!(mention.arguments.is_none(), "{name} is in [values]; leave its brackets out");
        } else if is_reading(name) {
            check_reading(mention)?;
            readings.push(name.to_owned());
        } else {
            return Err(unknown_name(mention, own));
        }
    }
    Ok(readings)
}

/// The text at `place` among some arguments, if it is written there as it is.
fn literal<'a>(arguments: &'a [CallArg], place: usize) -> Option<&'a str> {
    match arguments.get(place)? {
        CallArg::Pos(Expr::Const(constant)) => constant.value.as_str(),
        _ => None,
    }
}

/// Checks a format for a time, and gives a warning if it is no such thing.
pub(super) fn time_format(arguments: &[CallArg]) -> Result<Option<String>> {
    let Some(format) = literal(arguments, 0) else { return Ok(None) };
    readings::check_format(format)?;
    let warning = || format!("{format:?} shows as it is written; write a time as in '%H:%M'");
    Ok((!format.contains('%')).then(warning))
}

/// Checks what is in the brackets of `changed`.
pub(super) fn changed_source(arguments: &[CallArg], own_names: &[String]) -> Result<()> {
    if let Some(CallArg::Pos(Expr::Var(name))) = arguments.first()
        && own_names.iter().any(|own| own == name.id)
    {
        bail!("{0} needs quotes; write changed('{0}')", name.id);
    }
    let require = |name| require_known("source", name, own_names.iter().map(String::as_str));
    literal(arguments, 0).map_or(Ok(()), require)
}

fn require_filter(name: &str) -> Result<&'static Filter> {
    require_known("filter", name, FILTERS.iter().map(|filter| filter.name))?;
    Filter::named(name).ok_or_else(|| anyhow!("there is no filter {name:?}"))
}

pub(super) fn filter(call: &ast::Filter) -> Result<&'static Filter> {
    let filter = require_filter(call.name)?;
    for argument in &call.args {
        if let (CallArg::Kwarg(name, _), Some(_)) = (argument, filter.parameters) {
            filter.place_of(name).map_err(anyhow::Error::msg)?;
        }
    }

    match (call.name, literal(&call.args, 0), literal(&call.args, 1)) {
        ("map", Some(name), _) => drop(require_filter(name)?),
        ("select" | "reject", Some(name), _) | ("selectattr" | "rejectattr", _, Some(name)) => {
            require_known("test", name, test_names())?;
        }
        ("regex_replace" | "regex_findall", Some(pattern), _) => patterns::check(pattern)?,
        _ => {}
    }
    Ok(filter)
}

/// A warning if a text has `{cpu}` where `{{ cpu }}` was meant.
pub(super) fn single_braces(plain_texts: &[&str], sources: &[String]) -> Option<String> {
    let after_braces = plain_texts.iter().flat_map(|text| text.split('{').skip(1));
    let mut names = after_braces.filter_map(|rest| {
        rest.trim_start().split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next()
    });

    let name =
        names.find(|name| is_reading(name) || sources.iter().any(|source| source == name))?;
    Some(format!("{{{name}}} shows as it is written; for its value, write {{{{ {name} }}}}"))
}
