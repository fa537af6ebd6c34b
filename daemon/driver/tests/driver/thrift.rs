//! What the writer leaves out to save time, and that the display does not pay for it.

use std::time::Duration;

use fastrand::Rng;
use lcdbus_emulator::{Fault, Model, Upset};
use lcdbus_testkit::rig::{MS, Rig, SECOND};
use lcdbus_testkit::wirings::{AGM2004, ST7920, UC1608, usual};

const LINE_COST: Duration = Duration::from_micros(1);
const STEP: Duration = Duration::from_millis(300);

fn scrolling(wiring: &str, rng: &mut Rng) -> Rig {
    let mut rig = Rig::cold(wiring, LINE_COST, |_| {}, |_, _| {});
    let text = "Größe und Güte, all in good time. ".repeat(9);
    let columns = rng.u32(4..=16);
    let placement = [0, 1, columns, 1];
    rig.stage.text("line0", "still").put("moving", placement, "overflow=scroll", &text);
    rig.show();
    rig.run_for(rng.u32(3000..9000) * MS);
    rig
}

/// Submits a step, and lets its time pass. Says whether the glass was right at some moment of it.
fn step(rig: &mut Rig) -> bool {
    rig.submit_step();
    let deadline = rig.now() + STEP;
    let mut was_right = false;
    while rig.step(deadline) {
        was_right = was_right || rig.is_right();
    }
    was_right
}

#[test]
fn bytes_that_the_next_step_replaces_are_not_read_back() {
    let mut rig = Rig::new(&usual(AGM2004));
    rig.show_text("screen", &"x".repeat(80));
    let before = rig.board.tally().data_reads;

    for letter in ["a", "b"].into_iter().cycle().take(40) {
        rig.stage.text("screen", &letter.repeat(80));
        assert!(step(&mut rig));
    }
    assert_eq!(rig.board.tally().data_reads, before);

    rig.run_for(700 * MS);
    assert_eq!(rig.board.tally().data_reads, before + 80, "the last step stays, and is read");
}

#[test]
fn a_stray_strobe_in_a_scroll_is_repaired_within_a_second() {
    let mut late = Vec::new();
    for (seed, module) in (0..300).zip([AGM2004, ST7920, UC1608].into_iter().cycle()) {
        let mut rng = Rng::with_seed(seed);
        let mut rig = scrolling(&usual(module), &mut rng);
        rig.board.strike_after(rng.u64(..4000), Fault::StrayStrobe);
        while rig.board.struck_at().is_none() {
            step(&mut rig);
        }

        // The step in which it struck is the first of four.
        if !(0..3).any(|_| step(&mut rig)) {
            late.push((seed, module));
        }
    }
    assert_eq!(late, []);
}

#[test]
fn a_glyph_slot_that_nothing_shows_is_left_alone_until_it_is_needed() {
    for module in [AGM2004, ST7920] {
        for wiring in [usual(module), usual(module).replace("rw = 1,", "")] {
            let mut rig = Rig::new(&wiring);
            rig.show_text("line0", "Жß€");
            rig.show_text("line0", "plain");
            rig.board.strike(Fault::Upset(Upset::GlyphRam));
            rig.run_for(6 * SECOND);
            assert_eq!(rig.counters.glyph_ram.get(), 0, "{wiring}");

            rig.show_text("line0", "Жß€");
            rig.assert_flawless(&wiring);
        }
    }
}

#[test]
fn only_a_frame_that_somebody_waits_for_is_sent_in_haste() {
    let time_to_send = |submit: fn(&mut Rig)| {
        let mut rig = Rig::new(&usual(ST7920));
        rig.stage.text("line0", "Sixteen letters.");
        submit(&mut rig);

        let began = rig.now();
        rig.driver.work();
        rig.assert_flawless("");
        rig.now() - began
    };
    // In virtual time, only a sleep comes back late.
    assert!(time_to_send(Rig::submit_step) > time_to_send(Rig::submit) * 3 / 2);
}

#[test]
fn only_a_controller_that_has_proved_prompt_is_spared_its_polls() {
    for module in [AGM2004, ST7920] {
        for percent in [100, 85, 75, 60, 45] {
            let adjust = |model: &mut Model| model.oscillator_percent = percent;
            let mut rig = Rig::cold(&usual(module), LINE_COST, adjust, |_, _| {});
            rig.show_text("screen", &"x".repeat(80));
            rig.board.take_violations();
            if !rig.driver.report().polls {
                continue;
            }

            let before = rig.board.tally();
            rig.stage.text("screen", &"y".repeat(80));
            rig.submit_step();
            rig.driver.work();
            rig.assert_flawless(&format!("{module} at {percent} %"));

            let after = rig.board.tally();
            let polls = after.status_reads - before.status_reads;
            let is_spared = polls < after.data_writes - before.data_writes;
            assert!(is_spared || percent < 100, "{module}");
            assert!(!is_spared || percent > 75, "{module} at {percent} %");
        }
    }
}
