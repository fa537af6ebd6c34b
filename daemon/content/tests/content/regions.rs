//! Layout and layering.

use lcdbus_content::base::ErrorKind;
use lcdbus_frame::Rect;
use lcdbus_testkit::stage::{Stage, options};
use lcdbus_testkit::wirings::{AGM2004, ST7920};

fn laid_out(words: &str, text: &str) -> Vec<String> {
    Stage::on("hd44780-8x2").put("r", [0, 0, 8, 2], words, text).lines()
}

#[test]
fn alignment_and_overflow() {
    assert_eq!(laid_out("align=center", "ab\r\ncde"), ["   ab   ", "  cde   "]);
    assert_eq!(laid_out("align=right", "e\u{301}\n"), ["       é", "        "]);
    assert_eq!(laid_out("", "one two three"), ["one two ", "        "]);
    assert_eq!(laid_out("overflow=wrap", "one two three four"), ["one two ", "three   "]);
    assert_eq!(laid_out("overflow=wrap", "exactly8 unbreakable"), ["exactly8", "unbreaka"]);
    assert_eq!(laid_out("overflow=ellipsis", "one two three\nexactly8"), ["one two…", "exactly8"]);
    assert_eq!(laid_out("overflow=ellipsis", "a\nb\nc"), ["a       ", "b…      "]);
}

#[test]
fn scrolling_pauses_at_the_start_and_goes_round() {
    let mut stage = Stage::on("hd44780-8x2");
    stage.put("r", [0, 0, 4, 1], "overflow=scroll", "abcde");
    let mut seen = Vec::new();

    for _ in 0..9 {
        let picture = stage.picture();
        seen.push(format!("{} {}", stage.now.as_millis(), &picture.lines[0][..4]));
        stage.now = picture.next_change.unwrap();
    }

    assert_eq!(
        seen,
        [
            "0 abcd",
            "1500 bcde",
            "1800 cde ",
            "2100 de  ",
            "2400 e   ",
            "2700    a",
            "3000   ab",
            "3300  abc",
            "3600 abcd"
        ]
    );
    assert_eq!(stage.text("r", "fits").picture().next_change, None);
}

#[test]
fn a_transliteration_scrolls_by_the_cell() {
    let mut stage = Stage::on("hd44780-8x2");
    stage.put("r", [0, 0, 4, 1], "overflow=scroll", "北京");
    let seen = [(); 6].map(|()| {
        let picture = stage.picture();
        stage.now = picture.next_change.unwrap();
        picture.lines[0][..4].to_owned()
    });
    assert_eq!(seen, ["BeiJ", "eiJi", "iJin", "Jing", "ing ", "ng  "]);
}

#[test]
fn regions_step_together_whenever_they_were_written() {
    let mut stage = Stage::on(AGM2004);
    for index in 0..20 {
        stage.at(u64::from(index) * 77);
        stage.put(&index.to_string(), [index, 0, 1, 1], "overflow=scroll", &"北京市東".repeat(341));
        stage.picture();
    }

    stage.at(9000);
    for step in 1..=10 {
        stage.now = stage.picture().next_change.unwrap();
        assert_eq!(stage.now.as_millis(), 9000 + step * 300);
    }
}

#[test]
fn the_higher_layer_wins_and_then_the_later_write() {
    let mut stage = Stage::on("hd44780-8x2");
    stage.put("top", [0, 0, 3, 1], "layer=1", "T").put("under", [5, 0, 3, 1], "", "UUU");
    assert_eq!(stage.text("line0", "01234567").first_line(), "T  34567");
    assert_eq!(stage.text("under", "u").first_line(), "T  34u");
    assert_eq!(stage.text("top", "").first_line(), "01234u");
    stage.define("under", [1, 0, 2, 1], "align=right").unwrap();
    assert_eq!(stage.first_line(), "0 u34567");
}

#[test]
fn what_is_covered_causes_no_wake_ups() {
    let mut stage = Stage::on(AGM2004);
    assert!(stage.put("r", [0, 0, 4, 1], "blink=true", "x").picture().next_change.is_some());
    assert_eq!(stage.text("screen", "cover").picture().next_change, None);
}

