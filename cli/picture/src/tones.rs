//! Statistics of greys, and the patterns that stand in for them.

use std::ops::RangeInclusive;

use image::{GrayImage, Luma};

pub(super) const MIDDLE_GREY: u8 = 128;
/// A picture with a narrower range is stretched only as if it had this one, or noise would show.
const MIN_RANGE: u8 = 48;
/// Bayer's order, in which each grey turns on the dots of the darker greys and one more.
const DOT_ORDER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

pub(super) fn histogram(greys: impl Iterator<Item = u8>) -> [u64; 256] {
    greys.fold([0; 256], |mut counts, grey| {
        counts[usize::from(grey)] += 1;
        counts
    })
}

/// The lightest grey that counts as ink: the one that parts the tones best (Otsu's method),
/// so that a yellow logo or a thin line does not vanish.
pub(super) fn ink_limit(picture: &GrayImage) -> u8 {
    const MIN_CONTRAST: f64 = 16.0;
    let counts = histogram(picture.iter().copied());
    let group = |greys: std::ops::Range<usize>| {
        let count: f64 = greys.clone().map(|grey| counts[grey] as f64).sum();
        (count, greys.map(|grey| (counts[grey] * grey as u64) as f64).sum::<f64>() / count)
    };

    let partings = (0..u8::MAX).filter_map(|limit| {
        let ((dark, dark_mean), (light, light_mean)) =
            (group(0..usize::from(limit) + 1), group(usize::from(limit) + 1..256));
        let contrast = light_mean - dark_mean;
        (contrast >= MIN_CONTRAST).then_some((limit, dark * light * contrast * contrast))
    });

    partings
        .max_by(|one, other| one.1.total_cmp(&other.1))
        .map_or(MIDDLE_GREY - 1, |(limit, _)| limit)
}

/// The range of `greys` without the darkest and the lightest hundredth.
pub(super) fn used_range(greys: impl Iterator<Item = u8>) -> RangeInclusive<u8> {
    let mut greys: Vec<u8> = greys.collect();
    greys.sort_unstable();
    let outliers = greys.len() / 100;

    let (Some(&low), Some(&high)) = (greys.get(outliers), greys.iter().nth_back(outliers)) else {
        return 0..=u8::MAX;
    };
    // One even grey has nothing to stretch.
    if high - low < MIN_RANGE / 4 {
        return 0..=u8::MAX;
    }
    let low = low.min(u8::MAX - MIN_RANGE);
    low..=high.max(low + MIN_RANGE)
}

/// Spreads `range` over all greys.
pub(super) fn stretch(grey: u8, range: &RangeInclusive<u8>) -> u8 {
    let above = u32::from(grey.saturating_sub(*range.start()));
    (above * 255 / u32::from(range.end() - range.start())).min(255) as u8
}

/// Dithers with a fixed pattern, so that what stands still in an animation does not flicker.
pub(super) fn dither_in_order(picture: &mut GrayImage) {
    for (x, y, Luma([grey])) in picture.enumerate_pixels_mut() {
        let limit = DOT_ORDER[y as usize % 4][x as usize % 4] * 16 + 8;
        *grey = if *grey >= limit { u8::MAX } else { 0 };
    }
}
