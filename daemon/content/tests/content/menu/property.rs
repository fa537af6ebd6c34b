//! Any keys and any calls, in any order.

use std::time::Duration;

use fastrand::Rng;
use lcdbus_content::base::Value;
use lcdbus_content::menu::Item;
use lcdbus_content::scene::Glass;
use lcdbus_content::scene::{KeyEvent, Saved};
use lcdbus_contract::Choice;
use lcdbus_testkit::random;
use lcdbus_testkit::stage::{options, user};
use lcdbus_testkit::wirings::{AGM2004, SSD1306, ST7920, UC1608};

use super::{DIAL, Panel, SMALL, buttons};

const PATHS: [&str; 7] = ["a", "b", "c", "a/a", "a/b", "a/a/a", "b/a"];
const KINDS: [(&str, &[&str]); 8] = [
    ("menu", &["", "", "start=true"]),
    ("action", &["", "confirm=true"]),
    ("info", &["value=x", "value=a~value~that~is~wider~than~any~display~there~is"]),
    ("toggle", &["", "value=true"]),
    ("choice", &["choices=x", "choices=y|x|北京", "choices=a|b|c|d|e|f|g|h|i|y"]),
    (
        "number",
        &[
            "min=-1.0e12 max=1.0e12 step=0.000001",
            "min=3 max=3",
            "min=0 max=1 step=0.3",
            "step=1.0e12",
        ],
    ),
    (
        "text",
        &["max-length=2 min-length=2", "alphabet=é北ש min-length=0", "secret=true", "secret=false"],
    ),
    ("ip", &["v6=false", "v6=true"]),
];
/// Back presses that undo the deepest path here, with each item's route followed once, and each
/// digit of an IPv6 address.
const WAY_OUT: usize = 5 * PATHS.len() + 32;

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn define(panel: &mut Panel, rng: &mut Rng) {
    let (kind, settings) = KINDS[if rng.u8(..4) == 0 { 0 } else { rng.usize(..KINDS.len()) }];
    let target = format!("/{}", pick(rng, &PATHS));
    let common = [
        "",
        "hidden=false",
        "hidden=true",
        "bound=true",
        "busy=true",
        "busy=false",
        "unknown=true",
    ];
    let [after, back] = [(); 2].map(|()| pick(rng, &["", "", "up", "close", &target, &target]));
    let words =
        format!("{} {} after={after} on-back={back}", pick(rng, settings), pick(rng, &common));
    let mut options = options(&words);
    options.insert("label".to_owned(), Value::Text(random::text(rng)));
    let caller = panel.caller.clone();
    let _ = panel.scene.define_menu_item(&caller, pick(rng, &PATHS), kind, &options);
}

fn step(panel: &mut Panel, rng: &mut Rng, keys: &[&str]) {
    panel.caller = user(u32::from(rng.u8(..8) == 0));
    panel.now += Duration::from_millis([5, 50, 500, 9000][rng.usize(..4)]);
    let caller = panel.caller.clone();
    let now = panel.now;

    match rng.u8(..64) {
        0..=13 => define(panel, rng),
        14 => drop(panel.remove(pick(rng, &PATHS))),
        15..=18 => drop(panel.open(pick(rng, &PATHS))),
        19..=21 => drop(panel.open("")),
        22 => panel.scene.disconnect(&caller.connection, now),
        23 => {
            drop(panel.scene.show_message(&caller, "alert", rng.u32(..2) * 900, &options(""), now))
        }
        24..=27 => {
            let event = [KeyEvent::Press, KeyEvent::Long, KeyEvent::Release][rng.usize(..3)];
            panel.event(pick(rng, &["enter", "up", "left", "right", "back"]), event);
        }
        28 => drop(panel.ask(pick(rng, &PATHS), rng.u32(..2) * 5000)),
        _ => drop(panel.keys(pick(rng, keys))),
    }
}

fn assert_within_limits(item: &Item, value: &Value) {
    let options = item.options(item.owner);
    let is_within = match (item.kind.without_value().name(), value) {
        ("number", Value::Real(number)) => {
            matches!((&options["min"], &options["max"]), (Value::Real(min), Value::Real(max)) if min <= number && number <= max)
        }
        ("choice", Value::Text(text)) => {
            matches!(&options["choices"], Value::List(all) if all.contains(text))
        }
        ("text", Value::Text(text)) => {
            matches!(options["max-length"], Value::Integer(most) if text.chars().count() as i64 <= most)
        }
        ("ip", Value::Text(text)) => text
            .parse::<std::net::IpAddr>()
            .is_ok_and(|ip| options["v6"] == Value::Flag(ip.is_ipv6())),
        (kind, _) => ["info", "toggle"].contains(&kind),
    };
    assert!(is_within, "{value} is outside {options:?}");
}

#[test]
fn nothing_panics_leaves_a_value_outside_its_limits_or_traps_the_user() {
    let modules = ["hd44780-8x2", "hd44780-16x1", SMALL, AGM2004, ST7920, SSD1306, UC1608];
    let layouts = [
        (DIAL.to_owned(), &[">", "<", ">>>", "enter", "enter", "enter!"][..]),
        (
            buttons(&["up", "down", "left", "right", "enter"]),
            &["up", "down", "left", "right", "enter"],
        ),
    ];

    let mut commits = 0;
    for seed in 0..210 {
        let (module, (settings, keys)) = (modules[seed % 7], &layouts[seed % 2]);
        let mut panel = Panel::with(module, settings);
        let mut rng = Rng::with_seed(seed as u64);

        for _ in 0..rng.usize(..400) {
            step(&mut panel, &mut rng, keys);
            let lines = panel.lines();
            let menu = &mut panel.stage.scene.menu;
            commits += menu.events.drain(..).filter(|event| event.kind.name() == "commit").count();
            for item in menu.tree.iter() {
                item.kind.value().inspect(|value| assert_within_limits(item, value));
            }

            let selection = menu.selection();
            assert!(
                selection.is_empty()
                    || selection.ends_with("..")
                    || menu.tree.get(&selection).is_some()
            );
            assert!(!menu.is_open() || !lines.concat().trim().is_empty(), "seed {seed}");
        }

        let now = panel.now;
        let json = serde_json::to_string(&panel.scene.save(now, Glass::IsCleared)).unwrap();
        let mut restarted = Panel::with(module, settings);
        assert_eq!(
            restarted.scene.restore(&serde_json::from_str::<Saved>(&json).unwrap(), now),
            [""; 0]
        );
        assert_eq!(
            serde_json::to_string(&restarted.scene.save(now, Glass::IsCleared)).unwrap(),
            json
        );

        let messages = json.matches("alert").count();
        let is_out = (0..=WAY_OUT + messages)
            .any(|_| !panel.scene.menu.is_open() || !panel.keys("enter!").scene.menu.is_open());
        assert!(is_out, "seed {seed} is trapped at {}", panel.selection());
    }
    assert!(commits > 300, "only {commits} edits were committed");
}
