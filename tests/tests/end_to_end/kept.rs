//! The file of kept settings, and the formats that have come with it.

use std::os::unix::fs::MetadataExt;

use lcdbus_tests::{Bench, Bus, display, eventually, repository};

use crate::{AGM2004, DIMMED, MENU_KEYS, selects};

const FILE: &str = "kept/main.json";

fn config() -> String {
    let menu = "[display.main.menu]
        backlight = true
        pin-file = 'pin'
        item.fan = { kind = 'number', keep = true }
        item.setup.locked = true";
    display("main", AGM2004, &format!("{MENU_KEYS}{DIMMED}{menu}"))
}

fn bench_with(file: &str, content: &str) -> Bench {
    let bus = Bus::start();
    std::fs::write(bus.file("pin"), "20").unwrap();
    std::fs::write(bus.file(file), content).unwrap();
    Bench::on(bus, &config())
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(repository().join("tests/fixtures").join(name)).unwrap()
}

#[test]
fn the_file_is_written_only_for_a_new_value_and_outlasts_a_power_cut() {
    let mut bench = Bench::start(&config());
    bench.lcdctl("backlight 30");
    bench.daemon.feed("11>>");
    bench.frame("main", |frame| frame.rows[1].contains('2'));
    bench.restart("TERM");
    assert!(!bench.bus.file(FILE).exists());

    bench.daemon.feed("11>>1");
    let inode =
        eventually(|| bench.bus.file(FILE).metadata().map_err(|error| error.to_string())).ino();
    bench.reboot();
    assert_eq!(bench.lcdctl("menu get fan"), "2\n");

    bench.daemon.feed("111>");
    selects(&bench, "setup");
    bench.daemon.signal("TERM").succeeds();
    assert_eq!(bench.bus.file(FILE).metadata().unwrap().ino(), inode);
}

#[test]
fn a_damaged_or_newer_file_is_set_aside() {
    for content in ["{\"version\":1,\"sett", "{\"version\":99}"] {
        let bench = bench_with(FILE, content);
        bench.daemon.says("its settings are lost");
        assert_eq!(
            std::fs::read_to_string(bench.bus.file("kept/main.json.damaged")).unwrap(),
            content
        );
    }
}

#[test]
fn kept_settings_of_the_first_format_open_whole() {
    // Its items are root's, and only that user gets their values.
    let owner = format!("\"owner\": {}", nix::unistd::getuid());
    let mut bench = bench_with(FILE, &fixture("kept-1.json").replace("\"owner\": 0", &owner));
    assert_eq!(bench.lcdctl("menu get fan") + &bench.lcdctl("menu get backlight"), "7\n40\n");

    bench.daemon.feed("1>1");
    bench.frame("main", |frame| frame.rows.concat().contains("Wait 14:"));

    for (definition, value) in [
        ("beep toggle", "true\n"),
        ("gain number --step 0.5", "1.5\n"),
        ("mode choice --choices DHCP Static", "Static\n"),
    ] {
        bench.lcdctl(&format!("menu define {definition} --keep"));
        assert_eq!(bench.lcdctl(&format!("menu get {}", &definition[..4])), value);
    }
}

#[test]
fn the_fourth_state_format_opens_whole() {
    let mut bench = bench_with("state.json", &fixture("state-4.json"));
    bench.shows(&["", "      Updating", "██████_________  40%"]);
    bench.daemon.feed("1");
    bench.frame("main", |frame| frame.rows.concat().contains("Erase the disk?"));
    bench.daemon.feed("1");
    selects(&bench, "");

    bench.daemon.feed("1>1");
    bench.frame("main", |frame| frame.rows.concat().contains("Wrong PIN"));
    assert!(!bench.daemon.errors().contains("WARN"), "{}", bench.daemon.errors());
}
