//! BMP and PNM, whose decoders hold little more than the picture.

use std::io::Cursor;

use anyhow::{Context, Result};
use image::codecs::bmp::BmpDecoder;
use image::codecs::pnm::PnmDecoder;
use image::{DynamicImage, ImageDecoder};

use super::{DAMAGED, SCALE_OR_CONVERT, decode_whole};
use crate::limits::{check_memory, check_size};
use crate::shrink;

/// The decoder makes several copies of each word of a header, however long it is.
const MAX_PNM_HEADER_BYTES: usize = 1 << 20;

fn decode(file: &[u8], header: impl ImageDecoder, kind: &str) -> Result<DynamicImage> {
    let (width, height) = header.dimensions();
    let pixels = check_size(width, height)?;

    let samples = header.color_type().channel_count();
    let per_sample = header.color_type().bytes_per_pixel() / samples;
    // A row of palette numbers or bits is held as well.
    let memory = pixels * shrink::bytes_per_pixel(samples, per_sample) + u64::from(width);
    check_memory(file, memory, kind, SCALE_OR_CONVERT)?;
    decode_whole(file)
}

pub fn decode_bmp(file: &[u8]) -> Result<DynamicImage> {
    decode(file, BmpDecoder::new(Cursor::new(file)).context(DAMAGED)?, "BMP")
}

pub fn decode_pnm(file: &[u8]) -> Result<DynamicImage> {
    let start = file.get(..MAX_PNM_HEADER_BYTES).unwrap_or(file);
    decode(file, PnmDecoder::new(start).context(DAMAGED)?, "PNM")
}
