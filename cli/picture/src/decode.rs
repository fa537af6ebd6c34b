//! Decodes image files by their content, whatever they are called.

use std::io::Cursor;

use anyhow::{Context, Result, bail, ensure};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageReader, Rgba, RgbaImage};

use super::limits::check_size;
use super::xbm;
use lcdbus_files::encoding;

const FORMATS: &str = "give a PNG, JPEG, WebP, GIF, BMP, PBM or XBM file";
pub(super) const DAMAGED: &str =
    "it is damaged, truncated, or of a rare kind; save it again as a PNG";
/// Several times the widest display. Larger pictures are shrunk before they are looked at.
const WORKING_SIZE: u32 = 1440;

fn with_colours(mut image: RgbaImage, change: impl Fn(u32, u32) -> u32) -> RgbaImage {
    for Rgba([colours @ .., alpha]) in image.pixels_mut() {
        *colours = colours.map(|colour| change(colour.into(), (*alpha).into()).min(255) as u8);
    }
    image
}

pub(super) fn shrunk(image: DynamicImage) -> DynamicImage {
    shrunk_to(image, WORKING_SIZE)
}

/// Shrinks a picture that is wider or taller than `size`.
pub fn shrunk_to(image: DynamicImage, size: u32) -> DynamicImage {
    if image.width().max(image.height()) <= size {
        return image;
    }
    if !image.color().has_alpha() {
        return image.thumbnail(size, size);
    }
    // Weighted by opacity, or the unseen colour of what is transparent would seep in.
    let weighted = with_colours(image.into_rgba8(), |colour, alpha| colour * alpha / 255);
    let small = DynamicImage::from(weighted).thumbnail(size, size);
    with_colours(small.into_rgba8(), |colour, alpha| colour * 255 / alpha.max(1)).into()
}

fn decode_text(bytes: &[u8]) -> Result<DynamicImage> {
    let text = encoding::decode(bytes);
    ensure!(
        !text.contains("<svg"),
        "it is SVG; convert it first, as with `rsvg-convert -w 480 logo.svg > logo.png`"
    );
    Ok(xbm::decode(&text)?.with_context(|| format!("it is not an image; {FORMATS}"))?.into())
}

/// Whether the file is PBM or XBM, in which each bit already says whether its dot is driven.
pub fn is_one_bit_format(bytes: &[u8]) -> bool {
    bytes.starts_with(b"P1") || bytes.starts_with(b"P4") || image::guess_format(bytes).is_err()
}

/// The picture the right way up. Of an animation, the first frame.
pub fn decode(bytes: &[u8]) -> Result<RgbaImage> {
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
    match reader.format() {
        Some(format) if !format.reading_enabled() => bail!("it is a {format:?} image; {FORMATS}"),
        Some(_) => {}
        None => return Ok(shrunk(decode_text(bytes)?).into_rgba8()),
    }

    let mut decoder = reader.into_decoder().context(DAMAGED)?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;

    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = shrunk(DynamicImage::from_decoder(decoder).context(DAMAGED)?);
    image.apply_orientation(orientation);
    Ok(image.into_rgba8())
}
