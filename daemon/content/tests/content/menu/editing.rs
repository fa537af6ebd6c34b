use std::time::Duration;

use lcdbus_content::base::Value;
use lcdbus_content::scene::{Glass, KeyEvent};
use lcdbus_testkit::wirings::UC1608;

use super::{DIAL, Panel, SMALL, buttons};

fn editing(item: &str) -> Panel {
    let mut panel = Panel::of(SMALL, &format!("it {item}"));
    panel.keys("enter enter");
    panel
}

fn text(text: &str) -> Value {
    Value::Text(text.to_owned())
}

#[test]
fn a_number_stops_at_its_limits_and_adds_up_exactly() {
    let mut panel = editing("number min=-0.1 max=0.35 step=0.1");
    panel.keys("<< >>>>>> < enter");
    let steps =
        ["-0.1", "0.0", "0.1", "0.2", "0.3", "0.35", "0.3"].map(|n| format!("it change {n}"));
    assert_eq!(panel.events(), [&steps[..], &["it commit 0.3".to_owned()]].concat());
    panel.add("it - value=0.30000000000000004").shows(&["▶it          0.3", " ← Exit         "]);
    panel.add("it - min=0 max=1000000000000 value=123456789012.1");
    assert_eq!(panel.value("it"), Value::Real(123_456_789_012.1));
}

#[test]
fn a_flick_moves_by_single_steps_and_so_does_any_spin_in_a_short_range() {
    for (max, detents) in [(1_000_000, 6), (19, 15)] {
        let mut panel = editing(&format!("number max={max}"));
        panel.pace = Duration::from_millis(30);
        panel.keys(&">".repeat(detents)).keys("enter");
        assert_eq!(panel.value("it"), Value::Real(detents as f64));
    }
}

#[test]
fn a_held_button_repeats_until_it_is_let_go_and_a_stuck_one_times_out() {
    let mut panel = Panel::with(SMALL, &buttons(&["up", "down", "enter"]));
    panel.add("it number max=1000").open("it").unwrap();
    panel.event("up", KeyEvent::Press);
    panel.event("up", KeyEvent::Long);
    for step in 0..10 {
        panel.at(step * 100).picture();
    }

    panel.event("up", KeyEvent::Release);
    panel.at(5000).shows(&["it              ", "◀      11      ▶"]);
    panel.event("up", KeyEvent::Press);
    panel.event("up", KeyEvent::Long);

    let mut now = panel.now;
    while let Some(next) = panel.scene.advance(now) {
        now = next;
    }
    assert_eq!((now.as_secs(), panel.events().pop().unwrap().as_str()), (65, "it cancel 0.0"));
}

#[test]
fn a_text_keeps_to_its_alphabet_and_its_lengths() {
    let mut panel = editing("text alphabet=aäc min-length=2 max-length=3");
    panel.keys("enter > enter").shows(&["it          Done", "aä✓             "]);
    // With three letters, the wheel has only done and delete.
    panel.keys("<< enter >").shows(&["it        Delete", "aäc←            "]);
    panel.keys("enter enter").shows(&["it        Delete", "a←              "]);
    panel.keys("> enter enter");
    assert_eq!(panel.events().pop().unwrap(), "it commit \"aa\"");
}

#[test]
fn left_and_right_move_the_cursor_of_a_text_and_of_an_address() {
    let mut panel = Panel::with(SMALL, &buttons(&["up", "down", "left", "right", "enter"]));
    panel.add("name text value=bat\nip ip value=10.0.0.1").open("").unwrap();
    panel.keys("enter left left left up right right right enter");
    assert_eq!(panel.value("name"), text("cat"));
    panel.keys("down right").keys(&"right ".repeat(20)).keys("down left up enter enter");
    assert_eq!(panel.value("ip"), text("10.0.0.10"));
}

#[test]
fn the_digits_of_an_address_go_round_so_that_it_stays_valid() {
    let mut panel = editing("ip value=192.0.0.0");
    panel.keys(">").shows(&["it              ", "255.000.000.000 "]);
    panel.keys(">").shows(&["it              ", "092.000.000.000 "]);
    panel.keys("< enter > enter <").keys(&"enter ".repeat(10));
    assert_eq!(panel.value("it"), text("204.0.0.0"));

    let mut panel = editing("ip v6=true");
    assert_eq!(panel.keys("<").keys(&"enter ".repeat(32)).value("it"), text("f000::"));
}

#[test]
fn an_action_that_asks_starts_at_no() {
    let mut panel = editing("action confirm=true");
    assert_eq!(panel.keys("enter enter > enter").events(), ["it cancel", "it activate"]);
}

#[test]
fn an_editor_that_a_call_opened_closes_the_menu_when_it_is_done() {
    let mut panel = Panel::of(SMALL, "a menu\na/it toggle hidden=true");
    for (keys, last) in [("> enter", "a/it commit true"), ("< enter!", "a/it cancel true")] {
        panel.open("a/it").unwrap();
        assert_eq!(panel.selection(), "a/it");
        assert_eq!(panel.keys(keys).events()[1..], [last]);
        assert_eq!(panel.selection(), "");
    }
}

#[test]
fn an_edit_survives_what_it_can_of_a_change_to_its_item() {
    let mut panel = editing("number value=50");
    panel.add("it - value=20").keys(">").add("it - value=90 label=new");
    panel.shows(&["new             ", "◀      21      ▶"]);
    panel.add("it - max=10").shows(&["new             ", "◀      10       "]).events();
    assert_eq!(panel.add("it choice choices=a|b|c").events(), ["it cancel \"a\""]);
    panel.keys("enter >>").add("it - choices=c|a").keys("enter");
    assert_eq!(panel.value("it"), text("c"));
}

