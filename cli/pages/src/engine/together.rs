//! Puts the boards of several files on one display, in their order.

use super::{Board, Change, Look, Room, Sent};
use crate::file::priority_above;

/// What the first sheet of each page takes.
#[derive(Clone, Copy, Default)]
struct Least {
    pages: usize,
    regions: usize,
}

fn least_for(boards: &[&mut Board]) -> Least {
    let sizes = boards.iter().flat_map(|board| board.sizes());
    let firsts: Vec<usize> = sizes.filter_map(|sheets| sheets.first().copied()).collect();
    Least { pages: firsts.len(), regions: firsts.iter().sum() }
}

/// The room for the first of `boards`. Its further sheets must not crowd out a later file's pages.
fn share_of_first(boards: &[&mut Board], left: &Room) -> Room {
    let (first, later) = boards.split_at(1);
    let own = least_for(first);
    let kept = least_for(later);

    Room {
        pages: left.pages.saturating_sub(kept.pages).max(own.pages).min(left.pages),
        regions: left.regions.saturating_sub(kept.regions).max(own.regions).min(left.regions),
        taken_names: left.taken_names.clone(),
    }
}

fn take_out(left: &mut Room, board: &Board) {
    for sheet in board.sheets() {
        left.pages = left.pages.saturating_sub(1);
        left.regions = left.regions.saturating_sub(sheet.regions.len());
        left.taken_names.insert(sheet.name.clone());
    }
    left.taken_names.extend(board.file.pages.iter().map(|page| page.name.clone()));
}

/// Gives each board what was found for it, and returns what is new for the log.
pub fn update(boards: &mut [&mut Board], looks: Vec<Look>, room: &Room) -> Vec<String> {
    let found: Vec<_> =
        boards.iter_mut().zip(looks).map(|(board, look)| board.take(look)).collect();
    let alarm_priority = priority_above(boards.iter().flat_map(|board| &board.file.pages));

    let mut left = room.clone();
    let mut news = Vec::new();
    for (number, remarks) in found.into_iter().enumerate() {
        let share = share_of_first(&boards[number..], &left);
        let board = &mut *boards[number];
        let remarks = board.place(&share, remarks);
        board.raise_alarms(alarm_priority);

        news.extend(remarks.iter().map(|remark| remark.in_file(&board.file)));
        take_out(&mut left, board);
    }
    news
}

/// What a display that has been `sent` that much still lacks.
pub fn changes<'a>(
    boards: impl IntoIterator<Item = &'a Board>,
    sent: &Sent,
    on_view: &str,
    room: &Room,
) -> Vec<Change> {
    let sheets: Vec<_> = boards.into_iter().flat_map(Board::sheets).collect();
    sent.changes_to(&sheets, on_view, room.regions)
}
