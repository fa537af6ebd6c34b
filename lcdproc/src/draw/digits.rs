//! Big digits of seven segments, three cells wide. Clients put them side by side, so each leaves
//! a gap within its own cells.

use super::shapes::{Glyph, shape};
use crate::model::FULL;
use crate::panel::Panel;

/// Any taller, and three cells are too narrow.
const MAX_ROWS: i64 = 5;
/// Lettered as usual: clockwise from the top, and then the middle. A one is only a stem.
const SEGMENTS: [&str; 10] =
    ["abcdef", "", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg"];
const COLON: i64 = 10;
/// From the private use area.
const FIRST_GLYPH: u32 = 0xf880;

/// A cell of a digit: a bit for each quarter of its height that is lit, the top one first.
type Piece = u8;
const SOLID: Piece = 0b1111;
const UPPER_HALF: Piece = 0b1100;
const LOWER_HALF: Piece = 0b0011;
const TOP_LINE: Piece = 0b1000;
const BOTTOM_LINE: Piece = 0b0001;
const PIECES: [Piece; 6] =
    [SOLID, UPPER_HALF, LOWER_HALF, TOP_LINE, BOTTOM_LINE, TOP_LINE | BOTTOM_LINE];

/// The pixels that the left, middle and right cell leave free on each side. A character module
/// has too few shapes to spare for a gap on both.
fn margins(column: usize, panel: &Panel) -> (i64, i64) {
    match (column, panel.has_dots) {
        (0, true) => (panel.cell_width / 4, 0),
        (2, true) => (0, panel.cell_width / 4),
        (2, false) => (0, panel.cell_width / 2),
        _ => (0, 0),
    }
}

/// The block character that shows this piece. Gives `None` if it needs a glyph.
fn block(piece: Piece, column: usize, panel: &Panel) -> Option<char> {
    match (piece, margins(column, panel)) {
        (0, _) => Some(' '),
        (SOLID, (0, 0)) => Some(FULL),
        (UPPER_HALF, (0, 0)) => Some('▀'),
        (LOWER_HALF, (0, 0)) => Some('▄'),
        _ => None,
    }
}

fn character(piece: Piece, column: usize, panel: &Panel) -> char {
    let glyph = char::from_u32(FIRST_GLYPH + 16 * column as u32 + u32::from(piece));
    block(piece, column, panel).or(glyph).unwrap_or(FULL)
}

pub(super) fn glyphs(panel: &Panel) -> impl Iterator<Item = Glyph> {
    let all = (0..3).flat_map(|column| PIECES.map(|piece| (piece, column)));
    all.filter(|&(piece, column)| block(piece, column, panel).is_none()).map(|(piece, column)| {
        let (left, right) = margins(column, panel);
        let is_lit = |y: i64| piece & (TOP_LINE >> (4 * y / panel.cell_height)) != 0;
        (character(piece, column, panel), shape(panel, left..panel.cell_width - right, is_lit))
    })
}

/// In two rows, the level segments are lines at the edges of the cells.
fn low_row(has: impl Fn(char) -> bool, row: i64) -> [Piece; 3] {
    let lit = |segment, piece| if has(segment) { piece } else { 0 };
    let (level, left, right) = match row {
        0 => (lit('a', TOP_LINE) | lit('g', BOTTOM_LINE), 'f', 'b'),
        _ => (lit('d', BOTTOM_LINE), 'e', 'c'),
    };
    [level | lit(left, SOLID), level, level | lit(right, SOLID)]
}

/// In more rows, each is half a cell high, and the lowest half is left free.
fn tall_row(has: impl Fn(char) -> bool, row: i64, rows: i64) -> [Piece; 3] {
    let middle = rows - 1;
    let foot = 2 * rows - 2;
    let is_lit = |side: Option<(char, char)>, y: i64| {
        let in_side = |(upper, lower)| (y <= middle && has(upper)) || (y >= middle && has(lower));
        let levels = [(0, 'a'), (middle, 'g'), (foot, 'd')];
        y <= foot
            && (levels.iter().any(|&(at, it)| at == y && has(it)) || side.is_some_and(in_side))
    };

    [Some(('f', 'e')), None, Some(('b', 'c'))].map(|side| {
        let half = |y, piece| if is_lit(side, y) { piece } else { 0 };
        half(2 * row, UPPER_HALF) | half(2 * row + 1, LOWER_HALF)
    })
}

/// The rows of a digit or a colon; none for any other number.
pub(super) fn big(digit: i64, panel: &Panel) -> Vec<String> {
    let rows = panel.rows.min(MAX_ROWS);
    let Some(segments) = usize::try_from(digit).ok().and_then(|digit| SEGMENTS.get(digit)) else {
        let colon = [":", "··", "•• ", " •• ", " • • "][rows as usize - 1];
        return if digit == COLON { colon.chars().map(String::from).collect() } else { Vec::new() };
    };

    let has = |segment| segments.contains(segment);
    let row = |row| {
        let pieces = match rows {
            1 => return digit.to_string(),
            3.. if digit == 1 && row + 1 == rows => [0, UPPER_HALF, 0],
            _ if digit == 1 => [0, SOLID, 0],
            2 => low_row(has, row),
            _ => tall_row(has, row, rows),
        };
        (0..3).map(|column| character(pieces[column], column, panel)).collect()
    };
    (0..rows).map(row).collect()
}