#[test]
fn the_selection_moves_off_what_goes() {
    let mut panel = Panel::of(SMALL, "a action\nb menu\nb/c menu\nb/c/n number\nd action");
    assert_eq!(panel.keys("enter > enter enter enter").events(), ["b enter", "b/c enter"]);
    panel.remove("b").unwrap();
    assert_eq!(panel.events(), ["b/c/n cancel 0.0", "b/c leave", "b leave"]);
    assert_eq!(panel.selection(), "a");
    assert_eq!(panel.keys(">").add("a - hidden=true").selection(), "d");
    panel.remove("d").unwrap();
    assert_eq!(panel.selection(), "");
}

#[test]
fn routes_make_a_wizard_that_can_always_be_left() {
    let items =
        "one number after=/two on-back=/two\ntwo ip after=/go on-back=/one\ngo action after=close";
    let mut panel = Panel::of(SMALL, items);
    panel.keys("enter enter enter").keys(&"enter ".repeat(12)).keys("enter");
    assert_eq!(panel.events(), ["one commit 0.0", "two commit \"0.0.0.0\"", "go activate"]);
    assert_eq!(panel.selection(), "");
    assert_eq!(panel.keys("enter enter enter!").selection(), "two");
    assert_eq!(panel.keys("enter! enter! enter!").selection(), "");
    panel.add("mine menu start=true\nmine/it action");
    assert_eq!(panel.keys("enter").selection(), "mine/it");
    assert_eq!(panel.keys("enter!").selection(), "mine");
}

#[test]
fn ready_made_items_show_their_effect_at_once_and_follow_the_properties() {
    let settings = "backlight.pwm = 'p/0'\nmenu = { backlight = true, contrast = true }";
    let mut panel = Panel::with(UC1608, &format!("{DIAL}{settings}"));
    let now = panel.now;
    panel.scene.levels.set_backlight(40, now).unwrap();
    assert_eq!(panel.keys("enter enter >>").scene.levels.backlight, 50);
    assert_eq!(panel.keys("enter!").scene.levels.backlight, 40);
    assert_eq!(panel.keys("> enter < enter enter!").scene.levels.contrast, 78);
    assert!(panel.item("contrast - value=3").unwrap_err().message.contains("set the property"));
}

#[test]
fn the_menu_shows_any_contrast_from_pwm_and_a_cancel_leaves_it() {
    let mut panel =
        Panel::with(SMALL, &format!("{DIAL}contrast-pwm = 'p/1'\nmenu.contrast = true"));
    panel.scene.levels.set_contrast(40).unwrap();
    assert_eq!(panel.keys("enter enter >").scene.levels.contrast, 41);
    assert_eq!(panel.keys("enter!").scene.levels.contrast, 40);
}

#[test]
fn a_reload_keeps_the_preview_of_a_level_and_the_way_back_from_it() {
    let settings = format!("{DIAL}backlight.pwm = 'p/0'\nmenu.backlight = true");
    let mut before = Panel::with(SMALL, &settings);
    let now = before.keys("enter enter <<").now;

    let mut after = Panel::with(SMALL, &settings);
    after.now = now;
    after.scene.restore(&before.scene.save(now, Glass::KeepsPicture), now);
    after.scene.resume_menu(&mut before.scene);
    assert_eq!(after.scene.levels.backlight, 90);
    assert_eq!(after.keys("enter!").scene.levels.backlight, 100);
}

#[test]
fn a_stored_secret_stays_until_a_letter_or_delete_is_taken() {
    for (keys, left) in [("enter", "old"), ("> enter enter", "x"), ("< enter enter", "")] {
        let mut panel = editing("text secret=true alphabet=xold value=old");
        panel.shows(&["it              ", "*****           "]).keys(keys);
        assert_eq!(panel.value("it"), text(left));
        assert_eq!(panel.lines()[0].contains("****"), !left.is_empty());
    }
}

#[test]
fn a_busy_item_cannot_be_worked_and_an_edit_waits_for_it() {
    let mut panel = Panel::of(SMALL, "a action busy=true\nn number");
    panel.keys("enter enter").shows(&["▶a        Busy… ", " n            0▼"]);
    panel.keys("> enter >").add("n - busy=true").keys("enter");
    assert_eq!(panel.events(), ["n change 1.0"]);
    assert_eq!(panel.add("n - busy=false").keys("enter").events(), ["n commit 1.0"]);
}

#[test]
fn an_unknown_value_shows_as_dashes_until_one_is_set_or_committed() {
    let mut panel = Panel::of(SMALL, "t toggle unknown=true\nc choice unknown=true");
    panel.keys("enter > enter <").shows(&["▶t           -- ", " c           --▼"]);
    panel.add("c - choices=x|y").keys("enter enter");
    panel.shows(&["▶t          Off ", " c           --▼"]);
    panel.add("c - value=y").shows(&["▶t          Off ", " c            y▼"]);
}

#[test]
fn steps_count_from_min_unless_the_number_does_not_snap() {
    for (options, values) in [("", [30.0, 20.0]), ("snap=false", [35.0, 25.0])] {
        let mut panel = Panel::of(SMALL, &format!("n number step=10 value=25 {options}"));
        panel.add("n - label=Kept").keys("enter");
        for (turn, value) in [">", "<"].into_iter().zip(values) {
            assert_eq!(panel.keys(&format!("enter {turn} enter")).value("n"), Value::Real(value));
        }
    }
}

#[test]
fn a_list_that_is_filled_after_it_opens_starts_at_its_first_item() {
    let mut panel = Panel::of(SMALL, "m menu");
    assert_eq!(panel.keys("enter enter").add("m/a action\nm/b action").selection(), "m/a");
    assert_eq!(panel.keys(">>").add("m/c action").keys("enter").selection(), "m");
}
