//! Faults at random edges on every module and wiring, each of which must be repaired in time.
//!
//! `LCDBUS_FAULTS` sets how many; the default is a quick slice.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fastrand::Rng;
use lcdbus_driver::catalogue::Family;
use lcdbus_driver::wiring::Wiring;
use lcdbus_driver::writer::State;
use lcdbus_emulator::{Answers, Fault, Model, Upset};
use lcdbus_testkit::rig::{MS, Rig, SECOND};
use lcdbus_testkit::{random, wirings};

/// No single piece of the writer's work takes longer, but for a whole frame of an SSD1327 on I2C.
const MAX_WORK: Duration = Duration::from_millis(400);

const FAULTS: [Fault; 24] = {
    use {Fault::*, lcdbus_emulator::Upset::*};
    [
        Slip,
        Slip,
        Slip,
        StrayStrobe,
        StrayStrobe,
        StrayStrobe,
        StrayStrobe,
        PowerCycle,
        PowerCycle,
        Upset(TextRam),
        Upset(GlyphRam),
        Upset(DotRam),
        Upset(DisplayOff),
        Upset(CursorOn),
        Upset(Shift),
        Upset(EntryMode),
        Upset(Scroll),
        Upset(Inversion),
        Upset(Contrast),
        Upset(Mapping),
        Unplugged { floats_high: false },
        Unplugged { floats_high: true },
        StuckBusy,
        BusGone,
    ]
};

/// Whether the controller has anything that `fault` could change.
fn applies(fault: Fault, rig: &Rig) -> bool {
    use Upset::*;
    match (fault, rig.config.panel.module.family, &rig.config.panel.wiring) {
        (Fault::Slip, _, Wiring::Gpio(gpio)) => gpio.data.len() == 4,
        (Fault::Upset(Inversion), Family::Ws0010(_), _) => true,
        (Fault::Upset(upset), _, _) if !rig.config.geometry.has_dots() => {
            ![DotRam, Scroll, Inversion, Contrast].contains(&upset)
        }
        (Fault::Upset(upset), Family::St7920 { .. }, _) => ![Inversion, Contrast].contains(&upset),
        (Fault::Upset(upset), Family::Uc1608(_), _) => ![TextRam, GlyphRam, Shift].contains(&upset),
        (Fault::Upset(upset), ..) => ![TextRam, GlyphRam, CursorOn].contains(&upset),
        _ => true,
    }
}

fn refresh(rig: &Rig) -> Duration {
    rig.config.panel.refresh.unwrap()
}

/// It ignores everything for this long after it gets power.
fn deafness(rig: &Rig) -> Duration {
    match rig.config.panel.module.family {
        Family::Ws0010(_) => 500 * MS,
        Family::Grey(_) => 300 * MS,
        _ => Duration::ZERO,
    }
}

fn lasts(fault: Fault) -> bool {
    matches!(fault, Fault::Unplugged { .. } | Fault::StuckBusy | Fault::BusGone)
}

fn is_reset_after_outage(rig: &Rig) -> bool {
    let panel = &rig.config.panel;
    let family = panel.module.family;
    panel.has_reset_line() || matches!(family, Family::St7565(_))
}

/// From the fault, or from the end of one that lasts.
fn bound(fault: Fault, reads: bool, refresh: Duration) -> Duration {
    match fault {
        _ if !reads => refresh,
        Fault::Slip | Fault::StrayStrobe | Fault::PowerCycle => SECOND,
        Fault::Upset(Upset::TextRam | Upset::GlyphRam) => 5 * SECOND,
        Fault::Upset(Upset::DotRam) => 30 * SECOND,
        Fault::Upset(_) => refresh,
        // The slowest retry, and the time to set the panel up.
        Fault::Unplugged { .. } | Fault::StuckBusy | Fault::BusGone => 2 * SECOND,
    }
}

fn post(rig: &mut Rig, rng: &mut Rng) {
    let _ = random::call(&mut rig.stage, rng);
    rig.stage.scene.levels.set_power(true, rig.now());
    rig.stage.text("screen", &(random::text(rng) + "x"));
    if rng.bool() { rig.submit() } else { rig.submit_step() }
}

/// Strikes at rest, at an edge of the idle upkeep, or at an edge of a client's frame.
fn strike(rig: &mut Rig, fault: Fault, rng: &mut Rng) -> Duration {
    let is_busy = rng.bool();
    if !is_busy && rng.bool() {
        rig.board.strike(fault);
    } else {
        let magnitude = rng.u8(2..14);
        rig.board.strike_after(rng.u64(..1 << magnitude), fault);
    }

    loop {
        if let Some(at) = rig.board.struck_at() {
            return Duration::from_nanos(at);
        }
        if is_busy {
            // A frame that changes nothing takes no time, so some must pass between them.
            rig.run_for(10 * MS);
            post(rig, rng);
        }
        rig.step(rig.now() + refresh(rig));
    }
}

#[derive(Default)]
struct Outcome {
    faults: u64,
    line_inversions: u64,
}

