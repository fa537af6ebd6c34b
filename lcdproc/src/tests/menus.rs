use lcdbus::menu::{Action, EventKind, Item, Number, Route, Value};

use super::{Fixture, cells};
use crate::model::Serial;
use crate::protocol::MenuJob;

/// The client, and the paths and items that the daemon is given, the client's own submenu first.
fn defined(lines: &str) -> (Fixture, Serial, Vec<(String, Item)>) {
    let mut fixture = Fixture::new(cells(20, 4));
    let client = fixture.client();
    assert!(!fixture.say(client, lines).contains("huh"));
    let jobs = std::iter::from_fn(|| fixture.server.next_menu_jobs().pop());
    let items = jobs.filter_map(|job| match job {
        MenuJob::Define(path, item) => Some((path, item)),
        _ => None,
    });
    let items = items.collect();
    (fixture, client, items)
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
        let (mut fixture, client, items) = defined(&format!("menu_add_item {{}} i {item}"));
        events.iter().for_each(|(kind, value)| fixture.server.hear_menu(&items[1].0, *kind, value));
        fixture.server.finish_menu_moves("");
        assert_eq!(fixture.heard(client).replace("menuevent ", ""), told);
    }
}

#[test]
fn only_the_ends_of_a_move_are_told() {
    use EventKind::{Enter, Leave};
    let (mut fixture, client, items) = defined("menu_add_item {} m menu\nmenu_add_item m n menu");
    let mut told = |events: &[(usize, EventKind)]| {
        for (item, kind) in events {
            fixture.server.hear_menu(&items[*item].0, *kind, &"".into());
        }
        fixture.server.finish_menu_moves("");
        fixture.heard(client).replace("menuevent ", "")
    };

    assert_eq!(told(&[(0, Enter), (1, Enter), (2, Enter)]), "enter n");
    assert_eq!(told(&[(2, Leave)]), "leave n,enter m");
    assert_eq!(told(&[(2, Enter), (2, Leave), (1, Leave), (0, Leave)]), "leave m,enter n,leave n");
}

#[test]
fn deleting_the_open_list_leads_to_its_parent() {
    let (mut fixture, client, items) = defined("menu_add_item {} m menu\nmenu_add_item m n menu");
    items.iter().for_each(|(path, _)| fixture.server.hear_menu(path, EventKind::Enter, &"".into()));
    fixture.server.finish_menu_moves("");
    fixture.say(client, "menu_del_item m n");

    fixture.server.hear_menu(&items[2].0, EventKind::Leave, &"".into());
    fixture.server.finish_menu_moves("");
    assert_eq!(fixture.heard(client), "menuevent leave n,menuevent enter m");
}

#[test]
fn a_step_that_crosses_the_clients_new_value_keeps_its_direction() {
    let (mut fixture, client, items) = defined("menu_add_item {} s slider -stepsize 0");
    let mut step = |to: f64, answer: &str| {
        fixture.server.hear_menu(&items[1].0, EventKind::Change, &to.into());
        let told = fixture.heard(client);
        fixture.say(client, &format!("menu_set_item {{}} s -value {answer}"));
        fixture.server.next_menu_jobs();
        told
    };

    assert!(step(26.0, "30").ends_with("plus s 25"));
    assert!(step(27.0, "35").ends_with("plus s 30"));
    assert!(step(34.0, "30").ends_with("minus s 35"));
}

#[test]
fn strings_past_the_daemons_limit_are_refused_and_room_is_made_first() {
    let strings = (0..256).map(|number| number.to_string()).collect::<Vec<_>>().join("\\t");
    let ring = |number| format!("menu_add_item {{}} r{number} ring -strings {strings}");
    let rings: Vec<String> = (0..16).map(ring).collect();
    let (mut fixture, client, items) =
        defined(&format!("menu_add_item {{}} c checkbox\n{}", rings.join("\n")));

    let allow_gray = "menu_set_item {} c -allow_gray true";
    assert_eq!(fixture.say(client, &ring(16)), "huh");
    assert_eq!(fixture.say(client, allow_gray), "huh,success");

    assert_eq!(
        fixture.say(client, &format!("menu_set_item {{}} r0 -strings a\n{allow_gray}")),
        "success,success"
    );
    let first = fixture.server.next_menu_jobs();
    assert!(matches!(&first[..], [MenuJob::Define(path, _)] if *path == items[2].0));
}

#[test]
fn options_in_any_order_and_successors_reach_the_daemon() {
    let (_, _, items) = defined(
        "menu_add_item {} go action Go -menu_result quit
        menu_add_item {} n slider -value 500 -maxvalue 0x400 -text N -next go -prev _close_",
    );
    let go = Action::new().label("Go").hidden(false).bound(true).on_back(Route::Usual);
    assert_eq!(items[1].1, go.after(Route::Close).into());
    let number = Number::new().label("N").min(0.0).max(1024.0).step(1.0).snap(false).value(500.0);
    let number = number.hidden(false).bound(true).on_back(Route::Usual);
    assert_eq!(items[2].1, number.after(Route::To(items[1].0.clone())).into());
}

#[test]
fn the_clients_submenu_goes_with_its_last_item() {
    let (mut fixture, client, items) = defined("menu_add_item {} m menu\nmenu_add_item m a action");
    assert_eq!(fixture.say(client, "menu_del_item {} m\nmenu_goto a"), "success,huh");
    assert!(
        matches!(&fixture.server.next_menu_jobs()[..], [MenuJob::Remove(path)] if *path == items[0].0)
    );
}
