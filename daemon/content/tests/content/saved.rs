//! Content across a restart or a reload.

use fastrand::Rng;
use lcdbus_content::base::Time;
use lcdbus_content::scene::Glass;
use lcdbus_content::scene::Saved;
use lcdbus_testkit::random;
use lcdbus_testkit::stage::{Stage, options, user};
use lcdbus_testkit::wirings::{AGM2004, ST7920, UC1608};

fn through_json(stage: &mut Stage, glass: Glass) -> Saved {
    serde_json::from_str(&serde_json::to_string(&stage.scene.save(stage.now, glass)).unwrap())
        .unwrap()
}

#[test]
fn whatever_clients_did_comes_back() {
    for (seed, module) in (0..60).zip([AGM2004, ST7920, UC1608].into_iter().cycle()) {
        let mut before = Stage::with(module, "backlight.pwm = 'p/0'");
        let mut after = Stage::with(module, "backlight.pwm = 'p/0'");
        let mut rng = Rng::with_seed(seed);
        for _ in 0..rng.u8(..80) {
            let _ = random::call(&mut before, &mut rng);
        }

        let saved = through_json(&mut before, Glass::IsCleared);
        assert_eq!(after.scene.restore(&saved, Time::ZERO), [""; 0]);
        assert_eq!(
            serde_json::to_value(through_json(&mut after, Glass::IsCleared)).unwrap(),
            serde_json::to_value(saved).unwrap(),
            "seed {seed}"
        );
        assert_eq!(after.picture().frame, before.picture().frame, "seed {seed}");
    }
}

#[test]
fn deadlines_keep_their_time() {
    let mut before = Stage::on("hd44780-8x2");
    before.put("alive", [0, 0, 8, 1], "ttl-ms=5000", "alive");
    before.scene.show_message(&user(1), "alert", 3000, &options(""), Time::ZERO).unwrap();

    // After a crash the message was still on the glass; after a clean stop it was not.
    for (glass, message_ends) in [(Glass::KeepsPicture, 3000), (Glass::IsCleared, 4000)] {
        let mut after = Stage::on("hd44780-8x2");
        after.at(2000).scene.restore(&through_json(before.at(1000), glass), Time::from_secs(2));
        let seen =
            [message_ends - 1, message_ends, 4999, 5000].map(|time| after.at(time).first_line());
        assert_eq!(seen, [" alert", "alive", "alive", ""]);
    }
}

#[test]
fn what_no_longer_fits_is_dropped_piece_by_piece() {
    let mut before = Stage::on(UC1608);
    before
        .put("wide", [0, 0, 30, 1], "", "wide")
        .put("small", [0, 1, 8, 1], "", "small")
        .text("line7", "low")
        .text("line0", "top");
    before.scene.define_glyph(&user(1), "@", 16, &[1; 16]).unwrap();
    before.scene.levels.set_contrast(10).unwrap();

    let mut after = Stage::on("hd44780-8x2");
    let dropped = after.scene.restore(&through_json(&mut before, Glass::IsCleared), Time::ZERO);
    let pieces: Vec<_> = dropped
        .iter()
        .map(|line| line.split(':').next().unwrap().trim_start_matches("dropped the saved "))
        .collect();

    assert_eq!(
        pieces,
        ["level \"contrast\"", "region \"wide\"", "content of \"line7\"", "glyph \"@\""]
    );
    assert_eq!(after.lines(), ["top     ", "small   "]);
}

#[test]
fn a_changed_configuration_wins_over_what_it_had_said_before() {
    let stage = |level, text| {
        Stage::with(
            AGM2004,
            &format!(
                "backlight = {{ pwm = 'p/0', level = {level} }}\nregion.r = {{ column = 0, row = 0, columns = 9, rows = 1, text = '{text}' }}"
            ),
        )
    };

    let mut before = stage(50, "old");
    before.scene.levels.set_backlight(7, Time::ZERO).unwrap();
    for (level, expected) in [(50, 7), (90, 90)] {
        let mut after = stage(level, "new");
        after.scene.restore(&through_json(&mut before, Glass::IsCleared), Time::ZERO);
        assert_eq!((after.scene.levels.backlight, after.first_line().as_str()), (expected, "new"));
    }
}
