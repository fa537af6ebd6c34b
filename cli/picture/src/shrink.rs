//! Shrinks pictures, whole or as their rows come.

use image::{DynamicImage, Rgba, RgbaImage};

/// Several times the widest display. Larger pictures are shrunk before they are looked at.
pub(super) const WORKING_SIZE: u32 = 1440;

fn with_colours(mut image: RgbaImage, change: impl Fn(u32, u32) -> u32) -> RgbaImage {
    for Rgba([colours @ .., alpha]) in image.pixels_mut() {
        *colours = colours.map(|colour| change(colour.into(), (*alpha).into()).min(255) as u8);
    }
    image
}

pub(super) fn shrunk(image: DynamicImage) -> DynamicImage {
    shrunk_to(image, WORKING_SIZE)
}

/// Shrinks a picture that is wider or taller than `size`.
pub fn shrunk_to(image: DynamicImage, size: u32) -> DynamicImage {
    if image.width().max(image.height()) <= size {
        return image;
    }
    if !image.color().has_alpha() {
        return image.thumbnail(size, size);
    }
    // Weighted by opacity, or the unseen colour of what is transparent would seep in.
    let weighted = with_colours(image.into_rgba8(), |colour, alpha| colour * alpha / 255);
    let small = DynamicImage::from(weighted).thumbnail(size, size);
    with_colours(small.into_rgba8(), |colour, alpha| colour * 255 / alpha.max(1)).into()
}

/// What a whole picture takes while it is shrunk. One with opacity is copied as 8-bit RGBA, unless
/// it is that already.
pub(super) fn bytes_per_pixel(samples: u8, bytes_per_sample: u8) -> u64 {
    let is_copied = matches!((samples, bytes_per_sample), (2, _) | (4, 2));
    u64::from(samples * bytes_per_sample) + if is_copied { 4 } else { 0 }
}

/// One side of a picture, before and after it is shrunk.
#[derive(Clone, Copy)]
struct Side {
    large: u64,
    small: u64,
}

impl Side {
    /// The small pixel that a large one goes into.
    fn place(self, large: u32) -> Option<u64> {
        let small = u64::from(large) * self.small / self.large;
        (small < self.small).then_some(small)
    }

    /// How many large pixels go into a small one.
    fn count(self, small: u32) -> u32 {
        let start = |small: u32| (u64::from(small) * self.large).div_ceil(self.small);
        (start(small + 1) - start(small)) as u32
    }
}

/// Shrinks a picture that is too large to hold. Its rows may come in any order, and what never
/// comes is transparent.
pub(super) struct Shrinker {
    across: Side,
    down: Side,
    /// For each small pixel, its colours weighted by opacity, and its opacity. At most 46,000
    /// pixels go into one, so these cannot overflow.
    sums: Vec<[u32; 4]>,
}

impl Shrinker {
    /// The size must have passed `check_size`.
    pub fn new(width: u32, height: u32) -> Self {
        let scale = (f64::from(WORKING_SIZE) / f64::from(width.max(height))).min(1.0);
        let [across, down] = [width, height].map(|large| Side {
            large: large.into(),
            small: ((f64::from(large) * scale).round() as u64).max(1),
        });
        Self { across, down, sums: vec![[0; 4]; (across.small * down.small) as usize] }
    }

    /// Takes pixels of the row `y`, each with its column. Those outside the picture are left out.
    pub fn add(&mut self, y: u32, pixels: impl Iterator<Item = (u32, [u8; 4])>) {
        let Some(row) = self.down.place(y) else { return };

        for (x, [red, green, blue, alpha]) in pixels {
            let Some(column) = self.across.place(x) else { continue };
            let sum = &mut self.sums[(row * self.across.small + column) as usize];
            let alpha = u32::from(alpha);
            sum[0] += u32::from(red) * alpha;
            sum[1] += u32::from(green) * alpha;
            sum[2] += u32::from(blue) * alpha;
            sum[3] += alpha;
        }
    }

    pub fn finish(self) -> DynamicImage {
        let width = self.across.small as u32;
        let mean = |sum: u32, count: u32| ((sum + count / 2) / count.max(1)) as u8;

        let picture = RgbaImage::from_fn(width, self.down.small as u32, |x, y| {
            let [colours @ .., alpha] = self.sums[(y * width + x) as usize];
            let [red, green, blue] = colours.map(|colour| mean(colour, alpha));
            Rgba([red, green, blue, mean(alpha, self.across.count(x) * self.down.count(y))])
        });
        picture.into()
    }
}
