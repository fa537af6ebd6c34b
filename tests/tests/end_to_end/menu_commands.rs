//! The commands of a menu file: their end, their bytes, their secrets and their display.

use lcdbus_tests::{Bench, Process, display, eventually, program};

use crate::menu_files::{holds, run};
use crate::menus::bench;
use crate::{AGM2004, MENU_KEYS, lists, selects};

const SLOW: &str =
    "update.command = 'echo >began; until [ -e go ]; do sleep 0.05; done; echo >ended'";

fn touch(bench: &Bench, file: &str) {
    std::fs::write(bench.bus.file(file), "").unwrap();
}

fn start_slow_action() -> (Bench, Process) {
    let mut bench = bench("");
    let runner = run(&bench, "menu.toml", SLOW);
    lists(&bench, "update", &runner);
    bench.daemon.feed("11");
    eventually(|| holds(&bench, "began", "\n"));
    (bench, runner)
}

#[test]
fn a_reload_and_a_stop_let_a_running_action_finish() {
    let (bench, mut runner) = start_slow_action();
    std::fs::write(bench.bus.file("menu.toml"), "other.command = 'true'").unwrap();
    runner.signal("HUP").signal("TERM").says("waiting up to 15 minutes");

    touch(&bench, "go");
    runner.succeeds();
    holds(&bench, "ended", "\n").unwrap();
}

#[test]
fn a_second_signal_ends_the_action() {
    let (bench, mut runner) = start_slow_action();
    runner.signal("TERM").says("waiting");
    runner.signal("INT").succeeds();
    assert!(runner.errors().contains("has not finished") && !bench.bus.file("ended").exists());
}

#[test]
fn one_odd_name_spoils_no_other_and_the_command_gets_the_bytes_that_were_listed() {
    let mut bench = Bench::with(AGM2004, MENU_KEYS);
    let file = r#"
        [net]
        choices-command = 'printf "Müller\nCaf\351\n"'
        command = 'printf %s "$LCDBUS_VALUE" | od -An -tx1 >picked'"#;
    let runner = run(&bench, "menu.toml", file);
    eventually(|| {
        let item = bench.bus.busctl("call", &["ListMenuItems"]).succeeds();
        item.contains("Caf").then_some(()).ok_or_else(|| runner.errors())
    });

    bench.daemon.feed("11");
    bench.shows(&["net", "▶Müller", " Café"]);
    bench.daemon.feed(">1");
    eventually(|| holds(&bench, "picked", " 43 61 66 e9\n"));
}

const LOGIN: &str = r#"
    [m]
    key = { kind = "text", secret = true, alphabet = "qz" }
    plain.command = 'echo Wrong password >&2; false'
    telling.command = 'echo "bad key $LCDBUS_ITEM_KEY" >&2; exit 3'
    echo = { kind = "info", value-command = 'echo "is $LCDBUS_ITEM_KEY"' }"#;

#[test]
fn a_secret_shows_nowhere_and_goes_when_its_list_is_left() {
    let words = "menu.words = { failed = '{} ging nicht', exit-status = 'Fehler' }";
    let mut bench = Bench::with(AGM2004, &format!("{MENU_KEYS}{words}"));
    let runner = run(&bench, "menu.toml", LOGIN);
    lists(&bench, "m/echo", &runner);

    bench.daemon.feed("111>1>>1>11>1");
    bench.shows(&["", "  plain ging nicht", "   Wrong password"]);
    assert_eq!(bench.lcdctl("menu get m/key"), "qzq\n");
    bench.daemon.feed("1>1");
    bench.shows(&["", " telling ging nicht", "      Fehler 3"]);
    runner.says("has printed a secret of its list");

    bench.daemon.feed("1l1");
    selects(&bench, "m");
    eventually(|| {
        Some(bench.lcdctl("menu get m/key")).filter(|key| key == "\n").ok_or("kept".into())
    });
    bench.daemon.signal("TERM").succeeds();
    let state = std::fs::read_to_string(bench.bus.file("state.json")).unwrap();
    assert!(!(state + &runner.errors() + &bench.daemon.errors()).contains("qzq"));
}

