//! Times of day, as people write them in comparisons.

use std::cmp::Ordering;

use minijinja::Value;

use super::fault::{Result, fault};
use super::number::Number;
use super::value::{as_number, described, text_of};

/// Hours, minutes and seconds.
type Time = [u8; 3];

fn on_clock(text: &str) -> Option<Time> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let is_time = hours.len() <= 2 && minutes.len() == 2 && seconds.len() == 2;
    is_time.then_some([hours.parse().ok()?, minutes.parse().ok()?, seconds.parse().ok()?])
}

/// Such as `7:30`, `22:00:05`, `7am` or `10:00 PM`.
fn time(value: &Value) -> Option<Time> {
    let text = text_of(value)?.trim();
    let (clock, half) = text.split_at_checked(text.len().saturating_sub(2))?;
    let added_hours = match half.to_ascii_lowercase().as_str() {
        "am" => 0,
        "pm" => 12,
        _ => return on_clock(text),
    };

    let clock = clock.trim_end();
    let [hours, minutes, seconds] =
        on_clock(clock).or_else(|| Some([clock.parse().ok()?, 0, 0]))?;
    Some([hours % 12 + added_hours, minutes, seconds])
}

/// Beside a time, a whole number is an hour.
fn time_or_hour(value: &Value) -> Result<Time> {
    match (time(value), as_number(value)) {
        (Some(time), _) => Ok(time),
        (None, Some(Number::Whole(hour @ 0..=24))) => Ok([hour as u8, 0, 0]),
        (None, Some(Number::Whole(1_000_000..))) => Err(fault(
            "a time of day cannot be compared with Unix seconds; compare it with now('%H:%M')",
        )),
        _ => Err(fault(format!(
            "{} is no time of day; write one as '7:30' or '22:00'",
            described(value)
        ))),
    }
}

pub(super) fn are_same(one: &Value, other: &Value) -> bool {
    time(one).is_some_and(|one| Some(one) == time(other))
}

/// Gives `None` unless one of the two is a time.
pub(super) fn order(one: &Value, other: &Value) -> Result<Option<Ordering>> {
    if time(one).is_none() && time(other).is_none() {
        return Ok(None);
    }
    Ok(Some(time_or_hour(one)?.cmp(&time_or_hour(other)?)))
}

/// A text that sorts as the time does.
pub(super) fn sort_key(value: &Value) -> Option<String> {
    time(value).map(|[hours, minutes, seconds]| format!("{hours:02}:{minutes:02}:{seconds:02}"))
}
