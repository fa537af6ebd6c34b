//! QR codes that a phone reads on either kind of glass.

use anyhow::{Context, Result, ensure};
use lcdbus::Image;
use qrcode::{Color, EcLevel, QrCode};

use super::Target;

/// In modules, on each side. The standard asks for four, and readers make do with two.
const QUIET_ZONE: u32 = 4;
const MIN_QUIET_ZONE: u32 = 2;

/// It has as much error correction as its size has room for.
fn smallest_code(text: &str) -> Result<QrCode> {
    let codes = [EcLevel::H, EcLevel::Q, EcLevel::M, EcLevel::L]
        .map(|level| QrCode::with_error_correction_level(text, level));

    let smallest = codes.into_iter().flatten().min_by_key(QrCode::width);
    smallest.context("the text is too long for any QR code; shorten it")
}

/// The fewest dots across and down that the code for `text` can be drawn in.
pub fn qr_side(text: &str) -> Result<u32> {
    Ok(smallest_code(text)?.width() as u32 + 2 * MIN_QUIET_ZONE)
}

pub fn qr(text: &str, target: Target) -> Result<Image> {
    ensure!(
        !target.has_cells,
        "a QR code needs a dot module, since the gaps between cells would break it up"
    );

    let code = smallest_code(text)?;
    let modules = code.width() as u32;
    let room = u32::from(target.width.min(target.height));
    let least = modules + 2 * MIN_QUIET_ZONE;
    ensure!(
        room >= least,
        "this code needs {least}x{least} dots, and the region has {}x{}; shorten the text or use a larger region",
        target.width,
        target.height
    );

    // A camera gains more from larger modules than from a wider margin.
    let scale = room / least;
    let side = modules * scale;
    let corner = |size: u16| (u32::from(size) - side) / 2;
    let left = corner(target.width);
    let top = corner(target.height);
    let is_quiet = |dot: u32, start: u32| {
        dot + QUIET_ZONE * scale >= start && dot < start + side + QUIET_ZONE * scale
    };

    Ok(Image::from_fn(target.width, target.height, |x, y| {
        let [column, row] = [x.wrapping_sub(left), y.wrapping_sub(top)].map(|dot| dot / scale);
        let is_dark =
            column.max(row) < modules && code[(column as usize, row as usize)] == Color::Dark;
        is_quiet(x, left) && is_quiet(y, top) && is_dark != target.driven_is_light
    }))
}
