//! Bars, graphs, big digits and images.

use lcdbus_content::base::ErrorKind;
use lcdbus_content::scene::Content;
use lcdbus_frame::{Bitmap, Cell};
use lcdbus_testkit::stage::Stage;
use lcdbus_testkit::wirings::{AGM2004, UC1608};

fn heights(dots: &Bitmap) -> Vec<usize> {
    (0..dots.width()).map(|x| (0..dots.height()).filter(|&y| dots.get(x, y)).count()).collect()
}

#[test]
fn a_bar_has_100_steps_across_20_cells() {
    for rom in ["A00", "A02"] {
        let mut stage = Stage::with(AGM2004, &format!("rom = '{rom}'"));
        for step in 0..=100 {
            stage.set("line0", Content::bar(step as f64 / 100.0)).unwrap();
            assert_eq!(
                heights(&stage.picture().screenshot()),
                [vec![8; step], vec![0; 100 - step]].concat()
            );
        }
    }
}

#[test]
fn a_tall_bar_stands_upright_and_values_are_clamped() {
    let mut stage = Stage::on(AGM2004);
    stage.define("tank", [0, 0, 1, 4], "").unwrap();
    for (fraction, dots) in [(0.41, 13), (7.0, 32), (f64::NEG_INFINITY, 0)] {
        stage.set("tank", Content::bar(fraction)).unwrap();
        assert_eq!(
            stage.picture().screenshot(),
            Bitmap::from_fn(100, 32, |x, y| x < 5 && y >= 32 - dots)
        );
    }

    assert_eq!(Content::bar(f64::NAN).unwrap_err().kind, ErrorKind::InvalidArgs);
    assert_eq!(Content::graph(&[0.5, f64::NAN]).unwrap_err().kind, ErrorKind::InvalidArgs);
}

#[test]
fn a_graph_has_its_newest_value_on_the_right() {
    let mut stage = Stage::on(UC1608);
    stage.define("graph", [0, 0, 3, 100], "unit=dots").unwrap();
    stage.set("graph", Content::graph(&[0.9, 0.1, 0.25, 1.0])).unwrap();
    assert_eq!(heights(&stage.picture().screenshot())[..4], [10, 25, 100, 0]);
}

