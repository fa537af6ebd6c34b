//! Fills an outline with dots, at the scale and position that blur the fewest of its edges.

use lcdbus::Image;
use zeno::{Mask, Transform};

/// The outlines are drawn on a grid of this size, and most leave two units free at each edge.
const GRID: f32 = 24.0;
/// How many units of that grid an icon's dots may span. Fewer make it larger, and cut its margin.
const SPANS: [f32; 5] = [24.0, 23.0, 22.0, 21.0, 20.0];
/// In dots. Half a dot keeps an icon as even on both sides as it was drawn.
const SHIFTS: [(f32, f32); 4] = [(0.0, 0.0), (0.0, -0.5), (-0.5, 0.0), (-0.5, -0.5)];
/// Dots around the icon, which show whether it is cut off.
const BORDER: u32 = 2;
const HALF_COVERED: u8 = 124;

/// How much of each dot an outline covers, from 0 to 255.
struct Cover {
    side: u32,
    dots: Vec<u8>,
}

impl Cover {
    fn of(outline: &str, side: u32, span: f32, (right, down): (f32, f32)) -> Self {
        let scale = side as f32 / span;
        let corner = BORDER as f32 + (side as f32 - GRID * scale) / 2.0;
        let transform =
            Transform::scale(scale, scale).then_translate(corner + right, corner + down);

        let bordered = side + 2 * BORDER;
        let (dots, _) =
            Mask::new(outline).transform(Some(transform)).size(bordered, bordered).render();
        Self { side, dots }
    }

    fn is_driven(&self, x: u32, y: u32) -> bool {
        let place = (y + BORDER) * (self.side + 2 * BORDER) + x + BORDER;
        x < self.side && y < self.side && self.dots[place as usize] >= HALF_COVERED
    }

    fn is_cut_off(&self) -> bool {
        let points = (0..self.side).flat_map(|y| (0..self.side).map(move |x| (x, y)));
        let inside = points.filter(|&(x, y)| self.is_driven(x, y)).count();
        inside < self.dots.iter().filter(|&&cover| cover >= HALF_COVERED).count()
    }

    /// The share of its ink that is in doubt. A dot that is half covered counts the most.
    fn blur(&self) -> f32 {
        let doubt = |&cover: &u8| f32::from(cover.min(u8::MAX - cover)).powi(2);
        let ink: f32 = self.dots.iter().map(|&cover| f32::from(cover)).sum();
        self.dots.iter().map(doubt).sum::<f32>() / ink.max(1.0)
    }
}

/// The span and the shift that suit `outline` best.
fn best_fit(outline: &str, side: u32) -> (f32, (f32, f32)) {
    // From the size of the grid up, the icons of one list had better all have one scale.
    let spans = if side < GRID as u32 { &SPANS[..] } else { &SPANS[..1] };
    let mut best = (GRID, SHIFTS[0]);
    let mut least_blur = f32::MAX;

    for &span in spans {
        for shift in SHIFTS {
            let cover = Cover::of(outline, side, span, shift);
            if !cover.is_cut_off() && cover.blur() < least_blur {
                best = (span, shift);
                least_blur = cover.blur();
            }
        }
    }
    best
}

/// Draws `outline` at the scale and position that suit `model`.
pub(super) fn draw(outline: &str, model: &str, width: u16, height: u16) -> Image {
    let side = u32::from(width.min(height));
    let (span, shift) = best_fit(model, side);
    let cover = Cover::of(outline, side, span, shift);

    let left = (u32::from(width) - side) / 2;
    let top = (u32::from(height) - side) / 2;
    Image::from_fn(width, height, |x, y| {
        x >= left && y >= top && cover.is_driven(x - left, y - top)
    })
}
