//! Cuts and pads texts, by their letters.

use minijinja::{State, Value};

use super::fault::{Result, fault};
use super::guard::{self, optional, required};
use super::printing::printed;
use super::value::count;

const DEFAULT_LENGTH: usize = 255;
const DEFAULT_WIDTH: usize = 80;
/// Unlike Jinja's three dots and leeway of five, these never waste or overrun a narrow row.
const DEFAULT_END: &str = "…";
const DEFAULT_LEEWAY: usize = 0;

#[derive(Clone, Copy)]
pub(super) enum Side {
    Left,
    Middle,
    Right,
}

fn size(arguments: &[Value], place: usize, default: usize) -> Result<usize> {
    let given = optional(arguments, place).map(count).transpose()?;
    Ok(given.map_or(default, |size| size.max(0) as usize))
}

fn text_or(state: &State, arguments: &[Value], place: usize, default: &str) -> Result<String> {
    optional(arguments, place).map_or(Ok(default.to_owned()), |value| printed(state, value))
}

/// It cuts at a space, unless it may cut words or finds none.
pub(super) fn truncate(state: &mut State, arguments: &[Value]) -> Result {
    let [value] = required(arguments)?;
    let text = printed(state, value)?;
    let length = size(arguments, 1, DEFAULT_LENGTH)?;
    if text.chars().count() <= length + size(arguments, 4, DEFAULT_LEEWAY)? {
        return Ok(value.clone());
    }

    let end = text_or(state, arguments, 3, DEFAULT_END)?;
    let start: String = text.chars().take(length.saturating_sub(end.chars().count())).collect();
    let may_cut_words = optional(arguments, 2).is_some_and(Value::is_true);
    let kept = match start.rsplit_once(' ') {
        Some((words, _)) if !may_cut_words => words,
        _ => &start,
    };
    Ok(format!("{kept}{end}").into())
}

/// It gets the text, the width, and the letter to fill with. The text goes to `side`.
pub(super) fn padded(state: &State, arguments: &[Value], side: Side) -> Result {
    let [value] = required(arguments)?;
    let text = printed(state, value)?;
    let filler = text_or(state, arguments, 2, " ")?;
    if filler.chars().count() != 1 {
        return Err(fault("a text is filled with one letter"));
    }

    let spare = size(arguments, 1, DEFAULT_WIDTH)?.saturating_sub(text.chars().count());
    guard::pay_for_text(state, spare.saturating_mul(filler.len()))?;
    let before = match side {
        Side::Left => 0,
        Side::Middle => spare / 2,
        Side::Right => spare,
    };
    Ok(format!("{}{text}{}", filler.repeat(before), filler.repeat(spare - before)).into())
}

pub(super) fn center(state: &mut State, arguments: &[Value]) -> Result {
    padded(state, arguments, Side::Middle)
}
