use lcdbus::menu::{Action, EventKind, Item, Number, Route, Value};

use super::{Desk, cells};
use crate::model::Serial;
use crate::protocol::MenuJob;

/// The client, and the paths and items that the daemon is given, the client's own submenu first.
fn defined(lines: &str) -> (Desk, Serial, Vec<(String, Item)>) {
    let mut desk = Desk::new(cells(20, 4));
    let client = desk.client();
    assert!(!desk.say(client, lines).contains("huh"));
    let jobs = std::iter::from_fn(|| desk.server.next_menu_jobs().pop());
    let items = jobs.filter_map(|job| match job {
        MenuJob::Define(path, item) => Some((path, item)),
        _ => None,
    });
    let items = items.collect();
    (desk, client, items)
}

#[test]
fn each_type_reports_in_the_protocols_own_terms() {
    use EventKind::{Activate, Cancel, Change, Commit};
    type Events<'a> = &'a [(EventKind, Value)];
    let cases: [(&str, Events, &str); 8] = [
        ("action", &[(Activate, "".into())], "select i"),
        ("checkbox", &[(Commit, true.into())], "update i on"),
        (
            "checkbox -allow_gray true",
            &[(Change, "On".into()), (Commit, "Gray".into())],
            "update i gray",
        ),
        ("ring -strings {a\\tb\\ta}", &[(Commit, "a ".into())], "update i 2"),
        ("numeric", &[(Change, 7.0.into()), (Commit, 7.0.into())], "enter i,update i 7,leave i"),
        ("alpha", &[(Commit, "A-1".into())], "enter i,update i A-1,leave i"),
        (
            "slider",
            &[(Change, 26.0.into()), (Cancel, 25.0.into())],
            "enter i,plus i 26,minus i 25,leave i",
        ),
        (
            "slider -stepsize 0",
            &[(Change, 24.0.into()), (Commit, 24.0.into())],
            "enter i,minus i 25,leave i",
        ),
    ];

    for (item, events, told) in cases {
        let (mut desk, client, items) = defined(&format!("menu_add_item {{}} i {item}"));
        events.iter().for_each(|(kind, value)| desk.server.hear_menu(&items[1].0, *kind, value));
        assert_eq!(desk.heard(client).replace("menuevent ", ""), told);
    }
}

#[test]
fn one_menu_is_left_before_the_next_is_entered() {
    let (mut desk, client, items) = defined("menu_add_item {} m menu");
    for (item, kind) in [(0, EventKind::Enter), (1, EventKind::Enter), (1, EventKind::Leave)] {
        desk.server.hear_menu(&items[item].0, kind, &"".into());
    }
    let told = "enter _client_menu_,leave _client_menu_,enter m,leave m,enter _client_menu_";
    assert_eq!(desk.heard(client).replace("menuevent ", ""), told);
}

#[test]
fn options_in_any_order_and_successors_reach_the_daemon() {
    let (_, _, items) = defined(
        "menu_add_item {} go action Go -menu_result quit
        menu_add_item {} n slider -value 500 -maxvalue 0x400 -text N -next go -prev _close_",
    );
    let go = Action::new().label("Go").hidden(false).bound(true).on_back(Route::Usual);
    assert_eq!(items[1].1, go.after(Route::Close).into());
    let number = Number::new().label("N").min(0.0).max(1024.0).step(1.0).value(500.0);
    let number = number.hidden(false).bound(true).on_back(Route::Usual);
    assert_eq!(items[2].1, number.after(Route::To(items[1].0.clone())).into());
}

#[test]
fn the_clients_submenu_goes_with_its_last_item() {
    let (mut desk, client, items) = defined("menu_add_item {} m menu\nmenu_add_item m a action");
    assert_eq!(desk.say(client, "menu_del_item {} m\nmenu_goto a"), "success,huh");
    assert!(
        matches!(&desk.server.next_menu_jobs()[..], [MenuJob::Remove(path)] if *path == items[0].0)
    );
}
