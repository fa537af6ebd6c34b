//! The PIN.

use std::sync::Arc;

use fastrand::Rng;
use lcdbus_content::menu::PinSource;
use lcdbus_content::scene::Glass;
use lcdbus_testkit::wirings::AGM2004;

use super::{DIAL, Panel, SMALL};

const ITEMS: &str = "open action after=/setup/beep
    setup menu locked=true
    setup/beep toggle
    setup/erase action
    serial info locked=true value=A17";
const BOUND: &str = "keys.hot = { chip = 'k', line = 33, press = '/setup/erase' }\n";
/// 2, 0 and done.
const RIGHT_PIN: &str = ">> enter > enter enter";
const WRONG_PIN: &str = "enter enter";

#[derive(Debug)]
struct Pin(&'static str);

impl PinSource for Pin {
    fn pin(&self) -> Option<String> {
        Some(self.0.to_owned())
    }
}

fn locked(module: &str, settings: &str, pin: &'static str) -> Panel {
    let mut panel = Panel::with(module, &format!("{DIAL}{BOUND}{settings}"));
    panel.scene.menu.settings.pin = Some(Arc::new(Pin(pin)));
    panel.add(ITEMS);
    panel
}

fn words(panel: &mut Panel) -> String {
    panel.lines().join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_pin_opens_every_lock_until_the_menu_closes() {
    let mut panel = locked(AGM2004, "", "20");
    assert!(!words(panel.keys("enter")).contains("A17"));
    assert!(words(panel.keys("> enter")).starts_with("PIN"));
    assert_eq!(panel.keys(RIGHT_PIN).selection(), "setup/beep");
    assert!(words(panel.keys("enter!")).contains("A17"));
    assert_eq!(panel.keys("enter").selection(), "setup/beep");

    panel.keys("enter! enter! enter > enter");
    assert!(words(&mut panel).starts_with("PIN"));
}

#[test]
fn a_route_a_binding_and_a_call_each_meet_the_lock_and_then_go_on() {
    type Way = fn(&mut Panel);
    let ways: [(Way, &str); 3] = [
        (|panel| drop(panel.keys("enter enter").events()), "setup enter"),
        (|panel| drop(panel.keys("hot").events()), "setup/erase activate"),
        (|panel| panel.open("setup").unwrap(), "setup enter"),
    ];

    for (way, event) in ways {
        let mut panel = locked(SMALL, "", "20");
        way(&mut panel);
        assert!(words(&mut panel).starts_with("PIN"), "{event}");
        assert_eq!(panel.events(), [""; 0]);
        assert_eq!(panel.keys(RIGHT_PIN).events()[0], event);
    }
}

#[test]
fn a_lock_on_the_whole_menu_lets_a_scripts_question_through() {
    let mut panel = locked(SMALL, "menu.locked = true", "20");
    assert!(words(panel.keys("enter")).starts_with("PIN"));
    assert!(!panel.keys("enter!").scene.menu.is_open());

    panel.add("sure action confirm=true hidden=true").ask("sure", 0);
    assert_eq!(panel.keys("> enter").events(), ["sure activate"]);
    assert_eq!(panel.keys("enter").keys(RIGHT_PIN).selection(), "open");
}

#[test]
fn with_no_pin_to_be_had_the_lock_stays_shut() {
    let mut panel = Panel::with(SMALL, &format!("{DIAL}menu.pin-file = '/nowhere/pin'"));
    assert_eq!(words(panel.add(ITEMS).keys("enter > enter")), "Locked");
    assert_eq!(panel.keys("enter").selection(), "setup");
}

#[test]
fn wrong_pins_cost_a_growing_wait_that_outlasts_a_restart_and_a_reboot() {
    let mut panel = locked(SMALL, "menu.timeout-seconds = 0", "20");
    let mut waits = Vec::new();
    panel.keys("hot");
    for hour in 1..=11 {
        panel.at(hour * 3_600_000).picture();
        waits.push(words(panel.keys(WRONG_PIN)).replace("Wrong PIN Wait ", ""));
    }
    assert_eq!(waits.join(" "), "0:02 0:04 0:08 0:16 0:32 1:04 2:08 4:16 8:32 15:00 15:00");

    let now = panel.now + std::time::Duration::from_secs(60);
    let mut restarted = locked(SMALL, "", "20");
    restarted.pace = std::time::Duration::ZERO;
    restarted.now = now;
    restarted.scene.restore(&panel.scene.save(now, Glass::IsCleared), now);
    assert_eq!(words(restarted.keys("hot")), "Wrong PIN Wait 14:00");
    assert!(!restarted.keys(RIGHT_PIN).events().concat().contains("erase"));

    let mut rebooted = locked(SMALL, "", "20");
    rebooted.scene.recall(panel.scene.menu.tree.kept.clone(), Default::default());
    assert_eq!(words(rebooted.keys("hot")), "Wrong PIN Wait 15:00");
    rebooted.at(900_000).picture();
    assert_eq!(rebooted.keys("hot").keys(RIGHT_PIN).events(), ["setup/erase activate"]);
}

#[test]
fn clients_see_the_same_whichever_digits_are_entered() {
    let seen = |keys| {
        let mut panel = locked(AGM2004, "", "20");
        panel.keys("hot").heard.clear();
        panel.pace = std::time::Duration::ZERO;
        panel.keys(keys);

        let now = panel.now;
        let state = serde_json::to_string(&panel.scene.save(now, Glass::IsCleared)).unwrap();
        (panel.picture().screenshot(), panel.lines(), panel.events(), panel.heard.clone(), state)
    };
    assert_eq!(seen(">> enter >"), seen(">>>>> enter >>>"));
}

#[test]
fn no_keys_but_the_pins_reach_what_is_locked() {
    let mut prompts = 0;
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mut panel = locked(AGM2004, "", "9090909090909090");

        for _ in 0..300 {
            match rng.u8(..20) {
                0 => drop(panel.open(["", "setup", "setup/beep", "serial"][rng.usize(..4)])),
                1 => drop(panel.ask("setup/beep", 0).events()),
                2 => panel.now += std::time::Duration::from_secs(1000),
                _ => drop(
                    panel
                        .keys(["enter", "enter", "enter!", ">", "<", "hot"][rng.usize(..6)])
                        .picture(),
                ),
            }

            let shown = words(&mut panel);
            prompts += usize::from(shown.starts_with("PIN"));
            assert!(
                !["A17", "beep", "erase"].iter().any(|text| shown.contains(text)),
                "seed {seed}"
            );
            let events = panel.events().concat();
            assert!(
                !events.contains("commit") && !events.contains("erase"),
                "seed {seed}: {events}"
            );
        }
    }
    assert!(prompts > 1000, "only {prompts} prompts");
}
