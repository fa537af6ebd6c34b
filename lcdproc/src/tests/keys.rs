use std::time::Duration;

use lcdbus::KeyEvent::{self, Long, Press, Release};

use super::{Fixture, cells};

#[test]
fn shared_keys_go_to_the_client_on_view_and_exclusive_ones_to_their_holder() {
    let mut fixture = Fixture::new(cells(20, 4));
    let [shown, other] = [fixture.client(), fixture.client()];
    fixture.say(shown, "screen_add s\nclient_add_key Enter Right F1");
    assert_eq!(fixture.say(other, "client_add_key -exclusively Enter Escape"), "huh,success");
    assert_eq!(fixture.say(other, "client_add_key Enter Up"), "success");
    fixture.show();
    for key in ["ok", "esc", "F1"] {
        fixture.server.hear_key(key, KeyEvent::Press, fixture.now);
        fixture.server.hear_key(key, KeyEvent::Release, fixture.now);
    }

    fixture.server.hear_key("dial", KeyEvent::Left, fixture.now);
    fixture.server.hear_key("dial", KeyEvent::Right, fixture.now);
    assert_eq!(fixture.heard(shown), "listen s,key Enter,key F1,key Right");
    assert_eq!(fixture.heard(other), "key Escape");
    fixture.server.disconnect(other);
    assert_eq!(fixture.say(shown, "client_add_key -exclusively Escape"), "success");
}

#[test]
fn keys_that_differ_in_case_are_two_keys() {
    for (keys, heard) in [(&["a"][..], ["key a", ""]), (&["a", "A"], ["key a", "key A"])] {
        let mut fixture = Fixture::new(cells(20, 4));
        fixture.server.panel.keys = keys.iter().map(|&key| (key.into(), "none".into())).collect();
        let [first, second] = [fixture.client(), fixture.client()];

        assert_eq!(fixture.say(second, "client_add_key -exclusively a A"), "success");
        assert_eq!(fixture.say(second, "client_del_key a"), "success");
        assert_eq!(fixture.say(first, "client_add_key -exclusively a"), "success");
        keys.iter().for_each(|key| fixture.server.hear_key(key, Press, fixture.now));
        assert_eq!([first, second].map(|client| fixture.heard(client)), heard);
    }
}

/// How often a client hears of a key in a minute, in which that has these events in these seconds.
fn presses_heard(events: &[(u64, KeyEvent)]) -> usize {
    let mut fixture = Fixture::new(cells(20, 4));
    let client = fixture.client();
    fixture.say(client, "client_add_key -exclusively Enter");

    for milliseconds in (0..60_000).step_by(10) {
        let now = Duration::from_millis(milliseconds);
        for (_, event) in events.iter().filter(|(second, _)| second * 1000 == milliseconds) {
            fixture.server.hear_key("ok", *event, now);
        }
        fixture.server.repeat_key(now);
    }

    assert_eq!(fixture.server.repeat_key(Duration::from_secs(60)), None);
    fixture.heard(client).matches("key Enter").count()
}

#[test]
fn a_held_key_repeats_until_it_is_let_go_or_seems_stuck() {
    assert_eq!(presses_heard(&[(0, Press), (5, Release)]), 1);
    assert_eq!(presses_heard(&[(0, Press), (1, Long), (3, Release)]), 1 + 20);
    assert_eq!(presses_heard(&[(0, Press), (1, Long)]), 1 + 290);
    assert_eq!(presses_heard(&[(1, Long)]), 0);
}
