//! `page preview` draws what the display shows.

use image::RgbImage;
use lcdbus_tests::{Bench, Bus, Process, eventually, program};

use crate::pages::{without_daemon, write};

/// Nothing in it scrolls or changes, on any module that it is tried on.
const FILE: &str = r#"
    [page.home]
    dwell-ms = 600000
    rows = [["Grüße", "21.5°C"], ["L", { bar = "40" }, "40%"], { text = "12:34", font = "big", align = "center" }]

    [page.code]
    when = "false"
    rows = [[{ qr = "lcdbus" }, { text = "Scan", invert = true }]]"#;

fn picture(bench: &Bench, file: &str) -> RgbImage {
    image::load_from_memory(&std::fs::read(bench.bus.file(file)).unwrap()).unwrap().into_rgb8()
}

fn is_part_of(sheet: &RgbImage, part: &RgbImage) -> bool {
    let rows = |picture: &RgbImage| {
        picture.chunks(3 * picture.width() as usize).map(<[u8]>::to_vec).collect::<Vec<_>>()
    };
    let (sheet_rows, part_rows) = (rows(sheet), rows(part));
    let is_at = |rows: &[Vec<u8>], left: usize| {
        rows.iter().zip(&part_rows).all(|(row, part)| row[3 * left..].starts_with(part))
    };
    sheet_rows
        .windows(part_rows.len())
        .any(|rows| (0..sheet.width() as usize).any(|left| is_at(rows, left)))
}

#[test]
fn each_page_is_what_the_display_shows_dot_for_dot() {
    let first_five = [
        "AGM2004A-802",
        "C204ALBFWSW6WT33XAA",
        "AMG12832AR-B-Y6WFDY",
        "AGG240064A04-DIW-R",
        "AGM240128W-601",
    ];
    for module in first_five.into_iter().chain(["ssd1306-128x64"]) {
        let bus = Bus::start();
        let config =
            Process::start(bus.command(program("lcdbusd")).args(["--example", module])).succeeds();
        let bench = Bench::on(bus, &config);
        write(&bench, "pages.toml", FILE);
        let output = bench.lcdctl(&format!("page preview pages.toml --module {module}"));
        let pages: Vec<&str> =
            output.lines().filter_map(|line| line.strip_prefix(&format!("{module}: "))).collect();
        assert_eq!(pages.last(), Some(&"code"));
        bench.lcdctl(&format!("page preview pages.toml --module {module} --output sheet.png"));
        let sheet = picture(&bench, "sheet.png");

        write(&bench, "pages.toml", FILE.replace("when = \"false\"", "dwell-ms = 600000"));
        let _pages = bench.bus.lcdctl(&["page", "run", "pages.toml"]);
        for page in pages {
            eventually(|| {
                let _ = bench.bus.lcdctl(&["page", "show", page]).exit_code();
                let is_on_view = bench.lcdctl("page").trim() == page;
                bench.lcdctl("screenshot shot.png --scale 4");
                let is_same = is_on_view && is_part_of(&sheet, &picture(&bench, "shot.png"));
                if is_same { Ok(()) } else { Err(format!("{page} differs on {module}")) }
            });
        }
    }
}

#[test]
fn a_sheet_has_every_module_and_is_drawn_again_at_each_save() {
    let bench = Bench::with(crate::AGM2004, "");
    let height = || {
        let png = std::fs::read(bench.bus.file("sheet.png")).unwrap_or_default();
        png.get(20..24).map_or(0, |height| u32::from_be_bytes(height.try_into().unwrap()))
    };
    write(&bench, "pages.toml", "page.home.rows = ['a']");
    let (file, sheet) = (bench.bus.file("pages.toml"), bench.bus.file("sheet.png"));
    let arguments = [
        "page",
        "preview",
        file.to_str().unwrap(),
        "--output",
        sheet.to_str().unwrap(),
        "--module",
        "hd44780-16x2",
    ];
    without_daemon(&arguments);
    let of_one = height();

    let mut watcher =
        bench.bus.lcdctl(&[&arguments[..], &["--module", "ssd1306-128x64", "--watch"]].concat());
    watcher.says("drew");
    let of_two = height();
    assert!(of_two > of_one + 64 && of_one > 16, "{of_one} {of_two}");

    write(&bench, "pages.toml", "page.home.rows = ['{{ cpuu }}']");
    watcher.says("the nearest is \"cpu\"");
    write(&bench, "pages.toml", format!("page.home.rows = [{}]", ["'a'"; 40].join(",")));
    eventually(|| if height() > of_two { Ok(()) } else { Err(watcher.errors()) });
    watcher.signal("TERM").succeeds();
}

#[test]
fn each_icon_that_is_listed_may_stand_in_a_file() {
    let bus = Bus::start();
    let names = without_daemon(&["icons"]);
    assert!(names.lines().count() >= 300);
    assert!(
        without_daemon(&["icons", "mdi:Wifi-Strength"])
            .lines()
            .any(|name| name == "wifi-strength-2")
    );

    let rows: Vec<String> =
        names.lines().step_by(9).map(|name| format!("{{ icon = '{name}' }}")).collect();
    std::fs::write(bus.file("pages.toml"), format!("page.a.rows = [{}]", rows.join(", "))).unwrap();
    without_daemon(&["page", "run", "--check", bus.file("pages.toml").to_str().unwrap()]);
}
