//! GIF. The first frame of a large one is shrunk row by row.

use anyhow::{Context, Result, ensure};
use gif::{ColorOutput, DecodeOptions};
use image::DynamicImage;

use super::{DAMAGED, Survey, decode_whole};
use crate::limits::{check_size, fits};
use crate::shrink::Shrinker;

/// The passes of an interlaced frame: the first row, and the step down.
const PASSES: [(u32, usize); 4] = [(0, 8), (4, 8), (2, 4), (1, 2)];

pub fn survey(file: &[u8]) -> Result<Survey> {
    let mut options = DecodeOptions::new();
    options.skip_frame_decoding(true);
    let mut decoder = options.read_info(file).context(DAMAGED)?;

    // A frame may be larger than the canvas.
    let mut pixels = check_size(decoder.width().into(), decoder.height().into())?;
    let mut frames = 0;
    while let Ok(Some(frame)) = decoder.next_frame_info() {
        pixels = pixels.max(u64::from(frame.width) * u64::from(frame.height));
        frames += 1;
    }

    let metadata = [decoder.xmp_metadata(), decoder.icc_profile()];
    let metadata: usize = metadata.into_iter().flatten().map(<[u8]>::len).sum();
    // Two canvases, and a frame both as colours and as palette numbers.
    Ok(Survey { frames, pixels, memory: 13 * pixels + 2 * metadata as u64 })
}

fn decode_by_rows(file: &[u8]) -> Result<DynamicImage> {
    let mut options = DecodeOptions::new();
    options.set_color_output(ColorOutput::RGBA);
    let mut decoder = options.read_info(file).context(DAMAGED)?;
    let frame = decoder.next_frame_info().context(DAMAGED)?.context(DAMAGED)?.clone();
    check_size(frame.width.into(), frame.height.into())?;

    let passes = if frame.interlaced { &PASSES[..] } else { &[(0, 1)] };
    let mut shrinker = Shrinker::new(decoder.width().into(), decoder.height().into());
    let mut row = vec![[0; 4]; frame.width.into()];

    for &(top, down) in passes {
        for y in (top..frame.height.into()).step_by(down) {
            // The decoder skips a pixel that the palette lacks.
            row.fill([0; 4]);
            ensure!(decoder.fill_buffer(row.as_flattened_mut()).context(DAMAGED)?, DAMAGED);
            shrinker.add(u32::from(frame.top) + y, (frame.left.into()..).zip(row.iter().copied()));
        }
    }
    Ok(shrinker.finish())
}

pub fn decode(file: &[u8]) -> Result<DynamicImage> {
    if fits(file, survey(file)?.memory) { decode_whole(file) } else { decode_by_rows(file) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::samples::assert_alike;

    #[test]
    fn rows_give_the_same_picture_wherever_the_frame_lies() {
        let mut random = fastrand::Rng::with_seed(1);
        let palette: Vec<u8> = (0..12).map(|_| random.u8(..)).collect();

        for (left, top, interlaced) in [(0, 0, false), (5, 3, true), (20, 15, true)] {
            let dots: Vec<u8> = (0..30 * 21).map(|_| random.u8(..4)).collect();
            let frame = gif::Frame::from_indexed_pixels(30, 21, dots, Some(0));

            let mut file = Vec::new();
            let mut encoder = gif::Encoder::new(&mut file, 40, 30, &palette).unwrap();
            encoder.write_frame(&gif::Frame { left, top, interlaced, ..frame }).unwrap();
            drop(encoder);
            assert_alike(&decode_by_rows(&file).unwrap(), &decode_whole(&file).unwrap(), 0);
        }
    }
}