fn is_right_by(rig: &mut Rig, deadline: Duration, outcome: &mut Outcome) -> bool {
    let mut inverted = false;
    let mut look = |rig: &Rig| {
        if rig.board.with_panel(|panel| panel.take_line_inversion()) {
            inverted = true;
        }
        rig.is_right()
    };

    while rig.step(deadline - MAX_WORK) {}
    let mut was_right = false;
    while rig.now() <= deadline {
        was_right = look(rig);
        if !rig.step(deadline) {
            break;
        }
    }

    outcome.line_inversions += u64::from(inverted);
    was_right
}

fn suffer(rig: &mut Rig, fault: Fault, rng: &mut Rng, outcome: &mut Outcome, context: &str) {
    let reads = rig.driver.report().polls;
    let clears = rig.board.tally().clears;
    let mut since = strike(rig, fault, rng);

    if lasts(fault) {
        let outage = rng.u32(1..8000) * MS;
        rig.run_for(outage / 2);
        post(rig, rng);
        rig.run_for(outage / 2);
        if reads && outage > 3 * SECOND {
            assert_eq!(rig.driver.report().state, State::Unresponsive, "{context}");
        }
        rig.board.heal();
        since = rig.now();
    } else if rng.bool() {
        post(rig, rng);
    }

    if !is_right_by(rig, since + deafness(rig) + bound(fault, reads, refresh(rig)), outcome) {
        rig.assert_right(context);
        panic!("{context}: repaired too late");
    }

    if matches!(fault, Fault::Upset(_)) || (fault == Fault::BusGone && !is_reset_after_outage(rig))
    {
        assert_eq!(rig.board.tally().clears, clears, "{context}: the repair cleared the display");
    }

    // Nothing may linger unseen, to spoil a later frame.
    rig.run_for(refresh(rig) + rng.u32(..5000) * MS);
    rig.board.take_violations();
    post(rig, rng);
    rig.show();
    rig.assert_flawless(&format!("{context}: afterwards"));
    assert_ne!(rig.driver.report().state, State::Unresponsive, "{context}");
    outcome.faults += 1;
}

/// Half of the boards are ideal. The others have slow lines, posted writes or an odd clone.
fn imperfect_board(wiring: &str, seed: u64, rng: &mut Rng) -> Rig {
    let panel = wirings::parse(wiring).panel;
    let is_uc1608 = matches!(panel.module.family, Family::Uc1608(_));
    // Only a wiring that reads can tell, and make up for, how the ST7920 counts nibbles.
    let toggles = matches!(panel.module.family, Family::St7920 { .. })
        && wiring.contains("rw =")
        && rng.bool();

    let mut wiring = wiring.to_owned();
    let mut settling = 0;
    let mut answers = Answers::AsDocumented;

    match rng.u8(..6) {
        _ if !matches!(panel.wiring, Wiring::Gpio(_)) => {}
        0 if is_uc1608 => answers = Answers::BusyAfterWrites(100_000),
        0 => settling = 1000,
        1 => wiring = wiring.replace("gpio = { chip = 'c'", "gpio = { chip = 'pinctrl-rp1'"),
        2 if is_uc1608 => answers = Answers::StatusFlipped(rng.u8(1..16) << 4),
        2 if toggles => {}
        2 => answers = [Answers::NoCounter(0), Answers::RamFlipped(0x01)][rng.usize(..2)],
        _ => {}
    }

    let needs_reset = matches!(panel.wiring, Wiring::I2c(_)) && panel.has_reset_line();
    let adjust = |model: &mut Model| {
        model.needs_reset = needs_reset;
        (model.seed, model.toggles_in_8_bit) = (seed, toggles);
        (model.wires.settling, model.answers) = (settling, answers);
    };

    let mut rig = Rig::cold(&wiring, Duration::from_micros(1), adjust, |_, _| {});
    post(&mut rig, rng);
    rig.show();
    if !matches!(answers, Answers::AsDocumented) {
        // An odd clone may pass for a panel that reads until the first audit.
        rig.run_for(6 * SECOND);
    }
    rig
}

#[test]
fn every_fault_is_repaired_within_its_bound() {
    let wirings = wirings::all();
    let count: usize = std::env::var("LCDBUS_FAULTS").map_or(600, |count| count.parse().unwrap());
    let (mut outcomes, mut failed_seeds) = (BTreeMap::<String, Outcome>::new(), Vec::new());

    for (seed, wiring) in (0..).zip(wirings.iter().cycle().take(count)) {
        let mut rng = Rng::with_seed(seed);
        let mut rig = imperfect_board(wiring, seed, &mut rng);
        rig.run_for(rng.u32(..6000) * MS);
        let fault = std::iter::repeat_with(|| FAULTS[rng.usize(..FAULTS.len())])
            .find(|&fault| applies(fault, &rig))
            .unwrap();
        let outcome = outcomes.entry(format!("{fault:?}")).or_default();
        let context = format!("seed {seed}, {fault:?}\n{wiring}");
        if catch_unwind(AssertUnwindSafe(|| suffer(&mut rig, fault, &mut rng, outcome, &context)))
            .is_err()
        {
            failed_seeds.push(seed);
        }
    }

    println!("{count} faults on {} combinations of module and wiring", wirings.len());
    for (fault, Outcome { faults, line_inversions }) in outcomes {
        println!(
            "{fault:34} {faults:6} repaired, of which {line_inversions} left an ST7920 line inverted"
        );
    }
    assert_eq!(failed_seeds, [0; 0]);
}
