//! `lcdctl`, apart from images.

use lcdbus_tests::{Bench, Bus, Process, eventually};

use crate::{AGM2004, DIMMED, FIVE_MODULES, KEYS, ST7920, UC1608};

#[test]
fn text_comes_from_arguments_standard_input_or_a_pipe() {
    let bench = Bench::with(AGM2004, "");
    bench.lcdctl("text line0 -5°C line3 last");
    bench.bus.lcdctl(&["text", "line1", "-"]).feed("\x1b[32mgreen\x1b[0m\0\r\n").succeeds();
    let mut pipe = bench.bus.lcdctl(&["pipe", "line2"]);
    pipe.feed("first\n");
    bench.shows(&["-5°C", "green", "first", "last"]);
    pipe.feed([&[b'x'; 9000][..], b"\nbad \xff byte"].concat()).succeeds();
    bench.shows(&["-5°C", "green", "bad ÿ byte", "last"]);
}

#[test]
fn glyphs_are_drawn_or_numbered() {
    let bench = Bench::with("hd44780-8x2", "");
    bench.lcdctl("glyph define @ #...# .#.#. ..#..");
    bench.lcdctl("glyph define $ 0x1f,0b10001,14");
    bench.bus.lcdctl(&["glyph", "define", "%", "-"]).feed("#.#\r\n###\r\n").succeeds();
    bench.lcdctl("text line0 @$%");

    let legend: Vec<String> =
        bench.shows(&["①②③"]).legend.iter().map(|line| line.chars().take(19).collect()).collect();
    assert_eq!(legend, ["① #...# .#.#. ..#..", "② ##### #...# .###.", "③ .#.#. .###. ....."]);
    bench.lcdctl("glyph remove $");
    bench.shows(&["①$②"]);

    assert!(
        bench
            .bus
            .lcdctl(&["glyph", "define", "@", "01010", "4"])
            .fails(1)
            .ends_with("write 0b01010, or drop the zero")
    );
}

#[test]
fn regions_pages_meters_and_messages() {
    let bench = Bench::with("hd44780-8x2", "");
    for words in [
        "page define disk --priority 1",
        "region define name 0 0 8 1 --page disk --align center",
        "region define use 0 1 8 1 --page *",
        "text name sda",
        "bar use 50%",
    ] {
        bench.lcdctl(words);
    }

    bench.shows(&["  sda", "████"]);
    assert_eq!(bench.lcdctl("page"), "disk\n");
    let uid = nix::unistd::getuid();
    assert!(bench.lcdctl("region list").lines().any(|line| {
        line.split_whitespace().eq(format!("use 0,1 8x1 40x8 0 * {uid} bar").split(' '))
    }));

    let id = bench.lcdctl("message Disk_full --ms 0");
    bench.shows(&["  Disk", "  full"]);
    bench.lcdctl(&format!("message --close {}", id.trim()));
    bench.lcdctl("graph use 0.25 0.5 1");
    bench.lcdctl("page remove disk");
    bench.shows(&["", "     ▂▄█"]);
}

#[test]
fn levels_reach_the_panel_and_status_reports_them() {
    let bench = Bench::with(UC1608, DIMMED);
    for words in ["text line0 on", "backlight 30", "contrast 100"] {
        bench.lcdctl(words);
    }

    bench.frame("main", |frame| {
        frame.title.ends_with("backlight 30, bias 2, gain 1, potentiometer 63")
    });
    assert_eq!(
        ["backlight", "contrast", "power"].map(|words| bench.lcdctl(words)).concat(),
        "30\n100\non\n"
    );

    let status: serde_json::Value = serde_json::from_str(&bench.lcdctl("status --json")).unwrap();
    assert_eq!(
        (&status["columns"], &status["height"], &status["statistics"]["repairs"]),
        (&30.into(), &128.into(), &0.into())
    );
    bench.lcdctl("power off");
    assert_eq!(bench.shows(&[]).title, "main: AGM240128W-601, backlight 0");
}

#[test]
fn repairs_are_counted_by_cause() {
    let mut bench = Bench::with(AGM2004, "");
    bench.lcdctl("text line0 steady_€");
    bench.daemon.feed("g").says("repaired the panel");
    bench.shows(&["steady €"]);

    let status = bench.lcdctl("status");
    assert!(status.contains("text-ram") && !status.contains("Repairs: 0"), "{status}");
    // Each cause is always listed, so it is the counts that tell.
    eventually(|| {
        let status = bench.lcdctl("status");
        let is_uncounted = status.contains("text-ram 0") || status.contains("glyph-ram 0");
        if is_uncounted { Err(status) } else { Ok(()) }
    });
}

#[test]
fn keys_are_printed_for_scripts() {
    let mut bench = Bench::with(AGM2004, KEYS);
    let keys = bench.bus.lcdctl(&["keys"]);
    eventually(|| {
        bench.daemon.feed("<");
        if keys.output().is_empty() { Err("lcdctl does not listen".into()) } else { Ok(()) }
    });
    bench.daemon.feed("1l1\x1b[C>\x1b[D");
    keys.says("enter press\nenter release\nenter press\nenter long\nenter release\ndial right\ndial right\ndial left\n");
}

