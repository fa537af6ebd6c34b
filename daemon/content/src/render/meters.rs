//! Bars and graphs, as dots.

use lcdbus_frame::{Bitmap, CELL_HEIGHT, CELL_WIDTH, Rect};

#[derive(Clone, Copy)]
pub(super) enum Meter<'a> {
    Bar {
        fraction: f64,
        upright: bool,
    },
    /// The newest value is on the right.
    Graph {
        values: &'a [f64],
        /// The values are spread over the whole width, as columns.
        stretches: bool,
    },
}

fn dots(fraction: f64, of: usize) -> usize {
    (fraction * of as f64).round() as usize
}

fn inset(area: Rect, across: usize, down: usize) -> Rect {
    let across = across.min((area.width - 1) / 2);
    let down = down.min((area.height - 1) / 2);
    Rect {
        x: area.x + across,
        y: area.y + down,
        width: area.width - 2 * across,
        height: area.height - 2 * down,
    }
}

/// The value at `place`, when `values` are spread over `places`. Where several share a place, the
/// highest shows. Gives `None` in the gap between two columns, if they are wide enough for one.
fn stretched(values: &[f64], place: usize, places: usize, step: usize) -> Option<f64> {
    const MIN_COLUMN_WITH_GAP: usize = 3;
    let first = place * values.len() / places;
    let next = (place + 1) * values.len() / places;

    let has_room = places >= MIN_COLUMN_WITH_GAP * values.len();
    if step == 1 && has_room && next > first && next < values.len() {
        return None;
    }
    values.get(first..next.max(first + 1))?.iter().copied().reduce(f64::max)
}

impl Meter<'_> {
    /// Each value of a graph is `step` dots wide.
    fn draw(self, picture: &mut Bitmap, area: Rect, step: usize) {
        let Rect { width, height, .. } = area;
        match self {
            Self::Bar { fraction, upright: false } => {
                picture.fill(Rect { width: dots(fraction, width), ..area }, true);
            }
            Self::Bar { fraction, upright: true } => {
                let length = dots(fraction, height);
                picture.fill(Rect { y: area.y + height - length, height: length, ..area }, true);
            }
            Self::Graph { values, stretches } => {
                let mut graph = Bitmap::new(width, height);
                for x in 0..width {
                    let value = if stretches {
                        stretched(values, x / step, width / step, step)
                    } else {
                        values.iter().nth_back((width - 1 - x) / step).copied()
                    };
                    if let Some(value) = value {
                        graph.set(x, height - dots(value, height), true);
                    }
                }
                graph.fill_below_dots();
                picture.stamp(&graph, area, true);
            }
        }
    }

    /// A track is the same in each cell, so that it takes only one glyph slot more.
    pub fn on_cells(self, size: Rect, has_track: bool) -> Bitmap {
        let is_track = |x: usize, y: usize| match self {
            Self::Bar { upright: false, .. } => y + 1 == size.height,
            Self::Bar { upright: true, .. } => x % CELL_WIDTH == CELL_WIDTH / 2,
            Self::Graph { .. } => x % CELL_WIDTH == CELL_WIDTH / 2 && y.is_multiple_of(CELL_HEIGHT),
        };
        let mut picture =
            Bitmap::from_fn(size.width, size.height, |x, y| has_track && is_track(x, y));
        let area = picture.bounds();
        self.draw(&mut picture, area, CELL_WIDTH);
        picture
    }

    /// `margin` is left free along both long sides of a bar.
    pub fn on_dots(self, size: Rect, margin: usize, has_outline: bool) -> Bitmap {
        let mut picture = Bitmap::new(size.width, size.height);
        let mut area = match self {
            Self::Bar { upright: false, .. } => inset(picture.bounds(), 0, margin),
            Self::Bar { upright: true, .. } => inset(picture.bounds(), margin, 0),
            Self::Graph { .. } => picture.bounds(),
        };

        if has_outline {
            picture.fill(area, true);
            area = inset(area, 1, 1);
            picture.fill(area, false);
            if matches!(self, Self::Bar { .. }) {
                area = inset(area, 1, 1);
            }
        }

        self.draw(&mut picture, area, 1);
        picture
    }
}
