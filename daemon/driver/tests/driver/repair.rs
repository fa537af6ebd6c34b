//! The promises about repair that the campaign does not check.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use lcdbus_driver::writer::State;
use lcdbus_emulator::{Fault, Upset, pin};
use lcdbus_testkit::rig::{MS, Rig, SECOND};
use lcdbus_testkit::wirings::{self, AGM2004, GROVE, SSD1327, ST7920, UC1608, usual};

const LINE_COST: Duration = Duration::from_micros(1);

#[test]
fn upkeep_never_changes_a_healthy_display_or_holds_a_frame_up_for_long() {
    for wiring in wirings::all().iter().filter(|wiring| {
        [
            "AG",
            "AMG",
            "40x4",
            "ssd1309",
            "sh110",
            "ssd1305-128x32",
            "ssd132",
            "aip",
            "jlx",
            "ws0010-20x4",
        ]
        .iter()
        .any(|name| wiring.contains(name))
    }) {
        let mut rig = Rig::cold(wiring, LINE_COST, |_| {}, |_, _| {});
        rig.show_text("screen", &"Grüße € ".repeat(30));
        let healthy = rig.board.glass();
        let changes = Arc::new(AtomicU64::new(0));
        let counted = changes.clone();
        let mut instructions = 0;
        // A wrong data byte would still be there at the next instruction.
        rig.board.observe(move |panel| {
            let is_instruction = instructions != panel.tally().instructions;
            instructions = panel.tally().instructions;
            if is_instruction && (healthy.has_cells || instructions % 7 == 0) {
                counted.fetch_add((panel.glass() != healthy).into(), Relaxed);
            }
        });
        let clears = rig.board.tally().clears;
        let end = rig.now()
            + SECOND
            + if rig.driver.report().polls {
                25 * SECOND
            } else {
                rig.config.panel.refresh.unwrap()
            };
        while let Some(due) =
            rig.driver.due().map(|due| due.max(rig.now())).filter(|&due| due < end)
        {
            rig.step(due);

            assert!(
                !rig.config.geometry.has_dots() || rig.now() - due <= 10 * MS,
                "{:?} on\n{wiring}",
                rig.now() - due
            );
        }
        assert!(rig.counters.refreshes.get() > 0);
        assert_eq!((changes.load(Relaxed), rig.board.tally().clears), (0, clears), "{wiring}");
        rig.assert_flawless(wiring);
    }
}

#[test]
fn the_next_write_repairs_and_the_cause_is_counted() {
    for (module, fault, cause) in [
        (AGM2004, Fault::Slip, "repairs-out-of-step"),
        (AGM2004, Fault::StrayStrobe, "repairs-out-of-step"),
        (AGM2004, Fault::PowerCycle, "repairs-lost-power"),
        (ST7920, Fault::PowerCycle, "repairs-lost-power"),
        (UC1608, Fault::PowerCycle, "repairs-lost-power"),
    ] {
        let mut rig = Rig::new(&(usual(module) + "refresh-seconds = 0"));
        rig.show_text("line0", "Glyphs too: € Ж");
        rig.board.strike(fault);
        rig.run_for(SECOND);
        rig.show_text("line1", "next");
        rig.assert_right(module);

        let repairs: Vec<_> = rig
            .counters
            .named()
            .into_iter()
            .filter(|(name, count)| name.starts_with("repairs") && *count > 0)
            .collect();
        assert_eq!(repairs, [("repairs", 1), (cause, 1)], "{module} {fault:?}");
    }
}

#[test]
fn corrupt_ram_is_mended_by_rewriting_only_what_differs() {
    let mut rig = Rig::new(&usual(AGM2004));
    rig.show_text("screen", &"x".repeat(80));
    let written = rig.board.tally().data_writes;
    rig.board.strike(Fault::Upset(Upset::TextRam));

    let wrong = rig
        .board
        .glass()
        .text(|_| '#')
        .concat()
        .chars()
        .filter(|&character| character != 'x')
        .count();

    rig.run_for(5 * SECOND);
    rig.assert_flawless("");
    assert!(wrong > 0 && rig.counters.text_ram.get() > 0);
    assert_eq!(rig.board.tally().data_writes - written, wrong as u64);
}

