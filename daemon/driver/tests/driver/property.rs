//! After any calls, on any module and wiring, the glass shows the frame and no rule is broken.

use lcdbus_content::scene::Glass;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use lcdbus_frame::{BLANK_SHAPE, Bitmap, shape_at};
use lcdbus_testkit::rig::{MS, Rig, as_screenshot};
use lcdbus_testkit::stage::Stage;
use lcdbus_testkit::{random, wirings};

#[test]
fn the_glass_equals_the_frame() {
    for (seed, wiring) in (0..).zip(wirings::all()) {
        let mut rng = Rng::with_seed(seed);
        let is_dots = wirings::parse(&wiring).geometry.has_dots();
        let extras = if is_dots {
            ["", "", "rotate = 180", "font = '6x10'"]
        } else if wiring.contains("ws0010") {
            [""; 4]
        } else {
            ["", "rom = 'A02'", "rom = 'ST7066U-0B'", "rom = 'english-russian'"]
        };

        let wiring = wiring + extras[rng.usize(..4)];
        let line_cost = [0, 1_000, 30_000][rng.usize(..3)];
        let slowest = if is_dots { 87 } else { 50 };

        let mut rig = Rig::cold(
            &wiring,
            Duration::from_nanos(line_cost),
            |model| {
                (model.seed, model.oscillator_percent, model.dummy_read) =
                    (seed, rng.u64(slowest..=130), rng.bool())
            },
            |_, _| {},
        );

        for round in 0..40 {
            for _ in 0..rng.u8(1..4) {
                let _ = random::call(&mut rig.stage, &mut rng);
            }
            rig.show();
            rig.assert_flawless(&format!("seed {seed}, round {round}\n{wiring}"));
            rig.run_for(rng.u32(..300) * MS);
        }

        let repairs = rig.counters.named().into_iter().find(|(name, _)| *name == "repairs");
        assert_eq!(repairs, Some(("repairs", 0)), "{wiring}");
    }
}

#[test]
fn no_cell_shows_a_wrong_shape_while_slots_are_reused() {
    for module in [wirings::AGM2004, "hd44780-40x4"] {
        let mut rig = Rig::new(&wirings::usual(module));
        let mut rng = Rng::with_seed(7);
        let instants = Arc::new(Mutex::new(Vec::<Bitmap>::new()));
        let seen = instants.clone();
        rig.board.observe(move |panel| seen.lock().unwrap().push(as_screenshot(&panel.glass())));

        let mut blanked = 0;
        for _ in 0..40 {
            let before = rig.expected.clone();
            rig.show_text("screen", &random::text(&mut rng).repeat(2));
            for instant in instants.lock().unwrap().drain(..) {
                for (x, y) in before.bounds().points().filter(|(x, y)| x % 5 == 0 && y % 8 == 0) {
                    let [old, shown, new] =
                        [&before, &instant, &rig.expected].map(|dots| shape_at(dots, x, y));
                    assert!(
                        [old, new, BLANK_SHAPE].contains(&shown),
                        "{module}: cell at {x},{y} of{instant:?}"
                    );
                    blanked += usize::from(shown != old && shown != new);
                }
            }
        }
        assert!(blanked > 0, "no slot was reused while it showed");
    }
}

#[test]
fn a_refused_call_changes_nothing() {
    for module in [wirings::AGM2004, wirings::ST7920] {
        let mut stage = Stage::with(module, "backlight.pwm = 'p/0'");
        let mut rng = Rng::with_seed(3);
        let mut refusals = 0;
        let state = |stage: &mut Stage| {
            serde_json::to_value(stage.scene.save(stage.now, Glass::IsCleared)).unwrap()
        };

        for _ in 0..500 {
            let before = state(&mut stage);
            if random::call(&mut stage, &mut rng).is_err() {
                refusals += 1;
                assert_eq!(state(&mut stage), before);
            }
        }
        assert!(refusals > 50);
    }
}
