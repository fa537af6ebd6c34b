//! Options for one text, the cursor, message tags and the turning of pages.

use lcdbus_content::base::{ErrorKind, Time};
use lcdbus_content::font::cell_shape;
use lcdbus_content::scene::Glass;
use lcdbus_frame::{Cell, Rect, SOLID_SHAPE};
use lcdbus_testkit::rig::Rig;
use lcdbus_testkit::stage::{Stage, options, user};
use lcdbus_testkit::wirings::{AGM2004, ST7920, UC1608, usual};

#[test]
fn options_last_as_long_as_their_text() {
    let mut stage = Stage::on("hd44780-8x2");
    stage.text_with("line0", "ab", "align=right ttl-ms=900 blink=true").unwrap();
    assert_eq!([0, 600].map(|time| stage.at(time).first_line()), ["      ab", ""]);
    let mut restarted = Stage::on("hd44780-8x2");
    restarted.scene.restore(&stage.scene.save(stage.now, Glass::IsCleared), Time::ZERO);
    assert_eq!([0, 1000].map(|time| restarted.at(time).first_line()), ["      ab", ""]);
    let picture = stage.text("line0", "ab").picture();
    assert_eq!((picture.lines[0].as_str(), picture.next_change), ("ab      ", None));
}

#[test]
fn bad_options_change_nothing() {
    let mut stage = Stage::on(AGM2004);
    stage.text("line0", "kept");
    for words in ["layer=1", "cursor=bar", "cursor=block cursor-at=4", "scroll-ms=0"] {
        assert_eq!(
            stage.text_with("line0", "new", words).unwrap_err().kind,
            ErrorKind::InvalidArgs
        );
    }
    assert_eq!(stage.first_line(), "kept");
}

#[test]
fn the_cursor_marks_a_grapheme_or_the_place_after_the_last() {
    let mut stage = Stage::on(AGM2004);
    stage.text("line3", "бгджзилп").picture();
    let mut cell = |text, words, index: usize| {
        stage.text_with("line0", text, words).unwrap();
        stage.picture().frame.cells[index]
    };

    let mut underlined = cell_shape('b');
    underlined[7] = 0x1f;
    assert_eq!(cell("e\u{301}b", "cursor=underline cursor-at=1", 1), Cell::Shape(underlined));
    assert_eq!(cell("ab", "cursor=block", 0), Cell::Shape(cell_shape('a').map(|row| row ^ 0x1f)));
    assert_eq!(cell("ab", "cursor=block cursor-at=2", 2), Cell::Rom(0xff));

    let mut stage = Stage::with(AGM2004, "rom = 'A02'");
    stage.text_with("screen", "", "cursor=block").unwrap();
    assert_eq!(stage.picture().frame.cells[0], Cell::Shape(SOLID_SHAPE));
}

#[test]
fn the_cursor_reaches_the_glass_of_dot_modules() {
    for module in [ST7920, UC1608] {
        let mut rig = Rig::new(&usual(module));
        rig.stage.text_with("screen", "a\nb", "cursor=underline cursor-at=2").unwrap();
        rig.show();
        rig.assert_flawless(module);
        assert!(rig.expected.is_filled(Rect { x: 0, y: 31, width: 8, height: 1 }));
    }
}

#[test]
fn a_blinking_cursor_is_a_block_for_half_of_each_second() {
    for (module, font) in [(AGM2004, ""), (AGM2004, "big"), (ST7920, ""), (UC1608, "sans-16")] {
        let picture_at = |cursor: &str, time| {
            let mut stage = Stage::on(module);
            let font = if font.is_empty() { String::new() } else { format!("font={font}") };
            stage.define("entry", [0, 0, 16, 2], &font).unwrap();
            stage.text_with("entry", "12", &format!("cursor={cursor} cursor-at=1")).unwrap();

            let picture = stage.at(time).picture();
            (picture.screenshot(), picture.next_change)
        };

        let (block, plain) = (picture_at("block", 0), picture_at("off", 0));
        assert_eq!((block.1, plain.1), (None, None));
        assert_ne!(block.0, plain.0);

        for (time, shown, next) in [(0, &block, 500), (500, &plain, 1000), (1499, &block, 1500)] {
            let expected = (shown.0.clone(), Some(Time::from_millis(next)));
            assert_eq!(picture_at("blinking", time), expected, "{module} {font} at {time}");
        }
    }
}

#[test]
fn a_tagged_message_replaces_its_users_earlier_one_with_a_fresh_time() {
    let mut stage = Stage::on("hd44780-16x1");
    let mut show = |caller, text: &str, words, time| {
        let now = Time::from_millis(time);
        stage.scene.show_message(&user(caller), text, 1000, &options(words), now).unwrap()
    };

    let first = show(1, "0", "tag=volume", 0);
    show(2, "other", "tag=volume", 0);
    for step in 1..=40 {
        assert_eq!(show(1, &step.to_string(), "tag=volume", step * 20), first);
    }

    let shown = [1799, 1800, 2800].map(|time| stage.at(time).first_line().trim().to_owned());
    assert_eq!(shown, ["40", "other", ""]);
}

#[test]
fn pages_turn_by_any_number_of_steps_among_those_with_content() {
    let mut stage = Stage::on(AGM2004);
    for page in ["a", "empty", "b", "c"] {
        stage.scene.define_page(&stage.caller, page, &options("priority=-1")).unwrap();
    }
    for page in ["main", "a", "b", "c"] {
        stage.put(page, [0, 0, 5, 1], &format!("page={page}"), page);
    }

    let turned = [1, 2, 0, -1, -3, i32::MAX, i32::MIN].map(|steps| {
        stage.scene.turn_page(steps, stage.now).unwrap();
        stage.first_line()
    });
    assert_eq!(turned, ["a", "c", "c", "b", "c", "b", "b"]);
}
