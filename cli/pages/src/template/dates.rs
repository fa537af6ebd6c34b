//! The filters for moments in time, which are Unix seconds or ISO 8601.

use std::cmp::Ordering;

use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, Zoned};
use minijinja::{State, Value};

use super::Query;
use super::fault::{Result, fault, missing};
use super::guard::{self, optional, required};
use super::number::Number;
use super::printing::{self, printed};
use super::run::Run;
use super::value::{as_number, as_written, described, number, text_of};

const DEFAULT_FORMAT: &str = "%Y-%m-%d %H:%M:%S";
const MAX_FORMAT_BYTES: usize = 1024;
/// Reading or printing a time takes as long as this many steps.
const TIME_STEPS: usize = 40;
/// Beside a date, a smaller number is more likely a year or a mistake than a time before 1973.
const LEAST_SECONDS: f64 = 1e8;

/// A time with no offset is local, and a date alone is its midnight.
fn parsed(text: &str) -> Option<Timestamp> {
    static PARSER: DateTimeParser = DateTimeParser::new();
    let local = || PARSER.parse_datetime(text).ok()?.to_zoned(TimeZone::system()).ok();
    let of_mail_or_http = || jiff::fmt::rfc2822::parse(text).ok();
    let of_stat = || Zoned::strptime("%F %T%.f %z", text).ok();

    let other_forms = || local().or_else(of_mail_or_http).or_else(of_stat);
    PARSER.parse_timestamp(text).ok().or_else(|| Some(other_forms()?.timestamp()))
}

fn moment(state: &State, value: &Value) -> Result<Timestamp> {
    guard::pay(state, TIME_STEPS)?;
    let value = as_written(value);
    let refusal = |remedy| fault(format!("{} is not a time; {remedy}", described(&value)));

    if let Some(seconds) = as_number(&value) {
        let since_1970 = SignedDuration::try_from_secs_f64(seconds.real()).ok();
        let moment = since_1970.and_then(|since| Timestamp::from_duration(since).ok());
        return moment.ok_or_else(|| refusal("if it is in milliseconds, divide it by 1000"));
    }
    value.as_str().and_then(|text| parsed(text.trim())).ok_or_else(|| {
        refusal("give Unix seconds, such as now('%s'), or ISO 8601, such as 2030-01-31T18:30:00Z")
    })
}

pub(super) fn as_timestamp(state: &mut State, arguments: &[Value]) -> Result {
    let [value] = required(arguments)?;
    match (moment(state, value), optional(arguments, 1)) {
        (Ok(moment), _) => {
            Ok(Number::from_real(moment.as_duration().as_secs_f64()).ok_or_else(missing)?.into())
        }
        (Err(_), Some(default)) => Ok(default.clone()),
        (Err(error), None) => Err(error),
    }
}

pub(super) fn timestamp_custom(state: &mut State, arguments: &[Value]) -> Result {
    let [value] = required(arguments)?;
    let moment = moment(state, value)?;
    let format = optional(arguments, 1).map(|format| printed(state, format)).transpose()?;
    let format = format.as_deref().unwrap_or(DEFAULT_FORMAT);
    if format.len() > MAX_FORMAT_BYTES {
        return Err(fault(format!("the format of a time may have {MAX_FORMAT_BYTES} bytes")));
    }

    guard::pay(state, TIME_STEPS + format.len())?;
    let is_local = optional(arguments, 2).is_none_or(Value::is_true);
    let zone = if is_local { TimeZone::system() } else { TimeZone::UTC };
    Ok(Run::of(state)?.get(Query::Time(&moment.to_zoned(zone), format)))
}

fn seconds_since(state: &State, arguments: &[Value]) -> Result<i64> {
    let [value] = required(arguments)?;
    let moment = moment(state, value)?;
    let now = number(&Run::of(state)?.get(Query::Now("%s")))?.real() as i64;
    Ok(now - moment.as_second())
}

pub(super) fn time_since(state: &mut State, arguments: &[Value]) -> Result {
    let seconds = seconds_since(state, arguments)?;
    printing::duration(state, &[seconds.into()])
}

pub(super) fn time_until(state: &mut State, arguments: &[Value]) -> Result {
    let seconds = -seconds_since(state, arguments)?;
    printing::duration(state, &[seconds.into()])
}

fn starts_with_date(value: &Value) -> bool {
    let start = text_of(value).and_then(|text| text.as_bytes().first_chunk());
    matches!(start, Some([b'0'..=b'9', _, _, _, b'-', _, _, b'-', _, _]))
}

/// Gives `None` unless one is in ISO 8601, and the other too or in Unix seconds.
pub(super) fn order(state: &State, one: &Value, other: &Value) -> Option<Ordering> {
    let is_moment = |value| {
        starts_with_date(value)
            || as_number(value).is_some_and(|seconds| seconds.real() > LEAST_SECONDS)
    };
    if !(starts_with_date(one) && is_moment(other) || starts_with_date(other) && is_moment(one)) {
        return None;
    }
    Some(moment(state, one).ok()?.cmp(&moment(state, other).ok()?))
}

/// A text that sorts as the moment does, whatever its offset.
pub(super) fn sort_key(state: &State, value: &Value) -> Option<String> {
    let moment = starts_with_date(value).then(|| moment(state, value))?.ok()?;
    Some(format!("{moment:.9}"))
}
