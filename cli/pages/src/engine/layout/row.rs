//! Fits the parts of one row to the width of a display, so that each value can be read whole.
//!
//! If they do not fit side by side, one text scrolls beside the others. Where that would be a
//! figure, or several texts, the row takes further lines. If there are none to take, its meters go,
//! and at last all its texts scroll as one.

use super::piece::{self, Growth, Kind, Line, MIN_SCROLLING_COLUMNS, Piece};
use crate::engine::screen::Screen;
use crate::file::Extent;

/// With fewer columns, no text scrolls beside another if it can have a line of its own.
const NARROW_COLUMNS: u32 = 16;

fn fits(screen: &Screen, line: &[Piece]) -> bool {
    piece::width_of(screen, line) <= screen.size.width
}

fn shrink(screen: &Screen, line: &mut [Piece], floor: impl Fn(&Piece) -> u32) {
    piece::shrink(screen, line, screen.size.width, floor);
}

/// The line with nothing cut, if that fits.
fn whole(screen: &Screen, line: &[Piece]) -> Option<Line> {
    let mut line = line.to_vec();
    shrink(screen, &mut line, |piece| piece.least);
    fits(screen, &line).then_some(line)
}

/// The line with as little cut as can be, if each piece still has room to be read.
fn squeezed(screen: &Screen, line: &[Piece]) -> Option<Line> {
    let min_width = MIN_SCROLLING_COLUMNS * screen.cell.width;
    let lead = |piece: &Piece| piece.lead(screen, piece.icon_height(screen));
    let quarter = |piece: &Piece| lead(piece) + piece::quarter(screen);
    let is_text = |piece: &Piece| piece.growth == Growth::Text;
    let mut line = line.to_vec();
    shrink(screen, &mut line, |piece| piece.least);

    // One text gives way if that is enough, and words do before figures.
    let is_words = |piece: &Piece| is_text(piece) && !piece.has_figure();
    let longest = line.iter().filter(|piece| is_words(piece)).max_by_key(|piece| piece.width);
    let longest = longest.map(|piece| piece.parts.clone());
    let is_longest = |piece: &Piece| Some(&piece.parts) == longest.as_ref();

    for gives_way in [&is_longest as &dyn Fn(&Piece) -> bool, &is_words] {
        let mut line = line.clone();
        shrink(screen, &mut line, |piece| if gives_way(piece) { quarter(piece) } else { u32::MAX });
        if fits(screen, &line) {
            return Some(line);
        }
    }

    // Texts give way before a picture, or a size that the file gives.
    shrink(screen, &mut line, |piece| if is_text(piece) { quarter(piece) } else { u32::MAX });
    shrink(screen, &mut line, |piece| match piece.kind {
        Kind::Code | Kind::Icon => piece.least,
        _ => lead(piece) + min_width,
    });
    fits(screen, &line).then_some(line)
}

/// Whether at most one text scrolls, and no figure does that could stand still on a line of its own.
fn reads_well(screen: &Screen, line: &[Piece]) -> bool {
    let cut: Vec<&Piece> = line.iter().filter(|piece| piece.is_cut()).collect();
    match cut[..] {
        [] => true,
        [only] => !only.has_figure() || only.least > screen.size.width,
        _ => false,
    }
}

/// Starts a new line wherever the next piece would not fit.
fn wrapped(screen: &Screen, pieces: &[Piece], is_tight: bool) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for piece in pieces {
        let longer = lines.last().map(|last| [&last[..], std::slice::from_ref(piece)].concat());
        let fitting = match longer {
            Some(longer) if is_tight => whole(screen, &longer),
            Some(longer) if fits(screen, &longer) => Some(longer),
            _ => None,
        };

        match fitting {
            Some(longer) => drop(lines.splice(lines.len() - 1.., [longer])),
            None => lines.push(vec![piece.clone()]),
        }
    }
    lines
}

/// The row on several lines, if a page is tall enough. Labels and values stay above their meters.
pub(super) fn on_several_lines(screen: &Screen, row: &[Piece]) -> Option<Vec<Line>> {
    let (meters, others): (Line, Line) = row.iter().cloned().partition(Piece::is_meter);
    let meters_below = |is_tight| {
        [wrapped(screen, &others, is_tight), wrapped(screen, &meters, is_tight)].concat()
    };

    let is_low_enough = |lines: &Vec<Line>| piece::height_of_all(lines) <= screen.size.height;
    let mut with_words_cut = row.to_vec();
    for piece in with_words_cut.iter_mut().filter(|piece| piece.growth == Growth::Text) {
        piece.width = piece.width.min(if piece.has_figure() { piece.least } else { piece.firm });
    }
    let as_last_resort = wrapped(screen, &with_words_cut, false);

    [meters_below(false), meters_below(true), wrapped(screen, row, true), as_last_resort]
        .into_iter()
        .find(is_low_enough)
}

/// All texts of the row as one.
fn joined(screen: &Screen, row: &[Piece]) -> Line {
    let first = &row[0];
    let end = row[row.len() - 1].parts.end;
    vec![Piece {
        parts: first.parts.start..end,
        width: screen.size.width,
        least: screen.size.width + 1,
        icon: None,
        extent: Extent { rows: Some(1), columns: None },
        ..first.clone()
    }]
}

/// The lines of a row, which stay on one page. Gives `None` if not all of its pieces have room.
fn in_full(screen: &Screen, row: &[Piece]) -> Option<Vec<Line>> {
    let is_narrow = screen.size.width < NARROW_COLUMNS * screen.cell.width;
    if fits(screen, row) {
        return Some(vec![row.to_vec()]);
    }

    match squeezed(screen, row) {
        Some(line) if !is_narrow && reads_well(screen, &line) => Some(vec![line]),
        line => on_several_lines(screen, row).or(line.map(|line| vec![line])),
    }
}

/// The lines of a row, in groups that must each stay on one page.
pub(super) fn groups(screen: &Screen, row: &[Piece]) -> Vec<Vec<Line>> {
    let is_narrow = screen.size.width < NARROW_COLUMNS * screen.cell.width;
    let has_picture = row.len() > 1 && row.iter().any(Piece::is_picture);
    let apart = || {
        let runs = row.chunk_by(|one, next| !one.is_picture() && !next.is_picture());
        runs.flat_map(|run| groups(screen, run)).collect()
    };

    // A code that is squeezed cannot be read, so a picture gets a page of its own.
    if has_picture && is_narrow && !fits(screen, row) {
        return apart();
    }
    if let Some(lines) = in_full(screen, row) {
        return vec![lines];
    }
    if has_picture {
        return apart();
    }

    let texts: Line = row.iter().filter(|piece| piece.is_text()).cloned().collect();
    if texts.is_empty() {
        return wrapped(screen, row, true).into_iter().map(|line| vec![line]).collect();
    }
    vec![in_full(screen, &texts).unwrap_or_else(|| vec![joined(screen, &texts)])]
}
