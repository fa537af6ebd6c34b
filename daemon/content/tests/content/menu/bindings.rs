//! Keys that are bound to an item, and double presses.

use super::{Panel, SMALL};

const KEYS: &str =
    "keys.enter = { chip = 'k', line = 30, press = '/one', double = '/two', long = '/off' }
    keys.plain = { chip = 'k', line = 31, press = '/one' }
    keys.down = { chip = 'k', line = 32 }";
const ITEMS: &str = "one action\ntwo action\noff action hidden=true confirm-text=Power~off~now?";

fn panel() -> Panel {
    let mut panel = Panel::with(SMALL, KEYS);
    panel.add(ITEMS);
    panel
}

#[test]
fn a_bound_item_asks_its_question_and_leaves_the_menu_closed() {
    for (answer, event) in [("enter", "off cancel"), ("down enter", "off activate")] {
        let mut panel = panel();
        assert_eq!(panel.keys("enter!").first_line().trim(), "Power off now?");
        assert_eq!(panel.keys(answer).events(), [event]);
        assert!(!panel.scene.menu.is_open());
    }
}

#[test]
fn a_single_press_waits_only_on_a_key_that_has_a_double_one() {
    let mut panel = panel();
    assert_eq!(panel.keys("plain").events(), ["one activate"]);

    panel.at(1000).keys("enter").at(1549).picture();
    assert_eq!(panel.events(), [""; 0]);
    panel.at(1550).picture();
    assert_eq!(panel.events(), ["one activate"]);

    panel.keys("enter enter").at(9000).picture();
    assert_eq!(panel.events(), ["two activate"]);
}
