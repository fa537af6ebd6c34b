//! Decodes image files by their content, whatever they are called.

use std::io::Cursor;

use anyhow::{Context, Result, bail, ensure};
use image::metadata::Orientation;
use image::{DynamicImage, GrayAlphaImage, ImageDecoder, ImageReader};

use super::xbm;

pub const MOST_FILE_BYTES: usize = 64 << 20;
const MOST_PIXELS: u64 = 32_000_000;
const FORMATS: &str = "give a PNG, JPEG, GIF, BMP, PBM or XBM file";

pub(super) fn check_size(width: u32, height: u32) -> Result<()> {
    let pixels = u64::from(width) * u64::from(height);
    ensure!(pixels > 0, "it is empty");
    ensure!(
        pixels <= MOST_PIXELS,
        "it has {width}x{height} pixels, and the limit is 32 megapixels; scale it down first"
    );
    Ok(())
}

/// The picture the right way up. Of an animation, the first frame.
pub fn decode(bytes: &[u8]) -> Result<GrayAlphaImage> {
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
    match reader.format() {
        Some(format) if !format.reading_enabled() => bail!("it is a {format:?} image; {FORMATS}"),
        Some(_) => {}
        None => {
            return xbm::decode(&String::from_utf8_lossy(bytes))?
                .with_context(|| format!("it is not an image; {FORMATS}"));
        }
    }
    let damaged = "it is damaged, or of a rare kind; save it again as a PNG";
    let mut decoder = reader.into_decoder().context(damaged)?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from(
        DynamicImage::from_decoder(decoder).context(damaged)?.into_luma_alpha8(),
    );
    image.apply_orientation(orientation);
    Ok(image.into_luma_alpha8())
}
