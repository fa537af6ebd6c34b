//! Settings that outlast a reboot.

use std::sync::Arc;

use lcdbus_content::base::{Time, Value};
use lcdbus_testkit::stage::user;

use super::{DIAL, Panel, SMALL};

const FAN: &str = "fan number keep=true value=3";

fn reboot(before: &Panel, settings: &str) -> Panel {
    let json = serde_json::to_string(&before.scene.menu.tree.kept).unwrap();
    let mut after = Panel::with(SMALL, &format!("{DIAL}{settings}"));
    after.scene.recall(Arc::new(serde_json::from_str(&json).unwrap()), Time::ZERO);
    after
}

#[test]
fn only_a_commit_or_a_store_changes_what_is_kept() {
    let mut panel = Panel::of(SMALL, FAN);
    let after_reboot = |panel: &Panel| reboot(panel, "").add(FAN).value("fan");

    assert_eq!(after_reboot(panel.keys("enter enter >>")), Value::Real(3.0));
    assert_eq!(after_reboot(panel.keys("enter")), Value::Real(5.0));
    assert_eq!(after_reboot(panel.add("fan - value=7")), Value::Real(5.0));
    assert_eq!(after_reboot(panel.add("fan - value=8 store=true")), Value::Real(8.0));
}

#[test]
fn a_kept_value_goes_only_to_the_same_users_item_that_can_take_it() {
    let mut panel = Panel::of(SMALL, FAN);
    panel.keys("enter enter >> enter");

    for line in ["fan number value=3", "fan number keep=true value=3 max=4"] {
        assert_eq!(reboot(&panel, "").add(line).value("fan"), Value::Real(3.0), "{line}");
    }
    let mut other = reboot(&panel, "");
    other.caller = user(2);
    assert_eq!(other.add(FAN).value("fan"), Value::Real(3.0));
    assert!(panel.item("key text secret=true keep=true").is_err());
}

#[test]
fn the_ready_made_backlight_is_kept_until_the_configuration_changes() {
    let settings =
        |level| format!("backlight = {{ pwm = 'p/0', level = {level} }}\nmenu.backlight = true");
    let mut panel = Panel::with(SMALL, &format!("{DIAL}{}", settings(80)));
    panel.keys("enter enter << enter");

    assert_eq!(reboot(&panel, &settings(80)).scene.levels.backlight, 70);
    assert_eq!(reboot(&panel, &settings(90)).scene.levels.backlight, 90);
}

#[test]
fn a_contrast_from_pwm_is_near_the_configured_one_after_a_reboot() {
    let settings = "contrast-pwm = 'p/1'\nmenu.contrast = true";
    for (turns, after_reboot) in [("<".repeat(3), 77), ("<".repeat(80), 70), (">".repeat(20), 90)] {
        let mut panel = Panel::with(SMALL, &format!("{DIAL}{settings}"));
        panel.keys(&format!("enter enter {turns} enter"));
        assert_eq!(reboot(&panel, settings).scene.levels.contrast, after_reboot);
    }
}
