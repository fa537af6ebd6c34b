//! The filters that work on each entry of a list.

use minijinja::value::{Kwargs, Tuple};
use minijinja::{State, Value};

use super::access::at_path;
use super::fault::{Result, fault};
use super::guard::{self, Gaps, optional, present, required};
use super::number::Operation;
use super::operators::calculate;
use super::printing::printed;
use super::value::{as_number, as_written, number};
use super::{dates, times};

fn entries(state: &State, arguments: &[Value]) -> Result<Vec<Value>> {
    let [list] = required(arguments)?;
    guard::items(state, &as_written(list))
}

fn is_set(arguments: &[Value], place: usize) -> bool {
    arguments.get(place).is_some_and(Value::is_true)
}

/// Its arguments are `attribute` and `start`.
pub(super) fn sum(state: &mut State, arguments: &[Value]) -> Result {
    let mut sum = optional(arguments, 2).cloned().unwrap_or(0.into());
    for entry in entries(state, arguments)? {
        guard::pay(state, 1)?;
        sum = calculate(Operation::Add, &[sum, at_path(state, &entry, optional(arguments, 1))?])?;
    }
    Ok(sum)
}

/// Its arguments are the separator and `attribute`.
pub(super) fn join(state: &mut State, arguments: &[Value]) -> Result {
    let separator =
        optional(arguments, 1).map_or(Ok(String::new()), |text| printed(state, text))?;
    let mut texts = Vec::new();
    let mut bytes: usize = 0;

    for entry in entries(state, arguments)? {
        guard::pay(state, 1)?;
        let text = printed(state, &at_path(state, &entry, optional(arguments, 2))?)?;
        bytes = bytes.saturating_add(text.len() + separator.len());
        texts.push(text);
    }
    guard::pay_for_text(state, bytes)?;
    Ok(texts.join(&separator).into())
}

/// How entries are compared.
struct Order<'a> {
    is_case_sensitive: bool,
    /// It may have several paths, with commas between them.
    attribute: Option<&'a Value>,
}

impl Order<'_> {
    fn key_of_part(&self, state: &State, part: &Value) -> Result {
        guard::pay(state, 1)?;
        if let Some(number) = as_number(part) {
            return Ok(number.into());
        }

        if let Some(time) = times::sort_key(part).or_else(|| dates::sort_key(state, part)) {
            return Ok(time.into());
        }

        let key = guard::copy(state, &as_written(part), Gaps::MakeMissing)?;
        match key.as_str() {
            Some(text) if !self.is_case_sensitive => Ok(text.to_lowercase().into()),
            _ => Ok(key),
        }
    }

    fn key(&self, state: &State, entry: &Value) -> Result {
        let paths = self.attribute.and_then(Value::as_str).filter(|paths| paths.contains(','));
        let Some(paths) = paths else {
            return self.key_of_part(state, &at_path(state, entry, self.attribute)?);
        };
        let key_at =
            |path: &str| self.key_of_part(state, &at_path(state, entry, Some(&path.into()))?);
        paths.split(',').map(key_at).collect()
    }

    /// Each entry with its key.
    fn keyed(&self, state: &State, entries: Vec<Value>) -> Result<Vec<(Value, Value)>> {
        entries.into_iter().map(|entry| Ok((self.key(state, &entry)?, entry))).collect()
    }

    fn sorted(&self, state: &State, entries: Vec<Value>, is_reversed: bool) -> Result {
        let comparisons = entries.len() * entries.len().max(1).ilog2() as usize;
        guard::pay_for_items(state, comparisons)?;

        let mut keyed = self.keyed(state, entries)?;
        keyed.sort_by(
            |(one, _), (other, _)| if is_reversed { other.cmp(one) } else { one.cmp(other) },
        );
        Ok(keyed.into_iter().map(|(_, entry)| entry).collect())
    }
}

/// Its arguments are `reverse`, `case_sensitive` and `attribute`.
pub(super) fn sort(state: &mut State, arguments: &[Value]) -> Result {
    let order =
        Order { is_case_sensitive: is_set(arguments, 2), attribute: optional(arguments, 3) };
    order.sorted(state, entries(state, arguments)?, is_set(arguments, 1))
}

/// Its arguments are `case_sensitive`, `by` and `reverse`.
pub(super) fn dictsort(state: &mut State, arguments: &[Value]) -> Result {
    let [table] = required(arguments)?;
    let pairs = state.apply_filter("items", std::slice::from_ref(table))?;
    let is_by_value = optional(arguments, 2).and_then(Value::as_str) == Some("value");

    let place = Value::from(usize::from(is_by_value));
    let order = Order { is_case_sensitive: is_set(arguments, 1), attribute: Some(&place) };
    order.sorted(state, guard::items(state, &pairs)?, is_set(arguments, 3))
}

/// The entries with their keys, for `min` and `max`. Their arguments are `case_sensitive` and
/// `attribute`.
fn candidates(state: &State, arguments: &[Value]) -> Result<Vec<(Value, Value)>> {
    let order =
        Order { is_case_sensitive: is_set(arguments, 1), attribute: optional(arguments, 2) };
    let keyed = order.keyed(state, entries(state, arguments)?)?;

    // Among numbers, a sensor's "unavailable" would be the greatest.
    if keyed.iter().any(|(key, _)| key.is_number()) {
        keyed.iter().try_for_each(|(key, _)| number(key).map(drop))?;
    }
    Ok(keyed)
}

fn empty() -> minijinja::Error {
    fault("the list is empty")
}

pub(super) fn min(state: &mut State, arguments: &[Value]) -> Result {
    let least = candidates(state, arguments)?.into_iter().min_by(|one, other| one.0.cmp(&other.0));
    least.map(|(_, entry)| entry).ok_or_else(empty)
}

pub(super) fn max(state: &mut State, arguments: &[Value]) -> Result {
    // Of equals, the first is taken.
    let from_last = candidates(state, arguments)?.into_iter().rev();
    from_last.max_by(|one, other| one.0.cmp(&other.0)).map(|(_, entry)| entry).ok_or_else(empty)
}

/// `map(attribute=PATH, default=VALUE)`.
pub(super) fn attributes(state: &State, list: &Value, options: &Kwargs) -> Result {
    let path: Value = options.get("attribute")?;
    let default: Option<Value> = options.get("default")?;
    options.assert_all_used()?;

    let mut parts = Vec::new();
    for entry in guard::items(state, present(list)?)? {
        let part = guard::or_missing(state, at_path(state, &entry, Some(&path)))?;
        parts.push(if part.is_undefined() { default.clone().unwrap_or(part) } else { part });
    }
    Ok(parts.into())
}

/// Makes a list of what minijinja would work out anew at each use, and so not be paid for.
pub(super) fn settled(state: &State, value: Value) -> Result {
    let is_list_already = value.downcast_object_ref::<Vec<Value>>().is_some();
    if value.is_tuple() {
        Ok(Tuple::from(guard::items(state, &value)?).into())
    } else if super::value::is_list(&value) && !is_list_already {
        Ok(guard::items(state, &value)?.into())
    } else {
        Ok(value)
    }
}
