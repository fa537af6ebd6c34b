//! The `keys` table.

use std::time::Duration;

use lcdbus_content::base::check_name;
use lcdbus_content::menu::check_path;
use lcdbus_content::scene::{Action, Binding, Bindings, KeyEvent, KeyRole};
use lcdbus_driver::catalogue::{Need, pin};
use lcdbus_driver::wiring::{Bias, Line, PLATE_BUTTONS, Pin, Pinout, Role, Wiring};
use lcdbus_files::{FileError, Item, Result, Table};

use super::input_keys;
use super::pins::Pins;
use crate::inputs::InputKey;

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
    pub binding: Binding,
    pub kind: KeyKind,
    /// A button's line, or an encoder's A and B.
    pub pins: Vec<Pin>,
    pub active_low: bool,
    pub bias: Bias,
}

const SHARED_KEYS: [&str; 3] = ["chip", "active-low", "bias"];
const BUTTON_KEYS: [&str; 6] = ["line", "debounce-ms", "long-ms", "press", "long", "double"];
const ENCODER_KEYS: [&str; 5] = ["a", "b", "transitions", "left", "right"];
const ROLE_KEY: &str = "role";
const ACTIONS: [(&str, Action); 4] = [
    ("next-page", Action::NextPage),
    ("previous-page", Action::PreviousPage),
    ("dismiss", Action::Dismiss),
    ("menu", Action::Menu),
];
const BIASES: [(&str, Bias); 3] =
    [("pull-up", Bias::PullUp), ("pull-down", Bias::PullDown), ("none", Bias::None)];

const DEFAULT_DEBOUNCE_MS: u32 = 15;
const DEFAULT_LONG_MS: u32 = 800;

fn plate_key(name: &str, bit: u32) -> Key {
    let [debounce, long] =
        [DEFAULT_DEBOUNCE_MS, DEFAULT_LONG_MS].map(|ms| Duration::from_millis(ms.into()));
    let key = format!("keys.{name}");
    let role = if name == "select" { Some(KeyRole::Enter) } else { KeyRole::named(name) };

    Key {
        binding: Binding { name: name.to_owned(), is_encoder: false, role, actions: Vec::new() },
        kind: KeyKind::Button { debounce, long },
        pins: vec![Pin { role: Role::PlateButton, key, chip: None, line: Line::Offset(bit) }],
        active_low: true,
        bias: Bias::PullUp,
    }
}

/// A display's keys, by where they are.
#[derive(Default)]
pub(super) struct Keys {
    pub on_lines: Vec<Key>,
    pub on_devices: Vec<InputKey>,
}

pub(super) fn bindings(on_lines: &[Key], on_devices: &[InputKey]) -> Bindings {
    let of_devices = on_devices.iter().map(|key| &key.binding);
    Bindings(on_lines.iter().map(|key| &key.binding).chain(of_devices).cloned().collect())
}

pub(super) fn all_keys() -> Vec<&'static str> {
    [&BUTTON_KEYS[..], &ENCODER_KEYS, &SHARED_KEYS, &input_keys::KEYS, &[ROLE_KEY]].concat()
}

/// The plate's buttons are keys by themselves. A table with one's name gives it actions.
pub(super) fn read_all(
    display: &Table,
    wiring: &Wiring,
    pins: &mut Pins,
    doubts: &mut Vec<FileError>,
) -> Result<Keys> {
    let mut keys = Keys::default();
    if matches!(wiring, Wiring::I2c(i2c) if i2c.pinout == Some(Pinout::AdafruitPlate)) {
        let buttons = PLATE_BUTTONS.into_iter().zip(0..);
        keys.on_lines.extend(buttons.map(|(name, bit)| plate_key(name, bit)));
    }

    let entries = display.entries("keys")?;
    for (name, item) in &entries {
        check_name("key", name).map_err(|error| item.error(error))?;
        let table = item.table(&all_keys())?;
        let is_on_device = table.get("device").or(table.get("code")).is_some();

        match keys.on_lines.iter_mut().find(|key| key.binding.name == *name) {
            Some(on_plate) => *on_plate = read_on_lines(name, &table, pins, Some(on_plate))?,
            None if is_on_device => {
                let key = read_on_device(name, &table, doubts)?;
                pins.inputs.add(display, item, &key)?;
                keys.on_devices.push(key);
            }
            None => keys.on_lines.push(read_on_lines(name, &table, pins, None)?),
        }
    }

    let bindings = bindings(&keys.on_lines, &keys.on_devices);
    let opener = bindings.0.iter().find(|binding| binding.has_action(&Action::Menu));
    if let Some(opener) = opener
        && !bindings.can_work_menu()
        && let Some((_, item)) = entries.iter().find(|(name, _)| *name == opener.name)
    {
        doubts.push(item.error(
            "this key opens the menu, but the keys cannot work it; give one button role = \"cycle\", or give keys the roles down and enter",
        ));
    }
    Ok(keys)
}

