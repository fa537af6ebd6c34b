//! The filters that take a regular expression, with Python's ways of naming what it has found.

use minijinja::{State, Value};
use regex_lite::{Captures, Regex, RegexBuilder};

use super::fault::{Result, explained, fault};
use super::guard::{self, optional, required};
use super::printing::printed;
use super::value::source_text;

/// A pattern is compiled within each of these in turn. The one that it fits says how slow it is.
const SIZES_IN_KIB: [usize; 4] = [1, 4, 16, 64];
/// One step pays for looking through this many bytes, with a pattern of the first size.
const BYTES_IN_STEP: usize = 8;
const COMPILING_STEPS: usize = 100;
const MAX_PATTERN_BYTES: usize = 1024;

struct Pattern {
    regex: Regex,
    size_in_kib: usize,
}

impl Pattern {
    fn new(pattern: &str, ignores_case: bool) -> Result<Self> {
        if pattern.len() > MAX_PATTERN_BYTES {
            return Err(fault(format!("a pattern may have {MAX_PATTERN_BYTES} bytes")));
        }

        let mut reason = String::new();
        for size_in_kib in SIZES_IN_KIB {
            let mut builder = RegexBuilder::new(pattern);
            match builder.case_insensitive(ignores_case).size_limit(size_in_kib << 10).build() {
                Ok(regex) => return Ok(Self { regex, size_in_kib }),
                Err(error) => reason = error.to_string(),
            }
        }
        Err(fault(format!("its pattern cannot be used: {reason}")))
    }

    fn paid_for(state: &State, pattern: &Value, ignores_case: Option<&Value>) -> Result<Self> {
        guard::pay(state, COMPILING_STEPS)?;
        let pattern =
            Self::new(&printed(state, pattern)?, ignores_case.is_some_and(Value::is_true))?;
        guard::pay(state, COMPILING_STEPS * pattern.size_in_kib)?;
        Ok(pattern)
    }

    /// Each search is paid for as if it went to the end of the text, since it may.
    fn matches<'t>(&self, state: &State, text: &'t str) -> Result<Vec<Captures<'t>>> {
        let mut searches = self.regex.captures_iter(text);
        let mut found: Vec<Captures> = Vec::new();
        loop {
            let start = found.last().and_then(|last| last.get(0)).map_or(0, |last| last.end());
            let bytes = text.len() - start + BYTES_IN_STEP * self.regex.captures_len();
            guard::pay(state, bytes * self.size_in_kib / BYTES_IN_STEP)?;

            let Some(captures) = searches.next() else { return Ok(found) };
            found.push(captures);
        }
    }
}

pub(super) fn check(pattern: &str) -> anyhow::Result<()> {
    Pattern::new(pattern, false).map(drop).map_err(|error| anyhow::anyhow!(explained(&error)))
}

/// The group that the text after a backslash starts with, as `1` or `g<name>`, and the rest.
fn group_at(text: &str) -> Option<(&str, &str)> {
    match text.strip_prefix("g<") {
        Some(rest) => rest.split_once('>'),
        None => text.split_at_checked(1).filter(|(digit, _)| digit.parse::<u8>().is_ok()),
    }
}

/// Adds `replacement` to `result`, with the groups that it names.
fn expand(state: &State, replacement: &str, found: &Captures, result: &mut String) -> Result<()> {
    let mut rest = replacement;
    guard::pay_for_text(state, replacement.len())?;

    while let Some((before, after)) = rest.split_once('\\') {
        *result += before;
        let Some((name, after_name)) = group_at(after) else {
            result.push('\\');
            rest = after.strip_prefix('\\').unwrap_or(after);
            continue;
        };

        let group = name.parse().map_or_else(|_| found.name(name), |number| found.get(number));
        let group = group.map_or("", |group| group.as_str());
        guard::pay(state, 1)?;
        guard::pay_for_text(state, group.len())?;
        *result += group;
        rest = after_name;
    }
    *result += rest;
    Ok(())
}

/// In a template, `'\1'` is the control character with that number, and nobody means that.
fn with_groups_restored(replacement: &str) -> String {
    let restored = |letter: char| match letter {
        '\u{1}'..='\u{7}' => format!("\\{}", u32::from(letter)),
        _ => letter.to_string(),
    };
    replacement.chars().map(restored).collect()
}

pub(super) fn replace(state: &mut State, arguments: &[Value]) -> Result {
    let [value, pattern] = required(arguments)?;
    let text = printed(state, value)?;
    let pattern = Pattern::paid_for(state, pattern, optional(arguments, 3))?;
    let replacement = optional(arguments, 2).map(|given| printed(state, given)).transpose()?;
    let replacement = with_groups_restored(&replacement.unwrap_or_default());

    let mut result = String::new();
    let mut end = 0;
    for found in pattern.matches(state, &text)? {
        let range = found.get(0).map_or(end..end, |whole| whole.range());
        result += &text[end..range.start];
        expand(state, &replacement, &found, &mut result)?;
        end = range.end;
    }

    result += &text[end..];
    guard::pay_for_text(state, result.len())?;
    Ok(source_text(&result))
}

/// Each entry is the whole match, the only group, or a list of the groups.
pub(super) fn find_all(state: &mut State, arguments: &[Value]) -> Result {
    let [value, pattern] = required(arguments)?;
    let text = printed(state, value)?;
    let pattern = Pattern::paid_for(state, pattern, optional(arguments, 2))?;

    let mut entries = Vec::new();
    for found in pattern.matches(state, &text)? {
        let mut groups = Vec::new();
        for group in found.iter().map(|group| group.map_or("", |group| group.as_str())) {
            guard::pay_for_text(state, group.len())?;
            groups.push(source_text(group));
        }
        entries.push(match &groups[..] {
            [only] | [_, only] => only.clone(),
            _ => groups.into_iter().skip(1).collect(),
        });
    }
    Ok(entries.into())
}
