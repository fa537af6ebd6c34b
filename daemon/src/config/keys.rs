//! The `keys` table.

use std::time::Duration;

use super::pins::Pins;
use super::table::{Item, Result};
use crate::keys::{Key, Kind};
use crate::scene::{Action, check_name};
use crate::wiring::{Bias, Role};

const BUTTON_KEYS: [&str; 5] = ["line", "debounce-ms", "long-ms", "press", "long"];
const ENCODER_KEYS: [&str; 5] = ["a", "b", "transitions", "left", "right"];
const ACTIONS: [(&str, Action); 3] = [
    ("next-page", Action::NextPage),
    ("previous-page", Action::PreviousPage),
    ("dismiss", Action::Dismiss),
];
const BIASES: [(&str, Bias); 3] =
    [("pull-up", Bias::PullUp), ("pull-down", Bias::PullDown), ("none", Bias::None)];

pub(super) fn read(name: &str, item: &Item, pins: &mut Pins) -> Result<Key> {
    check_name("key", name).map_err(|refusal| item.mistake(refusal))?;
    let table =
        item.table(&[&BUTTON_KEYS[..], &ENCODER_KEYS, &["chip", "active-low", "bias"]].concat())?;
    let is_encoder = table.get("a").or(table.get("b")).is_some();
    // An encoder's common pin is nearly always grounded.
    let active_low = table.flag("active-low")?.unwrap_or(is_encoder);
    let milliseconds = |key, range, usual| {
        Ok(Duration::from_millis(table.integer(key, range)?.unwrap_or(usual).into()))
    };
    let (kind, lines) = if is_encoder {
        table.forbid(&BUTTON_KEYS, "this is for a button, and a and b make an encoder")?;
        let transitions = table.choice("transitions", &[("2", 2), ("4", 4)])?.unwrap_or(4);
        (
            Kind::Encoder { transitions },
            pins.read_all(&table, &[("a", Role::Key, true), ("b", Role::Key, true)])?,
        )
    } else {
        table
            .forbid(&ENCODER_KEYS, "this is for an encoder, which has a and b in place of line")?;
        let kind = Kind::Button {
            debounce: milliseconds("debounce-ms", 1..=500, 15)?,
            long: milliseconds("long-ms", 100..=60_000, 800)?,
        };
        (kind, pins.read_all(&table, &[("line", Role::Key, true)])?)
    };
    let bound = ["press", "long", "left", "right"]
        .into_iter()
        .filter_map(|event| Some((event, table.get(event)?)));
    Ok(Key {
        name: name.to_owned(),
        kind,
        pins: lines,
        active_low,
        bias: table.choice("bias", &BIASES)?.unwrap_or(if active_low {
            Bias::PullUp
        } else {
            Bias::PullDown
        }),
        actions: bound
            .map(|(event, item)| Ok((event, item.choice(&ACTIONS)?)))
            .collect::<Result<_>>()?,
    })
}
