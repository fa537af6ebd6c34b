//! What the tests of the formats share.

use image::{DynamicImage, GenericImageView, Rgba, RgbaImage};

/// Exif data that turns a picture clockwise by a quarter.
pub const TURNED: &[u8] = b"MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";

/// Squares of random colours, some of them transparent.
pub fn tiles(width: u32, height: u32) -> RgbaImage {
    RgbaImage::from_fn(width, height, |x, y| {
        let mut random = fastrand::Rng::with_seed((y / 16 * width + x / 16).into());
        let alpha = if random.u8(..4) == 0 { 0 } else { u8::MAX };
        Rgba([random.u8(..), random.u8(..), random.u8(..), alpha])
    })
}

/// Compares what can be seen: the colours count as far as they are opaque.
#[track_caller]
pub fn assert_alike(one: &DynamicImage, other: &DynamicImage, tolerance: u32) {
    let seen = |Rgba([red, green, blue, alpha]): Rgba<u8>| {
        [red, green, blue, u8::MAX].map(|sample| u32::from(sample) * u32::from(alpha) / 255)
    };

    assert_eq!(one.dimensions(), other.dimensions());
    for ((x, y, one), (_, _, other)) in one.pixels().zip(other.pixels()) {
        let mut pairs = seen(one).into_iter().zip(seen(other));
        let is_alike = pairs.all(|(one, other)| one.abs_diff(other) <= tolerance);
        assert!(is_alike, "{one:?} and {other:?} at {x},{y}");
    }
}
