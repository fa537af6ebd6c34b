//! The files of the gallery, with made-up values in place of their readings and sources.

use std::path::{Path, PathBuf};

use image::{GrayImage, Luma};
use serde_json::{Map, Value};

use crate::repository;

pub const FILES: [&str; 7] = ["default", "nas", "containers", "music", "house", "mqtt", "printer"];
/// One of each size that the files are made for.
pub const MODULES: [&str; 6] = [
    "hd44780-16x2",
    "AGM2004A-802",
    "AMG12832AR-B-Y6WFDY",
    "ssd1306-128x64",
    "AGG240064A04-DIW-R",
    "AGM240128W-601",
];

/// The time of the samples: 11 May 2026, at 12:45 in UTC.
const NOW: u64 = 1_778_503_500;

/// By the name of the reading or source that each stands for.
pub fn samples() -> Map<String, Value> {
    serde_json::from_str(include_str!("samples.json")).unwrap()
}

/// The file as it is shipped.
pub fn text_of(name: &str) -> String {
    let path = match name {
        "default" => "packaging/pages.toml".to_owned(),
        _ => format!("examples/{name}.toml"),
    };
    std::fs::read_to_string(repository().join(path)).unwrap()
}

/// Leaves out each table whose heading, such as `[page.home]`, `is_unwanted` takes.
pub fn without_tables(text: &str, is_unwanted: impl Fn(&str) -> bool) -> String {
    let mut is_kept = true;
    let keeps = |line: &&str| {
        if line.starts_with('[') {
            is_kept = !is_unwanted(line.trim_end());
        }
        is_kept
    };
    text.split_inclusive('\n').filter(keeps).collect()
}

/// A sun over hills.
pub fn cover() -> GrayImage {
    GrayImage::from_fn(240, 240, |x, y| {
        let (x, y) = (f64::from(x), f64::from(y));
        Luma([match () {
            () if y > 190.0 + 18.0 * (x / 38.0).sin() => 0,
            () if y > 160.0 - 26.0 * (x / 50.0).sin() => 70,
            () if (x - 160.0).hypot(y - 85.0) < 46.0 => 255,
            () => 110 + (y / 2.0) as u8,
        }])
    })
}

/// Writes `text` into `folder` as `NAME.toml`, with a file of samples for each source and reading.
pub fn write_with_samples(folder: &Path, name: &str, text: &str) -> PathBuf {
    let mut file = without_tables(text, |heading| heading.starts_with("[source."));
    file = file.replace("now(", &format!("{NOW} | timestamp_custom("));
    for (source, sample) in samples().into_iter().filter(|(source, _)| text.contains(source)) {
        std::fs::write(folder.join(format!("{source}.json")), sample.to_string()).unwrap();
        file += &format!("\n[source.{source}]\nfile = '{source}.json'\nformat = 'json'\n");
    }

    cover().save(folder.join("cover.png")).unwrap();
    let path = folder.join(format!("{name}.toml"));
    std::fs::write(&path, file).unwrap();
    path
}
