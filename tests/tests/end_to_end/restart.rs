//! Nothing is lost on a restart or a reload.

use lcdbus::{Area, KeyEvent, RegionOptions};
use lcdbus_tests::{Bench, Bus, display, eventually, repository};

use crate::{AGM2004, DIMMED, KEYS, connect};

fn saved(bench: &Bench, text: &str) {
    eventually(|| {
        std::fs::read_to_string(bench.bus.file("state.json"))
            .ok()
            .filter(|state| state.contains(text))
            .map(drop)
            .ok_or(format!("{text} is not saved"))
    });
}

#[test]
fn content_and_levels_survive_a_stop_and_a_kill() {
    for signal in ["TERM", "KILL"] {
        let mut bench = Bench::with(AGM2004, &format!("{DIMMED}hello = 'Hello'"));
        for words in [
            "region define r 10 1 10 1 --align right",
            "glyph define @ 1 2 3",
            "backlight 35",
            "bar line3 0.5",
            "text r mine@ line0 shared",
        ] {
            bench.lcdctl(words);
        }

        if signal == "KILL" {
            saved(&bench, "shared");
        }

        bench.restart(signal);
        assert_eq!(
            bench.shows(&["shared", "               mine①", "", "██████████"]).title,
            "main: AGM2004A-802, backlight 35"
        );
    }
}

#[tokio::test]
async fn bound_regions_return_only_with_their_connection_and_clients_carry_on() {
    let mut bench = Bench::with("hd44780-16x2", KEYS);
    let staying = connect(&bench.bus).await;
    let leaving = connect(&bench.bus).await;

    for (lcd, name, column) in [(&staying, "stays", 0), (&leaving, "goes", 8)] {
        lcd.define_region(name, Area::new(column, 0, 8, 1), &RegionOptions::new().bound(true))
            .await
            .unwrap();
        lcd.set_text(name, name).await.unwrap();
    }

    let mut keys = staying.keys().await.unwrap();
    let mut pipe = bench.bus.lcdctl(&["pipe", "line1"]);
    let watch = bench.bus.lcdctl(&["watch"]);
    pipe.feed("before\n");
    watch.says("│before");
    saved(&bench, "before");
    bench.daemon.signal("KILL").exit_code();
    leaving.proxy().inner().connection().clone().close().await.unwrap();
    pipe.feed("meanwhile\n");

    let restart = async {
        tokio::task::yield_now().await;
        bench.daemon = lcdbus_tests::Process::start(&mut bench.bus.daemon());
    };
    tokio::join!(staying.flush(), restart).0.unwrap();
    bench.shows(&["stays", "meanwhile"]);
    watch.says("│meanwhile");
    staying.flush().await.unwrap();
    bench.daemon.feed("<");
    assert_eq!(keys.next().await.unwrap().event, KeyEvent::Left);
    staying.proxy().inner().connection().clone().close().await.unwrap();
    bench.shows(&["", "meanwhile"]);
}

#[test]
fn a_damaged_or_newer_state_file_is_set_aside() {
    for state in ["{\"version\":1,\"bus\":\"\",\"displ", "{\"version\":99}", ""] {
        let bus = Bus::start();
        std::fs::write(bus.file("state.json"), state).unwrap();
        let bench = Bench::on(bus, &display("main", AGM2004, ""));
        bench.daemon.says("it is set aside as");
        assert_eq!(std::fs::read_to_string(bench.bus.file("state.json.damaged")).unwrap(), state);
    }
}

/// These files stand for what users have stored. They never change; a new format gets new ones.
#[test]
fn the_first_formats_still_open_whole() {
    let bus = Bus::start();
    let fixtures = repository().join("tests/fixtures");
    std::fs::copy(fixtures.join("state-1.json"), bus.file("state.json")).unwrap();

    let mut bench =
        Bench::on(bus, &std::fs::read_to_string(fixtures.join("config-1.toml")).unwrap());
    assert_eq!(bench.shows(&["", "     Door open"]).title, "main: AGM2004A-802, backlight 35");
    bench.daemon.feed("1");

    let frame =
        bench.shows(&["Grüße ①        12:30", "          alive", "█████", "                 ▂▄█"]);
    assert_eq!(frame.legend, ["① ..#.. .###. ##### ..... ..... ..... ..... ....."]);

    let kiosk = bench.frame("kiosk", |frame| {
        frame.dots()[..2].iter().map(|row| &row[..9]).eq(["####....#", "....####."])
    });
    assert!(kiosk.title.ends_with("potentiometer 38"));
    assert!(bench.lcdctl("region list").contains("details"));
    assert!(!bench.daemon.errors().contains("WARN"), "{}", bench.daemon.errors());
}

#[test]
fn the_second_state_format_opens_whole() {
    let bus = Bus::start();
    let state = std::fs::read_to_string(repository().join("tests/fixtures/state-2.json")).unwrap();
    // Its message is root's, and only that user can replace it.
    let writer = format!("\"writer\": {},", nix::unistd::getuid());
    let state = state.replace("\"writer\": 0,\n          \"text\"", &(writer + "\"text\""));

    std::fs::write(bus.file("state.json"), state).unwrap();
    let bench = Bench::on(bus, &display("main", "hd44780-8x2", ""));
    bench.shows(&[" Vol 40"]);
    assert_eq!(bench.lcdctl("message Vol_50 --tag volume --ms 1"), "1\n");
    bench.shows(&["     ab█", "████____"]);
    assert!(!bench.daemon.errors().contains("WARN"), "{}", bench.daemon.errors());
}

#[test]
fn a_reload_keeps_content_and_a_bad_file_changes_nothing() {
    let mut bench = Bench::with(AGM2004, "");
    bench.lcdctl("text line0 kept line3 low");
    let mut reload = |config: String, log: &str| {
        bench.bus.configure(config);
        bench.daemon.signal("HUP").says(log);
    };
    reload(
        "[display.main]\nmodul = 1".to_owned(),
        "the configuration in force stays: lcdbus.toml:2: display.main.modul: unknown key",
    );
    let clock =
        "region.clock = { column = 11, row = 0, columns = 5, rows = 1, layer = 1, text = '--:--' }";
    reload(
        display("main", AGM2004, clock) + &display("second", "hd44780-8x2", "hello = 'new'"),
        "reloaded the configuration",
    );
    bench.shows(&["kept       --:--", "", "", "low"]);
    bench.frame("second", |frame| frame.rows[0] == "  new   ");

    bench.bus.configure(display("main", "hd44780-16x2", clock));
    bench.daemon.signal("HUP").says("dropped the saved content of \"line3\"");
    bench.frame("main", |frame| frame.rows == ["kept       --:--", "                "]);
    assert_eq!(bench.bus.busctl("get-property", &["Columns"]).succeeds(), "u 16\n");
    assert!(
        bench
            .bus
            .lcdctl(&["--display", "second", "clear"])
            .fails(1)
            .ends_with("choose one of main")
    );
}
