use std::rc::Rc;
use std::time::Duration;

use lcdbus::{KeyEvent, Lighting};

use super::{Fixture, cells};
use crate::protocol::MAX_CLIENTS;

#[test]
fn a_line_may_come_in_pieces_and_end_in_any_way() {
    let mut fixture = Fixture::new(cells(20, 4));
    let client = fixture.client();
    for piece in ["no", "op\r", "\n\nnoop\0no"] {
        fixture.server.receive(client, piece.as_bytes(), fixture.now);
    }
    assert_eq!(fixture.heard(client), "noop complete,noop complete");
    assert_eq!(fixture.say(client, &format!("{}\nnoop", "x".repeat(30_000))), "huh,noop complete");
}

#[test]
fn an_id_comes_back_in_the_encoding_that_it_came_in_and_on_one_line() {
    for id in ["Grüße".as_bytes(), b"Gr\xfc\xdfe"] {
        let mut fixture = Fixture::new(cells(20, 4));
        let client = fixture.client();
        fixture.server.receive(client, &[b"screen_add {", id, b"\\nbye}\n"].concat(), fixture.now);
        fixture.show();
        assert_eq!(fixture.heard_bytes(client), [b"success\nlisten ", id, b" bye\n"].concat());
    }
}

#[test]
fn the_additions_of_protocol_0_4_are_taken() {
    let mut fixture = Fixture::new(cells(20, 4));
    let client = fixture.client();
    fixture.say(client, "screen_add s\nmenu_add_item {} a action");
    assert_eq!(fixture.say(client, "key_add s Up Down\nmenu_del_item a"), "success,success");
    assert_eq!(fixture.say(client, "key_del s Down Left"), "success,huh");
    fixture.show();
    fixture.server.hear_key("dial", KeyEvent::Left, fixture.now);
    fixture.server.hear_key("dial", KeyEvent::Right, fixture.now);
    assert_eq!(fixture.heard(client), "listen s,key Up s");
}

#[test]
fn only_the_highest_class_has_turns_and_an_alert_keeps_the_display() {
    let mut fixture = Fixture::new(cells(20, 4));
    let client = fixture.client();
    let mut turns = |lines: &str| {
        fixture.say(client, lines);
        let turns = fixture.server.turns().into_iter();
        turns.map(|turn| (turn.priority, turn.dwell.as_millis())).collect::<Vec<_>>()
    };

    assert_eq!(
        turns("screen_add a\nscreen_add b\nscreen_set b duration 8"),
        [(0, 4000), (0, 1000)]
    );
    assert_eq!(turns("screen_set a priority 64"), [(1, 4000)]);
    assert_eq!(turns("screen_set b priority alert"), [(2, 1000)]);
    assert_eq!(turns("screen_set a priority alert"), [(2, 1000)]);
    assert_eq!(turns("screen_set b priority hidden\nscreen_set a priority 192"), [(-1, 4000)]);
    assert_eq!(turns("screen_del a"), []);
}

#[test]
fn a_client_with_many_screens_cannot_crowd_out_another() {
    let mut fixture = Fixture::new(cells(20, 4));
    let [greedy, modest] = [fixture.client(), fixture.client()];
    let replies: Vec<String> =
        (0..33).map(|n| fixture.say(greedy, &format!("screen_add {n}"))).collect();
    assert_eq!(replies[31..], ["success", "huh"]);
    fixture.say(modest, "screen_add s\nscreen_set s duration 1");
    let turns = fixture.server.turns();
    assert_eq!((turns.len(), turns[30].dwell.as_millis()), (31, 125));
}

#[test]
fn a_time_out_counts_only_while_the_screen_is_on_view() {
    let mut fixture = Fixture::new(cells(20, 4));
    let at = Duration::from_secs;
    let client = fixture.client();
    fixture.say(client, "screen_add s");
    fixture.show();
    fixture.now = at(10);
    fixture.say(client, "screen_set s -timeout 24");
    fixture.server.set_view(None, at(11));
    assert_eq!(fixture.server.expire(at(50)), None);
    fixture.now = at(100);
    fixture.show();
    assert_eq!([at(101), at(102)].map(|now| fixture.server.expire(now)), [Some(at(102)), None]);
    assert_eq!(fixture.say(client, "screen_del s"), "ignore s,listen s,ignore s,huh");
}

