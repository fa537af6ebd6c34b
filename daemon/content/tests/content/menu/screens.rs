use lcdbus_content::base::Time;
use lcdbus_content::font::Font;
use lcdbus_testkit::stage::options;
use lcdbus_testkit::wirings::{AGM2004, SSD1306, ST7920, UC1608};

use super::{DIAL, Panel, SMALL};

const ITEMS: &str = "target number label=Target min=30 max=80 step=0.5 value=60 suffix=°C
    mode choice label=Mode choices=Eco|Comfort|Away|Boost
    beep toggle label=Beep~on~every~key~press
    net menu label=Network
    net/name text label=Name value=boiler
    net/ip ip label=Address value=192.168.1.100
    restart action label=Restart confirm=true
    version info label=Version value=v1.2";

#[test]
fn a_list_shows_its_selection_its_values_and_that_there_is_more() {
    let mut panel = Panel::of(AGM2004, ITEMS);
    panel.keys("enter").shows(&[
        "▶Target      60.0°C ",
        " Mode           Eco ",
        " Beep on every… Off ",
        " Network          →▼",
    ]);

    panel.keys(">>>").shows(&[
        " Beep on every… Off▲",
        "▶Network          → ",
        " Restart            ",
        " Version       v1.2▼",
    ]);

    panel.keys("enter >>").shows(&[
        " Name         boiler",
        " Addr… 192.168.1.100",
        "▶← Back             ",
        "                    ",
    ]);
    assert_eq!(panel.selection(), "net/..");

    panel.keys("enter >>>>>>").shows(&[
        " Network          →▲",
        " Restart            ",
        " Version       v1.2 ",
        "▶← Exit             ",
    ]);
}

#[test]
fn each_editor_fits_one_row_and_two() {
    let screens = [
        ("target", ">", "Target  [60.5°C]", ["Target          ", "◀    60.5°C    ▶"]),
        ("mode", ">", "Mode   [Comfort]", ["Mode            ", "▶Comfort       ↕"]),
        ("restart", "", "Restart?    [No]", ["    Restart?    ", "  ▶No     Yes   "]),
        ("net/name", "", "Name boiler✓    ", ["Name        Done", "boiler✓         "]),
        ("net/name", "<", "Name boiler←    ", ["Name      Delete", "boiler←         "]),
        ("net/name", ">", "Name boiler[a-i]", ["Name            ", "boiler[a-i]     "]),
        ("net/name", "> enter >", "Name boilerb    ", [" i ↑ a[b]c d e  ", "boilerb         "]),
        ("net/ip", "enter <", "182.168.001.100 ", ["Address         ", "182.168.001.100 "]),
    ];

    for (path, keys, one, two) in screens {
        for (module, rows) in [("hd44780-16x1", &[one][..]), (SMALL, &two)] {
            let mut panel = Panel::of(module, ITEMS);
            panel.open(path).unwrap();
            panel.keys(keys).shows(rows);
        }
    }
}

#[test]
fn four_rows_add_a_bar_and_the_wheel_of_letters() {
    let mut panel = Panel::of(AGM2004, ITEMS);
    panel.add("target - value=80").keys("enter enter").shows(&[
        "Target              ",
        "◀      80.0°C       ",
        "                    ",
        "████████████████████",
    ]);
    panel.open("net/name").unwrap();

    panel.keys(">>").shows(&[
        "Name                ",
        "boiler[j-r]         ",
        "                    ",
        " ✓ a-i[j-r]s-z A-I  ",
    ]);
}

#[test]
fn a_long_label_scrolls_only_while_it_is_selected() {
    let mut panel = Panel::of(SMALL, ITEMS);
    assert_eq!(panel.keys("enter >").picture().next_change, None);
    panel.keys(">").at(3000).shows(&["▶Beep on e… Off▲", " Network      →▼"]);
    panel.at(4800).shows(&["▶ep on ever Off▲", " Network      →▼"]);
    panel.keys("<").shows(&["▶Mode       Eco▲", " Beep on e… Off▼"]);
}

#[test]
fn a_long_value_comes_into_view_and_so_does_the_cursor() {
    let mut panel = Panel::of("hd44780-16x1", "ip info label=IP value=192.168.100.200");
    panel.keys("enter");
    assert!((2..30).any(|step| panel.at(step * 300).lines()[0].contains("168.100.200")));
    panel.add("six ip v6=true value=2001:db8::7").open("six").unwrap();
    panel.shows(&["2001:0db8:0000:0"]).keys(&"enter ".repeat(31)).shows(&["0:0000:0000:0007"]);
}