#[test]
fn a_graph_gets_coarser_when_letters_need_the_slots() {
    let mut stage = Stage::on("hd44780-8x2");
    let cell_heights = |stage: &mut Stage| {
        let dots = stage.picture().screenshot();
        (0..8).map(|cell| (0..8).filter(|&y| dots.get(cell * 5, y)).count()).collect::<Vec<_>>()
    };

    stage
        .set(
            "line0",
            Content::graph(&[1, 2, 3, 4, 5, 6, 7, 8].map(|eighths| f64::from(eighths) / 8.0)),
        )
        .unwrap();
    assert_eq!(cell_heights(&mut stage), [1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(stage.text("line1", "бгджз").lines()[1], "бгджз   ");
    assert_eq!(cell_heights(&mut stage), [0, 2, 2, 4, 4, 6, 8, 8]);
}

#[test]
fn a_bar_a_big_clock_and_a_temperature_share_a_20x4() {
    for rom in ["A00", "A02", "ST7066U-0B"] {
        let mut stage = Stage::with(AGM2004, &format!("rom = '{rom}'"));
        stage
            .put("clock", [0, 0, 15, 2], "font=big", "12:45")
            .put("heat", [15, 0, 5, 1], "align=right", "21°C")
            .text("line2", "Crème ✓");
        stage.set("line3", Content::bar(0.37)).unwrap();

        let picture = stage.picture();
        assert_eq!(
            picture.lines,
            [
                "▔█  ==█•█▂█ █== 21°C",
                "▂█▂ █▂▂•  █ ▂▂█     ",
                "Crème ✓             ",
                "███████▒            "
            ]
        );
        assert_eq!(picture.frame.cells[67], Cell::Shape([0b11000; 8]));
    }
}

#[test]
fn big_digits_take_four_rows_and_close_up_to_fit() {
    assert_eq!(
        Stage::on(AGM2004).put("clock", [0, 0, 20, 4], "font=big", "10:27:38").lines(),
        [
            "▄█ █▀█ ▀▀█▀▀█ ▀▀██▀█",
            " █ █ █•▄▄█  █• ▄██▄█",
            " █ █ █•█    █•  ██ █",
            "▀▀▀▀▀▀ ▀▀▀  ▀ ▀▀▀▀▀▀"
        ]
    );
}

#[test]
fn a_character_module_shows_an_image_that_fits_its_slots() {
    let mut stage = Stage::on(AGM2004);
    let mut show = |image: &Bitmap| {
        let result = stage.scene.set_image(
            &stage.caller,
            "screen",
            (image.width() as u32, 32),
            image.bytes(),
            stage.now,
        );
        result.map(|()| stage.picture().screenshot()).map_err(|error| error.message)
    };

    let border = Bitmap::from_fn(100, 32, |x, y| x % 99 == 0 || y % 31 == 0);
    assert_eq!(show(&border), Ok(border));
    assert_eq!(
        show(&Bitmap::from_fn(50, 32, |x, y| y == 0 && (x / 5) >> (x % 5) & 1 == 1))
            .unwrap_err()
            .split(',')
            .next(),
        Some("the image has 9 different cells of 5x8 dots")
    );
    assert_eq!(
        show(&Bitmap::new(101, 32)).unwrap_err(),
        "the image is 101x32 dots; the region takes at most 100x32"
    );
}

#[test]
fn the_point_and_comma_of_big_digits_stand_clear_on_the_baseline() {
    for (text, mark) in [("21.5", '.'), ("21,5", ',')] {
        let mut stage = Stage::on(AGM2004);
        let picture = stage.put("r", [0, 0, 20, 4], "font=big", text).picture();
        assert_eq!(picture.lines[3].trim_end(), format!("▀▀▀ ▀▀▀{mark}▀▀▀"));
        assert_eq!(
            heights(&picture.screenshot())[35..40].iter().map(|&dots| dots > 0).collect::<Vec<_>>(),
            [false, true, true, true, false]
        );
        assert_eq!(
            stage.put("r", [0, 0, 20, 2], "font=big", text).lines()[1].chars().nth(7),
            Some(mark)
        );
    }
}

#[test]
fn a_frame_shows_the_whole_extent() {
    let mut stage = Stage::on(AGM2004);
    stage.define("r", [0, 0, 4, 1], "frame=true").unwrap();
    for (fraction, filled) in [(0.0, 0), (0.3, 6), (1.0, 20)] {
        stage.set("r", Content::bar(fraction)).unwrap();
        let expected = [vec![8; filled], vec![1; 20 - filled], vec![0]].concat();
        assert_eq!(heights(&stage.picture().screenshot())[..21], expected);
    }

    let mut stage = Stage::on(UC1608);
    stage.define("r", [0, 0, 8, 8], "frame=true unit=dots").unwrap();
    stage.set("r", Content::bar(0.5)).unwrap();
    assert_eq!(heights(&stage.picture().screenshot())[..9], [8, 2, 6, 6, 2, 2, 2, 8, 0]);
    stage.set("r", Content::graph(&[0.5, 1.0])).unwrap();
    assert_eq!(heights(&stage.picture().screenshot())[..9], [8, 2, 2, 2, 2, 5, 8, 8, 0]);
}

#[test]
fn block_elements_in_a_text_grow_coarser_and_never_turn_into_letters() {
    let picture = Stage::on("hd44780-16x2").text("screen", "▏▎▌▊▁▂▃▄▅▆▇▀").picture();
    let heights: Vec<usize> = (4..11)
        .map(|column| match picture.frame.cells[column] {
            Cell::Shape(shape) => shape.iter().filter(|&&row| row != 0).count(),
            Cell::Rom(code) => {
                [(b' ', 0), (0xff, 8)].into_iter().find(|(c, _)| *c == code).unwrap().1
            }
        })
        .collect();

    assert!(
        (1..).zip(&heights).all(|(wanted, height)| height.abs_diff(wanted) <= 1),
        "{heights:?}"
    );
}
