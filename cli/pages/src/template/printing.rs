//! How values print, and the filters `size`, `duration` and `fahrenheit`.

use minijinja::value::ValueKind;
use minijinja::{Environment, State, Value};

use super::missing::tidied;

pub const MISSING: &str = "--";
pub(super) const FILTERS: [&str; 3] = ["size", "duration", "fahrenheit"];
/// A name that no template can spell.
pub(super) const MEASURING: &str = "is measuring";
/// The room that a figure keeps, so that it can go from 9 to 100 without moving its neighbours.
const DIGITS: usize = 3;

fn is_measuring(state: &State) -> bool {
    state.lookup(MEASURING).is_some_and(|flag| flag.is_true())
}

fn number(value: &Value) -> Option<f64> {
    let number = match value.as_str() {
        Some(text) => text.trim().parse().ok()?,
        None => f64::try_from(value.clone()).ok()?,
    };
    f64::is_finite(number).then_some(number)
}

/// Like `df -h`, it rounds up.
fn size(bytes: f64) -> String {
    let sign = if bytes < 0.0 { "-" } else { "" };
    let mut amount = bytes.abs();
    let mut units = ["", "K", "M", "G", "T", "P", "E"].as_slice();
    while amount.ceil() >= 1024.0 && units.len() > 1 {
        amount /= 1024.0;
        units = &units[1..];
    }

    let tenths = (amount * 10.0).ceil();
    if tenths < 100.0 && !units[0].is_empty() {
        format!("{sign}{:.1}{}", tenths / 10.0, units[0])
    } else {
        format!("{sign}{}{}", amount.ceil(), units[0])
    }
}

fn duration(seconds: f64) -> String {
    let minutes = seconds as u64 / 60;
    match (minutes / (24 * 60), minutes / 60 % 24, minutes % 60) {
        (0, 0, minutes) => format!("{minutes}m"),
        (0, hours, minutes) => format!("{hours}h {minutes}m"),
        (days, hours, _) => format!("{days}d {hours}h"),
    }
}

/// Keeps the precision of the reading: a whole number stays whole.
fn fahrenheit(celsius: &Value) -> Value {
    let Some(degrees) = number(celsius).map(|celsius| celsius * 1.8 + 32.0) else {
        return Value::UNDEFINED;
    };
    let steps = if celsius.is_integer() { 1.0 } else { 10.0 };
    tidied(Value::from((degrees * steps).round() / steps))
}

fn printed(value: &Value) -> String {
    let value = tidied(value.clone());
    match value.kind() {
        ValueKind::Undefined | ValueKind::None => MISSING.to_owned(),
        ValueKind::Bool => value.is_true().to_string(),
        _ => value.to_string(),
    }
}

fn widest(value: &Value) -> String {
    let text = printed(value);
    match value.kind() {
        ValueKind::Undefined | ValueKind::None => "0".repeat(DIGITS),
        ValueKind::Number if value.is_integer() => format!("{text:0>DIGITS$}"),
        ValueKind::Number => format!("{text:0>width$}", width = DIGITS + 2),
        _ => text,
    }
}

fn add_filter(
    environment: &mut Environment,
    name: &'static str,
    widest: &'static str,
    print: fn(f64) -> String,
) {
    environment.add_filter(name, move |state: &State, value: &Value| match number(value) {
        _ if is_measuring(state) => Value::from(widest),
        Some(number) => Value::from(print(number)),
        None => Value::UNDEFINED,
    });
}

pub(super) fn add_to(environment: &mut Environment) {
    add_filter(environment, "size", "1000M", size);
    add_filter(environment, "duration", "00h 00m", duration);
    environment.add_filter("fahrenheit", fahrenheit);

    environment.set_formatter(|output, state, value| {
        let text = if is_measuring(state) { widest(value) } else { printed(value) };
        Ok(output.write_str(&text)?)
    });
}
