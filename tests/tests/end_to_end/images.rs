//! Image files and QR codes, as they end up on the glass.

use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, GrayImage, ImageEncoder, ImageFormat, Luma, Rgba, RgbaImage};
use lcdbus_tests::{Bench, Frame};

use crate::{AGM2004, NEGATIVE_UC1608, ST7920, UC1608};

const LOGO: [&str; 8] = [
    "########", "#.......", "#.......", "#####...", "#.......", "#.......", "#......#", "#.....##",
];

fn is_ink(x: u32, y: u32) -> bool {
    LOGO[y as usize].as_bytes()[x as usize] == b'#'
}

fn logo(ink: [u8; 4], paper: [u8; 4]) -> DynamicImage {
    RgbaImage::from_fn(8, 8, |x, y| Rgba(if is_ink(x, y) { ink } else { paper })).into()
}

pub fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// The ink is black in a palette whose paper is a transparent black.
fn palette_png(interlaced: bool) -> Vec<u8> {
    const ADAM7: [(u32, u32, usize, usize); 7] = [
        (0, 0, 8, 8),
        (4, 0, 8, 8),
        (0, 4, 4, 8),
        (2, 0, 4, 4),
        (0, 2, 2, 4),
        (1, 0, 2, 2),
        (0, 1, 1, 2),
    ];

    let passes = if interlaced { &ADAM7[..] } else { &[(0, 0, 1, 1)] };
    let rows = passes.iter().flat_map(|&(left, top, across, down)| {
        (top..8).step_by(down).map(move |y| (y, left, across))
    });

    let raw: Vec<u8> = rows
        .flat_map(|(y, left, across)| {
            [0].into_iter().chain((left..8).step_by(across).map(move |x| is_ink(x, y).into()))
        })
        .collect();

    let (low, high) = raw.iter().fold((1_u16, 0_u16), |(low, high), &byte| {
        (low + u16::from(byte), high + low + u16::from(byte))
    });

    let stored = [
        &[0x78, 0x01, 0x01, raw.len() as u8, 0, !(raw.len() as u8), 0xff][..],
        &raw,
        &high.to_be_bytes(),
        &low.to_be_bytes(),
    ]
    .concat();

    let mut info = png::Info::with_size(8, 8);
    (info.color_type, info.interlaced, info.palette, info.trns) =
        (png::ColorType::Indexed, interlaced, Some(vec![0; 6].into()), Some(vec![0].into()));

    let mut bytes = Vec::new();
    png::Encoder::with_info(&mut bytes, info)
        .unwrap()
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &stored)
        .unwrap();
    bytes
}

/// Stored on its side, as by a phone that is held upright.
fn turned_jpeg() -> Vec<u8> {
    const ROTATE_90_CLOCKWISE: &[u8] =
        b"MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let large =
        GrayImage::from_fn(64, 64, |x, y| Luma([if is_ink(7 - y / 8, x / 8) { 0 } else { 255 }]));
    let mut bytes = Vec::new();
    let mut encoder = JpegEncoder::new(&mut bytes);
    encoder.set_exif_metadata(ROTATE_90_CLOCKWISE.to_vec()).unwrap();
    encoder.write_image(&large, 64, 64, image::ExtendedColorType::L8).unwrap();
    bytes
}

fn corner(frame: &Frame, size: usize) -> Vec<String> {
    frame.dots().iter().take(size).map(|row| row[..size].to_owned()).collect()
}

#[test]
fn every_format_gives_the_same_dots() {
    let bench = Bench::with(ST7920, "");
    bench.lcdctl("region define icon 0 0 8 8 --unit dots");
    let black_on_white = logo([0, 0, 0, 255], [255; 4]);
    let bytes =
        LOGO.map(|row| u8::from_str_radix(&row.replace('#', "1").replace('.', "0"), 2).unwrap());
    let xbm = format!(
        "/* a {{logo}} */\r\n#define a_width 8\r\n#define a_height 8\r\nstatic char a_bits[] = {{ {} }};",
        bytes.map(|row| format!("{:#04x},", row.reverse_bits())).concat()
    );

    for file in [
        encoded(black_on_white.to_luma8(), ImageFormat::Png),
        encoded(black_on_white.to_rgb16(), ImageFormat::Png),
        encoded(logo([255, 230, 0, 255], [255; 4]), ImageFormat::Png),
        encoded(logo([255; 4], [0; 4]), ImageFormat::Png),
        palette_png(false),
        palette_png(true),
        turned_jpeg(),
        encoded(black_on_white.clone(), ImageFormat::Gif),
        encoded(black_on_white.to_rgb8(), ImageFormat::Bmp),
        [b"P4\n8 8\n", &bytes[..]].concat(),
        format!("P1\n# comment\n8 8\n{}\n", LOGO.join("\n").replace('#', "1").replace('.', "0"))
            .into(),
        xbm.into(),
    ] {
        bench.bus.lcdctl(&["image", "icon", "-"]).feed(&file).succeeds();
        bench.frame("main", |frame| corner(frame, 8) == LOGO);
        bench.lcdctl("clear");
        bench.shows(&[]);
    }
}

#[test]
fn line_art_grows_by_whole_steps_and_can_be_inverted() {
    let bench = Bench::with(ST7920, "");
    bench.lcdctl("region define icon 0 0 18 18 --unit dots");
    std::fs::write(
        bench.bus.file("logo"),
        encoded(logo([0, 0, 0, 255], [255; 4]), ImageFormat::Png),
    )
    .unwrap();
    bench.lcdctl("image icon logo --invert");

    let dot = |x: u32, y: u32| {
        if x.is_multiple_of(17) || y.is_multiple_of(17) || is_ink((x - 1) / 2, (y - 1) / 2) {
            '.'
        } else {
            '#'
        }
    };

    bench.frame("main", |frame| {
        corner(frame, 18)
            == (0..18).map(|y| (0..18).map(|x| dot(x, y)).collect::<String>()).collect::<Vec<_>>()
    });
}

