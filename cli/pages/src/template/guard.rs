//! What every operator, filter and test has in common: it passes a missing value on, says why it
//! makes one, and pays for its work with the template's steps.

use std::collections::BTreeMap;

use minijinja::value::{Rest, Tuple, ValueKind, ValueOrKwargs};
use minijinja::{ErrorKind, State, Value};

use super::fault::{Result, explained, fault, missing};
use super::run::{Fields, Run};
use super::value::{described, figure, is_list};

/// Enough for the longest source, in any encoding.
pub(super) const MAX_TEXT_BYTES: usize = 256 << 10;
/// JSON may be no deeper.
pub(crate) const MAX_DEPTH: usize = 128;

/// One step pays for about as much work as each of these.
const BYTES_IN_STEP: usize = 32;
const ITEMS_IN_STEP: usize = 2;
/// What a call costs beside the step of its instruction.
const CALL_STEPS: usize = 2;
const FAULT_STEPS: usize = 8;
/// What making even an empty list costs.
const LIST_STEPS: usize = 3;

/// It gets the value before the `|`, and then any arguments.
pub(super) type Work = fn(&mut State, &[Value]) -> Result;

pub(super) fn pay(state: &State, steps: usize) -> Result<()> {
    state.consume_fuel(steps as u64)
}

/// Pays for a text of this length before it is made, or refuses it.
pub(super) fn pay_for_text(state: &State, bytes: usize) -> Result<()> {
    if bytes > MAX_TEXT_BYTES {
        return Err(fault("a text in it is longer than the limit of 256 KiB"));
    }
    pay(state, bytes / BYTES_IN_STEP)
}

pub(super) fn pay_for_items(state: &State, count: usize) -> Result<()> {
    pay(state, count.div_ceil(ITEMS_IN_STEP))
}

pub(super) fn present(value: &Value) -> Result<&Value> {
    if value.is_undefined() { Err(missing()) } else { Ok(value) }
}

/// The entries of a list, the keys of a table, or the letters of a text.
pub(super) fn items(state: &State, value: &Value) -> Result<Vec<Value>> {
    let Ok(items) = present(value)?.try_iter() else {
        return Err(fault(format!("{} is not a list", described(value))));
    };

    let mut list = Vec::new();
    for item in items.checked() {
        if list.len() % ITEMS_IN_STEP == 0 {
            pay(state, 1)?;
        }
        list.push(item?);
    }
    Ok(list)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gaps {
    Allowed,
    /// A list with a missing entry is missing. A field may be, as JSON's null often is.
    MakeMissing,
}

fn copy_within(state: &State, value: &Value, gaps: Gaps, depth: usize) -> Result {
    if depth > MAX_DEPTH {
        return Err(fault(format!("its lists lie more than {MAX_DEPTH} deep in each other")));
    }

    if is_list(value) {
        let mut list = items(state, value)?;
        for item in &mut list {
            *item = copy_within(state, item, gaps, depth + 1)?;
        }
        pay(state, LIST_STEPS)?;
        return Ok(if value.is_tuple() { Tuple::from(list).into() } else { list.into() });
    }

    if value.kind() == ValueKind::Map && value.downcast_object_ref::<Fields>().is_none() {
        /// What even a small table takes in memory, in steps.
        const TABLE_STEPS: usize = 8;
        pay(state, TABLE_STEPS)?;

        let mut table = BTreeMap::new();
        for key in items(state, value)? {
            let field = copy_within(state, &value.get_item(&key)?, Gaps::Allowed, depth + 1)?;
            table.insert(copy_within(state, &key, Gaps::Allowed, depth + 1)?, field);
            pay(state, 2)?;
        }
        return Ok(Value::from_object(table));
    }

    if gaps == Gaps::MakeMissing {
        present(value)?;
    }
    if figure(value).is_some() {
        pay(state, 1)?;
    }
    pay_for_text(state, value.as_str().map_or(0, str::len))?;
    Ok(value.clone())
}

/// A copy that has been paid for in full, and so is safe to print or compare. The original may hold
/// one list any number of times, or hold itself.
pub(super) fn copy(state: &State, value: &Value, gaps: Gaps) -> Result {
    copy_within(state, value, gaps, 0)
}

/// Turns a fault into a missing value. Only running out of steps ends the template.
pub(super) fn or_missing(state: &State, result: Result) -> Result {
    match result {
        Err(error) if error.kind() == ErrorKind::UndefinedError => Ok(Value::UNDEFINED),
        Err(error) if error.kind() != ErrorKind::OutOfFuel => {
            Run::of(state)?.explain(|| explained(&error));
            pay(state, FAULT_STEPS)?;
            Ok(Value::UNDEFINED)
        }
        result => result,
    }
}

fn pay_for_call(state: &State, arguments: &[Value]) -> Result<()> {
    pay(state, CALL_STEPS)?;
    for text in arguments.iter().filter_map(Value::as_str) {
        pay_for_text(state, text.len())?;
    }
    Ok(())
}

/// Makes `work` into a filter or a test for minijinja.
pub(super) fn guarded(
    work: impl Fn(&mut State, &[Value]) -> Result + Send + Sync + 'static,
) -> impl Fn(&mut State, Rest<ValueOrKwargs>) -> Result + Send + Sync + 'static {
    move |state, arguments| {
        let arguments = arguments.into_values();
        let result = pay_for_call(state, &arguments).and_then(|()| work(state, &arguments));
        or_missing(state, result)
    }
}

/// The argument at `place`, unless it is left out or `none`.
pub(super) fn optional(arguments: &[Value], place: usize) -> Option<&Value> {
    arguments.get(place).filter(|argument| !argument.is_none())
}

/// The first `N` arguments.
pub(super) fn required<const N: usize>(arguments: &[Value]) -> Result<&[Value; N]> {
    arguments.first_chunk().ok_or_else(|| fault("something is lacking in its brackets"))
}
