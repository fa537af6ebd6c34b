//! Shares out the width of lines, so that meters and the columns of a list line up.

use std::collections::HashMap;

use super::Subject;
use super::piece::{self, Growth, Kind, Line, Piece};
use crate::engine::need::Need;
use crate::engine::screen::Screen;

/// Gives a part of a list the same need in all its rows. Then they are all laid out alike.
pub(super) fn share_needs(subjects: &mut [Subject]) {
    let mut shared: HashMap<usize, Need> = HashMap::new();
    for Subject { column, need, .. } in subjects.iter() {
        if let Some(column) = column {
            shared
                .entry(*column)
                .and_modify(|others| *others = others.beside(*need))
                .or_insert(*need);
        }
    }

    for subject in subjects {
        if let Some(need) = subject.column.and_then(|column| shared.get(&column)) {
            subject.need = *need;
        }
    }
}

/// The places of the label before a line's meter, and of the figure after it.
fn beside_meter(line: &[Piece], room: u32) -> [Option<usize>; 2] {
    let is_meter = |place: usize| {
        line.get(place).is_some_and(|piece| piece.is_meter() && piece.growth == Growth::Meter)
    };
    // One long text must not squeeze the meters of the other lines.
    let is_label = |place: &usize| {
        let piece = &line[*place];
        matches!(piece.kind, Kind::Text) && piece.growth == Growth::Text && piece.width <= room / 2
    };

    let last = line.len().checked_sub(2).filter(|&place| is_meter(place)).map(|place| place + 1);
    [is_meter(1).then_some(0), last].map(|place| place.filter(is_label))
}

/// Gives the labels and figures beside meters one width.
pub(super) fn line_up(screen: &Screen, lines: &mut [&mut Line], room: u32) {
    for side in [0, 1] {
        let width = |line: &&mut Line| Some(line[beside_meter(line, room)[side]?].width);
        let widest = lines.iter().filter_map(width).max().unwrap_or(0);

        for line in lines.iter_mut() {
            let spare = room.saturating_sub(piece::width_of(screen, line));
            if let Some(place) = beside_meter(line, room)[side] {
                line[place].width = widest.min(line[place].width + spare);
            }
        }
    }
}

pub(super) fn share_spare_width(screen: &Screen, line: &mut [Piece], room: u32) {
    let spare = room.saturating_sub(piece::width_of(screen, line));
    let growth =
        line.iter().map(|piece| piece.growth).max().filter(|growth| *growth > Growth::Never);
    let mut growing: Vec<&mut Piece> =
        line.iter_mut().filter(|piece| Some(piece.growth) == growth).collect();

    if growing.iter().any(|piece| piece.is_stack()) {
        // Stacks side by side are columns, which look best with one width.
        growing.retain(|piece| piece.is_stack());
        for _ in 0..spare {
            let narrowest = growing.iter_mut().min_by_key(|piece| piece.width);
            narrowest.into_iter().for_each(|piece| piece.width += 1);
        }
        return;
    }

    // In a list the widest text before the last takes it all, so that the figures stay together.
    if growing.first().is_some_and(|first| first.is_in_list && first.is_text()) {
        growing.truncate(growing.len().max(2) - 1);
        growing.sort_by_key(|piece| (piece.need.starts_with_figure, u32::MAX - piece.width));
        growing.truncate(1);
    }
    let count = growing.len() as u32;
    for (place, piece) in (0..).zip(growing) {
        piece.width += (spare + place) / count;
    }
}
