//! Python's methods of texts, lists and tables. Most are minijinja's, behind the rules for our values.

use minijinja::value::ValueKind;
use minijinja::{ErrorKind, State, Value};
use minijinja_contrib::pycompat::unknown_method_callback;

use super::fault::{Result, explained, fault};
use super::filters::{Filter, plain_argument};
use super::guard::{self, Gaps, optional, present, required};
use super::printing::{check_format_sizes, printed};
use super::texts::{Side, padded};
use super::value::{as_number, as_written, count, described, is_list, source_text};
use super::{access, lists};

/// The methods that do what a filter does, each with that filter.
const FILTER_METHODS: [(&str, &str); 10] = [
    ("capitalize", "capitalize"),
    ("center", "center"),
    ("items", "items"),
    ("lower", "lower"),
    ("replace", "replace"),
    ("split", "split"),
    ("splitlines", "lines"),
    ("strip", "trim"),
    ("title", "title"),
    ("upper", "upper"),
];

const OTHER_METHODS: &str = "count endswith find format get isalnum isalpha isascii isdigit islower \
    isnumeric isspace isupper join keys ljust lstrip partition removeprefix removesuffix rfind rjust \
    rsplit rstrip startswith values zfill";

pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
    FILTER_METHODS.into_iter().map(|(name, _)| name as &str).chain(OTHER_METHODS.split(' '))
}

pub(super) fn as_filter(method: &str) -> Option<&'static Filter> {
    let (_, filter) = FILTER_METHODS.into_iter().find(|(name, _)| *name == method)?;
    Filter::named(filter)
}

fn get(state: &State, arguments: &[Value]) -> Result {
    let [table, key] = required(arguments)?;
    if table.kind() != ValueKind::Map {
        return Err(fault(format!("{} has no keys to get", described(table))));
    }
    let found = access::field(state, table, key)?.filter(|found| !found.is_undefined());
    Ok(found.or(optional(arguments, 2).cloned()).unwrap_or_default())
}

fn zero_filled(state: &State, arguments: &[Value]) -> Result {
    let [value, width] = required(arguments)?;
    let text = printed(state, value)?;
    let (sign, digits) = text.split_at(usize::from(text.starts_with(['-', '+'])));

    let width = count(width)? - sign.len() as isize;
    let filled = padded(state, &[digits.into(), width.into(), "0".into()], Side::Right)?;
    Ok(format!("{sign}{filled}").into())
}

/// The methods that cut a text at another.
fn cut(state: &State, name: &str, arguments: &[Value]) -> Result {
    let [value, other] = required(arguments)?;
    let text = printed(state, value)?;
    let other = printed(state, other)?;

    let pieces: Vec<&str> = match name {
        "removeprefix" => return Ok(source_text(text.strip_prefix(&other).unwrap_or(&text))),
        "removesuffix" => return Ok(source_text(text.strip_suffix(&other).unwrap_or(&text))),
        "partition" => match text.split_once(&other) {
            Some((before, after)) => vec![before, &other, after],
            None => vec![&text, "", ""],
        },
        _ => {
            let cuts = optional(arguments, 2).map_or(Ok(-1), count)?;
            let most = usize::try_from(cuts).map_or(usize::MAX, |cuts| cuts + 1);
            text.rsplitn(most, &other).collect::<Vec<_>>().into_iter().rev().collect()
        }
    };
    guard::pay_for_items(state, pieces.len())?;
    Ok(pieces.into_iter().map(source_text).collect())
}

/// `'{:.1f}'.format(value)`. A value that reads as a number is one, where the format has options.
fn format(state: &mut State, arguments: &[Value]) -> Result {
    let [format] = required(arguments)?;
    let format = printed(state, format)?;
    let fields = format.split('{').skip(1).map(|rest| rest.split('}').next().unwrap_or_default());
    fields.clone().try_for_each(check_format_sizes)?;

    let mut plain = Vec::new();
    let mut longest = 0;
    for value in &arguments[1..] {
        let text = printed(state, value)?;
        longest = longest.max(text.len());
        let has_format = fields.clone().any(|field| field.contains(':'));
        let number = if has_format { as_number(value) } else { None };
        plain.push(number.map_or(text.into(), Value::from));
    }

    /// What a field may add to its value, by its width and precision.
    const FIELD_BYTES: usize = 2000;
    guard::pay_for_text(state, fields.count() * (longest + FIELD_BYTES))?;
    unknown_method_callback(state, &format.into(), "format", &plain)
}

fn minijinjas(state: &mut State, name: &str, arguments: &[Value]) -> Result {
    let [value] = required(arguments)?;
    let is_text = !is_list(value) && value.kind() != ValueKind::Map;
    let receiver = match is_text {
        true => source_text(&printed(state, value)?),
        false => guard::copy(state, value, Gaps::Allowed)?,
    };

    let mut plain = Vec::new();
    for argument in &arguments[1..] {
        plain.push(match is_text {
            true => plain_argument(state, &as_written(argument))?,
            false => guard::copy(state, argument, Gaps::Allowed)?,
        });
    }

    // Each letter or entry of the one may be compared with all of the other.
    let length = |value: &Value| value.len().unwrap_or(0);
    guard::pay(state, length(&receiver).saturating_mul(plain.iter().map(length).sum()) / 256)?;

    let result = unknown_method_callback(state, &receiver, name, &plain)?;
    match result.as_str() {
        Some(text) => Ok(source_text(text)),
        None if is_list(&result) => lists::settled(state, result),
        None => Ok(result),
    }
}

/// It gets the value before the dot, the name of the method, and then any arguments.
pub(super) fn call(state: &mut State, arguments: &[Value]) -> Result {
    let [value, name] = required(arguments)?;
    let name = name.as_str().unwrap_or_default();
    let arguments = [std::slice::from_ref(value), &arguments[2..]].concat();
    arguments.iter().try_for_each(|argument| present(argument).map(drop))?;

    let result = match name {
        "get" => get(state, &arguments),
        "join" => lists::join(state, &[required::<2>(&arguments)?[1].clone(), value.clone()]),
        "ljust" => padded(state, &arguments, Side::Left),
        "rjust" => padded(state, &arguments, Side::Right),
        "zfill" => zero_filled(state, &arguments),
        "removeprefix" | "removesuffix" | "partition" | "rsplit" => cut(state, name, &arguments),
        "format" => format(state, &arguments),
        _ => minijinjas(state, name, &arguments),
    };
    result.map_err(|error| match error.kind() {
        ErrorKind::OutOfFuel | ErrorKind::UndefinedError => error,
        ErrorKind::UnknownMethod => fault(format!("{} has no {name}()", described(value))),
        _ => fault(format!("{name}(): {}", explained(&error))),
    })
}
