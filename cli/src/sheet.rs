//! One picture of many displays, each under its caption.

use image::{Rgb, RgbImage, imageops};
use lcdbus_content::font::Font;
use lcdbus_preview::Preview;

/// Pixels to a dot. At fewer, the gaps between dots would not show.
const SCALE: usize = 4;
const CAPTION_FONT: Font = Font::STANDARD;
const MARGIN: u32 = 16;
/// A row that would be wider goes on below.
const MAX_WIDTH: u32 = 2200;
const PAPER: Rgb<u8> = Rgb([244, 244, 240]);
const INK: Rgb<u8> = Rgb([40, 40, 44]);

#[derive(Default)]
pub struct Sheet {
    /// Each with its left and top edges.
    tiles: Vec<(u32, u32, RgbImage)>,
    next_left: u32,
    top: u32,
}

fn tile(caption: &str, glass: Preview) -> RgbImage {
    let (width, height, pixels) = glass.pixels(SCALE);
    let picture = RgbImage::from_raw(width as u32, height as u32, pixels).unwrap_or_default();
    let caption_height = CAPTION_FONT.height() as u32 + 2;
    let mut tile = RgbImage::from_pixel(picture.width(), caption_height + picture.height(), PAPER);
    imageops::replace(&mut tile, &picture, 0, caption_height.into());

    for (place, letter) in caption.chars().enumerate() {
        let shape = CAPTION_FONT.glyph(letter);
        let colour = |x, y| if shape.get(x as usize, y as usize) { INK } else { PAPER };
        let cell = RgbImage::from_fn(shape.width() as u32, shape.height() as u32, colour);
        imageops::replace(&mut tile, &cell, (place * CAPTION_FONT.width()) as i64, 0);
    }
    tile
}

impl Sheet {
    /// The room that the tiles take, with the margins after them.
    fn size(&self) -> (u32, u32) {
        let right = self.tiles.iter().map(|(left, _, tile)| left + tile.width() + MARGIN).max();
        let bottom = self.tiles.iter().map(|(_, top, tile)| top + tile.height() + MARGIN).max();
        (right.unwrap_or(0), bottom.unwrap_or(0))
    }

    pub fn start_row(&mut self) {
        self.next_left = 0;
        (_, self.top) = self.size();
    }

    pub fn add(&mut self, caption: &str, glass: Preview) {
        let tile = tile(caption, glass);
        if self.next_left + tile.width() > MAX_WIDTH {
            self.start_row();
        }

        let left = self.next_left;
        self.next_left += tile.width() + MARGIN;
        self.tiles.push((left, self.top, tile));
    }

    pub fn finish(self) -> RgbImage {
        let (width, height) = self.size();
        let mut sheet = RgbImage::from_pixel(MARGIN + width, MARGIN + height, PAPER);
        for (left, top, tile) in self.tiles {
            imageops::replace(&mut sheet, &tile, (MARGIN + left).into(), (MARGIN + top).into());
        }
        sheet
    }
}
