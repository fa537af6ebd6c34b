//! Decodes image files by their content, whatever they are called.

use std::io::Cursor;

use anyhow::{Context, Result, bail};
use image::metadata::Orientation;
use image::{DynamicImage, GrayAlphaImage, ImageDecoder, ImageReader};

use super::limits::check_size;
use super::xbm;

const FORMATS: &str = "give a PNG, JPEG, GIF, BMP, PBM or XBM file";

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
