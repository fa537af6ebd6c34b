//! Font files, as the daemon meets them.

use lcdbus_tests::{Bench, Bus, display};

use crate::UC1608;

fn first_line(bench: &Bench) -> String {
    let lines = bench.bus.busctl("get-property", &["Lines"]).succeeds();
    lines.split('"').nth(1).unwrap().trim_end().to_owned()
}

#[test]
fn with_no_font_the_log_says_once_how_to_get_one() {
    let mut bench = Bench::with(UC1608, "font-files = ['missing.hex', '/dev/zero', 'lcdbus.toml']");
    for (text, shown) in [("東京", "DongJing"), ("שלום", "slvm")] {
        bench.lcdctl(&format!("text line0 {text}"));
        assert_eq!(first_line(&bench), shown);
    }

    bench.daemon.signal("TERM").exit_code();
    let log = bench.daemon.errors();
    assert_eq!(
        [log.matches("apt install unifont").count(), log.matches("cannot use the font").count()],
        [1, 3],
        "{log}"
    );
}

#[test]
fn files_are_tried_in_order_whatever_editor_saved_them() {
    let bus = Bus::start();
    let line = |code, row: &str| format!("{code}:{}", row.repeat(16));
    let first =
        ["\u{feff}".to_owned() + &line("05D1", "f0"), "# note".repeat(50), line("05D0", "0F")];
    std::fs::write(bus.file("first.hex"), first.join("\r\n")).unwrap();
    std::fs::write(bus.file("second.hex"), [line("05D0", "FF"), line("01F3B8", "8001")].join("\n"))
        .unwrap();

    let bench =
        Bench::on(bus, &display("main", UC1608, "font-files = ['first.hex', 'second.hex']"));
    bench.lcdctl("text line0 אב line1 🎸");
    bench.frame("main", |frame| {
        frame.dots()[0].starts_with("####........####.")
            && frame.dots()[16].starts_with("#..............#.")
    });
}

#[test]
#[ignore = "needs unifont"]
fn unifont_is_the_default_and_stays_in_its_file() {
    let anonymous_memory = |settings| {
        let bench = Bench::with(UC1608, settings);
        let han: Vec<char> = ('\u{4e00}'..='\u{9fff}').collect();
        for screenful in han.chunks(120).step_by(4) {
            bench.lcdctl(&format!("text screen {}", String::from_iter(screenful)));
        }
        bench.lcdctl("text screen 東京");
        bench.lcdctl("flush");
        (bench.daemon.memory("RssAnon"), first_line(&bench) == "DongJing")
    };

    let ((with, with_spells), (without, without_spells)) =
        (anonymous_memory(""), anonymous_memory("font-files = []"));
    assert!(!with_spells && without_spells);
    assert!(with < without + 512, "{with} KiB against {without}");
}
