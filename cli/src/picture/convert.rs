//! Fits a picture to a region, and decides each dot.

use image::imageops::{self, BiLevel, FilterType};
use image::{GrayImage, Luma, RgbaImage};
use lcdbus::Image;

use super::{Target, ink};

const MIDDLE_GREY: u8 = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Threshold,
    Dither,
}

fn histogram(greys: impl Iterator<Item = u8>) -> [u64; 256] {
    greys.fold([0; 256], |mut counts, grey| {
        counts[usize::from(grey)] += 1;
        counts
    })
}

/// Line art has nearly all of its pixels in a few tones.
fn guess_method(source: &RgbaImage) -> Method {
    let least_opacity = ink::least_opacity(source);
    let opaque = source.pixels().filter(|pixel| pixel.0[3] >= least_opacity);
    let mut tones: Vec<u64> =
        histogram(opaque.map(ink::tone)).chunks(4).map(|tone| tone.iter().sum()).collect();
    tones.sort_unstable();
    let all = tones.iter().sum::<u64>();
    let commonest = tones.iter().rev().take(4).sum::<u64>();
    if commonest * 4 >= all * 3 { Method::Threshold } else { Method::Dither }
}

/// The lightest grey that counts as ink: the one that parts the tones best (Otsu's method),
/// so that a yellow logo or a thin line does not vanish.
fn ink_limit(picture: &GrayImage) -> u8 {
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

fn fit(picture: GrayImage, target: Target, method: Method, enlarge: bool) -> GrayImage {
    let (width, height) = picture.dimensions();
    let scale = f64::min(
        f64::from(target.width) / f64::from(width),
        f64::from(target.height) / f64::from(height),
    );

    let scaled =
        |scale: f64| [width, height].map(|size| ((f64::from(size) * scale).round() as u32).max(1));
    if scale < 1.0 {
        let [width, height] = scaled(scale);
        return imageops::thumbnail(&picture, width, height);
    }

    // Line art grows by whole steps, which keeps its lines even.
    let ([width, height], filter) = match method {
        _ if !enlarge => return picture,
        Method::Threshold => (scaled(scale.floor()), FilterType::Nearest),
        Method::Dither => (scaled(scale), FilterType::Triangle),
    };
    imageops::resize(&picture, width, height, filter)
}

/// `source` with what is to be driven dark, on white.
fn on_white(source: &RgbaImage, target: Target, method: Method, invert: bool) -> GrayImage {
    let mut picture = if method == Method::Threshold && ink::has_transparent_ground(source) {
        ink::on_transparent_ground(source, invert)
    } else {
        let (mut ink, swaps) = match method {
            Method::Threshold => (ink::on_paper(source), invert),
            Method::Dither => {
                let darkness = |x, y| Luma([u8::MAX - ink::tone(&source[(x, y)])]);
                let ink = GrayImage::from_fn(source.width(), source.height(), darkness);
                (ink, invert != target.driven_is_light)
            }
        };
        for (ink, pixel) in ink.iter_mut().zip(source.pixels()) {
            let strength = if swaps { u8::MAX - *ink } else { *ink };
            *ink = (u32::from(strength) * u32::from(pixel.0[3]) / 255) as u8;
        }
        ink
    };

    imageops::invert(&mut picture);
    picture
}

/// The ink of line art is driven, as text is. A photograph keeps its tones on negative glass too.
/// What is transparent stays undriven either way.
pub fn convert(
    source: &RgbaImage,
    target: Target,
    method: Option<Method>,
    invert: bool,
    actual_size: bool,
) -> Image {
    let method = method.unwrap_or_else(|| guess_method(source));
    // A character module has too few glyph slots for anything but the picture as it was drawn.
    let stays_small = actual_size || target.has_cells;
    let mut picture = fit(on_white(source, target, method, invert), target, method, !stays_small);
    // The dithering needs a neighbour on each side to spread its error to.
    if method == Method::Dither && picture.width() > 1 {
        imageops::dither(&mut picture, &BiLevel);
    }

    let limit = ink_limit(&picture);
    let margin = |room: u16, size: u32| {
        if stays_small { 0 } else { u32::from(room).saturating_sub(size) / 2 }
    };
    let left = margin(target.width, picture.width());
    let top = margin(target.height, picture.height());

    Image::from_fn(target.width, target.height, |x, y| {
        picture
            .get_pixel_checked(x.wrapping_sub(left), y.wrapping_sub(top))
            .is_some_and(|Luma([grey])| *grey <= limit)
    })
}
