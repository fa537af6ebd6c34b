//! PNG. A large one is shrunk row by row.

use std::io::Cursor;

use anyhow::{Context, Result, ensure};
use image::DynamicImage;
use png::{BitDepth, Decoder, Limits, Reader, Transformations};

use super::{DAMAGED, Survey, decode_whole, upright};
use crate::limits::{check_size, fits};
use crate::shrink::{self, Shrinker};

const MAX_WIDTH: u32 = 1_000_000;
/// The decoder holds up to eight rows, with up to eight bytes to a pixel.
const MEMORY_PER_COLUMN: u64 = 64;
/// Room for the widest row, and for Exif data.
const READER_LIMITS: Limits = Limits { bytes: 16 << 20 };
/// The passes of an interlaced file: the first column and row, and the steps across and down.
const PASSES: [(u32, u32, usize, usize); 7] = [
    (0, 0, 8, 8),
    (4, 0, 8, 8),
    (0, 4, 4, 8),
    (2, 0, 4, 4),
    (0, 2, 2, 4),
    (1, 0, 2, 2),
    (0, 1, 1, 2),
];

type Rows<'a> = Reader<Cursor<&'a [u8]>>;

/// Reads up to the first row.
fn open(file: &[u8]) -> Result<Rows<'_>> {
    let mut decoder = Decoder::new_with_limits(Cursor::new(file), READER_LIMITS);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    decoder.set_transformations(Transformations::normalize_to_color8());

    let (width, height) = decoder.read_header_info().context(DAMAGED)?.size();
    check_size(width, height)?;
    ensure!(
        width <= MAX_WIDTH,
        "it is {width} pixels wide, and the limit for a PNG is {MAX_WIDTH}; scale it down first"
    );
    decoder.read_info().context(DAMAGED)
}

/// The most that the decoder of `image` takes for texts and profiles, which it cannot skip.
fn metadata_memory(file: &[u8]) -> u64 {
    let mut memory = 0;
    let mut rest = file.get(8..).unwrap_or_default();

    while let [length, name, ..] = rest.as_chunks().0 {
        let length = (u32::from_be_bytes(*length) as usize).min(rest.len());
        memory += match name {
            b"IDAT" | b"fdAT" | b"fcTL" => 0,
            b"IEND" => break,
            // It is inflated to up to a thousand times its size, in a buffer that doubles.
            b"iCCP" => 2048 * length as u64,
            _ => 256 + 8 * length as u64,
        };
        rest = rest.get(length + 12..).unwrap_or_default();
    }
    memory
}

/// The bytes that the decoder of `image` takes, if it holds `per_pixel` for each pixel.
fn memory(file: &[u8], rows: &Rows, per_pixel: u64) -> u64 {
    let (width, height) = rows.info().size();
    let per_column = u64::from(height) * per_pixel + MEMORY_PER_COLUMN;
    u64::from(width) * per_column + metadata_memory(file)
}

pub fn survey(file: &[u8]) -> Result<Survey> {
    let rows = open(file)?;
    let info = rows.info();
    Ok(Survey {
        frames: info.animation_control.map_or(1, |control| control.num_frames.into()),
        pixels: check_size(info.width, info.height)?,
        // Two canvases, a list of the pixels that a frame clears, and copies of frames.
        memory: memory(file, &rows, 28),
    })
}

fn to_rgba(samples: &[u8]) -> [u8; 4] {
    match *samples {
        [grey] => [grey, grey, grey, u8::MAX],
        [grey, alpha] => [grey, grey, grey, alpha],
        [red, green, blue] => [red, green, blue, u8::MAX],
        _ => samples.try_into().unwrap_or_default(),
    }
}

fn decode_by_rows(mut rows: Rows) -> Result<DynamicImage> {
    let (width, height) = rows.info().size();
    let samples = rows.output_color_type().0.samples();
    let passes = if rows.info().interlaced { &PASSES[..] } else { &[(0, 0, 1, 1)] };
    let mut shrinker = Shrinker::new(width, height);

    for &(left, top, across, down) in passes.iter().filter(|(left, ..)| *left < width) {
        for y in (top..height).step_by(down) {
            let row = rows.next_row().context(DAMAGED)?.context(DAMAGED)?;
            let pixels = row.data().chunks(samples).map(to_rgba);
            shrinker.add(y, (left..width).step_by(across).zip(pixels));
        }
    }
    Ok(upright(shrinker.finish(), rows.info().exif_metadata.as_deref()))
}

pub fn decode(file: &[u8]) -> Result<DynamicImage> {
    let rows = open(file)?;
    let samples = rows.output_color_type().0.samples() as u8;
    let per_sample = if rows.info().bit_depth == BitDepth::Sixteen { 2 } else { 1 };
    let per_pixel = shrink::bytes_per_pixel(samples, per_sample);
    if !fits(file, memory(file, &rows, per_pixel)) {
        return decode_by_rows(rows);
    }

    drop(rows);
    decode_whole(file)
}

#[cfg(test)]
mod tests {
    use image::ImageEncoder;
    use image::codecs::png::PngEncoder;

    use super::*;
    use crate::formats::samples::{TURNED, assert_alike, tiles};

    fn assert_rows_give_the_whole(file: &[u8]) {
        let by_rows = decode_by_rows(open(file).unwrap()).unwrap();
        assert_alike(&by_rows, &decode_whole(file).unwrap(), 2);
    }

    #[test]
    fn rows_give_the_same_picture_in_each_colour_type() {
        let picture = DynamicImage::from(tiles(2160, 33));
        let forms: [DynamicImage; 5] = [
            picture.to_luma8().into(),
            picture.to_luma_alpha8().into(),
            picture.to_rgb16().into(),
            picture.to_rgba16().into(),
            picture,
        ];

        for form in forms {
            let mut file = Vec::new();
            let mut encoder = PngEncoder::new(&mut file);
            encoder.set_exif_metadata(TURNED.to_vec()).unwrap();
            form.write_with_encoder(encoder).unwrap();
            assert_rows_give_the_whole(&file);
        }
    }

    #[test]
    fn interlaced_rows_go_to_their_places() {
        for (width, height) in [(1, 9), (3, 2), (21, 19)] {
            // Each of these bytes is also a valid filter, so any run of them is a picture.
            let mut random = fastrand::Rng::with_seed(1);
            let raw: Vec<u8> = (0..1000).map(|_| random.u8(..2) * 4).collect();
            let stored = [&[0x78, 1, 1, 0xe8, 3, 0x17, 0xfc], &raw[..], &[0; 4]].concat();

            let mut info = png::Info::with_size(width, height);
            info.interlaced = true;
            let mut file = Vec::new();
            let encoder = png::Encoder::with_info(&mut file, info).unwrap();
            encoder.write_header().unwrap().write_chunk(png::chunk::IDAT, &stored).unwrap();
            assert_rows_give_the_whole(&file);
        }
    }
}
