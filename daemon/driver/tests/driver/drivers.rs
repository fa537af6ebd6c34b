//! What goes over the wires to a healthy panel.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use lcdbus_driver::writer::State;
use lcdbus_emulator::{Board, Glass, Time, Violation, VirtualTime, pin};
use lcdbus_frame::Bitmap;
use lcdbus_testkit::rig::{Rig, SECOND};
use lcdbus_testkit::wirings::{self, AGM2004, ST7920, UC1608, gpio, usual};

const WRITE_ONLY: &str = "rs = 0, e = 2, data = [4, 5, 6, 7]";

/// What an earlier program may have done: write strobes, with these levels on D7 to D0.
fn earlier_program(board: &Board, time: &VirtualTime, strobes: &[u8]) {
    time.wait_until(50_000_000);
    for &levels in strobes {
        for (mask, levels) in
            [(pin::RS | pin::RW | pin::DATA, levels.into()), (pin::E, pin::E), (pin::E, 0)]
        {
            time.wait_until(time.now() + 2_000_000);
            board.drive(mask, levels).unwrap();
        }
    }
    board.release(pin::DATA, lcdbus_emulator::Pull::AsIs).unwrap();
}

fn watch(rig: &Rig) -> Arc<Mutex<Vec<Glass>>> {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    rig.board.observe(move |panel| {
        let mut log = log.lock().unwrap();
        let glass = panel.glass();
        if log.last() != Some(&glass) {
            log.push(glass);
        }
    });
    seen
}

/// Data bytes and instructions that `act` sends.
fn cost(rig: &mut Rig, act: impl FnOnce(&mut Rig)) -> (u64, u64) {
    let before = rig.board.tally();
    act(rig);
    rig.assert_flawless("");
    let after = rig.board.tally();
    (after.data_writes - before.data_writes, after.instructions - before.instructions)
}

#[test]
fn start_up_works_from_any_state() {
    let half_bytes = (0..16).map(|nibble| vec![0x20, 0x20, 0x80, nibble << 4]);
    let others = [
        vec![],
        vec![0x20],
        vec![0x38, 0x0f, 0x05, 0x18, 0x18],
        vec![0x34, 0x36, 0x03, 0x55, 0x85],
        vec![0x20, 0x20, 0x40, 0x00, 0x10],
    ];

    let states: Vec<Vec<u8>> = half_bytes.chain(others).collect();
    for wiring in wirings::all().iter().filter(|wiring| {
        wiring.contains("rs = 0") && [AGM2004, ST7920].iter().any(|name| wiring.contains(name))
    }) {
        for (state, toggles) in states.iter().flat_map(|state| {
            [(state, false), (state, state.is_empty() || wiring.contains("rw ="))]
        }) {
            let mut rig = Rig::cold(
                wiring,
                Duration::ZERO,
                |model| model.toggles_in_8_bit = toggles,
                |board, time| earlier_program(board, time, state),
            );
            rig.show_text("line1", "Grüße ✓");
            rig.assert_right(&format!("{state:x?}\n{wiring}"));
            rig.board.take_violations();
            rig.show_text("line0", "Ж then clean");
            rig.assert_flawless(&format!("{state:x?}\n{wiring}"));
        }
    }
}

#[test]
fn a_uc1608_that_awaits_a_second_byte_gets_the_lowest_voltage() {
    let wiring = format!(
        "module = '{UC1608}'\n{}",
        gpio("mode = 6800, cd = 0, wr1 = 2, data = [4, 5, 6, 7, 8, 9, 10, 11]")
    );

    let mut rig = Rig::cold(
        &wiring,
        Duration::ZERO,
        |_| {},
        |board, time| earlier_program(board, time, &[0x81, 0x72, 0xaf, 0x81]),
    );

    let seen = watch(&rig);
    rig.show();
    let voltages: Vec<_> = seen
        .lock()
        .unwrap()
        .iter()
        .map(|glass| glass.voltage.map(|v| (v.gain, v.potentiometer)))
        .collect();
    assert_eq!(voltages, [Some((0, 0)), None, Some((1, 50))]);
}

#[test]
fn the_noise_in_ram_never_shows() {
    for module in [
        AGM2004,
        ST7920,
        "st7920-128x64",
        UC1608,
        "sh1107-128x64",
        "ssd1305-128x32",
        wirings::GROVE,
    ] {
        let mut rig = Rig::cold(&usual(module), Duration::ZERO, |_| {}, |_, _| {});
        let seen = watch(&rig);
        rig.show_text("line0", "é");
        let seen = seen.lock().unwrap();
        assert_eq!(seen.len(), 2, "{module} goes from blank to its picture in one step");
    }
}

