//! `--diagnose` on an emulator that is wired otherwise than the configuration says.

use std::io::BufRead;
use std::sync::Arc;
use std::time::Duration;

use lcdbus_driver::devices::Hardware;
use lcdbus_emulator::{Fault, Model, Violation, VirtualTime, pin};
use lcdbus_testkit::rig::as_screenshot;
use lcdbus_testkit::wirings::{self, GROVE, SSD1306, SSD1327, UC1608, usual};
use lcdbusd::Emulated;
use lcdbusd::diagnose::{Attempt, Console, Verdict, try_display};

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
        attempt.show(number, board.clone()).unwrap().hold();
        let is_readable =
            as_screenshot(&board.board.glass()) == picture.screenshot() && board.light() != Some(0);
        let lines: Vec<&str> = attempt.lines.iter().map(|(_, line)| line.as_str()).collect();
        is_readable.then(|| lines.join("\n"))
    })
}

/// All that is printed, with the verdict. `keys` is what a user at a terminal types.
fn run(configured: &str, board: &Arc<Emulated>, keys: Option<&str>) -> (String, Verdict) {
    let hardware: Arc<dyn Hardware> = board.clone();
    let mut said = Vec::new();
    let mut keys = keys.map(str::as_bytes);
    let keyboard = keys.as_mut().map(|keys| keys as &mut dyn BufRead);

    let mut console = Console { out: &mut said, keyboard };
    let verdict = try_display(&wirings::parse(configured), &hardware, &mut console).unwrap();
    (String::from_utf8(said).unwrap(), verdict)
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
    let reversed = ON_GPIO.replace("4, 5, 6, 7", "7, 6, 5, 4");
    let slow = "strobe-ns = 10000\nwait-percent = 400";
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
        let board = board(&usual(module), |_| {});
        let config = wirings::parse(&usual(module));
        let mut voltages = Vec::new();
        for attempt in Attempt::as_configured(&config).and_variations() {
            attempt.show(1, board.clone()).unwrap().hold();
            voltages.push(board.board.glass().voltage.unwrap());
        }
        assert!(voltages.len() > 1 && voltages.iter().all(|voltage| *voltage == voltages[0]));
        assert_eq!(board.board.take_violations(), [Violation::Overvoltage; 0]);
    }
}

#[test]
fn an_oled_of_another_height_or_controller_is_named_before_other_settings() {
    for (configured, fitted) in [
        ("ssd1306-128x32", SSD1306),
        ("ssd1306-128x32", "sh1106-128x64"),
        (SSD1306, "ssd1306-128x32"),
        ("ssd1309-128x64", "sh1106-128x64"),
        ("ssd1309-128x64", SSD1306),
        ("sh1107-128x128", SSD1327),
        (SSD1327, "sh1107-128x128"),
        ("sh1107-128x64", "sh1106-128x64"),
        ("ssd1305-128x64", "ssd1305-128x32"),
    ] {
        let found = fix(&usual(configured), &board(&usual(fitted), |_| {}));
        assert_eq!(found, Some(format!("module = {fitted:?}")), "{configured}");

        let (said, _) = run(&usual(configured), &board(&usual(fitted), |_| {}), None);
        let first_setting = said.find("com-pins =").or(said.find("offset ="));
        assert!(first_setting.is_none_or(|at| said.rfind("module =") < Some(at)), "{said}");
    }
}

#[test]
fn it_ends_on_the_configuration_as_it_is_written() {
    for configured in [ON_GPIO, &backpack("address = 0x27")] {
        let board = board(configured, |_| {});
        let (said, verdict) = run(configured, &board, None);
        assert_eq!(verdict, Verdict::NoFaultFound, "{said}");
        assert_eq!(board.board.glass().text(|_| '#')[0].trim(), "No. 1");
        assert_ne!(board.light(), Some(0));
    }
}

#[test]
fn only_a_user_at_a_terminal_is_asked_to_set_a_potentiometer_first() {
    for (configured, keys, is_asked) in
        [(ON_GPIO, Some("\n"), true), (ON_GPIO, None, false), (&usual(SSD1306), Some("\n"), false)]
    {
        let (said, _) = run(configured, &board(configured, |_| {}), keys);
        let before_attempts = said.split("No. 1").next().unwrap();
        assert_eq!(before_attempts.contains("press Enter"), is_asked, "{said}");
    }
}

