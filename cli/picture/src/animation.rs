//! The frames of an animated GIF, PNG or WebP, as dots.

use std::io::Cursor;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::codecs::webp::WebPDecoder;
use image::{AnimationDecoder, Frames, ImageFormat, RgbaImage};
use lcdbus::Image;

use super::formats::{DAMAGED, Survey, gif, png, webp};
use super::shrink::shrunk;
use super::{Options, Recipe, Target, ink, limits};

/// With the largest display, these take 8 MB.
const MAX_FRAMES: u64 = 2000;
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

fn survey(bytes: &[u8]) -> Result<Survey> {
    match image::guess_format(bytes)? {
        ImageFormat::Gif => gif::survey(bytes),
        ImageFormat::WebP => webp::survey(bytes),
        ImageFormat::Png => png::survey(bytes),
        _ => bail!("it is not an animation"),
    }
}

/// The file must have been found to fit the memory.
fn frames(bytes: &[u8]) -> Result<Frames<'_>> {
    let file = Cursor::new(bytes);
    Ok(match image::guess_format(bytes)? {
        ImageFormat::Gif => GifDecoder::new(file)?.into_frames(),
        ImageFormat::WebP => WebPDecoder::new(file)?.into_frames(),
        _ => PngDecoder::new(file)?.apng()?.into_frames(),
    })
}

/// Whether there is a second frame that is not damaged. If that would take too much memory to
/// find out, the headers are believed.
pub fn is_animated(bytes: &[u8]) -> bool {
    let Ok(Survey { frames: 2.., memory, .. }) = survey(bytes) else { return false };
    if !limits::fits(bytes, memory) {
        return true;
    }

    let Ok(frames) = frames(bytes) else { return false };
    frames.take(2).map_while(Result::ok).count() == 2
}

fn check_limits(bytes: &[u8]) -> Result<()> {
    let Survey { frames, pixels, memory } = survey(bytes)?;
    ensure!(
        frames <= MAX_FRAMES && frames * pixels <= MAX_PIXELS_IN_ALL,
        "the limit is {MAX_FRAMES} frames, and 500 megapixels in all; shorten it or scale it down"
    );
    limits::check_memory(bytes, memory, "animation", "scale it down first")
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
        check_limits(bytes)?;

        let samples = frames(bytes).context(DAMAGED)?.map_while(Result::ok).take(SAMPLED_FRAMES);
        let sample = samples.map(picture_of).max_by_key(detail).context(DAMAGED)?;
        let recipe = Recipe::new(&sample, target, Options { is_animated: true, ..options });
        drop(sample);

        let mut converted = Vec::new();
        let mut end = Duration::ZERO;
        for frame in frames(bytes).context(DAMAGED)? {
            let frame = frame.context(DAMAGED)?;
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
