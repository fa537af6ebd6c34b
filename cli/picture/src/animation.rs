//! The frames of an animated GIF, PNG or WebP, as dots.

use std::io::Cursor;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::codecs::webp::WebPDecoder;
use image::{AnimationDecoder, Frames, ImageDecoder, ImageFormat, RgbaImage};
use lcdbus::Image;

use super::decode::{DAMAGED, shrunk};
use super::{Options, Recipe, Target, ink, limits};

/// With the largest display, these take 8 MB.
const MAX_FRAMES: usize = 2000;
const MAX_PIXELS_IN_ALL: u64 = 500_000_000;
/// How many frames are looked at to choose the recipe.
const SAMPLED_FRAMES: usize = 32;
/// Files with a shorter delay are made for browsers, which use the default in its place.
const MIN_DELAY: Duration = Duration::from_millis(20);
const DEFAULT_DELAY: Duration = Duration::from_millis(100);

pub struct Animation {
    /// Each with the time from the start at which it ends. There is at least one.
    frames: Vec<(Image, Duration)>,
}

/// Gives `None` if the file is not of a kind that has frames.
fn frames(bytes: &[u8]) -> Result<Option<Frames<'_>>> {
    let check = |(width, height)| limits::check_size(width, height);
    let file = Cursor::new(bytes);

    Ok(match image::guess_format(bytes) {
        Ok(ImageFormat::Gif) => {
            let decoder = GifDecoder::new(file)?;
            check(decoder.dimensions())?;
            Some(decoder.into_frames())
        }
        Ok(ImageFormat::WebP) => {
            let decoder = WebPDecoder::new(file)?;
            check(decoder.dimensions())?;
            decoder.has_animation().then(|| decoder.into_frames())
        }
        Ok(ImageFormat::Png) => {
            let decoder = PngDecoder::new(file)?;
            check(decoder.dimensions())?;
            if decoder.is_apng()? { Some(decoder.apng()?.into_frames()) } else { None }
        }
        _ => None,
    })
}

pub fn is_animated(bytes: &[u8]) -> bool {
    let Ok(Some(mut frames)) = frames(bytes) else { return false };
    matches!(frames.nth(1), Some(Ok(_)))
}

fn picture_of(frame: image::Frame) -> RgbaImage {
    shrunk(frame.into_buffer().into()).into_rgba8()
}

/// A measure of how much there is to see. The first frame is often blank.
fn detail(picture: &RgbaImage) -> u64 {
    let seen = |pixel: &image::Rgba<u8>| u64::from(ink::tone(pixel)) + u64::from(pixel.0[3]);
    let steps = picture.pixels().zip(picture.pixels().skip(1));
    steps.map(|(one, next)| seen(one).abs_diff(seen(next))).sum()
}

impl Animation {
    pub fn new(bytes: &[u8], target: Target, options: Options) -> Result<Self> {
        let samples = frames(bytes)?.context(DAMAGED)?.map_while(Result::ok).take(SAMPLED_FRAMES);
        let sample = samples.map(picture_of).max_by_key(detail).context(DAMAGED)?;
        let recipe = Recipe::new(&sample, target, Options { is_animated: true, ..options });

        let mut converted = Vec::new();
        let mut end = Duration::ZERO;
        let mut pixels = 0;
        for frame in frames(bytes)?.context(DAMAGED)? {
            let frame = frame.context(DAMAGED)?;
            pixels += frame.buffer().pixels().len() as u64;
            ensure!(
                converted.len() < MAX_FRAMES && pixels <= MAX_PIXELS_IN_ALL,
                "the limit is {MAX_FRAMES} frames, and 500 megapixels in all; shorten it or scale it down"
            );

            let delay = Duration::from(frame.delay());
            end += if delay < MIN_DELAY { DEFAULT_DELAY } else { delay };
            converted.push((recipe.convert(&picture_of(frame)), end));
        }
        Ok(Self { frames: converted })
    }

    /// The frame that is due at `time` from the start, and the time at which it ends.
    pub fn at(&self, time: Duration) -> (&Image, Duration) {
        let length = self.frames[self.frames.len() - 1].1;
        let within = Duration::from_nanos((time.as_nanos() % length.as_nanos()) as u64);
        let (image, end) = &self.frames[self.frames.partition_point(|(_, end)| *end <= within)];
        (image, time + (*end - within))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_player_skips_frames_and_keeps_the_pace() {
        let frame =
            |width, end| (Image::from_fn(width, 1, |_, _| true), Duration::from_millis(end));
        let animation = Animation { frames: vec![frame(1, 100), frame(2, 150), frame(3, 400)] };
        let due = [0, 100, 399, 400, 920].map(|time| {
            let (image, end) = animation.at(Duration::from_millis(time));
            (image.width(), end.as_millis())
        });
        assert_eq!(due, [(1, 100), (2, 150), (3, 400), (1, 500), (2, 950)]);
    }
}
