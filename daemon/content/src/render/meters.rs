//! Bars and graphs, as dots.

use lcdbus_frame::{Bitmap, Rect};

fn dots(fraction: f64, of: usize) -> usize {
    (fraction * of as f64).round() as usize
}

/// `margin` is left free along both long sides.
pub(super) fn bar(fraction: f64, area: Rect, upright: bool, margin: usize) -> Bitmap {
    let Rect { width, height, .. } = area;
    let mut bar = Bitmap::new(width, height);
    let filled = if upright {
        let length = dots(fraction, height);
        Rect {
            x: margin,
            y: height - length,
            width: width.saturating_sub(2 * margin),
            height: length,
        }
    } else {
        Rect {
            x: 0,
            y: margin,
            width: dots(fraction, width),
            height: height.saturating_sub(2 * margin),
        }
    };
    bar.fill(filled, true);
    bar
}

/// Each value is `step` dots wide, and the newest is on the right.
pub(super) fn graph(values: &[f64], area: Rect, step: usize) -> Bitmap {
    let Rect { width, height, .. } = area;
    let mut graph = Bitmap::new(width, height);
    for x in 0..width {
        if let Some(&value) = values.iter().nth_back((width - 1 - x) / step) {
            graph.set(x, height - dots(value, height), true);
        }
    }
    graph.fill_below_dots();
    graph
}
