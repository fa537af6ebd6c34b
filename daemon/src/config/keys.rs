//! The `keys` table.

use std::time::Duration;

use lcdbus_content::scene::{Action, KeyEvent, check_name};
use lcdbus_driver::wiring::{Bias, Pin, Role};

use super::pins::Pins;
use super::table::{Item, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyKind {
    Button {
        debounce: Duration,
        long: Duration,
    },
    /// `transitions` is the count of edges from one detent to the next.
    Encoder {
        transitions: i8,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key {
    pub name: String,
    pub kind: KeyKind,
    /// A button's line, or an encoder's A and B.
    pub pins: Vec<Pin>,
    pub active_low: bool,
    pub bias: Bias,
    pub actions: Vec<(KeyEvent, Action)>,
}

pub(super) const SHARED_KEYS: [&str; 3] = ["chip", "active-low", "bias"];
pub(super) const BUTTON_KEYS: [&str; 5] = ["line", "debounce-ms", "long-ms", "press", "long"];
pub(super) const ENCODER_KEYS: [&str; 5] = ["a", "b", "transitions", "left", "right"];
const ACTIONS: [(&str, Action); 3] = [
    ("next-page", Action::NextPage),
    ("previous-page", Action::PreviousPage),
    ("dismiss", Action::Dismiss),
];
const BIASES: [(&str, Bias); 3] =
    [("pull-up", Bias::PullUp), ("pull-down", Bias::PullDown), ("none", Bias::None)];

pub(super) fn read(name: &str, item: &Item, pins: &mut Pins) -> Result<Key> {
    check_name("key", name).map_err(|refusal| item.mistake(refusal))?;
    let table = item.table(&[&BUTTON_KEYS[..], &ENCODER_KEYS, &SHARED_KEYS].concat())?;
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
            KeyKind::Encoder { transitions },
            pins.read_all(&table, &[("a", Role::Key, true), ("b", Role::Key, true)])?,
        )
    } else {
        table
            .forbid(&ENCODER_KEYS, "this is for an encoder, which has a and b in place of line")?;
        let kind = KeyKind::Button {
            debounce: milliseconds("debounce-ms", 1..=500, 15)?,
            long: milliseconds("long-ms", 100..=60_000, 800)?,
        };
        (kind, pins.read_all(&table, &[("line", Role::Key, true)])?)
    };
    let bound = [KeyEvent::Press, KeyEvent::Long, KeyEvent::Left, KeyEvent::Right]
        .into_iter()
        .filter_map(|event| Some((event, table.get(event.name())?)));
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