#[test]
fn an_lcdctl_in_a_command_talks_to_the_files_display() {
    let config = display("main", AGM2004, "") + &display("door", "hd44780-8x2", "");
    let bench = Bench::start(&config);
    let file = format!("open.command = '{} message Opened'", program("lcdctl").display());
    std::fs::write(bench.bus.file("menu.toml"), file).unwrap();

    let mut command = bench.bus.command(program("lcdctl"));
    command.env("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=none");
    command.args([
        "--address",
        &bench.bus.address,
        "--display",
        "door",
        "menu",
        "run",
        "menu.toml",
    ]);
    let runner = Process::start(&mut command);
    eventually(|| {
        bench
            .lcdctl("--display door menu list")
            .contains("open")
            .then_some(())
            .ok_or(runner.errors())
    });

    bench.lcdctl("--display door press menu");
    bench.lcdctl("--display door press enter");
    bench.frame("door", |frame| frame.rows[0].trim() == "Opened");
}

#[test]
fn a_scan_shows_as_busy_and_an_info_is_read_again_while_it_shows() {
    let mut bench = Bench::with(AGM2004, MENU_KEYS);
    let file = "net.choices-command = 'until [ -e go ]; do sleep 0.05; done'
        heat = { kind = 'info', value-command = 'cat heat' }";
    std::fs::write(bench.bus.file("heat"), "20").unwrap();
    let runner = run(&bench, "menu.toml", file);
    lists(&bench, "20", &runner);

    bench.daemon.feed("1");
    bench.shows(&["▶net           Busy…", " heat             20", " ← Exit"]);
    touch(&bench, "go");
    bench.shows(&["▶net              --", " heat             20", " ← Exit"]);
    std::fs::write(bench.bus.file("heat"), "21").unwrap();
    bench.shows(&["▶net              --", " heat             21", " ← Exit"]);
}

#[test]
fn the_failure_of_a_long_command_waits_to_be_dismissed() {
    let mut bench = bench("");
    let runner = run(&bench, "menu.toml", "update = { progress = true, command = 'exit 4' }");
    lists(&bench, "update", &runner);
    bench.daemon.feed("11");
    bench.shows(&[" update failed", " exit status: 4"]);

    bench.daemon.signal("TERM").succeeds();
    let state = std::fs::read_to_string(bench.bus.file("state.json")).unwrap();
    assert!(state.contains(r#"exit status: 4","duration-ms":0,"#), "{state}");
}

#[test]
fn a_kept_value_that_cannot_be_applied_is_unknown_and_stays_kept() {
    let mut bench = bench("");
    let file = "fan = { kind = 'toggle', keep = true, command = 'test ! -e broken && echo >>ran' }";
    let runner = run(&bench, "menu.toml", file);
    lists(&bench, "fan", &runner);
    bench.daemon.feed("11");
    eventually(|| holds(&bench, "ran", "\n"));
    eventually(|| bench.bus.file("kept/main.json").metadata().map_err(|error| error.to_string()));

    drop(runner);
    touch(&bench, "broken");
    bench.reboot();
    let mut runner = run(&bench, "menu.toml", file);
    runner.says("the command failed");
    lists(&bench, "--", &runner);

    runner.signal("TERM").succeeds();
    std::fs::remove_file(bench.bus.file("broken")).unwrap();
    bench.restart("TERM");
    bench.reboot();
    let _runner = run(&bench, "menu.toml", file);
    eventually(|| holds(&bench, "ran", "\n\n"));
}

#[test]
fn a_secret_that_a_bound_key_has_led_to_goes_when_the_menu_closes() {
    let mut bench = bench("");
    let file = "m.key = { kind = 'text', secret = true, alphabet = 'qz', command = 'echo >>got' }";
    let runner = run(&bench, "menu.toml", file);
    lists(&bench, "m/key", &runner);

    bench.lcdctl("menu open m/key");
    bench.daemon.feed("11");
    eventually(|| holds(&bench, "got", "\n"));
    eventually(|| {
        Some(bench.lcdctl("menu get m/key")).filter(|key| key == "\n").ok_or("kept".into())
    });
}