#[test]
fn the_backlight_is_the_servers_then_the_clients_then_the_screens() {
    let mut fixture = Fixture::new(cells(20, 4));
    let client = fixture.client();
    let lights =
        ["screen_add s", "screen_set s backlight flash", "backlight off", "backlight toggle"].map(
            |line| {
                fixture.say(client, line).eq("success").then(|| fixture.server.turns()[0].lighting)
            },
        );
    assert_eq!(lights, [Lighting::On, Lighting::Flash, Lighting::Off, Lighting::On].map(Some));
    fixture.say(client, "backlight off");
    fixture.server.panel.clients_set_light = false;
    assert_eq!(fixture.server.turns()[0].lighting, Lighting::On);
}

#[test]
fn each_limit_gives_an_error_and_leaves_the_client_connected() {
    let mut fixture = Fixture::new(cells(20, 4));
    let client = fixture.client();
    fixture.say(client, "screen_add s");

    let mut count = |line: &dyn Fn(usize) -> String| {
        (0..).take_while(|&number| fixture.say(client, &line(number)) == "success").count()
    };
    assert_eq!(count(&|n| format!("widget_add s {n} string")), 1024);
    assert_eq!(count(&|n| format!("widget_set s {n} 1 1 {}", "x".repeat(8000))), 4);
    assert_eq!(count(&|n| format!("client_add_key {n}")), 64);
    assert_eq!(count(&|n| format!("menu_add_item {{}} {n} menu")), 256);
    assert_eq!(fixture.say(client, "widget_set s 0 99999999999 1 x\nnoop"), "huh,noop complete");
}

#[test]
fn a_client_that_never_reads_loses_its_replies_and_is_told_so() {
    let mut fixture = Fixture::new(cells(20, 4));
    let client = fixture.client();
    let heard = fixture.say(client, &"noop\n".repeat(100_000));
    assert!(heard.len() < 300_000 && heard.ends_with("noop complete,huh"));
    assert_eq!(fixture.say(client, "noop"), "noop complete");
}

#[test]
fn silent_connections_make_way_and_a_web_browser_is_turned_away() {
    let mut fixture = Fixture::new(cells(20, 4));
    let silent = fixture.server.connect(Rc::default()).unwrap();
    let clients: Vec<_> = (0..MAX_CLIENTS).map(|_| fixture.client()).collect();
    assert!(
        fixture.server.outbox(silent).is_none() && fixture.server.connect(Rc::default()).is_none()
    );
    fixture.server.disconnect(clients[0]);
    let browser = fixture.server.connect(Rc::default()).unwrap();
    assert_eq!(fixture.say(browser, "POST / HTTP/1.1\r\n\r\nhello"), "huh");
    assert!(fixture.server.outbox(browser).unwrap().is_closed);
}

#[test]
fn toggle_does_nothing_until_the_light_has_been_switched() {
    for toggle in ["backlight toggle", "screen_set s -backlight toggle"] {
        let mut fixture = Fixture::new(cells(20, 4));
        let client = fixture.client();
        let switch_on = toggle.replace("toggle", "on");

        let lights = ["screen_add s", toggle, &switch_on, toggle].map(|line| {
            fixture.say(client, line);
            fixture.server.turns()[0].lighting
        });
        assert_eq!(lights, [Lighting::On, Lighting::On, Lighting::On, Lighting::Off]);
    }
}

#[test]
fn the_display_waits_a_moment_for_what_replaces_a_screen_and_no_longer() {
    let mut fixture = Fixture::new(cells(20, 4));
    let client = fixture.client();
    let mut waits_until = |milliseconds, line| {
        fixture.now = Duration::from_millis(milliseconds);
        fixture.say(client, line);
        fixture.server.settles_at(fixture.now).map(|end| end.as_millis())
    };

    assert_eq!(waits_until(0, "screen_add a\nwidget_add a w string"), Some(60));
    assert_eq!(waits_until(60, "widget_set a w 1 1 text"), None);
    assert_eq!(waits_until(1000, "screen_del a"), Some(1060));
    assert_eq!(waits_until(1001, "screen_add b"), Some(1060));
    assert_eq!(waits_until(1060, "screen_del b"), None);
}
