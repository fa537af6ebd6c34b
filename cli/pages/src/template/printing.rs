//! How values print, and the filters that make a number into a text.

use minijinja::value::ValueKind;
use minijinja::{ErrorKind, Output, State, Value};

use super::fault::{Result, fault, missing};
use super::guard::{self, Gaps, MAX_TEXT_BYTES, optional, present, required};
use super::number::{Number, Operation};
use super::run::{Fields, Run, lacks_field};
use super::value::{Figure, as_number, count, figure, number, text_of};

pub const MISSING: &str = "--";
/// The room that a figure keeps, so that it can go from 9 to 100 without moving its neighbours.
const DIGITS: usize = 3;
/// The same for one with a decimal, for a size such as `1000M`, and for a duration such as `23h 59m`.
const DECIMAL_ROOM: usize = DIGITS + 2;
const SIZE_ROOM: usize = 5;
const DURATION_ROOM: usize = 7;

const MAX_DECIMALS: isize = 20;
/// The greatest width or precision in a format.
const MAX_FORMAT_SIZE: usize = 1000;
/// Making the digits of a number takes as long as this many steps.
const NUMBER_STEPS: usize = 4;

/// The text of a value that is there.
pub(super) fn printed(state: &State, value: &Value) -> Result<String> {
    if let Some(fields @ Fields { kind, .. }) = value.downcast_object_ref() {
        return Err(fault(lacks_field(kind.name, &fields.names())));
    }

    let text = match value.kind() {
        ValueKind::Undefined | ValueKind::None => return Err(missing()),
        ValueKind::Bool => value.is_true().to_string(),
        ValueKind::Number => {
            guard::pay(state, NUMBER_STEPS)?;
            number(value)?.to_string()
        }
        ValueKind::Seq | ValueKind::Iterable | ValueKind::Map => {
            let text = guard::copy(state, value, Gaps::MakeMissing)?.to_string();
            guard::pay_for_items(state, text.len())?;
            text
        }
        _ => value.to_string(),
    };
    guard::pay_for_text(state, text.len())?;
    Ok(text)
}

fn keep_room(state: &State, text: &str, room: usize) -> Result<()> {
    Run::of(state)?.notes().spare_digits += room.saturating_sub(text.len());
    Ok(())
}

/// Writes what stands between `{{` and `}}`.
pub(super) fn emit(output: &mut Output, state: &mut State, value: &Value) -> Result<()> {
    let text = guard::or_missing(state, printed(state, value).map(Value::from))?;
    let shown = text.as_str().unwrap_or(MISSING);

    let is_number = value.kind() == ValueKind::Number || figure(value).is_some();
    if text.is_undefined() || (is_number && text_of(value).is_none()) {
        keep_room(state, shown, if shown.contains(['.', ',']) { DECIMAL_ROOM } else { DIGITS })?;
    }

    let run = Run::of(state)?;
    let mut notes = run.notes();
    notes.has_printed_missing = notes.has_printed_missing || text.is_undefined();
    notes.printed_bytes += shown.len();
    if notes.printed_bytes > MAX_TEXT_BYTES {
        return Err(ErrorKind::OutOfFuel.into());
    }
    Ok(output.write_str(shown)?)
}

/// Like `df -h`, it rounds up.
pub(super) fn size(state: &mut State, arguments: &[Value]) -> Result {
    let [bytes] = required(arguments)?;
    let bytes = number(bytes)?.real();
    guard::pay(state, NUMBER_STEPS)?;

    let sign = if bytes < 0.0 { "-" } else { "" };
    let mut amount = bytes.abs();
    let mut units = ["", "K", "M", "G", "T", "P", "E"].as_slice();
    while amount.ceil() >= 1024.0 && units.len() > 1 {
        amount /= 1024.0;
        units = &units[1..];
    }

    let tenths = (amount * 10.0).ceil();
    let text = if tenths < 100.0 && !units[0].is_empty() {
        format!("{sign}{:.1}{}", tenths / 10.0, units[0])
    } else {
        format!("{sign}{}{}", amount.ceil(), units[0])
    };
    keep_room(state, &text, SIZE_ROOM)?;
    Ok(text.into())
}

pub(super) fn duration(state: &mut State, arguments: &[Value]) -> Result {
    let [seconds] = required(arguments)?;
    let signed = number(seconds)?.real() as i64;
    guard::pay(state, NUMBER_STEPS)?;

    let sign = if signed < 0 { "-" } else { "" };
    let seconds = signed.unsigned_abs();
    let minutes = seconds / 60;
    let text = match (minutes / (24 * 60), minutes / 60 % 24, minutes % 60) {
        (0, 0, 0) => format!("{sign}{seconds}s"),
        (0, 0, minutes) => format!("{sign}{minutes}m"),
        (0, hours, minutes) => format!("{sign}{hours}h {minutes}m"),
        (days, hours, _) => format!("{sign}{days}d {hours}h"),
    };
    keep_room(state, &text, if minutes < 60 { DIGITS } else { DURATION_ROOM })?;
    Ok(text.into())
}

/// As a player shows it: `3:07` or `1:03:07`.
pub(super) fn clock(state: &mut State, arguments: &[Value]) -> Result {
    let [seconds] = required(arguments)?;
    let signed = number(seconds)?.real() as i64;
    guard::pay(state, NUMBER_STEPS)?;

    let sign = if signed < 0 { "-" } else { "" };
    let seconds = signed.unsigned_abs();
    Ok(match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (0, minutes, seconds) => format!("{sign}{minutes}:{seconds:02}").into(),
        (hours, minutes, seconds) => format!("{sign}{hours}:{minutes:02}:{seconds:02}").into(),
    })
}

