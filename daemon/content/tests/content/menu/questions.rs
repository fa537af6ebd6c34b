use lcdbus_content::base::{ErrorKind, Time, Value};
use lcdbus_content::scene::{Glass, KeyEvent};
use lcdbus_testkit::stage::{options, user};

use super::{Panel, SMALL};

const ITEMS: &str =
    "m menu\nm/n number\none action confirm=true hidden=true\ntwo toggle hidden=true";

impl Panel {
    pub(super) fn ask(&mut self, path: &str, milliseconds: u32) -> &mut Self {
        let _ = self.stage.scene.ask_menu_item(&self.stage.caller, path, milliseconds);
        self.picture();
        self
    }

    fn selection_at(&mut self, seconds: u64) -> String {
        self.at(seconds * 1000).picture();
        self.selection()
    }
}

#[test]
fn questions_wait_behind_an_edit_and_each_other_and_give_the_menu_back() {
    let mut panel = Panel::of(SMALL, ITEMS);
    panel.keys("enter enter enter >").events();
    assert_eq!(panel.ask("one", 0).ask("two", 0).ask("one", 0).selection(), "m/n");

    assert_eq!(panel.keys("enter").selection(), "one");
    assert_eq!(panel.keys("enter").selection(), "two");
    assert_eq!(panel.keys("enter!").selection(), "m/n");
    assert_eq!(
        panel.events(),
        [
            "m/n commit 1.0",
            "one cancel",
            "one unanswered \"no\"",
            "two cancel false",
            "two unanswered \"cancelled\""
        ]
    );
}

#[test]
fn a_press_that_began_before_a_question_does_not_answer_it() {
    let mut panel = Panel::of(SMALL, ITEMS);
    panel.keys("enter").event("enter", KeyEvent::Press);
    panel.ask("two", 0).event("enter", KeyEvent::Release);
    assert_eq!((panel.selection().as_str(), panel.events()), ("two", vec![]));
}

#[test]
fn the_time_of_a_question_runs_only_while_it_shows_and_may_outlast_the_menus() {
    let mut panel = Panel::of(SMALL, ITEMS);
    panel.open("m").unwrap();
    panel.ask("one", 100_000).ask("two", 0).selection_at(30);
    panel
        .scene
        .show_message(&user(1), "alert", 500_000, &options(""), Time::from_secs(30))
        .unwrap();

    let selections = [30, 530, 599, 600, 659, 660, 719, 720].map(|time| panel.selection_at(time));
    assert_eq!(selections, ["one", "one", "one", "two", "two", "m/n", "m/n", ""]);
    assert_eq!(panel.events().concat().matches("unanswered \"timeout\"").count(), 2);
}

#[test]
fn a_question_ends_with_its_item_and_stays_over_a_menu_that_is_opened() {
    let mut panel = Panel::of(SMALL, ITEMS);
    panel.ask("one", 0).ask("two", 0).open("m").unwrap();
    panel.remove("two").unwrap();
    assert_eq!(panel.selection(), "one");
    assert_eq!(panel.events(), ["m enter", "two unanswered \"removed\""]);
    assert_eq!(panel.keys("> enter").selection(), "m/n");

    let refusal = |panel: &mut Panel, caller, path| {
        panel.scene.ask_menu_item(&user(caller), path, 0).unwrap_err().kind
    };
    assert_eq!(refusal(&mut panel, 2, "one"), ErrorKind::AccessDenied);
    assert_eq!(refusal(&mut panel, 1000, "m"), ErrorKind::InvalidArgs);
    assert_eq!(panel.value("m/n"), Value::Real(0.0));
}

#[test]
fn questions_keep_their_order_across_a_restart() {
    let mut before = Panel::of(SMALL, ITEMS);
    before.ask("two", 0).ask("one", 0);
    let mut after = Panel::of(SMALL, "");
    after.scene.restore(&before.scene.save(Time::ZERO, Glass::IsCleared), Time::ZERO);

    assert_eq!(after.ask("one", 0).ask("two", 0).selection(), "two");
    assert_eq!(after.keys("enter").selection(), "one");
    assert_eq!(after.keys("enter").selection(), "");
}
