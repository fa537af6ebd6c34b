//! Finds the plain colour that a logo or a photograph lies on.

use image::{GrayImage, Luma, Rgba, RgbaImage};

use super::ink::{self, Point, neighbours};

/// Colours that differ by less are the same, but for the noise of JPEG.
const NOISE: u8 = 24;
/// Neighbours that differ by less are part of one even area.
const EVEN: u8 = 6;
/// The most pixels that a soft edge is followed over.
const MAX_EDGE_WIDTH: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Ground(Rgba<u8>);

/// The largest difference in red, green or blue.
pub(super) fn difference(one: &Rgba<u8>, other: &Rgba<u8>) -> u8 {
    (0..3).map(|colour| one.0[colour].abs_diff(other.0[colour])).max().unwrap_or(0)
}

fn sides(source: &RgbaImage) -> [Vec<Point>; 4] {
    let (width, height) = source.dimensions();
    let row = |y| (0..width).map(|x| (x, y)).collect();
    let column = |x| (0..height).map(|y| (x, y)).collect();
    [row(0), row(height - 1), column(0), column(width - 1)]
}

/// Whether no neighbour of a pixel differs much from it.
pub(super) fn is_even(source: &RgbaImage, point: Point) -> bool {
    let around = neighbours(point).into_iter().filter_map(|(x, y)| source.get_pixel_checked(x, y));
    around.map(|neighbour| difference(neighbour, &source[point])).all(|step| step <= EVEN)
}

impl Ground {
    /// The colour that three or four sides mostly have, if there is one.
    pub fn of(source: &RgbaImage) -> Option<Self> {
        if ink::has_transparent_ground(source) {
            return None;
        }

        let mut colours: Vec<Rgba<u8>> =
            sides(source).concat().into_iter().map(|point| source[point]).collect();
        colours.sort_unstable_by_key(ink::tone);
        let median = colours[colours.len() / 2];

        // An icon may have ink all along two sides.
        let is_plain = |side: &&Vec<Point>| {
            let alike = side.iter().filter(|&&point| difference(&source[point], &median) <= EVEN);
            alike.count() * 3 >= side.len() * 2
        };
        (sides(source).iter().filter(is_plain).count() >= 3).then_some(Self(median))
    }

    pub fn is_light(self) -> bool {
        ink::tone(&self.0) >= ink::LIGHT
    }

    pub fn has(self, pixel: &Rgba<u8>) -> bool {
        difference(pixel, &self.0) < NOISE
    }

    /// The full colour of the shape whose soft edge `point` is on.
    fn full_colour(self, source: &RgbaImage, mut point: Point) -> Rgba<u8> {
        let strength = |&(x, y): &Point| {
            source.get_pixel_checked(x, y).map(|pixel| difference(pixel, &self.0))
        };

        for _ in 0..MAX_EDGE_WIDTH {
            let strongest = neighbours(point).into_iter().max_by_key(strength).unwrap_or(point);
            if is_even(source, point) || strength(&strongest) <= strength(&point) {
                break;
            }
            point = strongest;
        }
        source[point]
    }

    /// Makes the ground of line art transparent. Each shape is then opaque, however pale it is.
    pub fn lift_off(self, source: &RgbaImage) -> RgbaImage {
        RgbaImage::from_fn(source.width(), source.height(), |x, y| {
            let pixel = &source[(x, y)];
            if self.has(pixel) {
                return Rgba([0; 4]);
            }

            let mut full = self.full_colour(source, (x, y));
            let share = u32::from(difference(pixel, &self.0)) * u32::from(pixel.0[3]);
            full.0[3] = (share / u32::from(difference(&full, &self.0))) as u8;
            full
        })
    }

    /// A mask that is 0 on the ground round a photograph, and 255 on the photograph. Its own parts
    /// that have the ground's colour belong to it.
    pub fn subject(self, source: &RgbaImage) -> GrayImage {
        let mut mask = GrayImage::from_pixel(source.width(), source.height(), Luma([u8::MAX]));
        let mut waiting = sides(source).concat();

        while let Some((x, y)) = waiting.pop() {
            let Some(pixel) = source.get_pixel_checked(x, y) else { continue };
            if mask[(x, y)].0 != [0] && difference(pixel, &self.0) <= 2 * EVEN {
                mask[(x, y)] = Luma([0]);
                waiting.extend(neighbours((x, y)));
            }
        }
        mask
    }
}