#[test]
fn a_flood_of_frames_does_not_starve_the_repairs() {
    for wiring in [usual("st7920-128x64"), usual("st7920-128x64").replace("rw = 1,", "")] {
        let mut rig = Rig::cold(&wiring, LINE_COST, |_| {}, |_, _| {});
        rig.show();
        rig.board.strike(Fault::Upset(Upset::Scroll));
        let deadline = rig.now() + 5 * SECOND;
        for text in ["é", "ü"].into_iter().cycle() {
            rig.show_text("screen", &text.repeat(48));
            if rig.now() > deadline {
                break;
            }
        }
        rig.assert_right(&wiring);
    }
}

#[test]
fn with_checking_off_an_idle_writer_has_nothing_to_wake_for() {
    assert_eq!(Rig::new(&(usual(AGM2004) + "refresh-seconds = 0")).driver.due(), None);
}

#[test]
fn an_absent_panel_is_tried_once_a_second_and_gets_the_newest_frame() {
    for (module, floats_high) in
        [AGM2004, ST7920, UC1608].into_iter().flat_map(|module| [(module, false), (module, true)])
    {
        let mut rig = Rig::cold(
            &usual(module),
            LINE_COST,
            |_| {},
            |board, _| board.strike(Fault::Unplugged { floats_high }),
        );

        rig.show_text("line0", "old");
        assert_eq!(rig.driver.report().state, State::Unresponsive, "{module}");
        rig.run_for(5 * SECOND);
        rig.show_text("line0", "new");

        let deadline = rig.now() + 60 * SECOND;
        let tries = std::iter::from_fn(|| rig.step(deadline).then_some(())).count();
        assert!((45..=60).contains(&tries), "{module}: {tries}");
        rig.board.heal();
        rig.run_for(2 * SECOND);
        rig.assert_right(module);
        assert_eq!((rig.driver.report().state, rig.counters.outages.get()), (State::Ok, 1));
    }
}

#[test]
fn a_grounded_rw_line_is_found_at_start_and_timed_waits_take_over() {
    for wiring in wirings::all().iter().filter(|wiring| wiring.contains("rw =")) {
        let mut rig = Rig::cold(wiring, LINE_COST, |_| {}, |board, _| board.strap(pin::RW, 0));
        rig.show_text("line0", "Grüße €");
        rig.run_for(10 * SECOND);
        rig.assert_right(wiring);
        assert_eq!(
            (rig.driver.report().state, rig.driver.report().waiting()),
            (State::Unverified, "timed"),
            "{wiring}"
        );
    }
}

#[test]
fn a_controller_that_has_changed_its_bus_width_is_brought_back() {
    let has_bus_width = |wiring: &&String| {
        ["AGM2004", "AMG", "ws0010-20x4"].iter().any(|name| wiring.contains(name))
            && wiring.contains("gpio =")
    };

    for wiring in wirings::all().iter().filter(has_bus_width) {
        let mut rig = Rig::new(wiring);
        for round in 0..8 {
            rig.run_for(SECOND);
            rig.board.strike(Fault::Upset(Upset::BusWidth));
            // An odd count of bytes leaves it between two nibbles.
            rig.show_text("screen", &"xx".repeat(round));
            rig.run_for(5 * SECOND);
            rig.assert_right(wiring);
        }
    }
}

#[test]
fn a_module_that_returns_to_i2c_just_before_a_try_gets_its_time_to_power_up() {
    let backpack =
        |module| format!("module = '{module}'\ni2c = {{ device = 'd', address = 0x27 }}");
    let modules = [usual(SSD1327), usual(GROVE), backpack("hd44780-16x2"), backpack("ws0010-16x2")];

    for wiring in modules {
        let mut rig = Rig::new(&wiring);
        rig.board.strike(Fault::Unplugged { floats_high: true });
        rig.show_text("line0", "back");

        // A try that waited before it asked could find a module that has only just come.
        let due = rig.driver.due().unwrap().max(rig.now());
        rig.step(due);
        assert!(rig.now() - due < 10 * MS, "{wiring}");

        rig.run_for(rig.driver.due().unwrap() - rig.now() - MS);
        rig.board.heal();
        rig.run_for(2 * SECOND);
        rig.assert_right(&wiring);
    }
}
