//! Several files as one configuration, one set of pages, or one menu.

use std::fs;

use lcdbus_tests::{Bench, Bus, Process, display, eventually};

use crate::pages::has_ended;
use crate::{AGM2004, MENU_KEYS, lists};

fn write(bus: &Bus, name: &str, text: &str) {
    let path = bus.file(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

/// The first word of each row of a list that `lcdctl` prints.
#[track_caller]
fn has_names(bench: &Bench, command: &str, expected: &str) {
    eventually(|| {
        let list = bench.lcdctl(command);
        let names: Vec<&str> =
            list.lines().skip(1).filter_map(|row| row.split(' ').next()).collect();
        if names.join(" ") == expected { Ok(()) } else { Err(list) }
    });
}

#[test]
fn drop_ins_change_the_configuration_key_by_key() {
    let bus = Bus::start();
    write(&bus, "lcdbus.d/10-vendor.toml", "display.main.hello = 'vendor'");
    write(&bus, "lcdbus.d/20-mine.toml", "[display.main]\nhello = 'mine'\ngpio.e = 3");
    write(&bus, "lcdbus.d/20-mine.toml.dpkg-old", "not TOML");
    let mut bench = Bench::on(bus, &display("main", AGM2004, "hello = 'first'"));
    bench.frame("main", |frame| frame.rows.concat().trim() == "mine");

    let checked = Process::start(bench.bus.daemon().arg("--check")).succeeds();
    assert!(checked.contains("(lines 0 1 3 4 5 6 7)"), "{checked}");
    assert!(
        checked.contains(
            "Read lcdbus.toml\nRead lcdbus.d/10-vendor.toml\nRead lcdbus.d/20-mine.toml\n"
        ),
        "{checked}"
    );

    fs::remove_file(bench.bus.file("lcdbus.d/20-mine.toml")).unwrap();
    bench.daemon.signal("HUP");
    bench.frame("main", |frame| frame.rows.concat().trim() == "vendor");
}

#[test]
fn a_mistake_in_the_configuration_names_its_own_file_and_line() {
    let bus = Bus::start();
    bus.configure(display("main", AGM2004, ""));
    for (text, complaint) in [
        ("\n\ndisplay.main.helo = 'x'", "lcdbus.d/a.toml:3: display.main.helo: unknown key"),
        ("[display.main.gpio]\nrs = 2.5", "lcdbus.d/a.toml:2: display.main.gpio.rs: "),
        ("[display", "lcdbus.d/a.toml:1: "),
    ] {
        write(&bus, "lcdbus.d/a.toml", text);
        let said = Process::start(bus.daemon().arg("--check")).fails(78);
        assert!(said.contains(complaint), "{said}");
    }
}

#[test]
fn pages_follow_the_names_of_their_files_and_a_bad_file_spoils_no_other() {
    let bench = Bench::with(AGM2004, "");
    let bus = &bench.bus;
    write(bus, "usr/pages.d/20-second.toml", "page.second.rows = ['2']");
    write(bus, "usr/pages.d/30-hidden.toml", "page.hidden.rows = ['x']");
    write(bus, "etc/pages.d/30-hidden.toml", "");
    write(bus, "etc/pages.d/10-first.toml", "page.first.rwos = ['1']");
    write(bus, "etc/pages.d/40-last.toml", "page.last.rows = ['4']");
    let folders = ["usr/pages.d", "etc/pages.d"];

    let mut check = bus.lcdctl(&["page", "run", "--check", folders[0], folders[1]]);
    assert!(check.fails(1).contains("etc/pages.d/10-first.toml:1: "));
    assert!(check.output().contains("Read usr/pages.d/20-second.toml\n"));

    let mut runner = bus.lcdctl(&["page", "run", folders[0], folders[1]]);
    runner.says("10-first.toml:1: ");
    has_names(&bench, "page list", "main second last");

    write(bus, "etc/pages.d/10-first.toml", "page.first.rows = ['1']");
    write(bus, "etc/pages.d/40-last.toml", "page.last.rows = [");
    runner.signal("HUP").says("the old pages stay");
    has_names(&bench, "page list", "main first second last");

    fs::remove_file(bus.file("usr/pages.d/20-second.toml")).unwrap();
    runner.signal("HUP");
    has_names(&bench, "page list", "main first last");
}

#[test]
fn each_page_file_has_its_own_display_and_sources_and_its_commands_end_with_it() {
    let config = display("main", AGM2004, "") + &display("door", AGM2004, "");
    let bench = Bench::start(&config);
    let file = |word: &str| {
        format!(
            "source.n.follow = 'echo $$ >{word}.pid; echo {word}; exec sleep 600'\npage.home.rows = ['{{{{ n }}}}']"
        )
    };
    write(&bench.bus, "a.toml", &file("inside"));
    write(&bench.bus, "b.toml", &format!("display = 'door'\n{}", file("outside")));

    let mut runner = bench.bus.lcdctl(&["page", "run", "a.toml", "b.toml"]);
    bench.shows(&["inside"]);
    bench.frame("door", |frame| frame.rows[0].starts_with("outside"));

    runner.signal("TERM").succeeds();
    has_ended(&bench, "inside.pid");
    has_ended(&bench, "outside.pid");
}

#[test]
fn menu_files_share_a_submenu_in_the_order_of_their_names() {
    let mut bench = Bench::with(AGM2004, MENU_KEYS);
    let item = |name: &str| format!("[tools]\n[tools.{name}]\ncommand = 'echo {name} >ran'\n");
    write(&bench.bus, "menu.d/20-b.toml", &item("b"));
    write(&bench.bus, "menu.d/30-clash.toml", &(item("b") + "[lost]"));
    write(&bench.bus, "menu.d/40-bad.toml", "[a]\nlable = 'x'");

    let mut check = bench.bus.lcdctl(&["menu", "run", "--check", "menu.d"]);
    let complaints = check.fails(1);
    assert!(complaints.contains("30-clash.toml:2: menu.d/20-b.toml has the item"), "{complaints}");
    assert!(complaints.contains("40-bad.toml:2: "), "{complaints}");

    let mut runner = bench.bus.lcdctl(&["menu", "run", "menu.d"]);
    has_names(&bench, "menu list", "tools tools/b");
    write(&bench.bus, "menu.d/10-a.toml", &item("a"));
    runner.signal("HUP");
    lists(&bench, "tools/a", &runner);
    has_names(&bench, "menu list", "tools tools/a tools/b");

    bench.daemon.feed("111");
    eventually(|| crate::menu_files::holds(&bench, "ran", "a\n"));
}
