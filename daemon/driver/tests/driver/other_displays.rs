//! What is particular to the OLEDs, the ST7565 family and Adafruit's boards.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::Duration;

use lcdbus_content::scene::{Content, KeyEvent};
use lcdbus_driver::devices::{Hardware, I2cPort, Port, Presence};
use lcdbus_driver::wiring::Wiring;
use lcdbus_driver::writer::{PanelDriver, Update};
use lcdbus_emulator::{Board, Fault, I2cBus, I2cDevice, Model, Time, VirtualTime};
use lcdbus_frame::{Bitmap, Rect};
use lcdbus_testkit::rig::{MS, Rig, SECOND, as_screenshot};
use lcdbus_testkit::wirings::{self, SSD1306, usual};

/// An earlier program's commands, over the wiring of `rig`.
fn leave(rig: &Rig, commands: &[u8]) {
    match &rig.config.panel.wiring {
        Wiring::I2c(i2c) => rig.hardware.i2c(i2c).unwrap().send(&[&[0], commands].concat()),
        Wiring::Spi(spi) => rig.hardware.spi(spi).unwrap().send(commands),
        Wiring::Gpio(_) => unreachable!(),
    }
    .unwrap();
}

fn cold(wiring: &str) -> Rig {
    Rig::cold(wiring, Duration::ZERO, |_| {}, |_, _| {})
}

#[test]
fn a_panel_that_was_left_within_any_command_starts_right() {
    let has_commands_with_arguments = |module: &&str| {
        let is_of_usual_size =
            !["96x16", "72x40", "64x48"].iter().any(|size| module.ends_with(size));
        is_of_usual_size && ["ssd", "sh", "uc1701"].iter().any(|chip| module.starts_with(chip))
    };

    for module in wirings::module_names().filter(has_commands_with_arguments) {
        let wiring = usual(module).replace(", rst = 1", "");
        let pairs = [[0xfd, 0x16], [0x20, 0x01], [0x21, 0x40], [0xad, 0x8a]].map(Vec::from);
        for commands in (0..=u8::MAX).map(|command| vec![command]).chain(pairs) {
            let powered = |_: &Board, time: &VirtualTime| time.wait_until(SECOND.as_nanos() as u64);
            let mut rig = Rig::cold(&wiring, Duration::ZERO, |_| {}, powered);
            leave(&rig, &commands);
            rig.board.take_violations();
            rig.show_text("line1", "Grüße");
            rig.assert_right(&format!("{module} after {commands:x?}"));
        }
    }
}

#[test]
fn a_full_frame_on_i2c_takes_at_most_a_tenth_more_than_its_bytes() {
    let mut rig = Rig::new(&usual(SSD1306));
    let before = rig.board.tally();
    let Rig { stage, .. } = &mut rig;
    stage.scene.set_image(&stage.caller, "screen", (128, 64), &[0xff; 1024], stage.now).unwrap();
    rig.show();
    let bytes = rig.board.tally().i2c_bytes - before.i2c_bytes;
    assert!((1024..=1126).contains(&bytes), "{bytes}");
}

#[test]
fn one_changed_dot_costs_one_data_byte() {
    for module in [SSD1306, "sh1106-128x64", "st7567-jlx12864"] {
        let mut rig = Rig::new(&usual(module));
        let before = rig.board.tally().data_writes;
        rig.stage.define("dot", [127, 63, 1, 1], "unit=dots").unwrap();
        rig.stage.set("dot", Content::bar(1.0)).unwrap();
        rig.show();
        assert_eq!(rig.board.tally().data_writes - before, 1);
    }
}

#[test]
fn an_idle_oled_dims_and_then_goes_off() {
    let mut rig = Rig::new(&(usual(SSD1306) + "contrast = 100\nbacklight.idle-seconds = 10"));
    let brightness = [(); 3].map(|()| {
        rig.show_text("line0", "lit");
        rig.assert_flawless("");
        rig.run_for(10 * SECOND);
        rig.board.glass().brightness
    });

    assert_eq!(brightness, [Some(255), Some(25), None]);
    rig.stage.scene.work_key("enter", KeyEvent::Press, rig.now());
    rig.show();
    assert_eq!(rig.board.glass().brightness, Some(255));
}

#[test]
fn the_picture_of_an_oled_wanders_by_a_dot() {
    let mut rig = Rig::new(&(usual(SSD1306) + "shift-seconds = 60"));
    rig.stage.define("dot", [5, 5, 1, 1], "unit=dots").unwrap();
    rig.stage.set("dot", Content::bar(1.0)).unwrap();

    for (x, y) in [(5, 5), (6, 5), (6, 6), (5, 6), (5, 5)] {
        rig.show();
        let mut expected = Bitmap::new(128, 64);
        expected.fill(Rect { x, y, width: 1, height: 1 }, true);
        assert_eq!(as_screenshot(&rig.board.glass()), expected);
        let next = rig.stage.picture().next_change.unwrap();
        rig.run_for(next - rig.now());
    }
}

