//! The dearest legal calls, many at once, lose nothing and take bounded memory.

use std::collections::BTreeMap;
use std::time::Duration;

use lcdbus_tests::load::{self, Burst, call};
use lcdbus_tests::{Bench, Bus, Process, display};
use zbus::Message;
use zbus::message::Flags;

use crate::{AGM2004, UC1608};

const MAX_KIB: u64 = 32 << 10;
const RELEASE_CODE_KIB: u64 = 6 << 10;
/// Twice what the daemon lets one user leave unread, and far less than 100 listings.
const BUS_QUOTA: u32 = 64 << 20;

fn with_full_menu() -> Bench {
    let bench = Bench::on(Bus::with_quota(BUS_QUOTA), &display("main", AGM2004, ""));
    load::fill_menu(&load::connect(&bench.bus));
    bench
}

#[track_caller]
fn assert_unharmed(bench: &Bench) {
    // A debug build has three times the code, which is mapped from its file.
    let peak = bench.daemon.memory("VmHWM") - bench.daemon.memory("RssFile") + RELEASE_CODE_KIB;
    assert!(peak < MAX_KIB, "{peak} KiB");
    assert!(!bench.daemon.errors().contains("WARN"), "{}", bench.daemon.errors());
}

fn counts<const N: usize>(counts: [(&str, usize); N]) -> BTreeMap<String, usize> {
    counts.into_iter().map(|(name, count)| (name.to_owned(), count)).collect()
}

#[test]
fn a_caller_that_does_not_read_is_refused_and_no_other() {
    let bench = with_full_menu();
    let mut burst = Burst::connect(&bench.bus);
    burst.list_menu_items(100);
    burst.send([call("SetText", Flags::empty(), &("line0", "listed"))]);

    bench.shows(&["listed"]);
    assert_eq!(load::connect(&bench.bus).menu_items().unwrap().len(), 512);
    let replies = burst.replies();
    assert!(replies.keys().eq(["LimitsExceeded", "ok"]) && replies["ok"] < 10, "{replies:?}");
    assert_eq!(burst.list_menu_items(1).replies(), counts([("ok", 1)]));
    assert_unharmed(&bench);
}

#[test]
fn many_connections_of_one_user_that_do_not_read_cause_no_stall() {
    let bench = with_full_menu();
    let mut bursts: Vec<Burst> = (0..40).map(|_| Burst::connect(&bench.bus)).collect();
    for burst in &mut bursts {
        burst.list_menu_items(1);
    }
    bursts[39].send([call("SetText", Flags::empty(), &("line0", "listed"))]);

    bench.shows(&["listed"]);
    let refused = bursts.iter_mut().filter_map(|burst| burst.replies().remove("LimitsExceeded"));
    assert!((20..30).contains(&refused.count()));
    assert_unharmed(&bench);
}

#[test]
fn callers_that_hang_up_leave_room_for_twenty_that_read() {
    let bench = with_full_menu();
    for _ in 0..10 {
        Burst::connect(&bench.bus).list_menu_items(2);
    }

    let getters: Vec<Process> = (0..20).map(|_| bench.bus.lcdctl(&["menu", "get", "7"])).collect();
    for mut getter in getters {
        assert_eq!(getter.succeeds(), "0".repeat(512) + "\n");
    }
    assert_unharmed(&bench);
}

#[test]
fn a_backlog_on_a_slow_daemon_is_no_stall_and_loses_no_call() {
    let mut bench = Bench::with(AGM2004, "");
    load::fill_regions(&load::connect(&bench.bus));
    let mut flood = Burst::connect(&bench.bus);
    let mut bystander = Burst::connect(&bench.bus);
    // After a reply the daemon soon pings the bus, and all these calls come before the answer.
    flood.send([call("Clear", Flags::empty(), &())]).replies();
    bench.daemon.signal("STOP");
    flood.send((0..100).map(|number| load::largest_set_texts(number, "слово ")));
    bystander.send([call("SetText", Flags::empty(), &("line3", "bystander"))]);

    // It gets a twentieth of a core, for longer than it takes to declare a stall.
    for _ in 0..100 {
        bench.daemon.signal("CONT");
        std::thread::sleep(Duration::from_millis(2));
        bench.daemon.signal("STOP");
        std::thread::sleep(Duration::from_millis(38));
    }
    bench.daemon.signal("CONT");

    assert_eq!(flood.replies(), counts([("ok", 100)]));
    assert_eq!(bystander.replies(), counts([("ok", 1)]));
    bench.frame("main", |frame| {
        frame.rows[0].starts_with("099 ") && frame.rows[3].starts_with("bystander")
    });
    assert_unharmed(&bench);
}

#[test]
fn reads_between_large_changes_give_way_to_them() {
    let bench = Bench::with(AGM2004, "");
    load::fill_regions(&load::connect(&bench.bus));
    let mut burst = Burst::connect(&bench.bus);
    for number in 0..20 {
        burst.send([load::largest_set_texts(number, "word ")]);
        burst.send((0..50).map(|_| call("Screenshot", Flags::empty(), &())));
    }

    let replies = burst.replies();
    assert!(replies.keys().eq(["LimitsExceeded", "ok"]) && replies["ok"] >= 70, "{replies:?}");
    bench.frame("main", |frame| frame.rows[0].starts_with("019 "));
}

#[test]
fn thousands_of_right_to_left_lines_take_little_memory() {
    let bench = Bench::with(UC1608, "");
    let lcd = load::connect(&bench.bus);
    load::fill_regions(&lcd);
    Burst::connect(&bench.bus).send([load::largest_set_texts(0, "א\n")]).replies();
    lcd.screenshot().unwrap();
    assert_unharmed(&bench);
}

#[test]
fn calls_that_want_no_reply_keep_their_order_and_get_none() {
    let bench = Bench::with(AGM2004, "");
    let mut burst = Burst::connect(&bench.bus);
    let unanswered = Flags::NO_REPLY_EXPECTED;
    burst.send((0..5000).map(|count| call("SetText", unanswered, &("line0", count.to_string()))));
    burst.send([call("RemoveRegion", unanswered, &"absent")]);

    burst.send([call("Flush", Flags::empty(), &())]);
    assert_eq!(burst.replies(), counts([("ok", 1)]));
    bench.shows(&["4999"]);
}

#[test]
fn a_faulty_call_does_not_hold_up_the_next() {
    let bench = Bench::with(AGM2004, "");
    let mut burst = Burst::connect(&bench.bus);
    for flags in [Flags::NO_REPLY_EXPECTED, Flags::empty()] {
        let bare = |path| Message::method_call(path, "Clear").destination("io.lcdbus1");
        burst.send([
            bare("/io/lcdbus1/main").with_flags(flags).build(&()).unwrap(),
            bare("/nowhere").interface("io.lcdbus1.Display").with_flags(flags).build(&()).unwrap(),
            call("Unknown", flags, &()),
            call("SetText", flags, &7_u32),
            call("Clear", flags, &()),
        ]);
    }

    let replies = burst.replies();
    assert_eq!((replies["ok"], replies.values().sum()), (1, 5), "{replies:?}");
}

#[test]
fn reads_beyond_the_limit_are_refused() {
    let mut bench = Bench::with(AGM2004, "");
    let mut burst = Burst::connect(&bench.bus);
    bench.daemon.signal("STOP");
    burst.send((0..4000).map(|_| call("ListPages", Flags::empty(), &())));
    bench.daemon.signal("CONT");

    let replies = burst.replies();
    assert!(replies.keys().eq(["LimitsExceeded", "ok"]) && replies["ok"] >= 1000, "{replies:?}");
}
