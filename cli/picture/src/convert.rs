//! Fits a picture to a region, and decides each dot.
//!
//! The ink of line art is driven, as text is. A photograph keeps its tones on negative glass too.
//! What is transparent stays undriven, and on negative glass so does a plain ground.

use std::ops::RangeInclusive;

use image::imageops::{self, BiLevel, FilterType};
use image::{GrayImage, Luma, RgbaImage};
use lcdbus::Image;

use super::ground::{self, Ground};
use super::{Target, ink, tones};

/// The size at which a picture is judged. Shading that is smooth at this size is no photograph.
const JUDGED_SIZE: u32 = 192;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Threshold,
    Dither,
}

/// What the user and the file's format ask for.
#[derive(Clone, Copy, Default)]
pub struct Options {
    pub method: Option<Method>,
    pub invert: bool,
    pub actual_size: bool,
    /// Black is driven and white is not, whatever the ground is.
    pub is_literal: bool,
    pub is_animated: bool,
}

/// How to convert a picture. All frames of an animation go through one recipe.
pub struct Recipe {
    target: Target,
    options: Options,
    method: Method,
    ground: Option<Ground>,
    has_transparent_ground: bool,
    /// The tones of a photograph that are spread from black to white.
    range: RangeInclusive<u8>,
    /// The lightest grey of line art that is ink.
    ink_limit: u8,
}

/// Whether nearly all of `greys` are in a few tones.
fn has_few_tones(greys: impl Iterator<Item = u8>) -> bool {
    let mut counts: Vec<u64> =
        tones::histogram(greys).chunks(4).map(|tone| tone.iter().sum()).collect();
    counts.sort_unstable();
    let all = counts.iter().sum::<u64>();
    let commonest = counts.iter().rev().take(4).sum::<u64>();
    commonest * 4 >= all * 3
}

/// Whether what lies on `ground` is made of strokes, even areas and few colours.
fn is_line_art_on(ground: Ground, source: &RgbaImage) -> bool {
    let (width, height) = source.dimensions();
    let shrink = width.max(height).div_ceil(JUDGED_SIZE);
    let small = imageops::thumbnail(source, width.div_ceil(shrink), height.div_ceil(shrink));

    let is_drawn = |(x, y)| small.get_pixel_checked(x, y).is_some_and(|pixel| !ground.has(pixel));
    let points = small.enumerate_pixels().map(|(x, y, _)| (x, y));
    let drawn: Vec<_> = points.filter(|&point| is_drawn(point)).collect();
    let inner: Vec<_> =
        drawn.iter().filter(|&&point| ink::neighbours(point).into_iter().all(is_drawn)).collect();
    let even = inner.iter().filter(|&&&point| ground::is_even(&small, point)).count();

    let is_strokes = inner.len() * 2 <= drawn.len();
    is_strokes
        || even * 3 >= inner.len() * 2
        || has_few_tones(inner.iter().map(|&&point| ink::tone(&small[point])))
}

fn guess_method(source: &RgbaImage, ground: Option<Ground>) -> Method {
    let least_opacity = ink::least_opacity(source);
    let opaque = source.pixels().filter(|pixel| pixel.0[3] >= least_opacity);
    let is_line_art = match ground {
        Some(ground) => is_line_art_on(ground, source),
        None => has_few_tones(opaque.map(ink::tone)),
    };
    if is_line_art { Method::Threshold } else { Method::Dither }
}

impl Recipe {
    pub fn new(source: &RgbaImage, target: Target, options: Options) -> Self {
        let ground = if options.is_literal { None } else { Ground::of(source) };
        let mut recipe = Self {
            target,
            options,
            method: options.method.unwrap_or_else(|| guess_method(source, ground)),
            ground,
            has_transparent_ground: ink::has_transparent_ground(source),
            range: 0..=u8::MAX,
            ink_limit: tones::MIDDLE_GREY - 1,
        };

        match recipe.method {
            Method::Threshold => recipe.ink_limit = tones::ink_limit(&recipe.line_art(source)),
            Method::Dither => {
                let (greys, cover) = recipe.greys_and_cover(source);
                let covered =
                    greys.iter().zip(cover.iter()).filter(|(_, cover)| **cover == u8::MAX);
                recipe.range = tones::used_range(covered.map(|(grey, _)| *grey));
            }
        }
        recipe
    }

    /// A character module has too few glyph slots for anything but the picture as it was drawn.
    fn stays_small(&self) -> bool {
        self.options.actual_size || self.target.has_cells
    }

