//! Keys that must do nothing: on dark glass, and under a modal message.

use lcdbus_content::scene::Ending;
use lcdbus_testkit::stage::{options, user};
use lcdbus_testkit::wirings::SSD1306;

use super::{DIAL, Panel, SMALL};

const HOT: &str = "keys.hot = { chip = 'k', line = 33, press = '/beep' }\n";

impl Panel {
    fn message(&mut self, text: &str, milliseconds: u32, words: &str) -> u32 {
        let now = self.now;
        self.scene.show_message(&user(1), text, milliseconds, &options(words), now).unwrap()
    }
}

#[test]
fn no_key_works_a_menu_or_dismisses_a_message_on_a_dark_oled() {
    for is_open in [false, true] {
        let mut panel = Panel::with(SSD1306, &format!("{DIAL}{HOT}"));
        panel.add("beep toggle").keys(if is_open { "enter" } else { "" });
        let now = panel.now;
        panel.scene.levels.set_backlight(0, now).unwrap();
        assert_eq!(panel.keys("enter enter enter hot").events(), [""; 0]);

        panel.message("alert", 0, "");
        assert_eq!(panel.keys("enter enter").scene.messages.ended, []);
    }
}

#[test]
fn the_ready_made_item_cannot_put_an_oled_out() {
    let mut panel = Panel::with(SSD1306, &format!("{DIAL}menu.backlight = true"));
    panel.keys(&format!("enter enter {} enter", "<".repeat(30)));
    assert_eq!(panel.scene.levels.backlight, 5);
}

#[test]
fn under_a_modal_message_no_key_does_anything() {
    for is_open in [false, true] {
        let mut panel = Panel::with(SMALL, &format!("{DIAL}{HOT}"));
        panel.add("beep toggle").keys(if is_open { "enter" } else { "" });
        let update = panel.message("Update", 0, "modal=true bound=true");
        let alert = panel.message("Alert", 0, "priority=1");

        panel.keys("enter enter enter! hot > <");
        assert_eq!(panel.first_line().trim(), "Update");
        assert_eq!((panel.events(), &panel.heard), (vec![], &vec![]));

        let now = panel.now;
        panel.scene.disconnect(&user(1).connection, now);
        assert_eq!(
            panel.scene.messages.ended,
            [(alert, Ending::Dismissed), (update, Ending::Closed)]
        );
        assert_eq!(panel.keys("hot").events(), ["beep commit true"]);
    }
}

#[test]
fn a_modal_message_needs_an_end_and_gets_past_a_pile_of_alerts() {
    let mut panel = Panel::of(SMALL, "");
    let now = panel.now;
    assert!(panel.scene.show_message(&user(1), "x", 0, &options("modal=true"), now).is_err());

    for _ in 0..32 {
        panel.message("Alert", 0, "");
    }
    panel.message("Restarting", 1000, "final=true");
    let update = panel.message("Update", 1000, "modal=true");
    assert_eq!(panel.first_line().trim(), "Update");

    panel.message("Above it", 0, "priority=1 final=true");
    panel.at(1000).picture();
    assert_eq!(panel.scene.messages.ended, [(update, Ending::Expired)]);
}

#[test]
fn the_light_is_not_taken_for_idle_while_a_still_message_shows() {
    let mut panel = Panel::with(SSD1306, "backlight.idle-seconds = 2");
    panel.message("Update", 0, "modal=true bound=true");
    panel.picture();

    let later = panel.at(60_000).now;
    assert_eq!((panel.scene.light(later), panel.scene.dimming(later).is_none()), (100, true));
}

#[test]
fn a_press_that_was_over_before_an_alert_came_does_not_dismiss_it() {
    let key = "keys.enter = { chip = 'k', line = 30, press = 'menu', double = 'next-page' }";
    let mut panel = Panel::with(SMALL, key);
    let alert = panel.keys("enter").message("Alert", 0, "");
    panel.at(5000).picture();
    assert_eq!(panel.scene.messages.ended, []);

    panel.keys("enter").at(9000).picture();
    assert_eq!(panel.scene.messages.ended, [(alert, Ending::Dismissed)]);
}

#[test]
fn an_exclusive_message_leaves_the_one_with_its_tag_as_it_is() {
    let mut panel = Panel::of(SMALL, "");
    let first = panel.message("Newer", 0, "tag=disk exclusive=true");
    assert_eq!(panel.message("Older", 0, "tag=disk exclusive=true"), first);
    assert_eq!(panel.first_line().trim(), "Newer");
}
