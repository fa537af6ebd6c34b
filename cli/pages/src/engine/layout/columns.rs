//! Shares out the width of lines, so that meters and the columns of a list line up.

use super::piece::{self, Growth, Line, Piece};
use crate::engine::screen::Screen;

/// Pieces with the same one get the same width.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    BeforeMeter,
    AfterMeter,
    /// The list, and the place from the right.
    OfList(usize, usize),
}

fn column_of(line: &[Piece], place: usize, room: u32) -> Option<Column> {
    let piece = &line[place];
    let is_meter = |place: usize| {
        line.get(place).is_some_and(|piece| piece.is_meter() && piece.growth == Growth::Meter)
    };
    let is_last = place + 1 == line.len();
    if piece.growth != Growth::Text || piece.is_stack() {
        return None;
    }

    match place {
        // One long text must not squeeze the meters of the other lines.
        _ if piece.width > room / 2 => None,
        0 => is_meter(1).then_some(Column::BeforeMeter),
        _ if is_last && is_meter(place - 1) => Some(Column::AfterMeter),
        _ => Some(Column::OfList(piece.list?, line.len() - place)),
    }
}

/// Widens a piece by what its line has to spare, and by what a name that scrolls anyway can give.
fn widen(screen: &Screen, line: &mut Line, place: usize, wanted: u32, room: u32) {
    let spare = room.saturating_sub(piece::width_of(screen, line));
    let first = &line[0];
    let can_give = if place > 0 && first.is_cut() && !first.has_figure() {
        first.width.saturating_sub(first.firm)
    } else {
        0
    };

    let more = (wanted - line[place].width).min(spare + can_give);
    line[0].width -= more.saturating_sub(spare);
    line[place].width += more;
}

pub(super) fn line_up(screen: &Screen, lines: &mut [&mut Line], room: u32) {
    let mut members = Vec::new();
    for (number, line) in lines.iter().enumerate() {
        for place in (0..line.len()).rev() {
            members.extend(
                column_of(line, place, room)
                    .map(|column| (column, number, place, line[place].width)),
            );
        }
    }

    for &(column, number, place, _) in &members {
        let widths = members.iter().filter(|other| other.0 == column).map(|other| other.3);
        widen(screen, lines[number], place, widths.max().unwrap_or(0), room);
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
        for _ in 0..spare {
            let narrowest = growing.iter_mut().min_by_key(|piece| piece.width);
            narrowest.into_iter().for_each(|piece| piece.width += 1);
        }
        return;
    }

    // In a list the name takes it all, so that the other columns keep their places.
    if growing.first().is_some_and(|first| first.list.is_some() && first.is_text()) {
        growing.truncate(1);
    }
    let count = growing.len() as u32;
    for (place, piece) in (0..).zip(growing) {
        piece.width += (spare + place) / count;
    }
}
