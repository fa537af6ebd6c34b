//! What is particular to the SH1107, the SSD1305 and the grey OLEDs.

use std::time::Duration;

use lcdbus_content::scene::Content;
use lcdbus_emulator::Model;
use lcdbus_frame::Bitmap;
use lcdbus_testkit::rig::{MS, Rig, SECOND, as_screenshot};
use lcdbus_testkit::wirings::{self, SSD1327, usual};

const SSD1322: &str = "ssd1322-256x64";
const CLOCKS_PER_I2C_BYTE: u64 = 9;

fn with_model(wiring: &str, adjust: impl FnOnce(&mut Model)) -> Rig {
    Rig::cold(wiring, Duration::ZERO, adjust, |_, _| {})
}

/// The bytes on I2C that `act` causes.
fn i2c_cost(rig: &mut Rig, act: impl FnOnce(&mut Rig)) -> u64 {
    let before = rig.board.tally().i2c_bytes;
    act(rig);
    rig.assert_flawless("");
    rig.board.tally().i2c_bytes - before
}

#[test]
fn an_idle_display_takes_under_a_twentieth_of_its_i2c_bus() {
    let mut wirings = Vec::from_iter(wirings::module_names().map(usual));
    wirings.retain(|wiring| wiring.contains("i2c ="));
    let at = |hertz: u64| usual(SSD1327).replace("0x3c", &format!("0x3c, hertz = {hertz}"));

    let speeds = wirings.into_iter().map(|wiring| (wiring, 100_000));
    for (wiring, hertz) in speeds.chain([50_000, 260_000, 400_000].map(|hertz| (at(hertz), hertz)))
    {
        let mut rig = Rig::new(&wiring);
        rig.show_text("screen", &"Grüße € ".repeat(30));

        let bytes = i2c_cost(&mut rig, |rig| rig.run_for(240 * SECOND));
        assert!(
            bytes > 0 && bytes * CLOCKS_PER_I2C_BYTE < 240 * hertz / 20,
            "{bytes} on\n{wiring}"
        );
    }
}

#[test]
fn only_a_slow_i2c_bus_lengthens_the_repair_time() {
    let on_spi = format!("module = '{SSD1327}'\nspi = {{ device = 'd', chip = 'c', dc = 0 }}");
    for (wiring, seconds) in [
        (usual(SSD1327), 24),
        (usual(SSD1327).replace("0x3c", "0x3c, hertz = 400_000"), 6),
        (usual(SSD1327) + "refresh-seconds = 5", 5),
        (on_spi, 5),
        (usual("sh1107-128x128"), 6),
        (usual("sh1107-128x64"), 5),
        (usual(wirings::SSD1306), 5),
        (usual(wirings::GROVE), 5),
    ] {
        assert_eq!(wirings::parse(&wiring).panel.refresh, Some(seconds * SECOND), "{wiring}");
    }
}

#[test]
fn a_small_change_does_not_wait_for_the_refresh_of_an_ssd1327() {
    let mut rig = Rig::new(&usual(SSD1327));
    rig.show_text("line0", "12:30:00");
    while rig.counters.refreshes.get() == 0 {
        rig.step(rig.now() + SECOND);
    }

    for second in 1..10 {
        rig.run_for(20 * MS);
        assert_eq!(rig.driver.due(), Some(Duration::ZERO), "the refresh is still under way");

        let began = rig.now();
        rig.show_text("line0", &format!("12:30:0{second}"));
        rig.assert_flawless("");
        assert!(rig.now() - began < 20 * MS, "{:?}", rig.now() - began);
    }
}

#[test]
fn an_ssd1327_gets_only_what_has_changed() {
    let mut rig = Rig::new(&(usual(SSD1327) + "font = 'sans-16'"));
    rig.show_text("line3", "12:30:00");
    let digit = i2c_cost(&mut rig, |rig| rig.show_text("line3", "12:30:01"));
    assert!((1..=120).contains(&digit), "{digit}");

    let all_lit = Content::Image(Bitmap::from_fn(128, 128, |_, _| true));
    rig.stage.set("screen", Ok(Some(all_lit))).unwrap();
    let frame = i2c_cost(&mut rig, Rig::show);
    assert!((8192..=8192 * 106 / 100).contains(&frame), "{frame}");
}

#[test]
fn each_mirror_turns_the_picture_over_on_its_own_axis() {
    for module in ["sh1107-128x128", "sh1107-128x64", SSD1322, SSD1327] {
        for mirrors in ["x", "y", "xy"] {
            let mut rig = Rig::new(&format!("{}mirrors = '{mirrors}'", usual(module)));
            rig.show_text("line0", "Fig. 7");

            let (width, height) = (rig.expected.width(), rig.expected.height());
            let mirrored = Bitmap::from_fn(width, height, |x, y| {
                let x = if mirrors.contains('x') { width - 1 - x } else { x };
                let y = if mirrors.contains('y') { height - 1 - y } else { y };
                rig.expected.get(x, y)
            });
            assert_eq!(as_screenshot(&rig.board.glass()), mirrored, "{module} {mirrors}");
        }
    }
}

#[test]
fn first_column_and_offset_move_the_picture() {
    for (module, setting, moved_to) in [
        (SSD1322, "first-column = 29", (14, 10)),
        ("ssd1305-128x64", "first-column = 4", (14, 10)),
        ("sh1107-128x128", "offset = 4", (6, 10)),
        ("sh1107-128x64", "offset = 100", (10, 14)),
    ] {
        let mut rig = Rig::new(&(usual(module) + setting));
        let before = rig.board.glass().dots;
        rig.stage.define("dot", [10, 10, 1, 1], "unit=dots").unwrap();
        rig.stage.set("dot", Content::bar(1.0)).unwrap();
        rig.show();

        let (x, y) = moved_to;
        assert!(rig.board.glass().dots.get(x, y) && !before.get(x, y), "{module}");
    }
}

#[test]
fn an_ssd1327_whose_spare_pin_starts_its_converter_lights_up() {
    let mut rig = with_model(&usual(SSD1327), |model| model.converter_on_spare_pin = true);
    rig.show_text("line0", "lit");
    rig.assert_flawless("");
}
