//! How large an image may be.

use anyhow::{Result, ensure};

pub const MAX_FILE_BYTES: usize = 64 << 20;
const MAX_PIXELS: u64 = 65_000_000;

pub(super) fn check_size(width: u32, height: u32) -> Result<()> {
    let pixels = u64::from(width) * u64::from(height);
    ensure!(pixels > 0, "it is empty");
    ensure!(
        pixels <= MAX_PIXELS,
        "it has {width}x{height} pixels, and the limit is 65 megapixels; scale it down first"
    );
    Ok(())
}
