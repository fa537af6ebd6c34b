//! The values of items, to and from the text of a shell.

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};
use lcdbus::menu::Value;
use lcdbus_contract::limits::{MAX_CHOICES, MAX_CHOICES_BYTES};
use lcdctl_host::input;

const ON: [&str; 6] = ["true", "on", "yes", "1", "enabled", "active"];
const OFF: [&str; 6] = ["false", "off", "no", "0", "disabled", "inactive"];

pub fn parse(kind: &str, text: &str) -> Result<Value> {
    let is_one_of = |words: [&str; 6]| words.contains(&text.trim().to_lowercase().as_str());
    Ok(match kind.to_lowercase().as_str() {
        "toggle" if is_one_of(ON) => true.into(),
        "toggle" if is_one_of(OFF) => false.into(),
        "toggle" => bail!("{text:?} is neither on nor off; give one of those, or true or false"),
        "number" => {
            let number = text.trim().parse::<f64>().ok();
            number
                .with_context(|| format!("{text:?} is not a number; give one such as 2.5"))?
                .into()
        }
        _ => text.into(),
    })
}

/// Drops what a scan repeats, and its empty lines.
pub fn choices<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut seen = HashSet::new();
    lines.filter(|line| !line.trim().is_empty() && seen.insert(*line)).map(str::to_owned).collect()
}

/// The choices on a command line, where a lone `-` stands for the lines of standard input.
pub fn given_choices(arguments: &[String]) -> Result<Vec<String>> {
    if arguments != ["-"] {
        let mut seen = HashSet::new();
        return Ok(arguments.iter().filter(|choice| seen.insert(*choice)).cloned().collect());
    }

    let choices = choices(input::standard_input()?.split(['\n', '\r']));
    ensure!(!choices.is_empty(), "standard input has no choices; give one on each line");
    Ok(choices)
}

/// As many of `choices` as an item can have, and the count of the rest.
pub fn fitting_choices(mut choices: Vec<String>) -> (Vec<String>, usize) {
    let mut bytes = 0;
    let fits = |choice: &&String| {
        bytes += choice.len();
        bytes <= MAX_CHOICES_BYTES
    };
    let count = choices.iter().take(MAX_CHOICES).take_while(fits).count();
    let left_out = choices.split_off(count).len();
    (choices, left_out)
}

/// Escapes the characters that would steer a terminal or break the line.
pub fn printable(text: &impl ToString) -> String {
    let escape = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
    text.to_string().chars().map(escape).collect()
}
