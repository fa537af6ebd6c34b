//! Bars and graphs, as dots.

use crate::bitmap::{Bitmap, Rect};

fn dots(fraction: f64, of: usize) -> usize {
    (fraction * of as f64).round() as usize
}

/// `margin` is left free along both long sides.
pub(super) fn bar(fraction: f64, area: Rect, upright: bool, margin: usize) -> Bitmap {
    let Rect { width, height, .. } = area;
    let within = |at: usize, size: usize| at >= margin && at + margin < size;
    Bitmap::from_fn(width, height, |x, y| {
        if upright {
            within(x, width) && height - y <= dots(fraction, height)
        } else {
            within(y, height) && x < dots(fraction, width)
        }
    })
}

/// Each value is `step` dots wide, and the newest is on the right.
pub(super) fn graph(values: &[f64], area: Rect, step: usize) -> Bitmap {
    let Rect { width, height, .. } = area;
    Bitmap::from_fn(width, height, |x, y| {
        values
            .iter()
            .nth_back((width - 1 - x) / step)
            .is_some_and(|&value| height - y <= dots(value, height))
    })
}
