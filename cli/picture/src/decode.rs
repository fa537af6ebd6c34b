//! Decodes image files by their content, whatever they are called.

use anyhow::{Context, Result, bail, ensure};
use image::{DynamicImage, ImageFormat, RgbaImage};
use lcdbus_files::encoding;

use super::formats::{gif, jpeg, plain, png, webp, xbm};
use super::shrink::shrunk;

const FORMATS: &str = "give a PNG, JPEG, WebP, GIF, BMP, PBM or XBM file";
/// Reading a text takes up to ten times its size.
const MAX_TEXT_BYTES: usize = 8 << 20;

fn decode_text(bytes: &[u8]) -> Result<DynamicImage> {
    let text = encoding::decode(bytes.get(..MAX_TEXT_BYTES).unwrap_or(bytes));
    ensure!(
        !text.contains("<svg"),
        "it is SVG; convert it first, as with `rsvg-convert -w 480 logo.svg > logo.png`"
    );
    ensure!(
        bytes.len() <= MAX_TEXT_BYTES || !text.contains("#define"),
        "the limit for an XBM file is 8 MiB; scale it down first, or save it as a PNG"
    );

    let picture = xbm::decode(&text)?.with_context(|| format!("it is not an image; {FORMATS}"))?;
    Ok(shrunk(picture.into()))
}

/// Whether the file is PBM or XBM, in which each bit already says whether its dot is driven.
pub fn is_one_bit_format(bytes: &[u8]) -> bool {
    bytes.starts_with(b"P1") || bytes.starts_with(b"P4") || image::guess_format(bytes).is_err()
}

/// The picture the right way up. Of an animation, the first frame.
pub fn decode(bytes: &[u8]) -> Result<RgbaImage> {
    let picture = match image::guess_format(bytes) {
        Ok(ImageFormat::Jpeg) => jpeg::decode(bytes),
        Ok(ImageFormat::Png) => png::decode(bytes),
        Ok(ImageFormat::Gif) => gif::decode(bytes),
        Ok(ImageFormat::WebP) => webp::decode(bytes),
        Ok(ImageFormat::Bmp) => plain::decode_bmp(bytes),
        Ok(ImageFormat::Pnm) => plain::decode_pnm(bytes),
        Ok(format) => bail!("it is a {format:?} image; {FORMATS}"),
        Err(_) => decode_text(bytes),
    };
    Ok(picture?.into_rgba8())
}
