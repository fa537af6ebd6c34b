//! Wires that are slower, and clones that are odder, than the datasheets.

use std::time::Duration;

use lcdbus_driver::catalogue::Family;
use lcdbus_driver::writer::State;
use lcdbus_emulator::{Answers, Fault, Model, pin};
use lcdbus_testkit::rig::{Rig, SECOND};
use lcdbus_testkit::wirings::{self, AGM2004, ST7920, UC1608, usual};

fn started(wiring: &str, adjust: impl FnOnce(&mut Model)) -> Rig {
    let mut rig = Rig::cold(wiring, Duration::ZERO, adjust, |_, _| {});
    rig.show_text("line0", "Grüße €");
    rig
}

fn on_gpio() -> impl Iterator<Item = String> {
    wirings::all().into_iter().filter(|wiring| wiring.contains("gpio ="))
}

fn health(rig: &Rig) -> (State, &'static str) {
    (rig.driver.report().state, rig.driver.report().waiting())
}

#[test]
fn lines_may_take_a_microsecond_to_settle_by_default() {
    let is_uc1608 =
        |wiring: &String| matches!(wirings::parse(wiring).panel.module.family, Family::Uc1608(_));
    for (seed, wiring) in (0..).zip(on_gpio().filter(|wiring| !is_uc1608(wiring))) {
        let mut rig = started(&wiring, |model| (model.seed, model.wires.settling) = (seed, 1000));
        rig.run_for(6 * SECOND);
        rig.assert_flawless(&wiring);
    }
}

#[test]
fn strobe_ns_covers_slower_lines_and_0_does_not() {
    for module in [AGM2004, ST7920, UC1608] {
        let is_flawless = |seed, strobe: u32| {
            let wiring = usual(module).replace("chip =", &format!("strobe-ns = {strobe}, chip ="));
            let rig = started(&wiring, |model| (model.seed, model.wires.settling) = (seed, 5000));
            rig.board.take_violations().is_empty() && rig.is_right()
        };
        assert!((0..20).all(|seed| is_flawless(seed, 5000)), "{module}");
        assert!(!(0..20).all(|seed| is_flawless(seed, 0)), "{module}");
    }
}

#[test]
fn the_minima_hold_where_writes_are_posted() {
    for wiring in on_gpio() {
        let quickest =
            wiring.replace("gpio = { chip = 'c'", "gpio = { strobe-ns = 0, chip = 'pinctrl-rp1'");
        let mut rig = started(&quickest, |model| assert!(model.wires.posts_writes));
        rig.run_for(6 * SECOND);
        rig.assert_flawless(&quickest);
    }
}

#[test]
fn a_panel_that_keeps_disagreeing_is_only_written_and_is_still_missed_when_it_goes() {
    let strobed = [Answers::NoCounter(0), Answers::NoCounter(0x7f)];
    let flipped = [0x80, 0x40, 0x20, 0x10].map(Answers::StatusFlipped);
    let any = [&flipped[..], &[Answers::RamFlipped(0x01)]].concat();
    for module in [AGM2004, "hd44780-40x4", ST7920, UC1608] {
        let extra = if module == UC1608 { &[][..] } else { &strobed };
        for (&answers, floats_high) in
            any.iter().chain(extra).zip([false, true].into_iter().cycle())
        {
            let context = format!("{module} {answers:?}");
            let mut rig = started(&usual(module), |model| model.answers = answers);
            rig.assert_right(&context);
            rig.run_for(30 * SECOND);
            assert_eq!(health(&rig), (State::Unverified, "timed"), "{context}");
            assert_eq!(rig.counters.outages.get(), 0, "{context}");
            rig.board.take_violations();
            rig.show_text("line1", "and on");
            rig.run_for(10 * SECOND);
            rig.assert_flawless(&context);

            rig.board.strike(Fault::Unplugged { floats_high });
            rig.run_for(6 * SECOND);
            assert_eq!(rig.driver.report().state, State::Unresponsive, "{context}");
            rig.board.heal();
            rig.run_for(4 * SECOND);
            assert_eq!(health(&rig), (State::Unverified, "timed"), "{context}");
            rig.assert_right(&context);
        }
    }
}

#[test]
fn a_uc1608_that_is_busy_for_a_while_is_waited_for() {
    let mut rig =
        started(&usual(UC1608), |model| model.answers = Answers::BusyAfterWrites(900_000));
    rig.run_for(10 * SECOND);
    rig.assert_flawless("");
    assert_eq!(health(&rig), (State::Ok, "busy-flag"));
    assert_eq!(rig.counters.stuck_busy.get(), 0);
}

#[test]
fn read_false_never_reads_and_holds_the_read_line_idle() {
    for (module, line, idle) in [(AGM2004, pin::RW, 0), (UC1608, pin::WR1, pin::WR1)] {
        let mut rig = started(&(usual(module) + "read = false"), |_| {});
        rig.run_for(10 * SECOND);
        rig.assert_flawless(module);
        let tally = rig.board.tally();
        let pins = rig.board.host_pins();
        assert_eq!((tally.status_reads, tally.data_reads), (0, 0));
        assert_eq!((pins.driven & line, pins.levels & line), (line, idle));
        assert_eq!(health(&rig), (State::Unverified, "timed"));
    }
}

#[test]
fn a_very_slow_clone_works_with_a_higher_wait_percent() {
    let slow = |model: &mut Model| model.oscillator_percent = 15;
    assert_eq!(health(&started(&usual(AGM2004), slow)), (State::Unverified, "timed"));
    let rig = started(&(usual(AGM2004) + "wait-percent = 400"), slow);
    assert_eq!(health(&rig), (State::Ok, "busy-flag"));
    rig.assert_right("");
}

#[test]
fn the_temperature_compensation_reaches_the_chip() {
    for (settings, expected) in [("", 0), ("temperature-compensation = 2", 2)] {
        let rig = started(&(usual(UC1608) + settings), |_| {});
        assert_eq!(rig.board.glass().voltage.unwrap().compensation, expected);
    }
}

#[test]
fn a_busy_flag_that_sticks_between_two_nibbles_is_an_outage_and_no_odd_clone() {
    for edge in 0..60 {
        let mut rig = Rig::new(&usual(AGM2004));
        rig.board.strike_after(edge, Fault::StuckBusy);
        rig.run_for(4 * SECOND);
        assert_eq!(rig.driver.report().state, State::Unresponsive, "edge {edge}");
        rig.board.heal();
        rig.run_for(2 * SECOND);
        assert_eq!(rig.driver.report().state, State::Ok, "edge {edge}");
    }
}

#[test]
fn an_odd_clone_is_not_reset_again_when_its_bus_returns() {
    let odd = |model: &mut Model| model.answers = Answers::StatusFlipped(0x10);
    let mut rig = Rig::cold(&usual(UC1608), Duration::ZERO, odd, |_, _| {});
    rig.show_text("line0", "kept");
    rig.run_for(3 * SECOND);

    let clears = rig.board.tally().clears;
    rig.board.strike(Fault::BusGone);
    rig.run_for(6 * SECOND);
    rig.board.heal();
    rig.run_for(5 * SECOND);
    assert_eq!(rig.board.tally().clears, clears);
    rig.assert_right("after the bus returned");
}
