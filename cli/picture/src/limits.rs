//! How large an image may be.

use anyhow::{Result, ensure};

pub const MAX_FILE_BYTES: usize = 64 << 20;
const MAX_PIXELS: u64 = 65_000_000;
/// For a file and its decoder. Of the 200 MiB that `lcdctl` may take, the rest is for the program
/// and the shrunk picture.
const MAX_MEMORY: u64 = 170 << 20;

/// Gives the number of pixels.
pub(super) fn check_size(width: u32, height: u32) -> Result<u64> {
    let pixels = u64::from(width) * u64::from(height);
    ensure!(pixels > 0, "it is empty");
    ensure!(
        pixels <= MAX_PIXELS,
        "it has {width}x{height} pixels, and the limit is 65 megapixels; scale it down first"
    );
    Ok(pixels)
}

/// Whether there is room for a decoder that takes `memory` bytes beside the file.
pub(super) fn fits(file: &[u8], memory: u64) -> bool {
    file.len() as u64 + memory <= MAX_MEMORY
}

pub(super) fn check_memory(file: &[u8], memory: u64, kind: &str, remedy: &str) -> Result<()> {
    ensure!(
        fits(file, memory),
        "this {kind} needs {} MiB of memory to decode, and the limit is {} MiB; {remedy}",
        (file.len() as u64 + memory).div_ceil(1 << 20),
        MAX_MEMORY >> 20
    );
    Ok(())
}
