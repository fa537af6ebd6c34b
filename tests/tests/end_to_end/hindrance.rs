//! No client, and no bus, can stop the others or the exit.

use lcdbus::{Area, Overflow, RegionOptions};
use lcdbus_tests::{Bench, Bus, Process, display};

use crate::{AGM2004, DIMMED, connect};

#[tokio::test]
async fn many_long_scrolling_texts_leave_calls_and_signals_served() {
    let mut bench = Bench::with(AGM2004, "");
    let lcd = connect(&bench.bus).await;
    let text = "北京市東".repeat(341);

    for index in 0..60 {
        let name = index.to_string();
        let area = Area::new(index % 20, index / 20, 1, 1);
        let options = RegionOptions::new().overflow(Overflow::Scroll);
        lcd.define_region(&name, area, &options).await.unwrap();
        lcd.set_text(&name, &text).await.unwrap();
    }

    bench.frame("main", |frame| !frame.rows[2].contains(['B', ' ']));
    bench.lcdctl("text line3 answered");
    bench.frame("main", |frame| frame.rows[3].starts_with("answered"));
    bench.daemon.signal("TERM").succeeds();
}

#[tokio::test]
async fn a_suspended_listener_costs_the_others_only_a_pause() {
    let config = display("main", "hd44780-40x2", "max-frames-per-second = 1000");
    let mut bench = Bench::on(Bus::with_quota(20_000), &config);
    let lcd = connect(&bench.bus).await;
    let awake = bench.bus.lcdctl(&["watch"]);
    let mut suspended = bench.bus.lcdctl(&["watch"]);

    lcd.define_region("mine", Area::new(0, 1, 9, 1), &RegionOptions::new().bound(true))
        .await
        .unwrap();
    lcd.set_text("mine", "bound").await.unwrap();
    suspended.says("│bound");
    suspended.signal("STOP");

    let renewals = || bench.daemon.errors().matches("taking a fresh connection").count();
    let open_files =
        || std::fs::read_dir(format!("/proc/{}/fd", bench.daemon.id())).unwrap().count();
    let before = open_files();
    for count in (0..100_000).take_while(|_| renewals() < 2) {
        lcd.set_text("line0", &count.to_string()).await.unwrap();
    }

    assert_eq!(renewals(), 2);
    lcd.set_text("line0", "carried on").await.unwrap();
    bench.shows(&["carried on", "bound"]);
    awake.says("│carried on");
    lcdbus_tests::eventually(|| (open_files() <= before).then_some(()).ok_or("a leak".to_owned()));
    suspended.signal("CONT").says("│carried on");
    bench.daemon.signal("TERM").succeeds();
}

#[test]
fn a_daemon_that_is_stopped_in_a_stall_can_be_started_again() {
    let mut bench = Bench::on(Bus::with_quota(20_000), &display("main", AGM2004, DIMMED));
    let mut suspended = bench.bus.lcdctl(&["watch"]);
    suspended.says("│");
    suspended.signal("STOP");

    // Each of these calls is a signal too. One that goes unanswered shows the stall.
    let set = |level: u32| {
        let arguments = [
            "--timeout=0.5",
            "set-property",
            "io.lcdbus1",
            "/io/lcdbus1/main",
            "io.lcdbus1.Display",
        ];
        let mut busctl = bench.bus.command("busctl");
        busctl.args(arguments).args(["Backlight", "u", &(level % 100).to_string()]);
        busctl.output().unwrap().status.success()
    };

    assert!(!(0..5000).all(set), "there was no stall");
    bench.restart("TERM");
    bench.lcdctl("text line0 again");
    bench.shows(&["again"]);
}

#[test]
fn a_frozen_bus_holds_up_neither_the_exit_nor_a_start_that_is_called_off() {
    let mut bench = Bench::with("hd44780-8x2", "goodbye = 'Bye'");
    bench.lcdctl("text line0 kept");
    bench.bus.process.signal("STOP");
    bench.daemon.signal("TERM").succeeds();
    bench.shows(&["  Bye"]);
    assert!(bench.daemon.errors().contains("gave up waiting for the bus"));
    assert!(std::fs::read_to_string(bench.bus.file("state.json")).unwrap().contains("kept"));

    let mut starting = Process::start(&mut bench.bus.daemon());
    lcdbus_tests::eventually(|| {
        let status = std::fs::read_to_string(format!("/proc/{}/status", starting.id())).unwrap();
        let caught = status.split_once("SigCgt:\t").unwrap().1[..16].to_owned();
        let catches_term = u64::from_str_radix(&caught, 16).unwrap() >> 14 & 1 == 1;
        catches_term.then_some(()).ok_or(caught)
    });
    starting.signal("TERM").succeeds();
}
