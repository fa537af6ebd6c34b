//! Pictures on a display that is light on dark.

use std::time::Duration;

use image::codecs::gif::GifEncoder;
use image::{Delay, GrayImage, ImageFormat, Luma, Rgba, RgbaImage};
use lcdbus_tests::Bench;

use crate::images::encoded;

const OLED: &str =
    "[display.main]\nmodule = 'ssd1306-128x64'\ni2c = { device = 'd', address = 0x3c }\n";

fn is_in_disc(x: u32, y: u32) -> bool {
    x.abs_diff(64).pow(2) + y.abs_diff(32).pow(2) <= 400
}

fn shown(bench: &Bench, file: &[u8]) -> lcdbus::Image {
    bench.bus.lcdctl(&["image", "screen", "-"]).feed(file).succeeds();
    lcdbus_tests::load::connect(&bench.bus).screenshot().unwrap()
}

fn lit_percent(
    image: &lcdbus::Image,
    columns: std::ops::Range<u32>,
    rows: std::ops::Range<u32>,
) -> usize {
    let dots: Vec<bool> =
        rows.flat_map(|y| columns.clone().map(move |x| image.get(x, y))).collect();
    dots.iter().filter(|&&is_lit| is_lit).count() * 100 / dots.len()
}

#[test]
fn a_plain_ground_stays_dark_and_a_one_bit_file_is_literal() {
    let bench = Bench::start(OLED);
    let disc = lcdbus::Image::from_fn(128, 64, is_in_disc);
    for (ground, shape) in [
        ([0, 0, 0], [255; 3]),
        ([255; 3], [0; 3]),
        ([0, 80, 200], [255; 3]),
        ([255, 212, 0], [200, 0, 0]),
    ] {
        let picture = image::RgbImage::from_fn(128, 64, |x, y| {
            image::Rgb(if is_in_disc(x, y) { shape } else { ground })
        });
        assert_eq!(shown(&bench, &encoded(picture, ImageFormat::Png)), disc, "{ground:?}");
    }

    let ring = lcdbus::Image::from_fn(128, 64, |x, y| !is_in_disc(x, y));
    assert_eq!(shown(&bench, &[b"P4\n128 64\n", ring.bits()].concat()), ring);
}

#[test]
fn a_pale_part_of_a_logo_is_not_lost() {
    let square = |x: u32, y: u32| {
        if (10..55).contains(&y) && (10..56).contains(&(x % 62)) { Some(x / 62) } else { None }
    };
    let logo = GrayImage::from_fn(128, 64, |x, y| {
        Luma([square(x, y).map_or(255, |which| which as u8 * 170)])
    });
    let both = lcdbus::Image::from_fn(128, 64, |x, y| square(x, y).is_some());
    assert_eq!(shown(&Bench::start(OLED), &encoded(logo, ImageFormat::Png)), both);
}

#[test]
fn a_photograph_is_dithered_on_any_ground_and_a_dark_one_is_stretched() {
    let bench = Bench::start(OLED);
    let texture = |x: u32, y: u32| (x * 2 + (x * 7 + y * 13) % 60) as u8;
    for ground in [0, 255] {
        let is_inside = |x, y| (16..64).contains(&x) && (16..48).contains(&y);
        let framed = GrayImage::from_fn(128, 64, |x, y| {
            Luma([if is_inside(x, y) { texture(x, y) } else { ground }])
        });
        let dots = shown(&bench, &encoded(framed, ImageFormat::Png));
        assert!((30..70).contains(&lit_percent(&dots, 16..64, 16..48)), "{ground}");
        assert_eq!(lit_percent(&dots, 66..128, 0..64), 0);
    }

    let dark = GrayImage::from_fn(128, 64, |x, y| {
        Luma([if is_in_disc(x, y) { 80 } else { ((x + y) / 4) as u8 }])
    });
    let dots = shown(&bench, &encoded(dark, ImageFormat::Png));
    assert_eq!(lit_percent(&dots, 54..74, 22..42), 100);
}

#[test]
fn an_animation_plays_only_when_asked_to() {
    let frame = |left: u32| {
        let pixel = |x: u32, y| {
            if (left..left + 20).contains(&x) && (8..56).contains(&y) { 255 } else { 0 }
        };
        let picture =
            RgbaImage::from_fn(128, 64, |x, y| Rgba([pixel(x, y), pixel(x, y), pixel(x, y), 255]));
        image::Frame::from_parts(
            picture,
            0,
            0,
            Delay::from_saturating_duration(Duration::from_millis(400)),
        )
    };
    let mut gif = Vec::new();
    GifEncoder::new_with_speed(&mut gif, 30).encode_frames([128, 10, 90].map(frame)).unwrap();

    let bench = Bench::start(OLED);
    std::fs::write(bench.bus.file("moving.gif"), gif).unwrap();
    bench.bus.lcdctl(&["image", "screen", "moving.gif"]).says("add --animate");
    let _player = bench.bus.lcdctl(&["image", "screen", "moving.gif", "--animate"]);
    for left in [10, 90, 10] {
        bench.frame("main", |frame| {
            frame.dots()[30].trim_end_matches('.') == ".".repeat(left) + &"#".repeat(20)
        });
    }
}

#[test]
fn the_simulation_of_a_turned_display_is_upright() {
    let bench = Bench::start(&format!("{OLED}rotate = 90"));
    bench.lcdctl("text line0 █");
    bench.frame("main", |frame| {
        frame.dots().len() == 128 && frame.dots()[0] == "#".repeat(6) + &".".repeat(58)
    });
}
