//! JPEG. A large one is decoded at a reduced scale.

use std::io::Read;

use anyhow::{Context, Result};
use image::{DynamicImage, GrayImage, RgbImage};
use jpeg_decoder::{CodingProcess, Decoder, ImageInfo, PixelFormat};

use super::{DAMAGED, decode_whole, upright};
use crate::limits::{check_memory, check_size, fits};
use crate::shrink::{WORKING_SIZE, shrunk};

const MARKER: u8 = 0xff;
const BASELINE_FRAME: u8 = 0xc0;
const PROGRESSIVE_FRAME: u8 = 0xc2;
const START_OF_IMAGE: u8 = 0xd8;
const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
const METADATA: std::ops::RangeInclusive<u8> = 0xe0..=0xef;
/// The least that the longer side is reduced to.
const REDUCED_SIZE: u16 = WORKING_SIZE as u16 / 2;

/// The marker and the content of each segment, up to and with the end of the image.
fn segments(file: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    let mut rest = file;
    std::iter::from_fn(move || {
        loop {
            match *rest {
                [] => return None,
                [MARKER, END_OF_IMAGE, ..] => {
                    rest = &[];
                    return Some((END_OF_IMAGE, rest));
                }
                // It is skipped as a whole, since it may hold a thumbnail.
                [MARKER, marker @ (0xc0..=0xcf | 0xda..=0xfe), high, low, ..] => {
                    let length = usize::from(u16::from_be_bytes([high, low]));
                    let segment;
                    (segment, rest) = rest.split_at_checked(2 + length)?;
                    return Some((marker, segment.get(4..).unwrap_or_default()));
                }
                _ => rest = &rest[1..],
            }
        }
    })
}

/// The decoders fill in what a JPEG lacks and say nothing, so its end is looked for here.
pub fn is_truncated(file: &[u8]) -> bool {
    file.starts_with(&[MARKER, START_OF_IMAGE])
        && segments(file).all(|(marker, _)| marker != END_OF_IMAGE)
}

struct Header {
    width: u32,
    height: u32,
    is_progressive: bool,
    /// For each colour, how many blocks it has across and down in one unit of the picture.
    sampling: Vec<(u32, u32)>,
    colours_in_first_scan: usize,
}

impl Header {
    fn read(file: &[u8]) -> Option<Self> {
        let is_frame = |marker| (BASELINE_FRAME..=PROGRESSIVE_FRAME).contains(&marker);
        let (marker, frame) = segments(file).find(|&(marker, _)| is_frame(marker))?;
        let (_, scan) = segments(file).find(|&(marker, _)| marker == START_OF_SCAN)?;

        let (start, colours) = frame.split_first_chunk::<6>()?;
        let sampling = |&[_, both, _]: &[u8; 3]| (u32::from(both >> 4), u32::from(both & 15));
        Some(Self {
            width: u16::from_be_bytes([start[3], start[4]]).into(),
            height: u16::from_be_bytes([start[1], start[2]]).into(),
            is_progressive: marker == PROGRESSIVE_FRAME,
            sampling: colours.as_chunks().0.iter().map(sampling).collect(),
            colours_in_first_scan: usize::from(*scan.first()?),
        })
    }

    /// The bytes that all blocks take before they are turned into pixels.
    fn block_memory(&self) -> u64 {
        let unit_width = 8 * self.sampling.iter().map(|blocks| blocks.0).fold(1, u32::max);
        let unit_height = 8 * self.sampling.iter().map(|blocks| blocks.1).fold(1, u32::max);
        let units = self.width.div_ceil(unit_width) * self.height.div_ceil(unit_height);

        let blocks: u32 = self.sampling.iter().map(|(across, down)| across * down).sum();
        u64::from(units) * u64::from(blocks) * 128
    }
}

fn cmyk_to_rgb(&[inks @ .., black]: &[u8; 4]) -> [u8; 3] {
    inks.map(|ink| (u32::from(u8::MAX - ink) * u32::from(u8::MAX - black) / 255) as u8)
}

