//! `lcdctl progress`, and messages that are waited for.

use lcdbus_tests::{Bench, Bus, Process, program};

use crate::menus::bench;
use crate::{AGM2004, MENU_KEYS};

fn heads(bench: &Bench, text: &str) {
    bench.frame("main", |frame| frame.rows.concat().contains(text));
}

#[test]
fn a_modal_bar_follows_its_input_through_keys_and_a_crash_of_the_daemon() {
    let mut bench = Bench::with(AGM2004, MENU_KEYS);
    let mut progress = bench.bus.lcdctl(&["progress", "Updating", "--modal"]);
    bench.shows(&["", "      Updating"]);
    progress.feed("\r  1,234,567  40%   10.00MB/s    0:00:01");
    bench.shows(&["", "      Updating", "██████_________  40%"]);

    bench.daemon.feed("1l1");
    bench.restart("KILL");
    progress.feed("\n# Checking\n100\n");
    bench.shows(&["", "      Checking", "███████████████ 100%"]);
    progress.succeeds();
    bench.shows(&[]);
}

#[test]
fn a_modal_bar_ends_with_its_program() {
    let bench = bench("");
    let mut progress = bench.bus.lcdctl(&["progress", "Updating", "--modal"]);
    heads(&bench, "Updating");
    progress.signal("KILL");
    bench.shows(&[]);
}

#[test]
fn the_writer_of_a_bar_is_not_killed_for_want_of_a_display() {
    let bus = Bus::start();
    let script =
        format!("(seq 100000 && echo whole >&2) | {} progress x", program("lcdctl").display());
    let said = Process::start(bus.command("sh").args(["-c", &script])).fails(1);
    assert!(said.contains("whole"), "{said}");
}

#[test]
fn waiting_for_a_message_succeeds_only_if_a_key_dismisses_it() {
    let mut bench = bench("");
    let alert = ["message", "Alert", "--ms", "0", "--tag", "disk", "--wait"];
    let mut waiting = bench.bus.lcdctl(&alert);
    heads(&bench, "Alert");
    bench.lcdctl("message --close-tag disk");
    assert_eq!(waiting.fails(1), "");
    assert_eq!(bench.bus.lcdctl(&["message", "Brief", "--ms", "1", "--wait"]).fails(1), "");

    let mut waiting = bench.bus.lcdctl(&alert);
    heads(&bench, "Alert");
    bench.restart("TERM");
    heads(&bench, "Alert");
    bench.lcdctl("flush");
    // The key may come before or after the waiting program has noticed the restart.
    bench.daemon.feed("1");
    waiting.succeeds();
    bench.shows(&[]);
}

#[test]
fn wait_returns_when_the_display_comes_and_else_says_why() {
    let bus = Bus::start();
    assert!(bus.lcdctl(&["wait", "--timeout", "1"]).fails(1).contains("not there after 1 s"));

    let mut waiting = bus.lcdctl(&["wait"]);
    let _bench = Bench::on(bus, &lcdbus_tests::display("main", AGM2004, ""));
    waiting.succeeds();
}

#[test]
fn a_text_that_is_too_long_for_its_row_above_the_bar_is_not_shown_in_parts() {
    let bench = bench("");
    let mut progress = bench.bus.lcdctl(&["progress", "Please do not switch off"]);
    progress.feed("50\n");
    heads(&bench, "Please do not s…");
    heads(&bench, "not switch");
}