#[test]
fn only_changed_cells_are_sent_and_nothing_is_cleared() {
    let mut rig = Rig::new(&format!("module = '{AGM2004}'\n{}", gpio(WRITE_ONLY)));
    let clears = rig.board.tally().clears;
    assert_eq!(cost(&mut rig, |rig| rig.show_text("line2", "12:30:59")), (8, 1));
    assert_eq!(cost(&mut rig, |rig| rig.show_text("line2", "12:31:00")), (3, 2));
    assert_eq!(cost(&mut rig, |rig| rig.show_text("line2", "12:31:00")), (0, 0));
    assert_eq!(cost(&mut rig, |rig| rig.show_text("screen", &"x".repeat(80))), (80, 1));
    rig.stage.scene.clear(&rig.stage.caller, rig.stage.now);
    rig.show();
    assert_eq!(rig.board.tally().clears, clears);
}

#[test]
fn a_shape_stays_in_its_slot_for_next_time() {
    let mut rig = Rig::new(&usual(AGM2004));
    for text in ["€", "é", ""] {
        rig.show_text("line0", text);
    }
    assert_eq!(cost(&mut rig, |rig| rig.show_text("line0", "€")).0, 1);
}

#[test]
fn one_changed_dot_costs_at_most_two_data_bytes_or_one_grey_column() {
    for wiring in wirings::all().iter().filter(|wiring| wirings::parse(wiring).geometry.has_dots())
    {
        let mut rig = Rig::new(wiring);
        // A grey OLED gets eight rows of a column at once.
        let most = if rig.config.panel.module.describe().bits_per_dot > 1 { 2 * 8 } else { 2 };
        let mut image = Bitmap::new(rig.config.geometry.width, rig.config.geometry.height);
        for (x, y) in [(0, 0), (53, 13), (image.width() - 1, image.height() - 1)] {
            image.set(x, y, true);
            let size = (image.width() as u32, image.height() as u32);
            rig.stage
                .scene
                .set_image(&rig.stage.caller, "screen", size, image.bytes(), Duration::ZERO)
                .unwrap();
            let (bytes, _) = cost(&mut rig, Rig::show);
            assert!((1..=most).contains(&bytes), "{bytes} on\n{wiring}");
        }
    }
}

#[test]
fn the_st7920_shows_text_and_wide_glyphs_from_its_text_layer() {
    let mut rig = Rig::new(&usual(ST7920));
    assert_eq!(cost(&mut rig, |rig| rig.show_text("line0", "0123456789abcdef")).0, 16);
    rig.stage.scene.define_glyph(&rig.stage.caller, "@", 16, &[0x8181; 16]).unwrap();
    assert_eq!(cost(&mut rig, |rig| rig.show_text("line1", "@@@")).0, 32 + 3 * 2);
    rig.show_text("line1", " @");
    assert_eq!(
        rig.board.glass().dots,
        lcdbus_emulator::Dots::from_fn(128, 32, |x, y| y >= 16 && [8, 15, 16, 23].contains(&x))
    );
}

#[test]
fn the_busy_flag_is_polled_before_every_byte() {
    for module in [AGM2004, ST7920] {
        let mut rig = Rig::cold(
            &usual(module),
            Duration::from_micros(1),
            |model| model.busy_until_polled = true,
            |_, _| {},
        );
        rig.show_text("line0", "polled");
        rig.assert_flawless(module);
        assert!(rig.board.tally().busy_answers >= rig.board.tally().data_writes);
        assert_eq!(
            (rig.driver.report().state, rig.driver.report().waiting()),
            (State::Ok, "busy-flag")
        );
    }
}

#[test]
fn a_5_volt_module_is_never_read() {
    let mut rig = Rig::new(&usual(AGM2004).replace("logic-volts = 3.3", ""));
    rig.run_for(10 * SECOND);
    assert_eq!((rig.board.tally().status_reads, rig.board.host_pins().levels & pin::RW), (0, 0));
    assert_eq!(
        (rig.driver.report().state, rig.driver.report().waiting()),
        (State::Unverified, "timed")
    );
}

#[test]
fn wait_percent_scales_the_timed_waits() {
    let is_too_quick = |wait_percent, oscillator| {
        let wiring =
            format!("module = '{AGM2004}'\nwait-percent = {wait_percent}\n{}", gpio(WRITE_ONLY));
        let mut rig = Rig::cold(
            &wiring,
            Duration::ZERO,
            |model| model.oscillator_percent = oscillator,
            |_, _| {},
        );
        rig.show();
        rig.board.take_violations().contains(&Violation::WhileBusy)
    };

    assert_eq!(
        [
            is_too_quick(100, 38),
            is_too_quick(100, 25),
            is_too_quick(200, 25),
            is_too_quick(50, 100)
        ],
        [false, true, false, false]
    );
}