fn decode_reduced(file: &[u8]) -> Result<DynamicImage> {
    // With an end added, what there is of a truncated file shows.
    let mut decoder = Decoder::new(file.chain(&[MARKER, END_OF_IMAGE][..]));
    let (width, height) = decoder.scale(REDUCED_SIZE, REDUCED_SIZE).context(DAMAGED)?;
    let (width, height) = (width.into(), height.into());

    let is_lossy = |info: &ImageInfo| info.coding_process != CodingProcess::Lossless;
    let info = decoder.info().filter(is_lossy).context(DAMAGED)?;
    let samples = decoder.decode().context(DAMAGED)?;

    let picture = match info.pixel_format {
        PixelFormat::L8 => GrayImage::from_raw(width, height, samples).map(DynamicImage::from),
        PixelFormat::RGB24 => RgbImage::from_raw(width, height, samples).map(DynamicImage::from),
        PixelFormat::CMYK32 => {
            let samples = samples.as_chunks().0.iter().flat_map(cmyk_to_rgb).collect();
            RgbImage::from_raw(width, height, samples).map(DynamicImage::from)
        }
        PixelFormat::L16 => None,
    };
    Ok(upright(shrunk(picture.context(DAMAGED)?), decoder.exif_data()))
}

pub fn decode(file: &[u8]) -> Result<DynamicImage> {
    let header = Header::read(file).context(DAMAGED)?;
    let pixels = check_size(header.width, header.height)?;
    let metadata = segments(file).filter(|(marker, _)| METADATA.contains(marker));
    let metadata: u64 = metadata.map(|(_, content)| content.len() as u64 + 64).sum();

    // This decoder copies the file, and keeps all blocks if the picture comes in several scans.
    let colours = header.sampling.len();
    let has_one_scan = !header.is_progressive && header.colours_in_first_scan == colours;
    let blocks = if has_one_scan { 0 } else { header.block_memory() };
    let picture = pixels * if colours == 1 { 1 } else { 3 };
    if fits(file, file.len() as u64 + 2 * metadata + blocks + picture) {
        return decode_whole(file);
    }

    if header.is_progressive {
        let remedy = "scale it down first, or save it as a baseline JPEG";
        check_memory(file, metadata + blocks, "progressive JPEG", remedy)?;
    } else {
        check_memory(file, metadata, "JPEG", "save it without its metadata")?;
    }
    decode_reduced(file)
}

#[cfg(test)]
mod tests {
    use image::codecs::jpeg::JpegEncoder;
    use image::{GenericImageView, ImageEncoder};

    use super::*;
    use crate::formats::samples::{TURNED, assert_alike, tiles};

    fn encoded(picture: DynamicImage) -> Vec<u8> {
        let mut file = Vec::new();
        let mut encoder = JpegEncoder::new_with_quality(&mut file, 95);
        encoder.set_exif_metadata(TURNED.to_vec()).unwrap();
        picture.write_with_encoder(encoder).unwrap();
        file
    }

    #[test]
    fn a_reduced_scale_gives_the_same_picture() {
        let picture = DynamicImage::from(tiles(2880, 64));
        for file in [encoded(picture.to_rgb8().into()), encoded(picture.to_luma8().into())] {
            let reduced = decode_reduced(&file).unwrap();
            assert_eq!(reduced.dimensions(), (16, 720));
            assert_alike(&reduced, &decode_whole(&file).unwrap().thumbnail(720, 720), 6);
        }
    }

    #[test]
    fn a_truncated_file_shows_at_a_reduced_scale() {
        let file = encoded(DynamicImage::from(tiles(2880, 64)).to_rgb8().into());
        let start = |file| decode_reduced(file).unwrap().crop_imm(12, 0, 4, 720);
        assert_eq!(start(&file[..file.len() / 2]), start(&file));
    }
}
