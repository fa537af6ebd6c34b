//! Picks a part of a value, and says what is there in place of one that is not.

use lcdbus_contract::Quoted;
use lcdbus_files::spelling;
use minijinja::value::ValueKind;
use minijinja::{State, Value};

use super::fault::{Result, fault, missing};
use super::guard::{self, Gaps, optional, present, required};
use super::run::{Fields, Run};
use super::value::{as_number, as_written, count, described, is_from_source, is_list, source_text};

const MAX_NAMED_KEYS: usize = 12;
/// Finding the nearest key takes long, so no more than these are tried.
const MAX_COMPARED_KEYS: usize = 64;
const LOOK_UP_STEPS: usize = 2;

/// The field of a table, which may be there and still have no value. A number finds its text too.
pub(super) fn field(state: &State, table: &Value, key: &Value) -> Result<Option<Value>> {
    let key = guard::copy(state, &as_written(key), Gaps::MakeMissing)?;
    let get = |key: &Value| table.as_object()?.get_value(key);
    guard::pay(state, LOOK_UP_STEPS)?;

    Ok(get(&key).or_else(|| {
        let number = as_number(&key)?;
        get(&number.into()).or_else(|| get(&number.to_string().into()))
    }))
}

fn no_such_key(words: &str, table: &Value, key: &Value) -> String {
    let keys: Vec<String> = match table.downcast_object_ref() {
        Some(fields @ Fields { .. }) => fields.names().into_iter().map(str::to_owned).collect(),
        None => {
            let keys = table.try_iter().into_iter().flatten().take(MAX_COMPARED_KEYS);
            keys.filter_map(|key| Some(key.as_str()?.to_owned())).collect()
        }
    };
    let key = as_written(key).as_str().map_or_else(|| described(key), str::to_owned);

    let named: Vec<String> =
        keys.iter().take(MAX_NAMED_KEYS).map(|key| Quoted(key).to_string()).collect();
    let mut reason = match table.len().unwrap_or(0).saturating_sub(named.len()) {
        _ if named.is_empty() => format!("{words} has no key {}, nor any other", Quoted(&key)),
        0 => format!("{words} has no key {}; it has {}", Quoted(&key), named.join(", ")),
        more => format!(
            "{words} has no key {}; it has {} and {more} more",
            Quoted(&key),
            named.join(", ")
        ),
    };
    if let Some(nearest) = spelling::nearest(&key, keys.iter().map(String::as_str)) {
        reason += &format!("; the nearest is {}", Quoted(nearest));
    }
    reason
}

fn has_no_keys(words: &str, value: &Value, key: &Value) -> String {
    let key = Quoted(key.as_str().unwrap_or_default());
    match value.as_str() {
        _ if is_list(value) => format!(
            "{words} is a list, and has no key {key}; pick an entry first, as in {words}[0]"
        ),
        Some(text) if is_from_source(value) && text.trim_start().starts_with(['{', '[']) => {
            format!(
                "{words} is a text, and has no key {key}; if it is JSON, give its source format = \"json\""
            )
        }
        Some(_) => format!(
            "{words} is a text, and has no key {key}; a source has keys with format = \"json\" or \"keys\""
        ),
        None => format!("{words} is {}, and has no key {key}", described(value)),
    }
}

/// `words` is how the template names `value`.
pub(super) fn part_of(state: &State, value: &Value, key: &Value, words: &str) -> Result {
    present(key)?;
    let value = as_written(present(value)?);
    let is_table = value.kind() == ValueKind::Map;

    let found = if is_table {
        field(state, &value, key)?
    } else {
        let key = as_number(key).map_or(key.clone(), Value::from);
        value.get_item(&key).ok().filter(|found| !found.is_undefined())
    };

    let is_reading = value.downcast_object_ref::<Fields>().is_some();
    let reason = || match (&found, as_number(key)) {
        (Some(_), _) => {
            format!("{words} has no value for {}", described(key).replace("the text ", ""))
        }
        _ if is_table => no_such_key(words, &value, key),
        (None, Some(place)) => format!("{words} has nothing at [{place}], counted from 0"),
        (None, None) => has_no_keys(words, &value, key),
    };
    match &found {
        Some(found) if !found.is_undefined() || is_reading => Ok(found.clone()),
        _ => {
            Run::of(state)?.explain(reason);
            Err(missing())
        }
    }
}

/// `a.b` and `a[b]`.
pub(super) fn get(state: &mut State, arguments: &[Value]) -> Result {
    let [value, key] = required(arguments)?;
    let words = optional(arguments, 2).and_then(Value::as_str).unwrap_or("the value");
    part_of(state, value, key, words)
}

/// The part of a list's entry at a path such as `disk.free`, or with no path the entry itself.
pub(super) fn at_path(state: &State, entry: &Value, path: Option<&Value>) -> Result {
    const WORDS: &str = "an entry of the list";
    let Some(path) = path else { return Ok(entry.clone()) };
    let Some(steps) = path.as_str() else { return part_of(state, entry, path, WORDS) };
    guard::pay_for_text(state, steps.len())?;

    let mut value = entry.clone();
    for step in steps.split('.') {
        value = part_of(state, &value, &step.trim().into(), WORDS)?;
    }
    Ok(value)
}

/// Says so if no entry of `list` has anything at `path`, since that is most often a misspelling.
pub(super) fn remark_if_none_has(state: &State, list: &Value, path: &Value) -> Result<()> {
    let Some(steps) = path.as_str() else { return Ok(()) };
    let has_it = |entry: &Value| {
        let part = steps.split('.').try_fold(entry.clone(), |value, step| value.get_attr(step));
        part.is_ok_and(|part| !part.is_undefined())
    };

    let entries = guard::items(state, list)?;
    if let Some(first) = entries.first()
        && !entries.iter().any(has_it)
    {
        guard::or_missing(state, at_path(state, first, Some(path)))?;
    }
    Ok(())
}

/// The places that `[start:stop:step]` takes of `length` entries, as in Python.
fn places(length: usize, bounds: &[Value]) -> Result<Vec<usize>> {
    let length = length as isize;
    let step = optional(bounds, 2).map_or(Ok(1), count)?;
    let (first, last) = match step {
        0 => return Err(fault("a slice cannot have a step of 0")),
        1.. => (0, length),
        _ => (length - 1, -1),
    };

    let bound = |place, default: isize| -> Result<isize> {
        let Some(given) = optional(bounds, place).map(count).transpose()? else {
            return Ok(default);
        };
        let from_start = if given < 0 { given + length } else { given };
        Ok(from_start.clamp(first.min(last), first.max(last)))
    };
    let start = bound(0, first)?;
    let stop = bound(1, last)?;

    let all = std::iter::successors(Some(start), |place| Some(place + step));
    let within = all.take_while(|&place| if step > 0 { place < stop } else { place > stop });
    Ok(within.map(|place| place as usize).collect())
}

pub(super) fn slice(state: &mut State, arguments: &[Value]) -> Result {
    let [value] = required(arguments)?;
    let value = as_written(value);

    if let Some(text) = value.as_str() {
        guard::pay_for_items(state, text.len() / 8)?;
        let letters: Vec<char> = text.chars().collect();
        let places = places(letters.len(), &arguments[1..])?;
        let part: String = places.into_iter().map(|place| letters[place]).collect();
        return Ok(if is_from_source(&value) { source_text(&part) } else { part.into() });
    }

    let items = guard::items(state, &value)?;
    let places = places(items.len(), &arguments[1..])?;
    Ok(places.into_iter().map(|place| items[place].clone()).collect())
}
