//! When a scrolling text keeps its place, and its pace.

use lcdbus_content::base::{ErrorKind, Time};
use lcdbus_testkit::stage::{Stage, options};

fn scrolled(text: &str) -> Stage {
    let mut stage = Stage::on("hd44780-8x2");
    stage.put("r", [0, 0, 8, 1], "overflow=scroll", text).picture();
    stage.at(2100).picture();
    stage
}

#[test]
fn a_small_edit_keeps_the_position() {
    for (old, new) in [
        ("Fetching image at 95 kB/s", "Fetching image at 105 kB/s"),
        (
            "Fetching | 9% of image, 999 kB/s, 9 s left",
            "Fetching / 10% of image, 1.1 MB/s, 10 s left",
        ),
    ] {
        assert!(scrolled(old).text("r", new).first_line().starts_with("ching"), "{new}");
    }
}

#[test]
fn a_different_text_starts_afresh() {
    for (old, new) in [
        ("Paranoid Android", "Karma Police Two"),
        ("Pink Floyd - The Wall - Hey You", "Pink Floyd - The Wall - Mother"),
    ] {
        assert_eq!(scrolled(old).text("r", new).lines()[0], new[..8]);
    }
}

#[test]
fn a_page_that_comes_back_starts_afresh() {
    let mut stage = scrolled("A long title on the main page");
    stage.scene.define_page(&stage.caller, "other", &options("")).unwrap();
    for page in ["other", "main"] {
        stage.scene.show_page(page, stage.now).unwrap();
        stage.picture();
    }
    assert_eq!(stage.first_line(), "A long t");
}

#[test]
fn the_pace_is_the_regions_and_the_pause_stays_as_long() {
    let mut stage = Stage::on("hd44780-8x2");
    stage.put("r", [0, 0, 4, 1], "overflow=scroll scroll-ms=50", "abcdefgh");
    let moves = [(); 3].map(|()| {
        stage.now = stage.picture().next_change.unwrap();
        stage.now
    });

    assert_eq!(moves, [1250, 1300, 1350].map(Time::from_millis));
    assert_eq!(
        stage.define("r", [0, 0, 4, 1], "scroll-ms=49").unwrap_err().kind,
        ErrorKind::InvalidArgs
    );
}