#[test]
fn on_dots_the_selection_is_a_bar_with_room_round_its_text() {
    for font in ["6x8", "6x10", "6x12", "8x16", "sans-12", "sans-16-bold"] {
        let mut panel = Panel::with(SSD1306, &format!("{DIAL}font = '{font}'"));
        let picture = panel.add("Hungry action").keys("enter").picture();
        let dots = picture.screenshot();
        let is_solid = |y| (1..100).all(|x| dots.get(x, y));
        let bar: Vec<usize> = (0..64).filter(|&y| dots.get(1, y) && dots.get(1, y + 1)).collect();

        assert!(is_solid(bar[0]) && is_solid(bar[bar.len() - 1] + 1), "{font}: {dots:?}");
        assert!(picture.lines.concat().contains("Hungry") && !picture.lines.concat().contains('▶'));
    }
}

#[test]
fn each_editor_shows_on_dots_in_any_font_and_any_way_up() {
    let items = "n number value=60 max=99\nt text value=boiler\ni ip v6=true\nq action confirm=true\nc choice choices=a|b|c";
    for module in ["ssd1306-96x16", "ssd1306-72x40", "ssd1306-128x32", SSD1306, ST7920, UC1608] {
        for rotation in [0, 90] {
            let geometry =
                Panel::with(module, &format!("{DIAL}rotate = {rotation}")).scene.geometry;
            for font in
                Font::all().into_iter().filter(|font| font.fits(geometry.width, geometry.height))
            {
                let mut panel = Panel::with(
                    module,
                    &format!("{DIAL}rotate = {rotation}\nfont = '{}'", font.name()),
                );
                panel.add(items);
                for path in ["", "n", "t", "i", "q", "c"] {
                    panel.open(path).unwrap();
                    let has_ink =
                        panel.picture().screenshot().bytes().iter().any(|&dots| dots != 0);
                    assert!(
                        has_ink || geometry.columns() < 4,
                        "{module} {rotation} {} {path}",
                        font.name()
                    );
                }
            }
        }
    }
}

#[test]
fn the_pages_come_back_untouched_with_the_rest_of_their_turn() {
    let mut panel = Panel::of(SMALL, ITEMS);
    let caller = panel.caller.clone();
    panel.scene.define_page(&caller, "second", &options("")).unwrap();
    panel.text("line0", "first").put("other", [0, 0, 16, 1], "page=second", "second");
    let before = panel.picture().frame;
    panel.at(3850).picture();
    assert_ne!(panel.keys("enter").picture().frame, before);
    panel.at(29_850);
    assert_eq!(panel.keys("enter!").picture().frame, before);
    assert_eq!([30_999, 31_000].map(|time| panel.at(time).first_line()), ["first", "second"]);
}

#[test]
fn it_closes_and_cancels_after_the_configured_time_with_no_key() {
    let mut panel = Panel::with(SMALL, &format!("{DIAL}menu.timeout-seconds = 10"));
    panel.add(ITEMS).keys("enter enter >").events();
    let now = panel.now;
    let end = panel.now + Time::from_secs(10);
    assert_eq!(panel.scene.advance(now), Some(end));
    assert_eq!(panel.scene.advance(end), None);
    assert_eq!(panel.events(), ["target cancel 60.0"]);
    assert_eq!(panel.selection(), "");
}

#[test]
fn its_own_words_can_be_translated() {
    let words = "menu.words = { exit = 'Zurück', off = 'Aus' }";
    let mut panel = Panel::with(SMALL, &format!("{DIAL}{words}"));
    panel.add("Ton toggle").keys("enter").shows(&["▶Ton         Aus", " ← Zurück       "]);
}

#[test]
fn a_cut_value_is_marked_and_enter_gives_it_the_whole_display() {
    let mut panel = Panel::of(SMALL, "ip info label=IP value=192.168.178.123\nmore action");
    panel.keys("enter").shows(&["▶IP 192.168.17… ", " more          ▼"]);
    panel.keys("enter").shows(&["IP              ", "192.168.178.123 "]);

    panel.add("ip - value=2001:db8:1111:2222:3333:4444:5555:6666");
    panel.shows(&["2001:db8:1111:2 ", "222:3333:4444:5…"]);
    panel.at(3300).shows(&["555:6666        ", "                "]);
    assert_eq!((panel.keys("enter").selection().as_str(), panel.events()), ("ip", vec![]));
    assert!(panel.first_line().starts_with("▶IP"));
}

#[test]
fn the_label_of_the_selected_row_stands_while_its_value_scrolls() {
    let mut panel = Panel::of(SMALL, "net info value=a~name~that~is~far~too~long");
    panel.keys("enter");

    let rows = [1000, 3000, 5000].map(|time| panel.at(time).first_line());
    assert!(rows.iter().all(|row| row.starts_with("▶net ")), "{rows:?}");
    assert_ne!(rows[0], rows[2]);
}
