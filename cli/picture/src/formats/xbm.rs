//! XBM: a C array with the lowest bit leftmost, as icon editors for small displays export.

use anyhow::{Context, Result, ensure};
use image::{GrayImage, Luma};

use crate::limits::check_size;

fn defined(source: &str, suffix: &str) -> Option<u32> {
    source.lines().find_map(|line| {
        let mut words = line.split_once("#define")?.1.split_whitespace();
        words.next()?.to_lowercase().ends_with(suffix).then(|| words.next()?.parse().ok())?
    })
}

fn without_comments(source: &str) -> String {
    let mut pieces = source.split("/*");
    let outside: String = pieces
        .next()
        .into_iter()
        .chain(pieces.map(|piece| piece.split_once("*/").map_or("", |(_, after)| after)))
        .collect();
    outside.lines().flat_map(|line| [line.split("//").next().unwrap_or_default(), "\n"]).collect()
}

/// Reads an XBM picture. Gives `None` if `source` is in another format.
pub fn decode(source: &str) -> Result<Option<GrayImage>> {
    let source = without_comments(source);
    let (Some(width), Some(height), Some((declaration, rest))) =
        (defined(&source, "width"), defined(&source, "height"), source.split_once('{'))
    else {
        return Ok(None);
    };

    check_size(width, height)?;
    let bits = if declaration.split_whitespace().any(|word| word == "short") { 16 } else { 8 };
    let words = rest
        .split('}')
        .next()
        .unwrap_or_default()
        .split(',')
        .map(str::trim)
        .filter(|word| !word.is_empty());

    let number = |word: &str| {
        word.to_lowercase()
            .strip_prefix("0x")
            .map_or_else(|| word.parse(), |hex| u16::from_str_radix(hex, 16))
            .ok()
    };

    let values: Vec<u16> = words
        .map(number)
        .collect::<Option<_>>()
        .context("its XBM array holds something other than numbers")?;
    let stride = width.div_ceil(bits);

    ensure!(
        values.len() as u32 >= stride * height,
        "its XBM array has {} values, and {width}x{height} pixels need {}",
        values.len(),
        stride * height
    );

    let is_ink = |x: u32, y: u32| values[(y * stride + x / bits) as usize] >> (x % bits) & 1 == 1;
    Ok(Some(GrayImage::from_fn(width, height, |x, y| {
        Luma([if is_ink(x, y) { 0 } else { u8::MAX }])
    })))
}
