//! WebP, which can only be decoded whole.

use std::io::Cursor;

use anyhow::{Context, Result};
use image::codecs::webp::WebPDecoder;
use image::{DynamicImage, ImageDecoder};

use super::{DAMAGED, SCALE_OR_CONVERT, Survey, decode_whole};
use crate::limits::{check_memory, check_size};

const LOSSY: &[u8; 4] = b"VP8 ";
const FRAME: &[u8; 4] = b"ANMF";
/// Of a frame's content, what comes before its own chunks.
const FRAME_HEADER_BYTES: usize = 16;

/// The name and the content of each chunk, also of those within frames.
fn chunks(file: &[u8]) -> impl Iterator<Item = (&[u8; 4], &[u8])> {
    let mut rest = file.get(12..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (name, after_name) = rest.split_first_chunk()?;
        let (length, content) = after_name.split_first_chunk()?;
        let length = (u32::from_le_bytes(*length) as usize).min(content.len());

        let skipped = if name == FRAME { FRAME_HEADER_BYTES } else { length.next_multiple_of(2) };
        rest = content.get(skipped..).unwrap_or_default();
        Some((name, &content[..length]))
    })
}

/// Lossy data has a size of its own, which the decoder checks only after it has decoded it.
fn lossy_pixels(content: &[u8]) -> u64 {
    let [_, _, _, width, height, ..] = *content.as_chunks().0 else { return 0 };
    [width, height].map(|side| u64::from(u16::from_le_bytes(side) & 0x3fff)).iter().product()
}

pub fn survey(file: &[u8]) -> Result<Survey> {
    let decoder = WebPDecoder::new(Cursor::new(file)).context(DAMAGED)?;
    let (width, height) = decoder.dimensions();
    let canvas = check_size(width, height)?;

    let lossy = chunks(file).filter(|(name, _)| *name == LOSSY);
    let lossy = lossy.map(|(_, content)| lossy_pixels(content)).max();
    let pixels = canvas.max(lossy.unwrap_or(0));
    let per_pixel = match (lossy.is_some(), decoder.color_type().has_alpha()) {
        _ if decoder.has_animation() => 16,
        (true, true) => 12,
        (false, false) => 8,
        _ => 5,
    };

    let copied = chunks(file).filter(|(name, _)| [LOSSY, b"EXIF"].contains(name));
    let copied = copied.map(|(_, content)| content.len() as u64).max().unwrap_or(0);
    let frames = chunks(file).filter(|(name, _)| *name == FRAME).count() as u64;
    let frames = if decoder.has_animation() { frames } else { 1 };
    Ok(Survey { frames, pixels, memory: pixels * per_pixel + copied })
}

pub fn decode(file: &[u8]) -> Result<DynamicImage> {
    check_memory(file, survey(file)?.memory, "WebP", SCALE_OR_CONVERT)?;
    decode_whole(file)
}
