//! Pages and messages that keep the display lit, and the keys that dismiss them.

use lcdbus_content::base::Value;
use lcdbus_content::scene::{Glass, KeyEvent};
use lcdbus_testkit::stage::{Stage, options};

const LIGHT: &str = "backlight = { pwm = 'p/0', idle-seconds = 10, night = '22:00-07:00' }\n";
const DISMISS_KEY: &str = "keys.ok = { chip = 'k', line = 30, press = 'dismiss' }\n";
const MENU_KEY: &str = "keys.enter = { chip = 'k', line = 31, press = 'menu' }\n";
const HOUR: u64 = 3_600_000;

fn bare(keys: &str) -> Stage {
    Stage::with("hd44780-8x2", &format!("{LIGHT}{keys}"))
}

/// A display that shows `home`, and has an empty page `hot` with the options `words`.
fn stage(keys: &str, words: &str) -> Stage {
    let mut stage = bare(keys);
    define(&mut stage, words);
    stage.put("hot", [0, 0, 8, 1], "page=hot", "").text("line0", "home").picture();
    stage
}

fn alarmed(keys: &str) -> Stage {
    let mut stage = stage(keys, "priority=1 alarm=true");
    assert_eq!(stage.text("hot", "hot").first_line(), "hot");
    stage
}

fn define(stage: &mut Stage, words: &str) {
    stage.scene.define_page(&stage.caller, "hot", &options(words)).unwrap();
}

fn message(stage: &mut Stage, words: &str) {
    stage.scene.show_message(&stage.caller, "a letter", 0, &options(words), stage.now).unwrap();
    stage.picture();
}

fn add_menu(stage: &mut Stage) {
    stage.scene.define_menu_item(&stage.caller, "go", "action", &options("")).unwrap();
}

fn press(stage: &mut Stage, key: &str) {
    for event in [KeyEvent::Press, KeyEvent::Release] {
        stage.scene.work_key(key, event, stage.now);
    }
}

fn light_at(stage: &mut Stage, milliseconds: u64) -> u8 {
    stage.at(milliseconds).picture();
    stage.scene.light(stage.now)
}

fn saved(stage: &mut Stage) -> String {
    serde_json::to_string(&stage.scene.save(stage.now, Glass::IsCleared)).unwrap()
}

#[test]
fn an_alarm_page_is_lit_through_idle_time_and_night() {
    for (words, is_alarm) in [
        ("", false),
        ("alarm=true", true),
        ("backlight=blink", true),
        ("backlight=flash", true),
        ("backlight=flash alarm=false", false),
    ] {
        for is_night in [false, true] {
            let mut stage = stage("", &format!("priority=1 {words}"));
            stage.scene.levels.is_night = is_night;
            assert_eq!(light_at(&mut stage, HOUR), 0);

            stage.text("hot", "hot").picture();
            assert_eq!(light_at(&mut stage, 2 * HOUR) == 100, is_alarm, "{words}");
            assert_eq!(stage.scene.dimming(stage.now).is_none(), is_alarm, "{words}");

            let listed = stage.scene.pages.iter().last().unwrap().options();
            assert_eq!(listed["alarm"], Value::Flag(is_alarm), "{words}");
        }
    }
}

#[test]
fn it_flashes_at_night() {
    let mut stage = stage("", "priority=1 backlight=flash");
    stage.scene.levels.is_night = true;
    stage.at(HOUR).text("hot", "hot");
    let next = stage.scene.advance(stage.now).unwrap();
    assert_eq!(next.as_millis() as u64, HOUR + 875);
    assert_eq!(light_at(&mut stage, HOUR + 875), 0);
}

#[test]
fn the_idle_time_starts_when_an_alarm_ends() {
    let mut stage = alarmed("");
    assert_eq!(stage.scene.advance(stage.now), None);
    stage.at(HOUR).text("hot", "").picture();
    assert_eq!([9999, 10_000].map(|time| light_at(&mut stage, HOUR + time)), [100, 0]);
}

#[test]
fn power_off_and_a_level_of_zero_stay_dark() {
    let mut stage = alarmed("");
    stage.scene.levels.set_power(false, stage.now);
    assert_eq!(light_at(&mut stage, 1), 0);

    stage.scene.levels.set_power(true, stage.now);
    stage.scene.levels.set_backlight(0, stage.now).unwrap();
    assert_eq!(light_at(&mut stage, 2), 0);
}

#[test]
fn an_alarm_message_is_lit_all_night() {
    for (words, light) in [("", 0), ("alarm=true", 100)] {
        let mut stage = bare(DISMISS_KEY);
        stage.scene.levels.is_night = true;
        message(&mut stage, words);
        assert_eq!(light_at(&mut stage, HOUR), light);
    }
}