#[test]
fn a_photograph_is_dithered_and_keeps_its_tones_on_either_glass() {
    let ramp = encoded(
        GrayImage::from_fn(960, 256, |x, _| Luma([(x * 256 / 960) as u8])),
        ImageFormat::Jpeg,
    );

    for (module, flag, shares) in [
        (UC1608, "--", [7, 5, 3, 1]),
        (NEGATIVE_UC1608, "--", [1, 3, 5, 7]),
        (UC1608, "--threshold", [8, 8, 0, 0]),
    ] {
        let bench = Bench::with(module, "");
        bench.lcdctl("region define photo 0 0 240 64 --unit dots");
        bench.bus.lcdctl(&["image", "photo", flag, "-"]).feed(&ramp).succeeds();

        bench.frame("main", |frame| {
            let driven = |quarter: usize| {
                frame
                    .dots()
                    .iter()
                    .map(|row| row[quarter * 60..][..60].matches('#').count())
                    .sum::<usize>()
            };
            [0, 1, 2, 3].map(|quarter| (driven(quarter) * 8 + 1920) / 3840) == shares
        });
    }
}

#[test]
fn bad_files_are_refused_with_the_reason() {
    let bench = Bench::with(AGM2004, "");
    let refusal = |file: &[u8]| bench.bus.lcdctl(&["image", "screen", "-"]).feed(file).fails(1);
    assert!(refusal(b"P4\n60000 60000\n").ends_with(
        "it has 60000x60000 pixels, and the limit is 65 megapixels; scale it down first"
    ));
    assert!(refusal(b"<?xml?>\n<svg/>").contains("it is SVG; convert it first"));
    assert!(refusal(b"plain").contains("it is not an image; give a PNG"));
    assert!(refusal(&palette_png(false)[..60]).contains("it is damaged"));

    let rings =
        GrayImage::from_fn(100, 32, |x, y| Luma([if (x * x + y * y) % 97 < 40 { 0 } else { 255 }]));
    assert!(
        refusal(&encoded(rings, ImageFormat::Png))
            .contains("a character module holds 8; use a smaller")
    );
}

/// What a camera would read, with a dark frame round the glass.
fn scan(frame: &Frame, driven_is_light: bool) -> Option<String> {
    const ZOOM: usize = 4;
    let dots = frame.dots();
    let mut photograph = rqrr::PreparedImage::prepare_from_greyscale(
        (dots[0].len() + 2) * ZOOM,
        (dots.len() + 2) * ZOOM,
        |x, y| {
            let dot = dots
                .get((y / ZOOM).wrapping_sub(1))
                .and_then(|row| row.as_bytes().get((x / ZOOM).wrapping_sub(1)));
            if dot.is_some_and(|&dot| (dot == b'#') == driven_is_light) { 255 } else { 0 }
        },
    );
    Some(photograph.detect_grids().first()?.decode().ok()?.1)
}

#[test]
fn an_outside_decoder_reads_the_qr_code_off_the_glass() {
    for (module, text) in [
        (ST7920, "http://10.0.0.7/setup"),
        (NEGATIVE_UC1608, "WIFI:S:Café;P:secret;;"),
        (UC1608, &"long ".repeat(40)),
    ] {
        let bench = Bench::with(module, "");
        bench.bus.lcdctl(&["qr", "screen", text]).succeeds();
        bench
            .frame("main", |frame| scan(frame, module == NEGATIVE_UC1608).as_deref() == Some(text));
    }

    // Two dots fit each of its 25 modules, with a margin of two modules and more.
    let bench = Bench::with(NEGATIVE_UC1608, "");
    bench.lcdctl("qr screen WIFI:S:Setup-4F2A;;");
    bench.frame("main", |frame| {
        let finder_top = format!("#{}#", ".".repeat(14));
        frame.dots()[7].contains(&finder_top)
            && scan(frame, true).as_deref() == Some("WIFI:S:Setup-4F2A;;")
    });

    let bench = Bench::with(ST7920, "");
    assert!(
        bench
            .bus
            .lcdctl(&["qr", "screen", &"x".repeat(60)])
            .fails(1)
            .contains("this code needs 37x37 dots, and the region has 128x32")
    );
}

#[test]
fn a_kiosk_shows_a_logo_a_code_and_live_text_from_three_programs() {
    let bench = Bench::with(UC1608, "");
    for words in ["logo 0 0 8 8 --unit dots", "code 14 0 16 7", "ticker 0 7 30 1 --invert"] {
        bench.lcdctl(&format!("region define {words}"));
    }
    let mut ticker = bench.bus.lcdctl(&["pipe", "ticker"]);
    bench.bus.lcdctl(&["image", "logo", "-"]).feed(palette_png(true)).succeeds();
    bench.lcdctl("qr code ticket-17");
    ticker.feed("Now serving 17\n");
    let frame = bench.frame("main", |frame| frame.dots()[127] == "#".repeat(240));
    assert_eq!(
        (corner(&frame, 8), scan(&frame, false).as_deref()),
        (LOGO.map(str::to_owned).to_vec(), Some("ticket-17"))
    );

    bench.lcdctl("screenshot --plain shot.png");
    let shot = image::open(bench.bus.file("shot.png")).unwrap().into_luma8();
    assert_eq!(
        shot.rows()
            .map(|row| row.map(|Luma([grey])| if *grey == 0 { '#' } else { '.' }).collect())
            .collect::<Vec<String>>(),
        frame.dots()
    );
}