#[test]
fn a_backpack_gets_a_run_in_few_transfers_and_switches_its_backlight() {
    for pinout in ["common", "lcm1602", "mjkdz", "lcdxio"] {
        let mut rig = Rig::new(&format!(
            "module = '{AGM2004}'\ni2c = {{ device = 'd', address = 0x3f, pinout = '{pinout}' }}"
        ));
        let transfers = rig.board.tally().transfers;
        rig.show_text("line0", "twenty-letters-in-it");
        assert_eq!((rig.board.tally().transfers - transfers, rig.hardware.light()), (4, Some(100)));
        rig.stage.scene.levels.set_backlight(0, Duration::ZERO).unwrap();
        rig.show_text("line1", "dark");
        assert_eq!(rig.hardware.light(), Some(0));
        rig.assert_flawless(pinout);
    }
}

#[test]
fn contrast_moves_only_the_potentiometer_and_power_off_drains_the_pump() {
    let mut rig = Rig::new(&usual(UC1608));
    let mut voltage = |contrast, power| {
        rig.stage.scene.levels.set_contrast(contrast).unwrap();
        rig.stage.scene.levels.set_power(power, Duration::ZERO);
        rig.show_text("line0", "text");
        rig.assert_flawless("");
        rig.board.glass().voltage.map(|voltage| (voltage.bias, voltage.gain, voltage.potentiometer))
    };

    assert_eq!(
        [voltage(0, true), voltage(100, true), voltage(100, false), voltage(79, true)],
        [Some((2, 1, 0)), Some((2, 1, 63)), None, Some((2, 1, 50))]
    );
}

#[test]
fn mirrors_and_offset_turn_the_uc1608s_picture() {
    let mut rig = Rig::new(&(usual("AGG240064A04-DIW-R") + "mirrors = 'x'\noffset = 4"));
    rig.show_text("screen", "turned half way round");
    assert_eq!(lcdbus_testkit::rig::as_screenshot(&rig.board.glass()), rig.expected.upside_down());
}

#[test]
fn closing_leaves_the_lines_low_and_the_picture_standing() {
    let mut rig = Rig::new(&usual(AGM2004));
    rig.show_text("line0", "Goodbye");
    rig.driver.close(None);
    let pins = rig.board.host_pins();
    assert_eq!(
        (pins.levels & pins.driven, pins.driven),
        (0, pin::RS | pin::RW | pin::E | pin::HIGH_DATA)
    );
    assert_eq!(rig.board.glass().text(|_| '#')[0].trim_end(), "Goodbye");
    assert_eq!(rig.board.take_violations(), []);
}

#[test]
fn a_quarter_turn_is_clockwise_on_every_dot_module() {
    for module in
        wirings::module_names().filter(|module| wirings::parse(&usual(module)).geometry.has_dots())
    {
        for rotation in [90, 270] {
            let mut rig = Rig::new(&format!("rotate = {rotation}\n{}", usual(module)));
            rig.show_text("line0", "█");

            let glass = rig.board.glass().dots;
            assert_eq!(
                (rig.config.geometry.width, rig.config.geometry.height),
                (glass.height, glass.width)
            );
            let corners = [glass.get(glass.width - 1, 0), glass.get(0, glass.height - 1)];
            assert_eq!(corners, [rotation == 90, rotation == 270], "{module}");
        }
    }
}

#[test]
fn a_scrolling_row_leaves_half_of_a_slow_bus_free() {
    const BYTES_PER_SECOND: u64 = 100_000 / 9;
    for (font, pace) in [("sans-12", 300), ("sans-12", 50), ("sans-21", 300), ("sans-32-bold", 300)]
    {
        let mut rig = Rig::new(&format!("font = '{font}'\n{}", usual(wirings::SSD1306)));
        let options = format!("overflow=scroll scroll-ms={pace}");
        rig.stage
            .text_with("line1", &"Now playing: Ålesund Symphony ".repeat(9), &options)
            .unwrap();
        let first_move = rig.stage.picture().next_change.unwrap();
        let before = rig.board.tally().i2c_bytes;

        let mut next = first_move;
        while next < first_move + Duration::from_secs(3) {
            rig.run_for(next.saturating_sub(rig.now()));
            rig.show();
            next = rig.stage.picture().next_change.unwrap();
        }

        let per_second = (rig.board.tally().i2c_bytes - before) / 3;
        assert!((1000..=BYTES_PER_SECOND / 2).contains(&per_second), "{font} {pace}: {per_second}");
    }
}

#[test]
fn pwm_makes_the_contrast_voltage_in_the_direction_of_its_controller() {
    for (module, duties) in [(AGM2004, [20, 100, 0]), (ST7920, [90, 0, 100])] {
        let mut rig = Rig::new(&(usual(module) + "contrast-pwm = 'p/1'\nbacklight.pwm = 'p/0'"));
        let at_start = rig.hardware.contrast_duty();
        let [lowest, highest] = [0, 100].map(|contrast| {
            rig.stage.scene.levels.set_contrast(contrast).unwrap();
            rig.show();
            rig.hardware.contrast_duty()
        });

        assert_eq!([at_start, lowest, highest], duties.map(Some), "{module}");
        assert_eq!(rig.hardware.light(), Some(100));
    }
}