#[test]
fn overlapping_regions_on_the_st7920_look_as_composed() {
    let mut stage = Stage::on(ST7920);
    let plain = stage.text("line0", "MMMMMMMM").picture().screenshot();
    let picture = stage.put("patch", [12, 4, 16, 8], "unit=dots invert=true", " ").picture();
    let mut expected = plain;
    expected.fill(Rect { x: 12, y: 4, width: 16, height: 8 }, true);
    assert_eq!(picture.screenshot(), expected);
    assert_eq!(picture.frame.words[..3], [*b"M ", *b"  ", *b"MM"].map(lcdbus_frame::Word::Rom));
}

#[test]
fn bad_definitions_name_the_value_and_what_would_do() {
    let mut stage = Stage::on(AGM2004);
    for (placement, words, reason, message) in [
        (
            [15, 0, 6, 1],
            "",
            ErrorKind::InvalidArgs,
            "6x1 cells at column 15, row 0 do not fit; a region is at least 1x1 and lies within the display's 20x4",
        ),
        ([u32::MAX, 0, 2, 1], "", ErrorKind::InvalidArgs, "2x1 cells at column 4294967295"),
        (
            [0, 0, 1, 1],
            "align=middle",
            ErrorKind::InvalidArgs,
            "option align is \"middle\"; it must be one of left, center, right",
        ),
        (
            [0, 0, 1, 1],
            "ttl-ms=-1",
            ErrorKind::InvalidArgs,
            "option ttl-ms is -1; it must be an integer from 0 to 4294967295",
        ),
        (
            [0, 0, 1, 1],
            "blink=1",
            ErrorKind::InvalidArgs,
            "option blink is 1; it must be a boolean",
        ),
        (
            [0, 0, 1, 1],
            "colour=red",
            ErrorKind::InvalidArgs,
            "unknown option \"colour\"; the options are align, overflow,",
        ),
        ([0, 0, 1, 1], "page=none", ErrorKind::UnknownPage, "there is no page \"none\""),
        ([0, 0, 9, 1], "font=big", ErrorKind::InvalidArgs, "font \"big\" does not fit one row"),
        ([0, 0, 1, 1], "unit=dots", ErrorKind::NotSupported, "unit \"dots\" needs a dot module"),
        ([0, 0, 1, 1], "invert=true", ErrorKind::NotSupported, "invert needs a dot module"),
    ] {
        let error = stage.define("r", placement, words).unwrap_err();
        assert!(error.kind == reason && error.message.starts_with(message), "{error:?}");
    }
}

#[test]
fn a_page_has_its_way_with_the_light_until_a_message_covers_it() {
    let mut stage = Stage::with("hd44780-8x2", "backlight.line = 30");
    let caller = stage.caller.clone();
    stage.scene.define_page(&caller, "alarm", &options("backlight=flash")).unwrap();
    stage.put("it", [0, 0, 8, 1], "page=alarm", "alarm");

    let light_at = |stage: &mut Stage, milliseconds| {
        let now = stage.at(milliseconds).now;
        (stage.scene.advance(now).map(|next| next.as_millis()), stage.scene.light(now))
    };
    assert_eq!(
        [0, 875].map(|time| light_at(&mut stage, time)),
        [(Some(875), 100), (Some(1000), 0)]
    );
    stage.scene.define_page(&caller, "alarm", &options("backlight=off")).unwrap();
    assert_eq!(light_at(&mut stage, 1000), (None, 0));
    stage.scene.show_message(&caller, "alert", 0, &options(""), stage.now).unwrap();
    assert_eq!(light_at(&mut stage, 1000), (None, 100));
}

#[test]
fn a_new_dwell_time_applies_to_the_turn_under_way() {
    let mut stage = Stage::on("hd44780-8x2");
    let caller = stage.caller.clone();
    stage.scene.define_page(&caller, "brief", &options("")).unwrap();
    stage.put("it", [0, 0, 8, 1], "page=brief", "brief").picture();
    assert_eq!(stage.text("line0", "main").first_line(), "brief");
    stage.scene.define_page(&caller, "brief", &options("dwell-ms=1000")).unwrap();
    assert_eq!([999, 1000].map(|time| stage.at(time).first_line()), ["brief", "main"]);
}