#[test]
fn a_module_that_can_be_read_is_judged_by_its_answers() {
    let readable = format!("logic-volts = 3.3\n{ON_GPIO}");
    let swapped = readable.replace("rs = 0, rw = 1, e = 2", "rs = 2, rw = 1, e = 0");
    let crossed = readable.replace("4, 5, 6, 7", "4, 6, 5, 7");
    for (fitted, answer, expected) in [
        (&readable, "answered correctly in No. 1, No. 3.", Verdict::NoFaultFound),
        (&swapped, "answered correctly in No. 4.", Verdict::FaultFound),
        (&crossed, "did not answer correctly in any attempt", Verdict::FaultFound),
    ] {
        let (said, verdict) = run(&readable, &board(fitted, |_| {}), None);
        assert!(said.contains(answer) && verdict == expected, "{said}");
        assert_eq!(said.contains("two of them are swapped"), fitted == &crossed, "{said}");
    }

    for configured in [readable, usual(UC1608)] {
        let absent = board(&configured, |_| {});
        absent.board.strike(Fault::Unplugged { floats_high: true });
        assert_eq!(run(&configured, &absent, None).1, Verdict::FaultFound);
    }
}

#[test]
fn the_owner_of_a_backpack_is_not_told_to_ground_rw() {
    let configured = backpack("address = 0x27");
    let (said, _) = run(&configured, &board(&configured, |_| {}), None);
    assert!(said.contains("potentiometer") && !said.contains("R/W"), "{said}");
}

#[test]
fn an_oled_is_reset_before_it_is_probed_and_res_is_a_suspect() {
    let with_reset = usual(SSD1306).replace("0x3c", "0x3c, chip = 'c', rst = 0");
    let (said, verdict) =
        run(&with_reset, &board(&with_reset, |model| model.needs_reset = true), None);
    assert_eq!(verdict, Verdict::NoFaultFound, "{said}");

    let held_low = board(&usual(SSD1306), |_| {});
    held_low.board.strap(pin::RST, 0);
    let (said, verdict) = run(&usual(SSD1306), &held_low, None);
    assert!(verdict == Verdict::FaultFound && said.contains("reset pin (RES)"), "{said}");
}

#[test]
fn another_chip_is_described_and_gets_no_data_and_no_read() {
    for (configured, address, guess, is_proposed) in [
        (backpack("address = 0x27"), "0x3f", "the backpack of a character module", true),
        (
            backpack("address = 0x27"),
            "0x3e",
            "a Grove, Waveshare or DFRobot character module",
            false,
        ),
        (usual(SSD1306), "0x3d", "an OLED, a port expander", true),
        (usual(SSD1306), "0x27", "the backpack of a character module", false),
    ] {
        let board = board(&backpack(&format!("address = {address}")), |_| {});
        let (said, verdict) = run(&configured, &board, None);

        assert_eq!(verdict, Verdict::FaultFound);
        assert!(said.contains(&format!("answers at {address}. It is probably {guess}")), "{said}");
        assert_eq!(said.contains(&format!("address = {address}")), is_proposed, "{said}");
        let tally = board.board.tally();
        assert_eq!((tally.i2c_data_writes, tally.i2c_reads), (0, 0));
    }
}

#[test]
fn the_first_column_of_an_ssd1305_is_found() {
    for (module, column) in [("ssd1305-128x64", 4), ("ssd1305-128x64", 2), ("ssd1305-128x32", 0)] {
        let board = board(&usual(module), |model| model.start_glass_at(column));
        assert_eq!(fix(&usual(module), &board), Some(format!("first-column = {column}")));
    }
}

#[test]
fn the_light_of_a_grove_is_found_and_gets_no_data_until_it_is_named() {
    let with_light = |address: &str| format!("{}backlight.address = {address}", usual(GROVE));
    for (configured, is_proposed) in
        [(usual(GROVE), true), (with_light("0x62"), true), (with_light("0x30"), false)]
    {
        let board = board(&with_light("0x30"), |_| {});
        let (said, verdict) = run(&configured, &board, None);

        assert_eq!(verdict == Verdict::FaultFound, configured.contains("0x62"));
        assert_eq!(said.contains("backlight]\n    address = 0x30"), is_proposed, "{said}");
        assert_eq!(board.light() == Some(0), is_proposed);
        assert_eq!(board.board.tally().i2c_reads, 0);
    }
}

#[test]
fn no_attempt_names_a_table_twice() {
    let (said, _) = run(ON_GPIO, &board(ON_GPIO, |_| {}), None);
    let counts = said.split("\nNo. ").map(|attempt| attempt.matches("[display.main.gpio]").count());
    assert_eq!(counts.max(), Some(1), "{said}");
}
