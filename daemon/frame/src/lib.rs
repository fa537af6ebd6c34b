//! What `lcdbus-content` hands to `lcdbus-driver`: all that the two know of each other.

mod bitmap;

pub use bitmap::{Bitmap, Rect};

pub const CELL_WIDTH: usize = 5;
pub const CELL_HEIGHT: usize = 8;
/// The most shapes that a character module holds at once.
pub const CELL_SLOTS: usize = 8;
/// The most 16x16 shapes that an ST7920 holds at once.
pub const WORD_SLOTS: usize = 4;

/// Rows of a character cell, top first, bit 4 leftmost.
pub type Shape = [u8; CELL_HEIGHT];
pub const BLANK_SHAPE: Shape = [0; CELL_HEIGHT];
pub const SOLID_SHAPE: Shape = [0x1f; CELL_HEIGHT];

/// The cell of `bitmap` whose top left is at (`x`, `y`).
pub fn shape_at(bitmap: &Bitmap, x: usize, y: usize) -> Shape {
    std::array::from_fn(|row| bitmap.row_bits(x, y + row, CELL_WIDTH) as u8)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Rom(u8),
    Shape(Shape),
}

impl Cell {
    pub const BLANK: Self = Self::Rom(b' ');
}

/// 16x16 dots of the ST7920's text layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Rom([u8; 2]),
    /// Two bytes a row.
    Shape([u8; 32]),
}

/// Each controller takes the layers that it has. What a frame lacks is blank.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// Row by row, with at most [`CELL_SLOTS`] different shapes.
    pub cells: Vec<Cell>,
    /// Row by row, with at most [`WORD_SLOTS`] different shapes. They combine with `dots` by XOR.
    pub words: Vec<Word>,
    pub dots: Bitmap,
}
