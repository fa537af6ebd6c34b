//! Finds the ink of line art. Each result has 255 for full ink.

use image::{GrayImage, Luma, Pixel, Rgba, RgbaImage};

/// Tones that differ by less are one colour with some shading.
const PLAIN_CONTRAST: u8 = 48;
const NEARLY_WHITE: u8 = 240;
pub(super) const LIGHT: u8 = 128;

pub(super) type Point = (u32, u32);

pub(super) fn tone(pixel: &Rgba<u8>) -> u8 {
    pixel.to_luma().0[0]
}

fn opacity(pixel: &Rgba<u8>) -> u8 {
    pixel.0[3]
}

/// Fainter pixels are shadows and the fringes of edges.
pub(super) fn least_opacity(source: &RgbaImage) -> u8 {
    (source.pixels().map(opacity).max().unwrap_or(0) / 6).max(1)
}

/// A picture that only has its corners rounded off has no transparent ground.
pub(super) fn has_transparent_ground(source: &RgbaImage) -> bool {
    let clear = source.pixels().filter(|pixel| opacity(pixel) < NEARLY_WHITE).count();
    clear * 50 > source.pixels().len()
}

/// On light paper, ink is whatever differs from it in any colour, so that yellow counts.
pub(super) fn on_paper(source: &RgbaImage) -> GrayImage {
    let mut counts = [0_usize; 256];
    for pixel in source.pixels() {
        counts[usize::from(tone(pixel))] += 1;
    }

    let commonest = source.pixels().max_by_key(|pixel| counts[usize::from(tone(pixel))]);
    let paper = commonest.filter(|paper| tone(paper) >= LIGHT);
    GrayImage::from_fn(source.width(), source.height(), |x, y| {
        let pixel = &source[(x, y)];
        let darkness = u8::MAX - tone(pixel);
        let Some(paper) = paper.filter(|paper| tone(paper) > tone(pixel)) else {
            return Luma([darkness]);
        };
        let difference = (0..3).map(|colour| paper.0[colour].saturating_sub(pixel.0[colour])).max();
        Luma([darkness.max(difference.unwrap_or(0))])
    })
}

pub(super) fn neighbours((x, y): Point) -> [Point; 4] {
    [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)]
}

/// Opaque pixels that touch each other.
struct Patch<'a> {
    source: &'a RgbaImage,
    least_opacity: u8,
    points: Vec<Point>,
}

impl Patch<'_> {
    fn pixel(&self, (x, y): Point) -> Option<&Rgba<u8>> {
        self.source.get_pixel_checked(x, y).filter(|pixel| opacity(pixel) >= self.least_opacity)
    }

    fn grow(&mut self, is_taken: &mut GrayImage) {
        let mut done = 0;
        while let Some(&point) = self.points.get(done) {
            for next in neighbours(point) {
                if self.pixel(next).is_some() && is_taken[next].0 == [0] {
                    is_taken[next] = Luma([1]);
                    self.points.push(next);
                }
            }
            done += 1;
        }
    }

    /// Whether the pixels that `is_sign` picks lie within the others, as a sign on a badge does.
    fn encloses(&self, is_sign: impl Fn(u8) -> bool) -> bool {
        let mut area = 0;
        let mut on_badge = 0;
        let mut on_ground = 0;

        for &point in self.points.iter().filter(|&&point| is_sign(tone(&self.source[point]))) {
            area += 1;
            for next in neighbours(point) {
                match self.pixel(next) {
                    None => on_ground += 1,
                    Some(pixel) if !is_sign(tone(pixel)) => on_badge += 1,
                    Some(_) => {}
                }
            }
        }
        on_badge > 2 * on_ground && area * 200 >= self.points.len()
    }

    /// The tones that are ink: all of them, unless they are the picture.
    fn ink_tones(&self) -> std::ops::RangeInclusive<u8> {
        let tones = || self.points.iter().map(|&point| tone(&self.source[point]));
        let darkest = tones().min().unwrap_or(0);
        let lightest = tones().max().unwrap_or(0);
        let middle = darkest.midpoint(lightest);

        if lightest - darkest < PLAIN_CONTRAST {
            0..=u8::MAX
        } else if self.encloses(|tone| tone > middle) {
            0..=middle
        } else if !self.encloses(|tone| tone <= middle) {
            0..=u8::MAX
        } else if lightest >= NEARLY_WHITE {
            // White round a dark sign is its paper.
            0..=middle
        } else {
            middle + 1..=u8::MAX
        }
    }
}

/// On a transparent ground, what is opaque is ink. With `invert`, ink and paper swap within it.
pub(super) fn on_transparent_ground(source: &RgbaImage, invert: bool) -> GrayImage {
    let mut ink = GrayImage::new(source.width(), source.height());
    let mut is_taken = ink.clone();
    let mut patch = Patch { source, least_opacity: least_opacity(source), points: Vec::new() };

    for (x, y, _) in source.enumerate_pixels() {
        if patch.pixel((x, y)).is_none() || is_taken[(x, y)].0 != [0] {
            continue;
        }

        is_taken[(x, y)] = Luma([1]);
        patch.points = vec![(x, y)];
        patch.grow(&mut is_taken);

        let ink_tones = patch.ink_tones();
        let fullest = patch.points.iter().map(|&point| opacity(&source[point])).max().unwrap_or(1);
        for &point in &patch.points {
            if ink_tones.contains(&tone(&source[point])) != invert {
                ink[point] =
                    Luma([(u32::from(opacity(&source[point])) * 255 / u32::from(fullest)) as u8]);
            }
        }
    }
    ink
}
