//! RAM in pages of eight rows, a column to a byte, and the commands that the small OLEDs and the
//! ST7565 family have in common.

use lcdbus_frame::Bitmap;

use super::{Layout, Ram, Result, Span};
use crate::catalogue::{Mirrors, PagedGlass};
use crate::transport::{Pace, Register, Transport};

pub(super) const PAGE_ROWS: usize = 8;

pub(super) const COLUMN_LOW: u8 = 0x00;
const COLUMN_HIGH: u8 = 0x10;
pub(super) const START_LINE: u8 = 0x40;
const MIRROR_COLUMNS: u8 = 0xa0;
pub(super) const SHOW_RAM: u8 = 0xa4;
const NOT_INVERSE: u8 = 0xa6;
pub(super) const DISPLAY_OFF: u8 = 0xae;
pub(super) const DISPLAY_ON: u8 = 0xaf;
const PAGE: u8 = 0xb0;
const ROWS_IN_ORDER: u8 = 0xc0;
const ROWS_MIRRORED: u8 = 0xc8;
pub(super) const END_READ_MODIFY_WRITE: u8 = 0xee;

/// The first `bytes` of RAM that show `dots`, on a glass that is `width` dots wide.
pub(super) fn contents(dots: &Bitmap, width: usize, bytes: usize) -> Vec<u8> {
    let mut contents = vec![0; bytes];
    for (page, columns) in contents.chunks_mut(width).enumerate() {
        for (block, columns) in columns.chunks_mut(8).enumerate() {
            let turned = dots.column_bytes(block, page);
            columns.copy_from_slice(&turned[..columns.len()]);
        }
    }
    contents
}

pub(super) fn spans((width, height): (usize, usize)) -> Vec<Span> {
    let page = |page: usize| Span { ram: Ram::Dot, bytes: page * width..(page + 1) * width };
    (0..height / PAGE_ROWS).map(page).collect()
}

pub(super) fn layout(glass: PagedGlass) -> Layout {
    Layout { spans: spans((glass.width, glass.height)), word: 1, bridge: 5, slice: 64 }
}

pub(super) fn command(bus: &mut Transport, bytes: &[u8]) -> Result {
    Ok(bus.write(Register::Control, bytes, Pace::default())?)
}

/// Puts each dot of RAM in its place on the glass.
pub(super) fn mapping(mirrors: Mirrors) -> [u8; 4] {
    let rows = if mirrors.y { ROWS_MIRRORED } else { ROWS_IN_ORDER };
    [MIRROR_COLUMNS | u8::from(mirrors.x), rows, SHOW_RAM, NOT_INVERSE]
}

/// Each run has its whole address, so that a lost byte spoils no other.
pub(super) fn write(bus: &mut Transport, glass: PagedGlass, offset: usize, bytes: &[u8]) -> Result {
    let page = (offset / glass.width) as u8;
    let column = (offset % glass.width) as u8 + glass.first_column;
    command(bus, &[PAGE | page, COLUMN_HIGH | column >> 4, COLUMN_LOW | column & 0x0f])?;
    Ok(bus.write(Register::Ram, bytes, Pace::default())?)
}
