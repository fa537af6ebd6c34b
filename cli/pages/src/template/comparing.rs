//! Comparisons and Jinja's tests. Each is false for a value that is missing.

use std::cmp::Ordering;

use minijinja::value::ValueKind;
use minijinja::{Environment, State, Value};

use super::fault::{Result, fault};
use super::guard::{self, Gaps, guarded, present, required};
use super::printing::printed;
use super::value::{
    self, as_number, as_switch, as_written, described, figure, is_list, number, text_of,
};
use super::{access, dates, times};

/// Starts the name under which our form of a test is known to minijinja.
const TEST_PREFIX: &str = "test_";
/// What `select` and its kin ask of each entry when they are given no test.
pub(super) const CONDITION_TEST: &str = "test_condition";

#[derive(Clone, Copy)]
enum Test {
    /// The same as this operator.
    Comparison(&'static str),
    /// Jinja's own, which asks whether a value is there.
    Presence,
    /// Jinja's own, which needs numbers, texts, or whatever the value is.
    OnNumbers,
    OnTexts,
    OfKind,
}

const TESTS: [(&str, Test); 38] = [
    ("defined", Test::Presence),
    ("undefined", Test::Presence),
    ("none", Test::Presence),
    ("true", Test::Presence),
    ("false", Test::Presence),
    ("eq", Test::Comparison("==")),
    ("equalto", Test::Comparison("==")),
    ("==", Test::Comparison("==")),
    ("ne", Test::Comparison("!=")),
    ("!=", Test::Comparison("!=")),
    ("lt", Test::Comparison("<")),
    ("lessthan", Test::Comparison("<")),
    ("<", Test::Comparison("<")),
    ("le", Test::Comparison("<=")),
    ("<=", Test::Comparison("<=")),
    ("gt", Test::Comparison(">")),
    ("greaterthan", Test::Comparison(">")),
    (">", Test::Comparison(">")),
    ("ge", Test::Comparison(">=")),
    (">=", Test::Comparison(">=")),
    ("in", Test::Comparison("in")),
    ("divisibleby", Test::OnNumbers),
    ("even", Test::OnNumbers),
    ("odd", Test::OnNumbers),
    ("startingwith", Test::OnTexts),
    ("endingwith", Test::OnTexts),
    ("lower", Test::OnTexts),
    ("upper", Test::OnTexts),
    ("boolean", Test::OfKind),
    ("float", Test::OfKind),
    ("int", Test::OfKind),
    ("integer", Test::OfKind),
    ("iterable", Test::OfKind),
    ("mapping", Test::OfKind),
    ("number", Test::OfKind),
    ("sameas", Test::OfKind),
    ("sequence", Test::OfKind),
    ("string", Test::OfKind),
];

pub(super) fn test_names() -> impl Iterator<Item = &'static str> {
    TESTS.into_iter().map(|(name, _)| name)
}

/// The name that minijinja knows our form of a test by. Only letters can follow `is`.
pub(super) fn own_test(name: &str) -> Option<String> {
    let place = test_names().position(|known| known == name)?;
    Some(format!("{TEST_PREFIX}{place}"))
}

/// Compares values that have been paid for.
fn is_equal_within(one: &Value, other: &Value) -> bool {
    if let (Some(one_text), Some(other_text)) = (text_of(one), text_of(other)) {
        return one_text == other_text || times::are_same(one, other);
    }
    if let (Some(one), Some(other)) = (as_switch(one), as_switch(other)) {
        return one == other;
    }
    if let (Some(one), Some(other)) = (as_number(one), as_number(other)) {
        return one.compare(other).is_eq();
    }

    let are_lists = is_list(one) && is_list(other);
    let are_tables = one.kind() == ValueKind::Map && other.kind() == ValueKind::Map;
    if !are_lists && !are_tables {
        return one == other;
    }

    let keys: Vec<Value> = match one.try_iter() {
        Ok(keys) if are_tables => keys.collect(),
        _ => (0..one.len().unwrap_or(0)).map(Value::from).collect(),
    };
    let entry = |value: &Value, key| value.get_item(key).unwrap_or_default();
    one.len() == other.len()
        && keys.iter().all(|key| is_equal_within(&entry(one, key), &entry(other, key)))
}

