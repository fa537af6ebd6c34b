//! Turns the rows of a page into lines, whatever stacks they have.
//!
//! A stack that is too tall is cut into slices, each with the parts beside it. If a row with stacks
//! is too wide, or its slices too tall, its halves go one under the other.

use std::ops::Range;

use super::piece::{self, Group, Growth, Kind, Line, Piece};
use super::{Subject, row, sheets};
use crate::engine::screen::Screen;
use crate::engine::shape::{Node, Row};
use crate::file::Extent;

/// In a stack, the rows of a further stack that is alone are rows like the others.
fn flattened(line: Line) -> Vec<Line> {
    match &line[..] {
        [] => Vec::new(),
        [Piece { kind: Kind::Stack(lines), extent, .. }] if *extent == Extent::default() => {
            lines.to_vec()
        }
        _ => vec![line],
    }
}

/// The row on one line, however wide that is.
pub(super) fn line_of(screen: &Screen, subjects: &[Subject], row: &Row) -> Line {
    let piece_of = |node: &Node| match node {
        Node::Part { icon, part } => Piece::of(screen, subjects, *icon, *part),
        Node::Stack(rows, extent) => {
            let lines: Vec<Line> =
                rows.iter().flat_map(|row| flattened(line_of(screen, subjects, row))).collect();
            (!lines.is_empty()).then(|| Piece::stack(screen, lines, *extent))
        }
    };
    let mut line: Line = row.nodes.iter().filter_map(piece_of).collect();

    // One long name must not squeeze all the meters of a list.
    let widest = if row.is_in_list && line.iter().any(Piece::is_meter) {
        screen.size.width / 2
    } else {
        u32::MAX
    };
    for piece in &mut line {
        piece.is_in_list = row.is_in_list;
        if piece.growth == Growth::Text && piece.is_text() && !piece.has_figure() {
            piece.width = piece.width.min(widest.max(piece.firm));
            piece.least = piece.least.min(widest.max(piece.firm));
        }
    }
    line
}

/// The line within the width of the display, if no figure is cut for that.
pub(super) fn narrowed(screen: &Screen, line: &[Piece]) -> Option<Line> {
    let mut line = line.to_vec();
    piece::narrow(screen, &mut line, screen.size.width);
    (piece::width_of(screen, &line) <= screen.size.width).then_some(line)
}

fn slices_of(screen: &Screen, piece: &Piece, room: u32) -> Vec<Piece> {
    let Kind::Stack(lines) = &piece.kind else { return vec![piece.clone()] };
    let heights: Vec<u32> = lines.iter().map(|line| piece::height_of(line)).collect();

    // Each keeps the widths of the whole, so that the parts beside it stand still.
    let slice = |range: Range<usize>| {
        let Piece { kind, height, .. } = Piece::stack(screen, lines[range].to_vec(), piece.extent);
        Piece { kind, height, ..piece.clone() }
    };
    sheets::balanced(&heights, room).into_iter().map(slice).collect()
}

/// The line as one or more that are low enough. A piece with fewer slices shows its last again.
fn sliced(screen: &Screen, line: &[Piece], room: u32) -> Option<Vec<Group>> {
    let slices: Vec<Vec<Piece>> = line.iter().map(|piece| slices_of(screen, piece, room)).collect();
    let count = slices.iter().map(Vec::len).max()?;
    let line_at =
        |place: usize| slices.iter().map(|own| own[place.min(own.len() - 1)].clone()).collect();

    let lines: Vec<Line> = (0..count).map(line_at).collect();
    let are_low_enough = lines.iter().all(|line| piece::height_of(line) <= screen.size.height);
    are_low_enough.then(|| lines.into_iter().map(|line| vec![line]).collect())
}

/// The rows of a stack that is alone are ordinary rows. Those of one entry of a list stay together.
fn unstacked(screen: &Screen, lines: &[Line], is_entry: bool, room: u32) -> Vec<Group> {
    let apart: Vec<Group> = lines.iter().flat_map(|line| groups(screen, line, room)).collect();
    let together = apart.concat();
    if is_entry && piece::height_of_all(&together) <= room { vec![together] } else { apart }
}

/// Each is as low as `room` if it can be, and none is taller than the display.
pub(super) fn groups(screen: &Screen, line: &[Piece], room: u32) -> Vec<Group> {
    let in_place = || sliced(screen, &narrowed(screen, line)?, room);

    match line {
        [] => Vec::new(),
        [Piece { kind: Kind::Stack(lines), extent, is_in_list, .. }] => {
            let has_size = extent.columns.or(extent.rows).is_some();
            let with_size = has_size.then(in_place).flatten();
            with_size.unwrap_or_else(|| unstacked(screen, lines, *is_in_list, room))
        }
        _ if line.iter().any(Piece::is_stack) => in_place().unwrap_or_else(|| {
            let (left, right) = line.split_at(line.len().div_ceil(2));
            [groups(screen, left, room), groups(screen, right, room)].concat()
        }),
        _ => row::groups(screen, line),
    }
}
