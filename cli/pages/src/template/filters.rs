//! The filters that templates may use. Most are minijinja's, behind the rules for our values.

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Environment, State, Value};

use super::comparing::{CONDITION_TEST, own_test};
use super::fault::{Result, explained, fault};
use super::guard::{self, Gaps, Work, guarded, optional, present, required};
use super::number::Number;
use super::printing::{self, printed};
use super::value::{as_number, as_written, described, figure, holds, number, source_text};
use super::{access, dates, lists, patterns, texts};

/// Starts the name under which our form of a filter is known to minijinja.
const PREFIX: &str = "filter_";

#[derive(Clone, Copy)]
enum Does {
    Own(Work),
    /// minijinja's, on the text of a value.
    OnText,
    /// minijinja's, which only picks entries, and so may get missing ones.
    Picks,
    /// minijinja's, which makes a new list or table without looking at the entries.
    Gathers,
    /// minijinja's, which compares entries.
    Compares,
    /// minijinja's, which has the name of a test at this place among its arguments.
    Selects(usize),
}

pub(super) struct Filter {
    pub name: &'static str,
    /// The names of its arguments. With `None` it takes any, and sorts them out itself.
    pub parameters: Option<&'static [&'static str]>,
    does: Does,
}

const fn filter(name: &'static str, parameters: &'static [&'static str], does: Does) -> Filter {
    Filter { name, parameters: Some(parameters), does }
}

const fn variadic(name: &'static str, does: Does) -> Filter {
    Filter { name, parameters: None, does }
}

pub(super) static FILTERS: [Filter; 55] = [
    filter("size", &[], Does::Own(printing::size)),
    filter("duration", &[], Does::Own(printing::duration)),
    filter("clock", &[], Does::Own(printing::clock)),
    filter("as_timestamp", &["default"], Does::Own(dates::as_timestamp)),
    filter("timestamp_custom", &["format_string", "local"], Does::Own(dates::timestamp_custom)),
    filter("time_since", &[], Does::Own(dates::time_since)),
    filter("time_until", &[], Does::Own(dates::time_until)),
    filter("fahrenheit", &[], Does::Own(printing::fahrenheit)),
    filter("round", &["precision", "method"], Does::Own(printing::round)),
    variadic("format", Does::Own(printing::format)),
    filter("default", &["default_value", "boolean"], Does::Own(default)),
    filter("d", &["default_value", "boolean"], Does::Own(default)),
    filter("abs", &[], Does::Own(abs)),
    filter("int", &["default", "base"], Does::Own(int)),
    filter("float", &["default"], Does::Own(float)),
    filter("bool", &[], Does::Own(|_, values| Ok(holds(&required::<1>(values)?[0]).into()))),
    filter("string", &[], Does::Own(string)),
    filter("capitalize", &[], Does::OnText),
    filter("lower", &[], Does::OnText),
    filter("upper", &[], Does::OnText),
    filter("title", &[], Does::OnText),
    filter("lines", &[], Does::OnText),
    filter("trim", &["chars"], Does::OnText),
    filter("split", &["sep", "maxsplit"], Does::OnText),
    filter("replace", &["old", "new", "count"], Does::OnText),
    filter("indent", &["width", "first", "blank"], Does::OnText),
    filter("truncate", &["length", "killwords", "end", "leeway"], Does::Own(texts::truncate)),
    filter("center", &["width", "fillchar"], Does::Own(texts::center)),
    filter("regex_replace", &["find", "replace", "ignorecase"], Does::Own(patterns::replace)),
    filter("regex_findall", &["find", "ignorecase"], Does::Own(patterns::find_all)),
    filter("attr", &["name"], Does::Own(access::get)),
    filter("first", &[], Does::Picks),
    filter("last", &[], Does::Picks),
    filter("length", &[], Does::Picks),
    filter("count", &[], Does::Picks),
    filter("list", &[], Does::Gathers),
    filter("items", &[], Does::Gathers),
    filter("reverse", &[], Does::Gathers),
    filter("batch", &["linecount", "fill_with"], Does::Gathers),
    filter("slice", &["slices", "fill_with"], Does::Gathers),
    variadic("chain", Does::Gathers),
    variadic("zip", Does::Gathers),
    filter("sum", &["attribute", "start"], Does::Own(lists::sum)),
    filter("join", &["d", "attribute"], Does::Own(lists::join)),
    filter("min", &["case_sensitive", "attribute"], Does::Own(lists::min)),
    filter("max", &["case_sensitive", "attribute"], Does::Own(lists::max)),
    filter("sort", &["reverse", "case_sensitive", "attribute"], Does::Own(lists::sort)),
    filter("dictsort", &["case_sensitive", "by", "reverse"], Does::Own(lists::dictsort)),
    variadic("unique", Does::Compares),
    variadic("groupby", Does::Compares),
    variadic("map", Does::Own(map)),
    variadic("select", Does::Selects(1)),
    variadic("reject", Does::Selects(1)),
    variadic("selectattr", Does::Selects(2)),
    variadic("rejectattr", Does::Selects(2)),
];

fn default(_: &mut State, arguments: &[Value]) -> Result {
    let [value] = required(arguments)?;
    let replaces_false = arguments.get(2).is_some_and(Value::is_true);
    if value.is_undefined() || (replaces_false && !value.is_true()) {
        return Ok(arguments.get(1).cloned().unwrap_or("".into()));
    }
    Ok(value.clone())
}

fn abs(_: &mut State, arguments: &[Value]) -> Result {
    Ok(match number(&required::<1>(arguments)?[0])? {
        Number::Whole(whole) => Number::Whole(whole.saturating_abs()).into(),
        Number::Real(real) => real.abs().into(),
    })
}

/// The number that a value reads as, whatever its source's format, or else the default.
fn float(_: &mut State, arguments: &[Value]) -> Result {
    let [value] = required(arguments)?;
    match (number(&as_written(value)), optional(arguments, 1)) {
        (Ok(number), _) => Ok(number.into()),
        (Err(_), Some(default)) => Ok(default.clone()),
        (Err(error), None) => Err(error),
    }
}

fn int(state: &mut State, arguments: &[Value]) -> Result {
    let [value] = required(arguments)?;
    let text = as_written(value);

    if let (Some(base), Some(_)) = (optional(arguments, 2), text.as_str()) {
        return state.apply_filter("int", &[text, arguments[1].clone(), number(base)?.into()]);
    }
    match as_number(&text) {
        Some(Number::Real(real)) => {
            Ok(Number::from_real(real.trunc()).map(Value::from).unwrap_or_default())
        }
        _ => float(state, arguments),
    }
}

fn string(state: &mut State, arguments: &[Value]) -> Result {
    Ok(printed(state, &required::<1>(arguments)?[0])?.into())
}

fn map(state: &mut State, arguments: &[Value]) -> Result {
    let [list, first] = required(arguments)?;
    if first.is_kwargs() {
        return lists::attributes(state, list, &Kwargs::try_from(first.clone())?);
    }

    let Some(filter) = first.as_str().and_then(Filter::named) else {
        return Err(fault(format!("map needs the name of a filter, and not {}", described(first))));
    };
    if filter.name == "map" {
        return Err(fault("map cannot apply itself"));
    }

    let own_name = filter.own_name();
    let mut results = Vec::new();
    for entry in guard::items(state, list)? {
        let call: Vec<Value> =
            std::iter::once(entry).chain(arguments[2..].iter().cloned()).collect();
        guard::pay_for_items(state, call.len())?;
        results.push(state.apply_filter(&own_name, &call)?);
    }
    Ok(results.into())
}

/// An argument of one of minijinja's filters: a figure is a count if it can be, and else a text.
pub(super) fn plain_argument(state: &State, argument: &Value) -> Result {
    match figure(argument) {
        Some(figure) => match figure.number {
            Some(Number::Whole(whole)) if whole.to_string() == figure.text => {
                Ok(Number::Whole(whole).into())
            }
            _ => Ok(figure.text.as_str().into()),
        },
        None if argument.is_kwargs() => {
            guard::copy(state, argument, Gaps::Allowed)?;
            Ok(argument.clone())
        }
        None => guard::copy(state, argument, Gaps::Allowed),
    }
}

impl Filter {
    pub fn named(name: &str) -> Option<&'static Self> {
        FILTERS.iter().find(|filter| filter.name == name)
    }

    /// The name that minijinja knows our form of it by.
    pub fn own_name(&self) -> String {
        format!("{PREFIX}{}", self.name)
    }

    /// The place of a named argument, where the value before the `|` has place 0.
    pub fn place_of(&self, parameter: &str) -> std::result::Result<usize, String> {
        let known = self.parameters.unwrap_or_default();
        match known.iter().position(|known| *known == parameter) {
            Some(place) => Ok(place + 1),
            None if known.is_empty() => Err(format!("{} takes no arguments", self.name)),
            None => Err(format!(
                "{} has no argument {parameter}; it has {}",
                self.name,
                known.join(", ")
            )),
        }
    }

    /// Puts each named argument in its place.
    fn in_order(&self, arguments: &[Value]) -> Result<Vec<Value>> {
        let mut ordered = arguments.to_vec();
        let Some(parameters) = self.parameters else { return Ok(ordered) };

        if let Some(named) = ordered.pop_if(|last| last.is_kwargs()) {
            for name in named.try_iter()? {
                let place = self.place_of(name.as_str().unwrap_or_default()).map_err(fault)?;
                ordered.resize(ordered.len().max(place + 1), Value::from(()));
                ordered[place] = named.get_item(&name)?;
            }
        }

        if ordered.len() > parameters.len() + 1 {
            return Err(fault(format!("{} has too much in its brackets", self.name)));
        }
        Ok(ordered)
    }

    /// The value before the `|`, as minijinja's filter needs it.
    fn input(&self, state: &State, value: &Value) -> Result {
        match self.does {
            Does::OnText if as_written(value).as_str().is_none() => {
                Ok(source_text(&printed(state, value)?))
            }
            Does::Compares => guard::copy(state, value, Gaps::MakeMissing),
            _ => Ok(as_written(value)),
        }
    }

    /// Puts our form of the test at its `place` among the arguments.
    fn prepare_selection(
        &self,
        state: &State,
        arguments: &mut Vec<Value>,
        place: usize,
    ) -> Result<()> {
        let asks_for_presence =
            matches!(arguments.get(place).and_then(Value::as_str), Some("defined" | "undefined"));
        if let [list, path] = &arguments[..place.min(arguments.len())]
            && !asks_for_presence
        {
            access::remark_if_none_has(state, list, path)?;
        }

        let Some(test) = arguments.get_mut(place) else {
            arguments.push(CONDITION_TEST.into());
            return Ok(());
        };
        let unknown = || {
            fault(format!("{} needs the name of a test, and not {}", self.name, described(test)))
        };
        *test = test.as_str().and_then(own_test).ok_or_else(unknown)?.into();
        Ok(())
    }

    fn apply_minijinjas(&self, state: &mut State, arguments: &[Value]) -> Result {
        let [value] = required(arguments)?;
        let mut plain = vec![self.input(state, value)?];
        for argument in &arguments[1..] {
            plain.push(plain_argument(state, argument)?);
        }

        if let Does::Selects(place) = self.does {
            self.prepare_selection(state, &mut plain, place)?;
        }
        if let ("trim", [text, letters]) = (self.name, &plain[..]) {
            // Each letter of the one is looked for in the other.
            let length = |text: &Value| text.as_str().map_or(0, str::len);
            guard::pay(state, length(text).saturating_mul(length(letters)) / 256)?;
        }

        let result = state.apply_filter(self.name, &plain).map_err(|error| match error.kind() {
            minijinja::ErrorKind::OutOfFuel | minijinja::ErrorKind::UndefinedError => error,
            _ => fault(format!("{}: {}", self.name, explained(&error))),
        })?;
        match self.does {
            _ if result.is_undefined() && plain[0].len() == Some(0) => {
                Err(fault("the list is empty"))
            }
            Does::Gathers if result.kind() == ValueKind::Map => {
                guard::copy(state, &result, Gaps::Allowed)
            }
            Does::Gathers => lists::settled(state, result),
            _ => Ok(result),
        }
    }

    fn apply(&self, state: &mut State, arguments: &[Value]) -> Result {
        let arguments = self.in_order(arguments)?;
        let is_for_missing = matches!(self.name, "default" | "d");
        if !is_for_missing {
            arguments.iter().try_for_each(|argument| present(argument).map(drop))?;
        }

        match self.does {
            Does::Own(work) => work(state, &arguments),
            _ => self.apply_minijinjas(state, &arguments),
        }
    }
}

pub(super) fn add_to(environment: &mut Environment<'static>) {
    for filter in &FILTERS {
        let work = |state: &mut State, arguments: &[Value]| filter.apply(state, arguments);
        environment.add_filter(filter.own_name(), guarded(work));
    }
}