fn is_equal(state: &State, one: &Value, other: &Value) -> Result<bool> {
    let one = guard::copy(state, one, Gaps::MakeMissing)?;
    Ok(is_equal_within(&one, &guard::copy(state, other, Gaps::MakeMissing)?))
}

fn order(state: &State, one: &Value, other: &Value) -> Result<Ordering> {
    if let Some(order) = times::order(present(one)?, present(other)?)? {
        return Ok(order);
    }
    if let Some(order) = dates::order(state, one, other) {
        return Ok(order);
    }

    match (as_number(one), as_number(other)) {
        (Some(one), Some(other)) => return Ok(one.compare(other)),
        // A sensor's "unavailable" is neither more nor less than "70".
        (Some(_), None) if figure(other).is_none() => {
            return number(other).map(|_| Ordering::Equal);
        }
        (None, Some(_)) if figure(one).is_none() => return number(one).map(|_| Ordering::Equal),
        _ => {}
    }

    match (text_of(one), text_of(other)) {
        (Some(one), Some(other)) => Ok(one.cmp(other)),
        _ if is_list(one) && is_list(other) => {
            let one = guard::copy(state, one, Gaps::MakeMissing)?;
            Ok(one.cmp(&guard::copy(state, other, Gaps::MakeMissing)?))
        }
        _ => Err(fault(format!("{} cannot be compared with {}", described(one), described(other)))),
    }
}

fn is_in(state: &State, part: &Value, whole: &Value) -> Result<bool> {
    present(part)?;
    if let Some(text) = as_written(whole).as_str() {
        return Ok(text.contains(&printed(state, part)?));
    }
    if whole.kind() == ValueKind::Map {
        return Ok(access::field(state, whole, part)?.is_some());
    }

    let items = guard::items(state, whole)?;
    for item in items.iter().filter(|item| !item.is_undefined()) {
        guard::pay(state, 1)?;
        if is_equal(state, part, item)? {
            return Ok(true);
        }
    }
    // It may be the one that is missing.
    items.iter().try_for_each(|item| present(item).map(drop))?;
    Ok(false)
}

fn holds(state: &State, one: &Value, operator: &str, other: &Value) -> Result<bool> {
    Ok(match operator {
        "==" => is_equal(state, one, other)?,
        "!=" => !is_equal(state, one, other)?,
        "<" => order(state, one, other)?.is_lt(),
        "<=" => order(state, one, other)?.is_le(),
        ">" => order(state, one, other)?.is_gt(),
        ">=" => order(state, one, other)?.is_ge(),
        "in" => is_in(state, one, other)?,
        _ => !is_in(state, one, other)?,
    })
}

/// A chain such as `a, "<", b, "<", c`.
pub(super) fn compare(state: &mut State, chain: &[Value]) -> Result {
    for link in chain.windows(3).step_by(2) {
        let result = holds(state, &link[0], link[1].as_str().unwrap_or_default(), &link[2]);
        if !guard::or_missing(state, result.map(Value::from))?.is_true() {
            return Ok(false.into());
        }
    }
    Ok(true.into())
}

fn perform(state: &mut State, name: &str, test: Test, arguments: &[Value]) -> Result<bool> {
    if let Test::Comparison(operator) = test {
        let [one, other] = required(arguments)?;
        return holds(state, one, operator, other);
    }

    let mut converted = Vec::new();
    for argument in arguments {
        converted.push(match (test, figure(argument).and_then(|figure| figure.number)) {
            (Test::Presence, _) => argument.clone(),
            (Test::OnNumbers, _) => number(argument)?.into(),
            (Test::OnTexts, _) => printed(state, argument)?.into(),
            (_, Some(number)) => number.into(),
            (_, None) => as_written(present(argument)?),
        });
    }
    state.perform_test(name, &converted)
}

pub(super) fn add_tests_to(environment: &mut Environment<'static>) {
    environment.add_test(CONDITION_TEST, |entry: &Value| value::holds(entry));
    for (place, (name, test)) in TESTS.into_iter().enumerate() {
        let work = move |state: &mut State, arguments: &[Value]| {
            perform(state, name, test, arguments).map(Value::from)
        };
        environment.add_test(format!("{TEST_PREFIX}{place}"), guarded(work));
    }
}