fn role(table: &Table, is_encoder: bool, of_button: Option<KeyRole>) -> Result<Option<KeyRole>> {
    let mut roles = vec![KeyRole::Dial];
    let mut usual = Some(KeyRole::Dial);
    if !is_encoder {
        roles = KeyRole::OF_BUTTONS.iter().map(|&(_, role)| role).chain([KeyRole::Cycle]).collect();
        usual = of_button;
    }

    let choices = roles.into_iter().map(|role| (role.name(), Some(role))).chain([("none", None)]);
    Ok(table.choice(ROLE_KEY, &choices.collect::<Vec<_>>())?.unwrap_or(usual))
}

fn action(item: &Item) -> Result<Action> {
    let word = item.as_text().unwrap_or_default().trim();
    if let Some(path) = word.strip_prefix('/') {
        check_path(path).map_err(|error| item.error(error))?;
        return Ok(Action::Item(path.to_owned()));
    }

    let names = ACTIONS.map(|(name, _)| name).join(", ");
    let named = ACTIONS.into_iter().find(|(name, _)| word.eq_ignore_ascii_case(name));
    let refusal = || item.must_be(format!("one of {names}, or / and the path of a menu item"));
    named.map(|(_, action)| action).ok_or_else(refusal)
}

fn binding(name: &str, table: &Table, is_encoder: bool, usual: Option<KeyRole>) -> Result<Binding> {
    let bound =
        [KeyEvent::Press, KeyEvent::Long, KeyEvent::Double, KeyEvent::Left, KeyEvent::Right]
            .into_iter()
            .filter_map(|event| Some((event, table.get(event.name())?)));
    let actions = bound.map(|(event, item)| Ok((event, action(item)?)));

    Ok(Binding {
        name: name.to_owned(),
        is_encoder,
        role: role(table, is_encoder, usual)?,
        actions: actions.collect::<Result<_>>()?,
    })
}

fn long_press(table: &Table) -> Result<Duration> {
    let milliseconds = table.integer("long-ms", 100..=60_000)?.unwrap_or(DEFAULT_LONG_MS);
    Ok(Duration::from_millis(milliseconds.into()))
}

fn read_on_device(name: &str, table: &Table, doubts: &mut Vec<FileError>) -> Result<InputKey> {
    table.forbid(
        &[&SHARED_KEYS[..], &["line", "a", "b", "debounce-ms", "transitions"]].concat(),
        "this is for a key on GPIO lines, and a device's driver sees to its own",
    )?;

    let code = input_keys::code(table)?;
    if code.is_dial() {
        table.forbid(&BUTTON_KEYS, "this is for a button, and a REL_ or ABS_ code makes a dial")?;
    } else {
        table.forbid(&ENCODER_KEYS, "this is for a dial, which has a REL_ or ABS_ code")?;
    }

    let binding = binding(name, table, code.is_dial(), KeyRole::named(name))?;
    input_keys::read(table, binding, code, long_press(table)?, doubts)
}

fn read_on_lines(
    name: &str,
    table: &Table,
    pins: &mut Pins,
    on_plate: Option<&Key>,
) -> Result<Key> {
    if on_plate.is_some() {
        table.forbid(
            &[&SHARED_KEYS[..], &input_keys::KEYS, &["line", "a", "b"]].concat(),
            "this button is on the plate",
        )?;
    }
    table.forbid(&["grab"], "this is for a key with a device and a code")?;

    let is_encoder = table.get("a").or(table.get("b")).is_some();
    // An encoder's common pin is nearly always grounded.
    let active_low = table.flag("active-low")?.unwrap_or(is_encoder || on_plate.is_some());
    let contact = |key| pin(key, Role::Key, Need::Required);

    let (kind, lines) = if is_encoder {
        table.forbid(&BUTTON_KEYS, "this is for a button, and a and b make an encoder")?;
        let transitions = table.choice("transitions", &[("2", 2), ("4", 4)])?.unwrap_or(4);
        (KeyKind::Encoder { transitions }, pins.read_all(table, &[contact("a"), contact("b")])?)
    } else {
        table
            .forbid(&ENCODER_KEYS, "this is for an encoder, which has a and b in place of line")?;
        let debounce_ms = table.integer("debounce-ms", 1..=500)?.unwrap_or(DEFAULT_DEBOUNCE_MS);
        let debounce = Duration::from_millis(debounce_ms.into());
        let kind = KeyKind::Button { debounce, long: long_press(table)? };
        match on_plate {
            Some(key) => (kind, key.pins.clone()),
            None => (kind, pins.read_all(table, &[contact("line")])?),
        }
    };

    let usual_role = on_plate.map_or(KeyRole::named(name), |key| key.binding.role);
    Ok(Key {
        binding: binding(name, table, is_encoder, usual_role)?,
        kind,
        pins: lines,
        active_low,
        bias: table.choice("bias", &BIASES)?.unwrap_or(if active_low {
            Bias::PullUp
        } else {
            Bias::PullDown
        }),
    })
}
