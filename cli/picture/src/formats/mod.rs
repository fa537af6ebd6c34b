//! Each format works out from its headers what decoding will take. It then decodes the picture
//! whole, or in a way that takes less, or refuses it. The pictures that it gives are shrunk.
//!
//! The amounts of memory follow from the buffers that the decoders make.

pub mod gif;
pub mod jpeg;
pub mod plain;
pub mod png;
#[cfg(test)]
mod samples;
pub mod webp;
pub mod xbm;

use std::io::Cursor;

use anyhow::{Context, Result};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageReader};

use crate::limits::check_size;
use crate::shrink::shrunk;

pub const DAMAGED: &str = "it is damaged, truncated, or of a rare kind; save it again as a PNG";
const SCALE_OR_CONVERT: &str = "scale it down first, or save it as a PNG";

/// What the headers of a file say about its frames.
pub struct Survey {
    pub frames: u64,
    /// Of one frame.
    pub pixels: u64,
    /// The bytes that it takes to decode one frame after the other.
    pub memory: u64,
}

fn decode_whole(file: &[u8]) -> Result<DynamicImage> {
    let reader = ImageReader::new(Cursor::new(file)).with_guessed_format()?;
    let mut decoder = reader.into_decoder().context(DAMAGED)?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;

    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut picture = shrunk(DynamicImage::from_decoder(decoder).context(DAMAGED)?);
    picture.apply_orientation(orientation);
    Ok(picture)
}

fn upright(mut picture: DynamicImage, exif: Option<&[u8]>) -> DynamicImage {
    if let Some(orientation) = exif.and_then(Orientation::from_exif_chunk) {
        picture.apply_orientation(orientation);
    }
    picture
}
