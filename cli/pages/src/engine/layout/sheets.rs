//! Shares the lines of a page out among as few sheets as will hold them, and evenly.

use std::ops::Range;

use super::piece::{self, Group, Kind, Line, Piece};
use super::row;
use crate::engine::screen::Screen;

/// Cuts `heights` into the fewest runs that each fit `room`, with their spare height as even as can
/// be. The earlier runs are the fuller. One that is too tall by itself is a run of its own.
pub(super) fn balanced(heights: &[u32], room: u32) -> Vec<Range<usize>> {
    // For each start: the runs from there on, the sum of their squared spare heights, and the end of the first.
    let mut best = vec![(0, 0, heights.len()); heights.len() + 1];

    for start in (0..heights.len()).rev() {
        let mut used = 0;
        for end in start + 1..=heights.len() {
            used += heights[end - 1];
            let is_first = end == start + 1;
            if used > room && !is_first {
                break;
            }

            let (runs, unevenness, _) = best[end];
            let cost = (runs + 1, unevenness + room.saturating_sub(used).pow(2));
            if is_first || cost <= (best[start].0, best[start].1) {
                best[start] = (cost.0, cost.1, end);
            }
        }
    }

    let mut runs = Vec::new();
    let mut start = 0;
    while start < heights.len() {
        runs.push(start..best[start].2);
        start = best[start].2;
    }
    runs
}

/// A row that is left alone on a sheet gives its meter a line of its own.
fn spread(screen: &Screen, lines: &[Line], room: u32) -> Option<Vec<Line>> {
    let [line] = lines else { return None };
    let is_labelled_bar = line.iter().any(|piece| matches!(piece.kind, Kind::Bar))
        && line.iter().any(Piece::is_text)
        && !line.iter().any(|piece| piece.is_stack() || piece.is_cut());
    if !is_labelled_bar {
        return None;
    }

    let spread = row::on_several_lines(screen, line)?;
    (piece::height_of_all(&spread) <= room).then_some(spread)
}

/// The lines of each sheet. No group is parted.
pub(super) fn share_out(screen: &Screen, groups: &[Group], room: u32) -> Vec<Vec<Line>> {
    let heights: Vec<u32> = groups.iter().map(|group| piece::height_of_all(group)).collect();
    let runs = balanced(&heights, room);
    if runs.len() == 1 {
        return vec![groups.concat()];
    }

    let lines_of = |run: Range<usize>| {
        let lines = groups[run].concat();
        spread(screen, &lines, room).unwrap_or(lines)
    };
    runs.into_iter().map(lines_of).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_spread_evenly_over_the_fewest_sheets() {
        assert_eq!(balanced(&[1; 5], 4), [0..3, 3..5]);
        assert_eq!(balanced(&[1; 9], 4), [0..3, 3..6, 6..9]);
        assert_eq!(balanced(&[1, 1, 2, 1], 4), [0..2, 2..4]);
        assert_eq!(balanced(&[1, 9, 1], 4), [0..1, 1..2, 2..3]);
    }
}
