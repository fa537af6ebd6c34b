//! No part of a logo is dropped, and what goes wrong is said.

use image::{GrayImage, ImageFormat, Luma, Rgba, RgbaImage};
use lcdbus_tests::Bench;

use crate::UC1608;
use crate::images::encoded;

/// A letter for each colour, and a space for none.
fn picture(rows: &[&str], format: ImageFormat) -> Vec<u8> {
    let colour = |x: u32, y: u32| match rows[y as usize].as_bytes()[x as usize] {
        b'k' => [0, 0, 0, 255],
        b'w' => [255; 4],
        b'r' => [200, 0, 0, 255],
        b'y' => [255, 230, 0, 255],
        b'f' => [0, 0, 0, 115],
        _ => [0; 4],
    };

    let width = rows[0].len() as u32;
    let height = rows.len() as u32;
    encoded(RgbaImage::from_fn(width, height, |x, y| Rgba(colour(x, y))), format)
}

/// Returns what lcdctl said.
fn assert_shows(bench: &Bench, file: Vec<u8>, flag: &str, expected: &[&str]) -> String {
    let mut lcdctl = bench.bus.lcdctl(&["image", "screen", "--actual-size", flag, "-"]);
    assert_eq!(lcdctl.feed(file).exit_code(), Some(0));
    bench.frame("main", |frame| {
        frame.dots().iter().zip(expected).all(|(row, expected)| row.starts_with(expected))
    });
    lcdctl.errors()
}

#[test]
fn what_is_opaque_is_ink_unless_its_tones_are_the_picture() {
    let bench = Bench::with(UC1608, "");
    for (rows, expected) in [
        (&["rr w w", "rr www"][..], &["##.#.#", "##.###"][..]),
        (&["yyykk ", "yyykk "], &["#####.", "#####."]),
        (&["ff f k", "f  f k"], &["##.#.#", "#..#.#"]),
        (&["f f", " f "], &["#.#", ".#."]),
        (&["kkkk w", "kwwk w", "kkkk w"], &["####.#", "#..#.#", "####.#"]),
        (&["yyy k", "yky k", "yyy k"], &["###.#", "#.#.#", "###.#"]),
        (&["wwwwww", "wywkww", "wwwwww"], &["......", ".#.#..", "......"]),
    ] {
        assert_eq!(assert_shows(&bench, picture(rows, ImageFormat::Png), "--", expected), "");
    }
    assert_shows(&bench, picture(&["k k", "kk "], ImageFormat::WebP), "--", &["#.#", "##."]);
}

#[test]
fn invert_leaves_the_transparent_part_alone_and_a_blank_result_is_reported() {
    let bench = Bench::with(UC1608, "");
    let badge = picture(&["kkk ", "kwk ", "kkk "], ImageFormat::Png);
    assert_shows(&bench, badge, "--invert", &["....", ".#..", "...."]);
    let said =
        assert_shows(&bench, picture(&["k ", "k "], ImageFormat::Png), "--invert", &["..", ".."]);
    assert!(said.contains("comes out blank"), "{said}");
}

#[test]
fn a_truncated_photograph_is_reported() {
    let bench = Bench::with(UC1608, "");
    let photo =
        encoded(GrayImage::from_fn(200, 200, |x, y| Luma([(x * y) as u8])), ImageFormat::Jpeg);
    assert_eq!(assert_shows(&bench, [&photo[..], b"trailer"].concat(), "--", &[]), "");
    assert!(
        assert_shows(&bench, photo[..photo.len() / 2].to_vec(), "--", &[]).contains("is truncated")
    );
}

#[test]
fn a_picture_of_50_megapixels_is_taken() {
    let bench = Bench::with(UC1608, "");
    let file =
        [b"P5 8160 6120 255\n".to_vec(), vec![0; 8160 * 3060], vec![255; 8160 * 3060]].concat();
    assert_shows(&bench, file, "--", &[&"#".repeat(170)]);
}
