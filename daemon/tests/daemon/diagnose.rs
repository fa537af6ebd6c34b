//! `--diagnose` on an emulator that is wired otherwise than the configuration says.

use std::sync::Arc;
use std::time::Duration;

use lcdbus_driver::devices::Hardware;
use lcdbus_emulator::{Model, Violation, VirtualTime};
use lcdbus_testkit::rig::as_screenshot;
use lcdbus_testkit::wirings::{self, SSD1306, UC1608, usual};
use lcdbusd::Emulated;
use lcdbusd::diagnose::{Attempt, try_display};

const ON_GPIO: &str =
    "module = 'AGM2004A-802'\ngpio = { chip = 'c', rs = 0, rw = 1, e = 2, data = [4, 5, 6, 7] }";

fn board(fitted: &str, adjust: impl FnOnce(&mut Model)) -> Arc<Emulated> {
    let config = wirings::parse(fitted);
    let mut model = Emulated::model(&config).unwrap();
    adjust(&mut model);
    Arc::new(Emulated::new(&config.panel, model, Arc::new(VirtualTime::default()), Duration::ZERO))
}

/// The lines of the first attempt whose number can be read.
fn fix(configured: &str, board: &Arc<Emulated>) -> Option<String> {
    let attempts = Attempt::as_configured(&wirings::parse(configured)).and_variations();
    (1..).zip(attempts).find_map(|(number, attempt)| {
        let picture = attempt.picture(number).unwrap();
        attempt.show(&picture, board.clone()).unwrap();
        let is_readable =
            as_screenshot(&board.board.glass()) == picture.screenshot() && board.light() != Some(0);
        let lines: Vec<&str> = attempt.lines.iter().map(|(_, line)| line.as_str()).collect();
        is_readable.then(|| lines.join("\n"))
    })
}

fn backpack(settings: &str) -> String {
    format!("module = 'hd44780-16x2'\ni2c = {{ device = 'd', {settings} }}")
}

#[test]
fn each_backpack_pinout_is_found_from_any_other() {
    let pinouts = ["common", "lcm1602", "mjkdz", "lcdxio", "adafruit", "adafruit-plate"];
    let with = |pinout| backpack(&format!("address = 0x20, pinout = '{pinout}'"));
    for (configured, fitted) in
        pinouts.into_iter().flat_map(|one| pinouts.map(|other| (one, other)))
    {
        let expected =
            if configured == fitted { String::new() } else { format!("pinout = {fitted:?}") };
        assert_eq!(
            fix(&with(configured), &board(&with(fitted), |_| {})),
            Some(expected),
            "{configured}"
        );
    }
}

#[test]
fn each_mistake_on_gpio_is_found_without_reading_a_5_volt_module() {
    let (reversed, slow) =
        (ON_GPIO.replace("4, 5, 6, 7", "7, 6, 5, 4"), "strobe-ns = 10000\nwait-percent = 400");
    for (fitted, settling, oscillator_percent, expected) in [
        (ON_GPIO, 0, 100, ""),
        (&reversed, 0, 100, "data = [7, 6, 5, 4]"),
        (
            &ON_GPIO.replace("rs = 0, rw = 1, e = 2", "rs = 2, rw = 1, e = 0"),
            0,
            100,
            "rs = 2\ne = 0",
        ),
        (ON_GPIO, 8000, 100, slow),
        (ON_GPIO, 0, 15, slow),
        (&reversed, 0, 15, &format!("data = [7, 6, 5, 4]\n{slow}")),
    ] {
        let board = board(fitted, |model| {
            model.wires.settling = settling;
            model.oscillator_percent = oscillator_percent;
        });
        assert_eq!(fix(ON_GPIO, &board).as_deref(), Some(expected));
        assert_eq!(board.board.tally().status_reads + board.board.tally().data_reads, 0);
    }
}

#[test]
fn the_wrong_oled_is_found() {
    let ws0010 = board(&ON_GPIO.replace("AGM2004A-802", "ws0010-20x4"), |_| {});
    assert_eq!(fix(ON_GPIO, &ws0010).unwrap(), "module = \"ws0010-20x4\"");
    let sh1106 = board(&usual("sh1106-128x64"), |_| {});
    assert_eq!(fix(&usual(SSD1306), &sh1106).unwrap(), "module = \"sh1106-128x64\"");
    let miswired = usual(SSD1306) + "com-pins = 'sequential'";
    assert_eq!(
        fix(&miswired, &board(&usual(SSD1306), |_| {})).unwrap(),
        "com-pins = \"interleaved\""
    );
}

#[test]
fn no_attempt_changes_an_lcd_voltage() {
    for module in [UC1608, "st7567-gfxhat"] {
        let (board, config) = (board(&usual(module), |_| {}), wirings::parse(&usual(module)));
        let mut voltages = Vec::new();
        for attempt in Attempt::as_configured(&config).and_variations() {
            attempt.show(&attempt.picture(1).unwrap(), board.clone()).unwrap();
            voltages.push(board.board.glass().voltage.unwrap());
        }
        assert!(voltages.len() > 1 && voltages.iter().all(|voltage| *voltage == voltages[0]));
        assert_eq!(board.board.take_violations(), [Violation::Overvoltage; 0]);
    }
}

#[test]
fn an_address_that_answers_is_named_and_not_written_to() {
    let board = board(&backpack("address = 0x3f"), |_| {});
    let (hardware, mut said): (Arc<dyn Hardware>, _) = (board.clone(), Vec::new());
    let has_tried = try_display(&wirings::parse(&backpack("address = 0x27")), &hardware, &mut said);
    let said = String::from_utf8(said).unwrap();
    assert!(
        !has_tried.unwrap() && said.contains("Address 0x27 does not answer, but 0x3f does"),
        "{said}"
    );
    assert_eq!(board.board.tally().instructions, 0);
}
