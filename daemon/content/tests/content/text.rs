//! Any Unicode text shows.

use lcdbus_content::base::ErrorKind;
use lcdbus_content::scene::Content;
use lcdbus_frame::Cell;
use lcdbus_testkit::rig::Rig;
use lcdbus_testkit::stage::{Stage, user};
use lcdbus_testkit::wirings::{AGM2004, ST7920, usual};

fn shows(text: &str) -> String {
    Stage::on("hd44780-40x2").text("line0", text).first_line()
}

fn slots_used(stage: &mut Stage) -> usize {
    let frame = stage.picture().frame;
    frame
        .cells
        .iter()
        .filter_map(|cell| if let Cell::Shape(shape) = cell { Some(shape) } else { None })
        .collect::<std::collections::BTreeSet<_>>()
        .len()
}

#[test]
fn the_rom_is_used_where_it_has_the_shape() {
    for (rom, glass) in [
        ("A00", "Grüße 21°C AO# ### '"),
        ("A02", "Grüße 21°C AOЯ é\\~ '"),
        ("ST7066U-0B", "Grüße 21°C AO# é\\~ '"),
    ] {
        let mut rig = Rig::new(&format!("{}rom = '{rom}'", usual(AGM2004)));
        rig.show_text("line0", "Gru\u{308}ße 21°C АΟЯ é\\~ ’");
        assert_eq!(rig.board.glass().text(|_| '#')[0], glass);
    }
}

#[test]
fn nothing_vanishes() {
    assert_eq!(shows("北京 Việt ℃ ﬁ ２"), "BeiJing Viet °C fi 2");
    assert_eq!(shows("🇩🇪|👨‍👩‍👧|x\u{323}\u{307}|\u{e000}|"), "⚑|*|x|?|");
    assert_eq!(shows("\u{301}a"), "?a");
}

#[test]
fn an_emoji_is_one_cell_even_with_no_slot_free() {
    assert_eq!(shows("🔥 Hot 🎸 😀 ⏮⏭⏯⏩"), "🔥 Hot * ☺ ⏮⏭⏯⏩");
    assert_eq!(shows("🔊🔇🎵☁☂❄🌧🌡"), "🔊🔇🎵☁☂❄🌧🌡");
    let mut stage = Stage::on(AGM2004);
    stage.text("line1", "бгджзилп").picture();
    for emoji in ('☀'..='➿').chain('⌚'..='⏿').chain('\u{1f000}'..='\u{1faff}') {
        let shown = stage.text("line0", &format!("{emoji}|")).first_line();
        assert!(shown.chars().count() <= 2, "{emoji} shows as {shown}");
    }
}

#[test]
fn a_ninth_shape_is_transliterated_and_the_first_eight_keep_their_slots() {
    let mut stage = Stage::on(AGM2004);
    stage.text("line1", "бгджзилп").picture();
    assert_eq!(
        stage.text("line0", "ЩЩЩ").lines()[..2],
        ["ShchShchShch        ", "бгджзилп            "]
    );
    assert_eq!(stage.text("line0", "€ Щ é ✓ \\").first_line(), "EUR Shch e v ?");
    assert_eq!(slots_used(&mut stage), 8);
    assert_eq!(stage.text("line1", "").first_line(), "€ Щ é ✓ \\");
}

#[test]
fn transliterations_are_kept_short_when_only_that_fits() {
    let mut stage = Stage::on(AGM2004);
    stage.text("line1", "бгджзилп").picture();
    assert_eq!(stage.put("small", [0, 0, 4, 1], "", "Щ 5€").first_line(), "S 5?");
}

#[test]
fn a_blinking_region_keeps_its_slots_while_it_is_dark() {
    let mut stage = Stage::on(AGM2004);
    stage.put("alarm", [0, 1, 20, 1], "blink=true", "бгджзилп").picture();
    assert_eq!(
        stage.text("line0", "é").at(600).lines()[..2],
        ["e                   ", "                    "]
    );
}

#[test]
fn a_glyph_applies_only_to_its_owners_text_and_goes_before_the_rom() {
    let mut stage = Stage::on(AGM2004);
    let bell = [4, 14, 14, 14, 31, 0, 4, 0];
    stage.scene.define_glyph(&user(1000), "A", 5, &bell.map(u16::from)).unwrap();
    stage.text("line0", "A").caller = user(1001);
    let frame = stage.text("line1", "A").picture().frame;
    assert_eq!([frame.cells[0], frame.cells[20]], [Cell::Shape(bell), Cell::Rom(b'A')]);
    stage.scene.remove_glyph(&user(1000), "A").unwrap();
    assert_eq!(stage.picture().frame.cells[0], Cell::Rom(b'A'));
}

#[test]
fn bad_glyphs_are_refused_with_what_would_do() {
    let mut stage = Stage::on(AGM2004);
    let mut refusal = |character, width, rows: &[u16]| {
        stage.scene.define_glyph(&user(1), character, width, rows).unwrap_err().message
    };
    assert_eq!(refusal("ab", 5, &[1]), "\"ab\" is not one visible character; give exactly one");
    assert_eq!(refusal("a", 6, &[1]), "the glyph is 6x1 dots; this display takes 1x1 to 5x8");
    assert_eq!(refusal("a", 5, &[32]), "the row 32 is wider than 5 dots; rows go from 0 to 31");
}

#[test]
fn text_is_limited_to_4_kib() {
    assert!(Content::text(&"é".repeat(2048)).is_ok());
    assert_eq!(Content::text(&"x".repeat(4097)).unwrap_err().kind, ErrorKind::LimitsExceeded);
}

#[test]
fn the_displays_font_sets_its_grid() {
    let mut stage = Stage::with(ST7920, "font = '6x8'");
    assert_eq!(
        stage.text("line3", "Привет 北").lines(),
        [
            "                     ",
            "                     ",
            "                     ",
            "Привет Bei           "
        ]
    );
}

#[test]
fn every_character_can_be_shown() {
    let mut stages = [Stage::on(AGM2004), Stage::on(ST7920)];
    let characters: Vec<char> = ('\0'..='\u{3100}')
        .chain('\u{fb00}'..='\u{ffff}')
        .chain('\u{1f000}'..='\u{1f700}')
        .collect();

    for (index, &character) in characters.iter().enumerate() {
        let stage = &mut stages[index % 2];
        let is_dropped =
            lcdbus_content::base::clean(&character.to_string()).unwrap().trim().is_empty();
        assert!(
            is_dropped || !stage.text("line0", &character.to_string()).first_line().is_empty(),
            "{character:?}"
        );
    }
}
