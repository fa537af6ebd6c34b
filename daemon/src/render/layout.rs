//! Fits lines of text into a grid: clipping, wrapping, scrolling and alignment.

use std::time::Duration;

use super::typeset::{Look, Token, Typesetter};
use crate::scene::{Align, Overflow};

/// Liquid crystal smears at a quicker pace.
const SCROLL_STEP: Duration = Duration::from_millis(300);
/// Steps for which the start of the text stands still.
const SCROLL_PAUSE: usize = 4;
const SCROLL_GAP: usize = 3;

pub(super) type Line<'a> = Vec<Token<'a>>;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub columns: usize,
    pub rows: usize,
}

/// Breaks at spaces, and within a word only if it is longer than a line.
pub(super) fn wrap<'a>(
    text: &str,
    typesetter: Typesetter<'a, '_>,
    columns: usize,
    most_lines: usize,
) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let (mut line, mut wrapped) = (Line::new(), false);
        for token in typesetter.line(paragraph) {
            if lines.len() >= most_lines {
                return lines;
            }
            if wrapped && line.is_empty() && token == Token::SPACE {
                continue;
            }
            line.push(token);
            if line.len() > columns {
                let starts_glyph =
                    |token: &Token| !matches!(token.look, Look::Glyph { part: 1.., .. });
                let after_space =
                    line.iter().rposition(|token| *token == Token::SPACE).map(|space| space + 1);
                let rest = line.split_off(
                    after_space
                        .or(line.iter().rposition(starts_glyph).filter(|&at| at > 0))
                        .unwrap_or(columns),
                );
                while line.last() == Some(&Token::SPACE) {
                    line.pop();
                }
                lines.push(std::mem::replace(&mut line, rest));
                wrapped = true;
            }
        }
        if !wrapped || !line.is_empty() {
            lines.push(line);
        }
    }
    lines.truncate(most_lines);
    lines
}

/// Lines for `grid`, with enough beyond it to tell whether they fit.
fn break_lines<'a>(
    text: &str,
    typesetter: Typesetter<'a, '_>,
    grid: Grid,
    overflow: Overflow,
) -> Vec<Line<'a>> {
    let longest = match overflow {
        Overflow::Wrap => return wrap(text, typesetter, grid.columns, grid.rows + 1),
        Overflow::Scroll => usize::MAX,
        Overflow::Clip | Overflow::Ellipsis => grid.columns + 1,
    };
    text.lines()
        .take(grid.rows + 1)
        .map(|line| typesetter.line(line).take(longest).collect())
        .collect()
}

/// Transliterations are spelt out, unless only their short forms let the text fit.
pub(super) fn lines<'a>(
    text: &str,
    typesetter: Typesetter<'a, '_>,
    grid: Grid,
    overflow: Overflow,
) -> Vec<Line<'a>> {
    let fits = |lines: &Vec<Line>| {
        lines.len() <= grid.rows && lines.iter().all(|line| line.len() <= grid.columns)
    };
    let spelt_out = break_lines(text, typesetter, grid, overflow);
    if fits(&spelt_out) || overflow == Overflow::Scroll || text.is_ascii() {
        return spelt_out;
    }
    Some(break_lines(text, Typesetter { terse: true, ..typesetter }, grid, overflow))
        .filter(fits)
        .unwrap_or(spelt_out)
}

/// Marks each line that is cut short, and the last one if more follow.
pub(super) fn add_ellipses<'a>(lines: &mut [Line<'a>], typesetter: Typesetter<'a, '_>, grid: Grid) {
    let more_follow = lines.len() > grid.rows;
    for (row, line) in lines.iter_mut().enumerate() {
        if line.len() > grid.columns || (more_follow && row + 1 == grid.rows) {
            line.truncate(grid.columns - 1);
            line.extend(Typesetter { terse: true, ..typesetter }.line("…"));
        }
    }
}

/// Turns each line that is too long as a ring. Returns the age at which one next moves.
pub(super) fn scroll(lines: &mut [Line], grid: Grid, age: Duration) -> Option<Duration> {
    let step = (age.as_millis() / SCROLL_STEP.as_millis()) as u64;
    let waits =
        lines.iter_mut().take(grid.rows).filter(|line| line.len() > grid.columns).map(|line| {
            line.extend([Token::SPACE; SCROLL_GAP]);
            let phase = (step % (line.len() + SCROLL_PAUSE) as u64) as usize;
            line.rotate_left(phase.saturating_sub(SCROLL_PAUSE));
            SCROLL_PAUSE.saturating_sub(phase) as u64 + 1
        });
    waits.min().map(|wait| Duration::from_millis(SCROLL_STEP.as_millis() as u64 * (step + wait)))
}

/// How much of `spare` room goes before a line.
pub(super) fn indent(align: Align, spare: usize) -> usize {
    match align {
        Align::Left => 0,
        Align::Center => spare / 2,
        Align::Right => spare,
    }
}
