//! The sans fonts.

use lcdbus_content::base::Time;
use lcdbus_content::font::{self, Font};
use lcdbus_content::scene::Content;
use lcdbus_frame::{Bitmap, Rect};
use lcdbus_testkit::stage::Stage;
use lcdbus_testkit::wirings::SSD1306;

fn sans_fonts() -> impl Iterator<Item = Font> {
    Font::all().into_iter().filter(|font| font.is_proportional())
}

fn stage() -> Stage {
    Stage::with(SSD1306, "font = 'sans-12'")
}

fn inked_rows(shape: &Bitmap) -> Vec<usize> {
    (0..shape.height()).filter(|&y| (0..shape.width()).any(|x| shape.get(x, y))).collect()
}

/// `text` in `font`, with its first dot at `left`, on one line of the display.
fn drawn(font: &str, text: &str, left: isize) -> Bitmap {
    let font = Font::named(font).unwrap();
    let mut line = Bitmap::new(4096, font.height());
    let mut x = 0;
    for character in text.chars() {
        line.stamp(&font.glyph(character), Rect { x, ..line.bounds() }, true);
        x += font.advance(character);
    }
    Bitmap::from_fn(128, 64, |x, y| line.get(x.wrapping_add_signed(-left), y))
}

fn width(text: &str) -> isize {
    text.chars().map(|character| Font::named("sans-12").unwrap().advance(character) as isize).sum()
}

#[test]
fn digits_have_one_width() {
    for font in sans_fonts() {
        assert!(
            ('1'..='9').all(|digit| font.advance(digit) == font.advance('0')),
            "{}",
            font.name()
        );
    }
}

#[test]
fn accents_and_tails_stay_within_the_line() {
    for font in sans_fonts() {
        let rows = |character| inked_rows(&font.glyph(character));
        let baseline = *rows('H').last().unwrap();
        for (marked, plain) in "ÄÅÉŠŐЙЁΆ".chars().zip("AAESOИЕΑ".chars()) {
            assert_ne!(font.glyph(marked), font.glyph(plain), "{marked} in {}", font.name());
            assert_eq!(rows(marked).last(), Some(&baseline), "{marked} in {}", font.name());
        }
        for accented in "ÄÅÉŠŐЙ".chars() {
            assert!(rows(accented)[0] < rows('H')[0], "{accented} in {}", font.name());
        }
        for tailed in "gjçșщφ".chars() {
            assert!(rows(tailed).last() > Some(&baseline), "{tailed} in {}", font.name());
        }
        assert!(
            font::repertoire().all(|character| font.glyph(character).height() == font.height())
        );
    }
}

#[test]
fn greek_and_cyrillic_are_as_tall_as_latin() {
    for font in sans_fonts() {
        for (letters, latin) in [("БИШЯΔΞΣ", 'H'), ("вгжипяαπ", 'x')] {
            for letter in letters.chars() {
                let [own, latin] = [letter, latin].map(|letter| inked_rows(&font.glyph(letter)));
                assert_eq!(
                    (own.first(), own.last()),
                    (latin.first(), latin.last()),
                    "{letter} in {}",
                    font.name()
                );
            }
        }
    }
}

#[test]
fn text_is_aligned_to_the_dot_and_a_line_may_be_longer_than_the_columns() {
    let text = "little fiddling lilies fill it all";
    let spare = 128 - width(text);
    for (align, left) in [("left", 0), ("center", spare / 2), ("right", spare)] {
        let mut stage = stage();
        stage.text_with("line0", text, &format!("align={align}")).unwrap();
        assert_eq!(stage.picture().screenshot(), drawn("sans-12", text, left));
        assert_eq!(stage.first_line().trim(), text);
    }
}

#[test]
fn wrapping_and_the_ellipsis_go_by_width() {
    let mut stage = stage();
    stage.text_with("screen", "WWWWWWWWW MMMMMMM iiiiii lllll", "overflow=wrap").unwrap();
    assert_eq!(
        stage.lines()[..2].iter().map(|line| line.trim()).collect::<Vec<_>>(),
        ["WWWWWWWWW", "MMMMMMM iiiiii lllll"]
    );

    stage.text_with("screen", &"m".repeat(30), "overflow=ellipsis").unwrap();
    let shown = stage.first_line();
    assert!(
        shown.ends_with("m…") && width(&shown) <= 128 && width(&shown) + width("m") > 128,
        "{shown}"
    );
}

#[test]
fn scrolling_moves_by_dots_and_starts_again() {
    let text = "The quick brown fox jumps over the lazy dog";
    let ring = format!("{text}   {text}");
    let mut stage = stage();
    stage.text_with("line0", text, "overflow=scroll").unwrap();

    let mut next = stage.picture().next_change.unwrap();
    let mut times = Vec::new();
    for gone in (2..width(text) + width("   ")).step_by(2) {
        stage.now = next;
        times.push(next);
        let picture = stage.picture();
        assert_eq!(picture.screenshot(), drawn("sans-12", &ring, -gone), "{gone}");
        next = picture.next_change.unwrap();
    }
    stage.now = next;
    assert_eq!(stage.picture().screenshot(), drawn("sans-12", text, 0));

    let for_a_letter = (times[times.len() - 1] - times[0]) / (text.len() as u32 + 3);
    assert!(
        (Time::from_millis(270)..Time::from_millis(330)).contains(&for_a_letter),
        "{for_a_letter:?}"
    );
}

#[test]
fn the_fixed_font_has_the_cells_of_the_display() {
    for (font, fixed) in
        [("sans-12", "6x12"), ("sans-16-bold", "8x16"), ("sans-32", "16x32"), ("6x10", "6x10")]
    {
        let pictures = [(font, "font=fixed"), (fixed, "")].map(|(font, option)| {
            let mut stage = Stage::with(SSD1306, &format!("font = '{font}'"));
            stage.put("r", [1, 0, 6, 2], option, "Will\nit fit").picture().screenshot()
        });
        assert_eq!(pictures[0], pictures[1], "{font}");
    }
    assert_eq!(
        Stage::on("hd44780-8x2").put("r", [0, 0, 8, 1], "font=fixed", "cells").first_line(),
        "cells"
    );
}

#[test]
fn a_stretched_graph_has_a_column_for_each_value() {
    let mut stage = stage();
    stage.define("g", [0, 0, 16, 4], "unit=dots stretch=true").unwrap();
    stage.set("g", Content::graph(&[0.25, 1.0, 0.0, 0.5])).unwrap();
    let picture = stage.picture().screenshot().cropped(Rect { x: 0, y: 0, width: 16, height: 4 });
    assert_eq!(
        format!("{picture:?}"),
        "\n....###.........\n....###.........\n....###.....####\n###.###.....####"
    );
}

#[test]
fn two_lines_at_the_bottom_stay_apart_in_the_text_of_the_rows() {
    let mut stage = Stage::with("ssd1327-128x128", "font = 'sans-12'");
    stage.put("upper", [0, 104, 128, 12], "unit=dots", "RAM");
    stage.put("lower", [0, 116, 128, 12], "unit=dots", "Disk");

    let lines = stage.picture().lines;
    assert_eq!([lines[8].trim_end(), lines[9].trim_end()], ["RAM", "Disk"]);
}
