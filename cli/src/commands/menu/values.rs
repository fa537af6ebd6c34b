//! The values of items, to and from the text of a shell.

use anyhow::{Context, Result, bail};
use lcdbus::menu::Value;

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

/// Escapes the characters that would steer a terminal or break the line.
pub fn printable(text: &impl ToString) -> String {
    let escape = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
    text.to_string().chars().map(escape).collect()
}