    fn fit(&self, picture: GrayImage) -> GrayImage {
        let (width, height) = picture.dimensions();
        let across = f64::from(self.target.width) / f64::from(width);
        let down = f64::from(self.target.height) / f64::from(height);
        let scale = across.min(down);

        let scaled = |scale: f64| {
            [width, height].map(|size| ((f64::from(size) * scale).round() as u32).max(1))
        };
        if scale < 1.0 {
            let [width, height] = scaled(scale);
            return imageops::thumbnail(&picture, width, height);
        }

        // Line art grows by whole steps, which keeps its lines even.
        let ([width, height], filter) = match self.method {
            _ if self.stays_small() => return picture,
            Method::Threshold => (scaled(scale.floor()), FilterType::Nearest),
            Method::Dither => (scaled(scale), FilterType::Triangle),
        };
        imageops::resize(&picture, width, height, filter)
    }

    /// The ink of opaque line art. A dark ground on positive glass is ink too.
    fn opaque_ink(&self, source: &RgbaImage) -> GrayImage {
        let mut ink = match self.ground {
            Some(ground) if ground.is_light() || self.target.driven_is_light => {
                ink::on_transparent_ground(&ground.lift_off(source), false)
            }
            Some(ground) => {
                let mut shapes = ink::on_transparent_ground(&ground.lift_off(source), false);
                imageops::invert(&mut shapes);
                shapes
            }
            None => ink::on_paper(source),
        };

        for (ink, pixel) in ink.iter_mut().zip(source.pixels()) {
            let strength = if self.options.invert { u8::MAX - *ink } else { *ink };
            *ink = (u32::from(strength) * u32::from(pixel.0[3]) / 255) as u8;
        }
        ink
    }

    /// Line art at its final size, with what is to be driven dark.
    fn line_art(&self, source: &RgbaImage) -> GrayImage {
        let mut ink = if self.has_transparent_ground {
            ink::on_transparent_ground(source, self.options.invert)
        } else {
            self.opaque_ink(source)
        };
        imageops::invert(&mut ink);
        self.fit(ink)
    }

    /// The tones of a photograph at its final size, and how much of each dot it covers.
    fn greys_and_cover(&self, source: &RgbaImage) -> (GrayImage, GrayImage) {
        let (width, height) = source.dimensions();
        let greys = GrayImage::from_fn(width, height, |x, y| Luma([ink::tone(&source[(x, y)])]));
        let cover = match self.ground {
            Some(ground) => ground.subject(source),
            None => GrayImage::from_fn(width, height, |x, y| Luma([source[(x, y)].0[3]])),
        };
        (self.fit(greys), self.fit(cover))
    }

    /// A photograph at its final size, with each driven dot black and all others white.
    fn dithered(&self, source: &RgbaImage) -> GrayImage {
        let (mut picture, cover) = self.greys_and_cover(source);
        let swaps = self.options.invert != self.target.driven_is_light;
        let is_driven = |ground: Ground| {
            let is_ink = !ground.is_light() && !self.target.driven_is_light;
            is_ink != self.options.invert
        };
        let behind = if self.ground.is_some_and(is_driven) { 0 } else { 255 };

        for (grey, &cover) in picture.iter_mut().zip(cover.iter()) {
            let stretched = tones::stretch(*grey, &self.range);
            let shown = u32::from(if swaps { u8::MAX - stretched } else { stretched });
            *grey = ((shown * u32::from(cover) + behind * u32::from(u8::MAX - cover)) / 255) as u8;
        }

        // Spreading the error takes a neighbour on each side.
        if self.options.is_animated || picture.width() == 1 {
            tones::dither_in_order(&mut picture);
        } else {
            imageops::dither(&mut picture, &BiLevel);
        }
        picture
    }

    pub fn convert(&self, source: &RgbaImage) -> Image {
        let picture = match self.method {
            Method::Threshold => self.line_art(source),
            Method::Dither => self.dithered(source),
        };

        let Target { width, height, .. } = self.target;
        let margin = |room: u16, size: u32| {
            if self.stays_small() { 0 } else { u32::from(room).saturating_sub(size) / 2 }
        };
        let left = margin(width, picture.width());
        let top = margin(height, picture.height());

        Image::from_fn(width, height, |x, y| {
            let pixel = picture.get_pixel_checked(x.wrapping_sub(left), y.wrapping_sub(top));
            pixel.is_some_and(|Luma([grey])| *grey <= self.ink_limit)
        })
    }
}
