//! The kinds of value that templates have beside minijinja's own, and how any value is read.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use lcdbus_contract::Quoted;
use minijinja::Value;
use minijinja::value::{DynObject, Object, ObjectRepr, ValueKind};

use super::fault::{Result, fault, missing};
use super::number::Number;

const MAX_UNIT_BYTES: usize = 16;

/// A number that prints as it was written, such as `1.10` or `007`.
pub(super) struct Figure {
    pub text: String,
    /// `None` where the file says that it is never a number.
    pub number: Option<Number>,
}

impl fmt::Debug for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Object for Figure {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn is_true(self: &Arc<Self>) -> bool {
        self.number.is_none_or(|number| number.real() != 0.0)
    }

    fn custom_cmp(self: &Arc<Self>, other: &DynObject) -> Option<Ordering> {
        Some(self.number?.compare(other.downcast_ref::<Self>()?.number?))
    }
}

/// A text from outside the template. minijinja's mark for text that needs no escaping has no other
/// use here, so it tells such a text from one that the template has made.
pub(crate) fn source_text(text: &str) -> Value {
    Value::from_safe_string(text.to_owned())
}

pub(super) fn is_from_source(text: &Value) -> bool {
    text.is_safe()
}

/// What a source has given without saying which of the two it is.
pub(crate) fn text_or_number(text: &str) -> Value {
    match Number::parse(text) {
        None => source_text(text),
        number => Value::from_object(Figure { text: text.to_owned(), number }),
    }
}

/// Nor is it a switch, since a song may be called "No".
pub(crate) fn never_a_number(text: &str) -> Value {
    if Number::parse(text).is_none() && switch_word(text).is_none() {
        return source_text(text);
    }
    Value::from_object(Figure { text: text.to_owned(), number: None })
}

pub(super) fn figure(value: &Value) -> Option<&Figure> {
    value.downcast_object_ref()
}

/// Makes a figure into its text, and leaves any other value as it is.
pub(super) fn as_written(value: &Value) -> Value {
    figure(value).map_or_else(|| value.clone(), |figure| source_text(&figure.text))
}

/// The text of a value that is one, and is no number in its own right.
pub(super) fn text_of(value: &Value) -> Option<&str> {
    match figure(value) {
        Some(Figure { text, number: None }) => Some(text),
        Some(_) => None,
        None => value.as_str(),
    }
}

pub(super) fn is_list(value: &Value) -> bool {
    matches!(value.kind(), ValueKind::Seq | ValueKind::Iterable)
}

/// The number that a value is, or reads as.
pub(super) fn as_number(value: &Value) -> Option<Number> {
    match value.kind() {
        ValueKind::Bool => Some(Number::Whole(value.is_true().into())),
        ValueKind::Number if value.is_integer() => {
            i128::try_from(value.clone()).ok().map(Number::Whole)
        }
        ValueKind::Number => Number::from_real(f64::try_from(value.clone()).ok()?),
        ValueKind::String => Number::parse(value.as_str()?),
        _ => figure(value)?.number,
    }
}

/// What a text says, if it is one of the words that programs print for a switch.
fn switch_word(text: &str) -> Option<bool> {
    let is_one_of = |words: [&str; 3]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_one_of(["false", "off", "no"]) {
        return Some(false);
    }
    is_one_of(["true", "on", "yes"]).then_some(true)
}

pub(super) fn as_switch(value: &Value) -> Option<bool> {
    match value.kind() {
        ValueKind::Bool => Some(value.is_true()),
        _ if is_from_source(value) => switch_word(value.as_str()?),
        _ => None,
    }
}

/// Whether a value holds as a condition.
pub(super) fn holds(value: &Value) -> bool {
    let is_zero =
        is_from_source(value) && as_number(value).is_some_and(|number| number.real() == 0.0);
    as_switch(value).unwrap_or(value.is_true() && !is_zero)
}

/// A value as a message names it.
pub(super) fn described(value: &Value) -> String {
    match (text_of(value), as_number(value)) {
        (Some(text), _) => format!("the text {}", Quoted(text)),
        (None, Some(number)) => format!("the number {number}"),
        _ if is_list(value) => "a list".to_owned(),
        _ if value.kind() == ValueKind::Map => "a value with fields".to_owned(),
        _ => "nothing".to_owned(),
    }
}

pub(super) fn number(value: &Value) -> Result<Number> {
    match as_number(value) {
        Some(number) => Ok(number),
        None if value.is_undefined() => Err(missing()),
        None if figure(value).is_some() => Err(fault(format!(
            "{} is no number, since its source has format = \"text\"",
            described(value)
        ))),
        None => {
            Err(fault(format!("{} is not a number{}", described(value), remedy_for_unit(value))))
        }
    }
}

/// What to say of a text such as `9%` or `10G`.
fn remedy_for_unit(value: &Value) -> String {
    let text = value.as_str().unwrap_or_default().trim();
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());

    match &text[digits.len()..] {
        _ if Number::parse(digits).is_none() => String::new(),
        unit if is_from_source(value) && unit.len() <= MAX_UNIT_BYTES => {
            format!(
                "; take its unit off with | replace({}, '')",
                Quoted(unit).to_string().replace('"', "'")
            )
        }
        _ => "; write it with no unit, and a size in bytes, as in 10 * 1024**3".to_owned(),
    }
}

/// A whole number that is small enough to count or index anything with.
pub(super) fn count(value: &Value) -> Result<isize> {
    const MAX: i128 = 1_000_000_000;
    match number(value)? {
        Number::Whole(whole) if (-MAX..=MAX).contains(&whole) => Ok(whole as isize),
        other => Err(fault(format!("{other} is not a whole number of up to {MAX}"))),
    }
}