#[test]
fn the_test_pattern_shows_geometry_and_rom() {
    for (rom, character) in [("A00", 'α'), ("A02", 'à'), ("ST7066U-0B", 'ß')] {
        let bench = Bench::with("hd44780-8x2", &format!("rom = '{rom}'"));
        assert!(bench.lcdctl("test-pattern").contains(&format!("{character}  rom = \"{rom}\"")));
        bench.shows(&[&format!("0{character}---+-|"), &format!("1{character}---+-|")]);
    }
    let bench = Bench::with(ST7920, "");
    bench.lcdctl("test-pattern");
    bench.frame("main", |frame| {
        frame.dots()[31] == "#".repeat(128) && frame.dots()[9].starts_with("#......#.")
    });
}

#[test]
fn the_system_page_fits_every_module_and_goes_with_its_command() {
    for module in FIVE_MODULES.into_iter().chain(["hd44780-8x2", "hd44780-16x1", "hd44780-40x2"]) {
        let bench = Bench::with(module, "");
        let mut system = bench.bus.lcdctl(&["system"]);
        let lines = |wanted: &str| {
            eventually(|| {
                let status = bench.lcdctl("status");
                if status.contains(wanted) {
                    Ok(())
                } else {
                    Err(format!("{status}{}", system.errors()))
                }
            });
        };

        lines("Page: system");
        eventually(|| {
            bench.lcdctl("page next");
            Some(bench.lcdctl("status"))
                .filter(|status| status.contains("│Load "))
                .ok_or(system.errors())
        });
        system.signal("TERM");
        bench.shows(&[]);
    }
}

#[test]
fn the_demo_runs_on_every_module_and_leaves_no_trace() {
    for module in FIVE_MODULES.into_iter().chain(["hd44780-8x2", "hd44780-16x1", "st7920-128x64"]) {
        let bench = Bench::with(module, "max-frames-per-second = 1000");
        bench.lcdctl("text line0 mine");
        let before = bench.frame("main", |frame| !frame.rows.concat().trim().is_empty());
        assert!(bench.lcdctl("demo --stop-ms 0").ends_with("Messages\n"));
        bench.frame("main", |frame| frame.rows == before.rows);
    }
}

#[test]
fn with_no_daemon_or_no_bus_it_says_what_to_do() {
    let bus = Bus::start();
    assert!(
        bus.lcdctl(&["clear"]).fails(1).contains(
            "lcdbusd is not running on this bus; start it with `systemctl start lcdbusd`"
        )
    );

    let nowhere = format!("{}-none", bus.address);
    assert!(
        bus.lcdctl(&["--address", &nowhere, "clear"])
            .fails(1)
            .contains("give the address that `lcdbusd --simulate` prints")
    );
}

#[test]
fn text_options_tags_and_page_commands() {
    let bench = Bench::with("hd44780-8x2", "");
    bench.lcdctl("text line0 a line1 -b --align right");
    bench.shows(&["       a", "      -b"]);
    bench.bus.lcdctl(&["text", "line0", "lost", "nowhere", "b", "--blink"]).fails(1);
    bench.lcdctl("clear line1");
    bench.shows(&["       a"]);

    let ids = ["1", "2"].map(|level| bench.lcdctl(&format!("message {level} --tag volume --ms 0")));
    bench.shows(&["   2"]);
    assert_eq!(ids[0], ids[1]);

    for words in [
        "message --close",
        "page define low --priority -1",
        "region define r 0 0 8 1 --page low --frame",
        "bar r 0",
        "page next",
    ] {
        bench.lcdctl(words);
    }

    bench.shows(&["________"]);
    let states: Vec<String> = bench
        .lcdctl("page list")
        .lines()
        .map(|line| line.split_whitespace().step_by(4).collect::<Vec<_>>().join(" "))
        .collect();

    assert_eq!(states, ["NAME STATE", "main waiting", "low showing"]);
    bench.lcdctl("page previous");
    bench.shows(&["       a"]);
    assert!(bench.bus.lcdctl(&["contrast"]).fails(1).contains("has no contrast"));
}

#[test]
fn a_bound_region_is_defined_again_when_a_restart_loses_it() {
    let mut bench = Bench::with(AGM2004, "");
    let _holder = bench.bus.lcdctl(&["region", "define", "held", "0", "0", "5", "1", "--bound"]);
    let is_listed = |bench: &Bench| {
        eventually(|| {
            bench.lcdctl("region list").contains("held").then_some(()).ok_or("no region".into())
        });
    };

    is_listed(&bench);
    bench.daemon.signal("TERM").exit_code();
    std::fs::remove_file(bench.bus.file("state.json")).unwrap();
    bench.daemon = Process::start(&mut bench.bus.daemon());
    bench.daemon.says("Paste");
    is_listed(&bench);
}

#[test]
fn the_flags_take_every_alignment_that_the_daemon_has() {
    let bench = Bench::with(AGM2004, "");
    bench.lcdctl("region define table 0 0 20 1 --align columns");
    bench.lcdctl("text table a\t\t\tb");
    bench.lcdctl("text line1 c\t\td --align columns");
    bench.shows(&["a  b", "c d"]);
}
