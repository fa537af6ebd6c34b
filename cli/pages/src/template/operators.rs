//! The filters that `rewrite` puts in place of operators and calls. No template can name them.

use minijinja::{Environment, State, Value};

use super::fault::{Result, fault};
use super::guard::{self, Gaps, Work, guarded, optional, present, required};
use super::number::{Number, Operation};
use super::printing::printed;
use super::run::Run;
use super::value::{as_number, count, described, holds, is_from_source, is_list, number, text_of};
use super::{access, comparing, methods};

/// No path or name of a reading is longer.
const MAX_ARGUMENT_BYTES: usize = 1024;
/// Asking for a reading takes as long as this many steps.
const READING_STEPS: usize = 40;

const OPERATORS: [(&str, Work); 20] = [
    ("op_add", add),
    ("op_subtract", |_, operands| calculate(Operation::Subtract, operands)),
    ("op_multiply", multiply),
    ("op_divide", |_, operands| calculate(Operation::Divide, operands)),
    ("op_floor_divide", |_, operands| calculate(Operation::FloorDivide, operands)),
    ("op_remainder", |_, operands| calculate(Operation::Remainder, operands)),
    ("op_power", |_, operands| calculate(Operation::Power, operands)),
    ("op_join", join),
    ("op_compare", comparing::compare),
    ("op_get", access::get),
    ("op_slice", access::slice),
    ("op_reading", reading),
    ("op_range", range),
    ("op_cycle", cycle),
    ("op_copy", |state, values| guard::copy(state, &required::<1>(values)?[0], Gaps::Allowed)),
    ("op_arguments", |_, values| Ok(values.iter().skip(1).cloned().collect())),
    ("op_holds", |_, values| Ok(holds(&required::<1>(values)?[0]).into())),
    ("op_level", level),
    ("op_entries", entries),
    ("op_method", methods::call),
];

pub(super) fn calculate(operation: Operation, operands: &[Value]) -> Result {
    let [one, other] = required(operands)?;
    present(other)?;
    let one = number(one)?;
    let other = number(other)?;

    match one.apply(operation, other) {
        Some(result) => Ok(result.into()),
        None if other.real() == 0.0 => Err(fault(format!("{one} cannot be divided by 0"))),
        None => Err(fault("a result in it is too large, or is no real number")),
    }
}

/// `a ~ b`.
fn join(state: &mut State, operands: &[Value]) -> Result {
    let [one, other] = required(operands)?;
    let text = printed(state, one)? + &printed(state, other)?;
    guard::pay_for_text(state, text.len())?;
    Ok(text.into())
}

fn add(state: &mut State, operands: &[Value]) -> Result {
    let [one, other] = required(operands)?;
    if is_list(one) && is_list(other) {
        return Ok([guard::items(state, one)?, guard::items(state, other)?].concat().into());
    }

    let is_number_of_source = |text: &Value| is_from_source(text) && as_number(text).is_some();
    let are_texts = text_of(one).is_some() && text_of(other).is_some();
    if are_texts && !(is_number_of_source(one) && is_number_of_source(other)) {
        return join(state, operands);
    }

    let is_own_text = |value: &&Value| {
        value.as_str().is_some() && !is_from_source(value) && as_number(value).is_none()
    };
    match [present(one)?, present(other)?].into_iter().find(is_own_text) {
        Some(text) => {
            Err(fault(format!("{} cannot be added to a number; join them with ~", described(text))))
        }
        None => calculate(Operation::Add, operands),
    }
}

/// A text that the template has made is repeated, unless it reads as a number. So is a list.
fn multiply(state: &mut State, operands: &[Value]) -> Result {
    let [one, other] = required(operands)?;
    let can_repeat = |value: &Value| {
        let is_own_text = value.as_str().is_some() && !is_from_source(value);
        is_list(value) || (is_own_text && as_number(value).is_none())
    };
    let (repeated, times) = match (can_repeat(one), can_repeat(other)) {
        (true, false) => (one, other),
        (false, true) => (other, one),
        _ => return calculate(Operation::Multiply, operands),
    };
    let times = count(times)?.max(0) as usize;

    if let Some(text) = repeated.as_str() {
        guard::pay_for_text(state, text.len().saturating_mul(times))?;
        return Ok(text.repeat(times).into());
    }
    let items = guard::items(state, repeated)?;
    let length = items.len().saturating_mul(times);
    guard::pay_for_items(state, length)?;
    Ok(items.iter().cycle().take(length).cloned().collect())
}

/// It gets the name of a reading or source, and then any argument.
fn reading(state: &mut State, arguments: &[Value]) -> Result {
    let [name] = required(arguments)?;
    let name = name.as_str().unwrap_or_default();
    let argument = optional(arguments, 1).map(|argument| printed(state, argument)).transpose()?;
    if argument.as_ref().is_some_and(|argument| argument.len() > MAX_ARGUMENT_BYTES) {
        return Err(fault(format!(
            "what is in the brackets of {name} may have {MAX_ARGUMENT_BYTES} bytes"
        )));
    }

    guard::pay(state, READING_STEPS + argument.as_ref().map_or(0, String::len))?;
    let value = Run::of(state)?.named(name, argument.as_deref());
    value.ok_or_else(|| fault(format!("{name} needs a name in its brackets")))
}

fn range(_: &mut State, arguments: &[Value]) -> Result {
    let [_, lower] = required(arguments)?;
    let upper = optional(arguments, 2).map(count).transpose()?;
    let step = optional(arguments, 3).map(count).transpose()?;
    minijinja::functions::range(count(lower)?, upper, step)
}

/// It gets the number of the loop's turn, and then what to choose from.
fn cycle(_: &mut State, arguments: &[Value]) -> Result {
    let [turn, _] =
        required(arguments).map_err(|_| fault("cycle needs something to choose from"))?;
    let choices = &arguments[1..];
    Ok(choices[count(turn)?.unsigned_abs() % choices.len()].clone())
}

/// The value of a meter as a text: a number, or one with a % sign. A list is left with the run.
fn level(state: &mut State, arguments: &[Value]) -> Result {
    let [value] = required(arguments)?;
    if super::value::is_list(value) {
        return entries(state, arguments);
    }

    let percent = value.as_str().and_then(|text| Number::parse(text.trim().strip_suffix('%')?));

    match percent {
        Some(percent) => Ok(format!("{percent}%").into()),
        None => Ok(number(value)?.into()),
    }
}

/// Leaves the entries of a list with the run. Those of a table are its keys, as in a loop.
fn entries(state: &mut State, arguments: &[Value]) -> Result {
    let [list] = required(arguments)?;
    if text_of(list).is_some() {
        let remedy = "a source gives one with format = \"lines\", \"json\" or \"json-lines\"";
        return Err(fault(format!("each needs a list, and not {}; {remedy}", described(list))));
    }

    let entries = guard::items(state, list)?;
    Run::of(state)?.notes().entries = Some(entries);
    Ok(true.into())
}

pub(super) fn add_to(environment: &mut Environment<'static>) {
    for (name, work) in OPERATORS {
        environment.add_filter(name, guarded(work));
    }
}