#[test]
fn an_alarm_page_keeps_the_light_on_from_under_a_message() {
    for (words, light) in [("priority=1 alarm=true", 100), ("priority=-1 alarm=true", 0)] {
        let mut stage = stage("", words);
        stage.scene.levels.is_night = true;
        message(&mut stage, "");
        assert_eq!(light_at(&mut stage, HOUR), 0);

        stage.text("hot", "hot");
        assert_eq!(light_at(&mut stage, 2 * HOUR), light, "{words}");
    }
}

#[test]
fn under_the_menu_it_keeps_the_light_on_and_is_not_dismissed() {
    let mut stage = alarmed(&[DISMISS_KEY, MENU_KEY].concat());
    stage.scene.levels.is_night = true;
    add_menu(&mut stage);
    press(&mut stage, "enter");
    assert_eq!(light_at(&mut stage, 40_000), 100);
    assert!(stage.scene.menu.is_open());

    press(&mut stage, "ok");
    stage.scene.close_menu();
    assert_eq!(stage.first_line(), "hot");
}

#[test]
fn a_dismissed_page_stays_away_until_it_has_been_empty() {
    let mut stage = alarmed(DISMISS_KEY);
    stage.scene.levels.is_night = true;
    press(stage.at(HOUR), "ok");
    assert_eq!(stage.first_line(), "home");

    define(&mut stage, "priority=2 alarm=true");
    assert_eq!(stage.text("hot", "hotter").first_line(), "home");
    stage.scene.turn_page(1, stage.now).unwrap();
    assert_eq!(stage.first_line(), "home");
    stage.scene.show_page("hot", stage.now).unwrap();
    assert_eq!(stage.first_line(), "home");
    assert_eq!(light_at(&mut stage, 2 * HOUR), 0);

    // No picture is drawn while it is empty.
    assert_eq!(stage.text("hot", "").text("hot", "again").first_line(), "again");
    assert_eq!(light_at(&mut stage, 3 * HOUR), 100);
}

#[test]
fn a_key_dismisses_the_message_first_and_never_a_plain_page() {
    let mut stage = alarmed(DISMISS_KEY);
    message(&mut stage, "");
    for line in ["hot", "home", "home"] {
        press(&mut stage, "ok");
        assert_eq!(stage.first_line(), line);
    }
}

#[test]
fn dismissing_ends_a_hold() {
    let mut stage = stage(DISMISS_KEY, "priority=-1 alarm=true");
    stage.text("hot", "hot");
    stage.scene.show_page("hot", stage.now).unwrap();
    assert_eq!(stage.first_line(), "hot");

    press(&mut stage, "ok");
    assert_eq!(stage.first_line(), "home");
}

#[test]
fn the_menu_key_dismisses_where_no_other_key_does() {
    let mut stage = alarmed(MENU_KEY);
    add_menu(&mut stage);
    press(&mut stage, "enter");
    assert_eq!(stage.first_line(), "home");

    press(&mut stage, "enter");
    assert!(stage.scene.menu.is_open());
}

#[test]
fn the_main_page_can_be_dismissed_too() {
    let mut stage = bare(&format!("{DISMISS_KEY}page.main.backlight = 'flash'"));
    stage.text("line0", "hot");
    press(&mut stage, "ok");
    assert_eq!(stage.first_line(), "");
    assert_eq!(light_at(&mut stage, 900), 100);
}

#[test]
fn the_state_has_the_option_only_where_it_is_not_the_default() {
    for (words, is_saved) in [
        ("", false),
        ("backlight=flash alarm=true", false),
        ("alarm=true", true),
        ("backlight=flash alarm=false", true),
    ] {
        let mut stage = stage("", words);
        message(&mut stage, "alarm=false");
        let state = saved(&mut stage);
        assert_eq!(state.contains("alarm"), is_saved, "{words}");
        assert!(!state.contains("dismissed") && !state.contains("whole-figures"));
    }
}

#[test]
fn alarms_and_dismissals_outlast_a_restart() {
    let mut before = alarmed(DISMISS_KEY);
    press(&mut before, "ok");
    message(&mut before, "alarm=true");

    let mut after = bare(DISMISS_KEY);
    after.scene.levels.is_night = true;
    let state = serde_json::from_str(&saved(&mut before)).unwrap();
    assert_eq!(after.scene.restore(&state, after.now), [""; 0]);
    after.picture();
    assert_eq!(light_at(&mut after, HOUR), 100);

    press(&mut after, "ok");
    assert_eq!(after.first_line(), "home");
    after.text("hot", "").text("hot", "hot");
    assert_eq!(light_at(&mut after, 2 * HOUR), 100);
}
