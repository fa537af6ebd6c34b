//! `lcdctl ask`.

use lcdbus_tests::{Bench, Bus, Process, eventually};

use crate::menus::bench;
use crate::{lists, selects};

fn ask(bench: &Bench, question: &str) -> Process {
    bench.bus.lcdctl(&["ask"].into_iter().chain(question.split(' ')).collect::<Vec<_>>())
}

fn heads(bench: &Bench, title: &str) {
    bench.frame("main", |frame| frame.rows[0].contains(title));
}

#[test]
fn it_prints_the_answer_or_exits_with_1_and_says_why_unless_that_was_a_no() {
    let mut bench = bench("");
    for (question, keys, ending) in [
        ("confirm Sure", ">1", Ok("yes")),
        ("confirm Sure", "1", Err("")),
        ("confirm Sure --detailed-exit", "l1", Err("lcdctl: the question was cancelled")),
        ("choice Net DHCP DHCP Static", ">1", Ok("Static")),
        ("choice Net -- -h --help", "1", Ok("-h")),
        ("number Days --min -3 --step 0.5 --value -1", "<1", Ok("-1.5")),
        ("text PIN --secret --alphabet 07", ">>1>11", Ok("70")),
        ("ip Gateway --value 10.0.0.1", "11111111111>1", Ok("10.0.0.2")),
        ("confirm Anyone --timeout 1", "", Err("lcdctl: the question has timed out")),
    ] {
        let mut ask = ask(&bench, question);
        if !keys.is_empty() {
            heads(&bench, question.split(' ').nth(1).unwrap());
        }

        bench.daemon.feed(keys);
        match ending {
            Ok(answer) => assert_eq!(ask.succeeds(), format!("{answer}\n")),
            Err(reason) => assert_eq!((ask.fails(1).as_str(), ask.output().as_str()), (reason, "")),
        }
        bench.shows(&[]);
    }
}

#[test]
fn a_dash_reads_the_choices_of_a_scan() {
    let mut bench = bench("");
    let mut ask = ask(&bench, "choice Net -");
    ask.feed("Attic\r\n\r\nAttic\r\n-h\r\n").end_input();
    bench.shows(&["Net", "▶Attic         ▼"]);
    bench.daemon.feed(">1");
    assert_eq!(ask.succeeds(), "-h\n");
}

#[test]
fn a_second_question_waits_for_the_first() {
    let mut bench = bench("");
    let mut first = ask(&bench, "confirm First");
    heads(&bench, "First");
    let mut second = ask(&bench, "confirm Second");
    lists(&bench, "Second", &second);

    bench.daemon.feed(">1");
    assert_eq!(first.succeeds(), "yes\n");
    heads(&bench, "Second");
    bench.daemon.feed("1");
    assert_eq!(second.fails(1), "");
}

#[test]
fn a_detailed_exit_tells_a_time_out_from_a_display_that_cannot_ask() {
    let mut bench = bench("");
    let question = "confirm Sure --detailed-exit";
    assert!(ask(&bench, &format!("{question} --timeout 1")).fails(3).contains("timed out"));
    selects(&bench, "");

    let mut waiting = ask(&bench, question);
    heads(&bench, "Sure");
    bench.lcdctl("power off");
    assert!(waiting.fails(4).contains("power is off"));
    assert!(ask(&bench, question).fails(4).contains("power is off"));
    bench.lcdctl("power on");
    bench.shows(&[]);

    let mut waiting = ask(&bench, question);
    heads(&bench, "Sure");
    bench.daemon.signal("TERM").succeeds();
    assert!(waiting.fails(4).contains("has stopped"));
    Bus::start().lcdctl(&["ask", "confirm", "Sure", "--detailed-exit"]).fails(4);
}

#[test]
fn a_question_of_a_menus_command_gives_that_menu_back() {
    let mut bench = bench("");
    let lcdctl = lcdbus_tests::program("lcdctl");
    let file = format!("[disk.erase]\ncommand = '{} ask confirm Sure >said'", lcdctl.display());
    let runner = crate::menu_files::run(&bench, "menu.toml", &file);
    lists(&bench, "erase", &runner);

    bench.daemon.feed("111");
    heads(&bench, "Sure");
    bench.daemon.feed(">1");
    bench.shows(&["▶erase", " ← Back"]);
    eventually(|| crate::menu_files::holds(&bench, "said", "yes\n"));
}

#[test]
fn a_question_is_asked_again_after_a_crash() {
    let mut bench = bench("");
    let mut ask = bench.bus.lcdctl(&["ask", "choice", "Net", "DHCP", "Static"]);
    bench.shows(&["Net", "▶DHCP          ▼"]);
    bench.restart("KILL");
    bench.shows(&["Net", "▶DHCP          ▼"]);
    bench.daemon.feed("1");
    assert_eq!(ask.succeeds(), "DHCP\n");
}

#[test]
fn a_restart_between_an_answer_and_its_reading_makes_up_no_answer() {
    for (question, keys, answer) in
        [("number Days --value 3", ">1", "4\n"), ("text Key --secret --alphabet 7", ">11", "7\n")]
    {
        let mut bench = bench("");
        let title = question.split(' ').nth(1).unwrap();
        let mut ask = ask(&bench, question);
        heads(&bench, title);
        ask.signal("STOP");
        bench.daemon.feed(keys);
        bench.shows(&[]);
        bench.restart("KILL");
        ask.signal("CONT");

        // A secret is lost with the daemon, so it is asked for again.
        if title == "Key" {
            heads(&bench, title);
            bench.daemon.feed(keys);
        }
        assert_eq!(ask.succeeds(), answer);
    }
}