#[test]
fn a_thin_border_is_never_cut_by_the_shift() {
    let mut rig = Rig::new(&(usual(SSD1306) + "shift-seconds = 60"));
    let border = Bitmap::from_fn(128, 64, |x, y| x % 127 == 0 || y % 63 == 0);
    rig.stage.set("screen", Ok(Some(Content::Image(border.clone())))).unwrap();
    for _ in 0..4 {
        rig.show();
        assert_eq!(as_screenshot(&rig.board.glass()), border);
        rig.run_for(60 * SECOND);
    }
}

#[test]
fn an_sh1106_that_is_taken_for_an_ssd1306_loses_its_left_border() {
    let fitted = |model: &mut Model| *model = Model::named("sh1106-128x64").unwrap();
    let mut rig = Rig::cold(&usual(SSD1306), Duration::ZERO, fitted, |_, _| {});
    rig.stage.define("left", [0, 0, 3, 64], "unit=dots").unwrap();
    rig.stage.set("left", Content::bar(1.0)).unwrap();
    rig.show();
    let glass = rig.board.glass().dots;
    assert!(glass.get(0, 9) && !glass.get(1, 9) && (0..64).any(|y| glass.get(127, y)));
}

#[test]
fn an_lcd_never_gets_more_voltage_than_it_is_set_to() {
    let mut rig = cold(&usual("st7567-jlx12864").replace(", rst = 1", ""));
    leave(&rig, &[0x81]);
    let highest = Arc::new(AtomicU8::new(0));
    let seen = highest.clone();
    rig.board.observe(move |panel| {
        let voltage = panel.glass().voltage;
        seen.fetch_max(voltage.map_or(0, |v| v.gain * 32 + v.potentiometer), Ordering::Relaxed);
    });
    rig.show();
    rig.run_for(6 * SECOND);
    assert_eq!(highest.load(Ordering::Relaxed), 3 * 32 + 0x0a);
}

#[test]
fn a_ws0010_is_right_after_each_of_20_warm_restarts() {
    for wiring in wirings::all().iter().filter(|wiring| wiring.contains("ws0010-20x4")) {
        let mut rig = Rig::new(wiring);
        for restart in 0..20 {
            // The earlier run may end between two nibbles.
            if restart % 2 == 1 {
                rig.board.strike(Fault::Slip);
            }

            let panel = rig.config.panel.clone();
            let hardware = rig.hardware.clone();
            rig.driver =
                PanelDriver::open("main", panel, hardware, Arc::default(), Update::default())
                    .unwrap();
            rig.show_text("screen", &format!("{restart} … € {}", "x".repeat(60)));
            rig.assert_right(wiring);
            rig.board.take_violations();
            rig.run_for(restart * 500 * MS);
            rig.assert_flawless(wiring);
        }
    }
}

#[test]
fn the_plates_light_has_its_colour() {
    let plate = "module = 'hd44780-16x2'\ni2c = { device = 'd', address = 0x20, pinout = 'adafruit-plate' }";
    for (colour, parts) in [("red", [true, false, false]), ("cyan", [false, true, true])] {
        let mut rig = Rig::new(&format!("{plate}\nbacklight.colour = '{colour}'"));
        assert_eq!(rig.hardware.colour(), Some(parts));
        rig.stage.scene.levels.set_backlight(0, rig.now()).unwrap();
        rig.show();
        assert_eq!(rig.hardware.colour(), Some([false; 3]));
    }
}

#[test]
fn an_oled_that_needs_a_reset_gets_one_whenever_it_returns() {
    let wiring = usual(SSD1306).replace("0x3c", "0x3c, chip = 'c', rst = 0");
    for fault in [Fault::PowerCycle, Fault::Unplugged { floats_high: true }] {
        let mut rig =
            Rig::cold(&wiring, Duration::ZERO, |model| model.needs_reset = true, |_, _| {});
        rig.show_text("line0", "Grüße");
        rig.assert_flawless("at the start");

        rig.board.strike(fault);
        rig.run_for(6 * SECOND);
        rig.board.heal();
        rig.run_for(2 * SECOND);
        rig.assert_flawless(&format!("{fault:?}"));
    }
}

#[test]
fn an_lcd_on_spi_is_reset_when_its_bus_returns() {
    for (reset_line, resets) in [(", rst = 1", 2), ("", 1)] {
        let mut rig = Rig::new(&usual("uc1701-mini12864").replace(", rst = 1", reset_line));
        let before = rig.board.tally().clears;

        rig.board.strike(Fault::BusGone);
        rig.run_for(6 * SECOND);
        rig.board.strike(Fault::PowerCycle);
        rig.board.heal();
        rig.run_for(2 * SECOND);
        rig.assert_flawless(reset_line);
        assert_eq!(rig.board.tally().clears - before, resets);
    }
}

#[test]
fn a_probe_sends_no_data_and_never_reads_0x3e() {
    for (address, takes_empty_writes, presence, reads) in [
        (0x3e, true, Presence::Answers, 0),
        (0x3e, false, Presence::Unknown, 0),
        (0x3d, false, Presence::Answers, 1),
    ] {
        let board = cold(&usual(SSD1306)).board;
        let bus = I2cBus::new(board.clone(), address, I2cDevice::Controller, 100_000);
        let mut port = I2cPort { bus, address, hertz: 100_000, takes_empty_writes };
        assert_eq!(port.probe(), presence);
        assert_eq!((board.tally().i2c_data_writes, board.tally().i2c_reads), (0, reads));
    }
}