fn too_large() -> minijinja::Error {
    fault("the number is too large")
}

/// A figure that prints with exactly this many decimals.
fn rounded(number: Number, decimals: isize, method: fn(f64) -> f64) -> Result {
    let decimals = decimals.clamp(-MAX_DECIMALS, MAX_DECIMALS);
    let factor = Number::Whole(10_i128.pow(decimals.unsigned_abs() as u32));
    let (there, back) = match decimals {
        0.. => (Operation::Multiply, Operation::Divide),
        _ => (Operation::Divide, Operation::Multiply),
    };

    let steps = match number.apply(there, factor).ok_or_else(too_large)? {
        Number::Real(steps) => Number::from_real(method(steps)).ok_or_else(too_large)?,
        whole => whole,
    };
    let number = steps.apply(back, factor).ok_or_else(too_large)?;
    if decimals <= 0 {
        return Ok(number.into());
    }

    let digits = number.to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let text = format!("{whole}.{fraction:0<width$}", width = decimals as usize);
    Ok(Value::from_object(Figure { text, number: Some(number) }))
}

/// A half goes away from zero, as people learn it at school.
pub(super) fn round(state: &mut State, arguments: &[Value]) -> Result {
    let [value] = required(arguments)?;
    let decimals = optional(arguments, 1).map_or(Ok(0), count)?;
    let method = match optional(arguments, 2).map(Value::as_str) {
        None | Some(Some("common")) => f64::round,
        Some(Some("ceil")) => f64::ceil,
        Some(Some("floor")) => f64::floor,
        Some(_) => return Err(fault("the method of round must be common, ceil or floor")),
    };

    guard::pay(state, 2 * NUMBER_STEPS)?;
    rounded(number(value)?, decimals, method)
}

/// Keeps the precision of the reading: a whole number stays whole.
pub(super) fn fahrenheit(_: &mut State, arguments: &[Value]) -> Result {
    let [value] = required(arguments)?;
    let celsius = number(value)?;
    let steps = if matches!(celsius, Number::Whole(_)) { 1.0 } else { 10.0 };

    let degrees = ((celsius.real() * 1.8 + 32.0) * steps).round() / steps;
    Ok(Number::from_real(degrees).ok_or_else(too_large)?.into())
}

/// Refuses a width or precision among the `options` of a format that would make too long a text.
pub(super) fn check_format_sizes(options: &str) -> Result<()> {
    let is_too_great =
        |digits: &str| digits.len() > 8 || digits.parse().unwrap_or(0) > MAX_FORMAT_SIZE;
    if options.split(|c: char| !c.is_ascii_digit()).any(is_too_great) {
        return Err(fault(format!("a width or precision may be {MAX_FORMAT_SIZE} at most")));
    }
    Ok(())
}

/// One `%` of a format with what follows it, such as `%(name)5.1f`.
struct Conversion<'a> {
    name: Option<&'a str>,
    /// Its flags, width and precision.
    options: &'a str,
    letter: char,
}

impl<'a> Conversion<'a> {
    /// Reads what follows a `%`, and returns the rest of the format too.
    fn read(text: &'a str) -> Result<(Self, &'a str)> {
        let named = text.strip_prefix('(').and_then(|rest| rest.split_once(')'));
        let (name, text) = named.map_or((None, text), |(name, rest)| (Some(name), rest));

        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || "#-+ .hlL".contains(c));
        let options = &text[..text.len() - rest.len()];
        check_format_sizes(options)?;

        let mut rest = rest.chars();
        let letter =
            rest.next().ok_or_else(|| fault("the format ends in %; write that sign as %%"))?;
        Ok((Self { name, options, letter }, rest.as_str()))
    }

    fn argument(&self, state: &State, value: &Value) -> Result {
        match self.letter {
            'd' | 'i' | 'o' | 'x' | 'X' => Ok(match number(value)? {
                Number::Real(real) => (real as i128).into(),
                whole => whole.into(),
            }),
            'e' | 'E' | 'f' | 'F' | 'g' | 'G' => Ok(number(value)?.real().into()),
            'c' => Ok(as_number(present(value)?).map_or(value.clone(), Value::from)),
            _ => Ok(printed(state, value)?.into()),
        }
    }
}

/// printf's. Each argument becomes a number or a text, as its conversion needs.
pub(super) fn format(state: &mut State, arguments: &[Value]) -> Result {
    let [format] = required(arguments)?;
    let format = printed(state, format)?;
    let mut unnamed = arguments[1..].iter();
    let mut plain_format = String::new();
    let mut converted = Vec::new();

    let mut rest = format.as_str();
    while let Some((before, after)) = rest.split_once('%') {
        let conversion;
        (conversion, rest) = Conversion::read(after)?;
        let Conversion { name, options, letter } = conversion;
        plain_format += &format!("{before}%{options}{letter}");
        guard::pay(state, 4 * NUMBER_STEPS)?;
        if letter == '%' {
            continue;
        }

        let value = match (name, arguments.last()) {
            (Some(name), Some(table)) => table.get_attr(name)?,
            _ => unnamed.next().ok_or_else(|| fault("the format has more % than values"))?.clone(),
        };
        converted.push(conversion.argument(state, &value)?);
    }

    converted.insert(0, (plain_format + rest).into());
    let text = state.apply_filter("format", &converted)?;
    // Each digit of a long fraction takes work.
    guard::pay_for_items(state, text.as_str().map_or(0, str::len))?;
    Ok(text)
}
