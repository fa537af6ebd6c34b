//! Draws the pictures of the manual's gallery and of the README.
//!
//! It also leaves a sheet of each file on all six sizes in `target/gallery`, to be looked at.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{RgbImage, imageops};
use lcdbus_tests::gallery::{self, FILES, MODULES};
use lcdbus_tests::{Process, program, repository};

/// That of a sheet of `page preview`.
const MARGIN: u32 = 16;
const LCD_20X4: &str = MODULES[1];
const OLED: &str = MODULES[3];
const WIDE: &str = MODULES[4];
const LARGE: &str = MODULES[5];

/// A file, one of its pages, and a module.
type Shot = (&'static str, &'static str, &'static str);

/// Each picture, with its columns. The shots of a column stand one under another.
const PICTURES: [(&str, [&[Shot]; 2]); 8] = [
    (
        "pages",
        [
            &[("default", "home", LARGE), ("music", "music", WIDE)],
            &[("house", "now", OLED), ("printer", "printing", OLED), ("nas", "disks", LCD_20X4)],
        ],
    ),
    (
        "gallery/default",
        [
            &[("default", "home", WIDE), ("default", "home", LCD_20X4)],
            &[("default", "home", OLED), ("default", "warnings", OLED)],
        ],
    ),
    (
        "gallery/nas",
        [&[("nas", "disks", LARGE)], &[("nas", "disks", OLED), ("nas", "disks", LCD_20X4)]],
    ),
    (
        "gallery/containers",
        [
            &[("containers", "containers", LARGE)],
            &[("containers", "containers", OLED), ("containers", "containers", LCD_20X4)],
        ],
    ),
    (
        "gallery/music",
        [&[("music", "music", LARGE)], &[("music", "music", OLED), ("music", "clock", OLED)]],
    ),
    (
        "gallery/house",
        [
            &[("house", "forecast", WIDE), ("house", "now", WIDE)],
            &[("house", "forecast", OLED), ("house", "now", LCD_20X4)],
        ],
    ),
    (
        "gallery/mqtt",
        [&[("mqtt", "garden", LARGE)], &[("mqtt", "garden", OLED), ("mqtt", "garden", LCD_20X4)]],
    ),
    (
        "gallery/printer",
        [
            &[("printer", "printing", LARGE)],
            &[("printer", "printing", OLED), ("printer", "printing", LCD_20X4)],
        ],
    ),
];

fn preview(file: &Path, modules: &[&str]) -> RgbImage {
    let sheet = file.with_extension("png");
    let mut command = Command::new(program("lcdctl"));
    command.env("TZ", "UTC").env("LC_ALL", "C");
    command.args(["page", "preview"]).arg(file).arg("--output").arg(&sheet);
    command.args(modules.iter().flat_map(|module| ["--module", module]));

    let mut process = Process::start(&mut command);
    process.succeeds();
    eprint!("{}", process.errors());
    image::open(sheet).unwrap().into_rgb8()
}

fn draw(folder: &Path, (file, page, module): Shot) -> RgbImage {
    let is_other_page =
        |heading: &str| heading.starts_with("[page.") && heading != format!("[page.{page}]");
    let text = gallery::without_tables(&gallery::text_of(file), is_other_page);
    let sheet = preview(&gallery::write_with_samples(folder, "shot", &text), &[module]);

    // Any further pages are cut off, where the margin after the first ends.
    let is_paper = |x| (0..sheet.height()).all(|y| sheet[(x, y)] == sheet[(0, 0)]);
    let starts = (1..sheet.width()).filter(|&x| is_paper(x - 1) && !is_paper(x));
    let width = starts.map(|x| x - MARGIN).find(|&x| x > 0).unwrap_or(sheet.width());
    imageops::crop_imm(&sheet, 0, 0, width, sheet.height()).to_image()
}

fn in_columns(columns: &[Vec<RgbImage>]) -> RgbImage {
    let width_of = |column: &Vec<RgbImage>| column.iter().map(RgbImage::width).max().unwrap();
    let height_of = |column: &Vec<RgbImage>| column.iter().map(RgbImage::height).sum::<u32>();
    let paper = *columns[0][0].get_pixel(0, 0);
    let mut picture = RgbImage::from_pixel(
        columns.iter().map(width_of).sum(),
        columns.iter().map(height_of).max().unwrap(),
        paper,
    );

    let mut left = 0;
    for column in columns {
        let mut top = 0;
        for shot in column {
            imageops::replace(&mut picture, shot, left, top);
            top += i64::from(shot.height());
        }
        left += i64::from(width_of(column));
    }
    picture
}

fn main() {
    let folder = repository().join("target/gallery");
    std::fs::create_dir_all(&folder).unwrap();
    for name in FILES {
        preview(&gallery::write_with_samples(&folder, name, &gallery::text_of(name)), &MODULES);
    }

    for (name, columns) in PICTURES {
        let columns = columns.map(|shots| shots.iter().map(|&shot| draw(&folder, shot)).collect());
        let file = File::create(repository().join(format!("docs/{name}.png"))).unwrap();
        let encoder =
            PngEncoder::new_with_quality(file, CompressionType::Best, FilterType::NoFilter);
        in_columns(&columns).write_with_encoder(encoder).unwrap();
    }
}
