//! Fits lines of text into a grid: clipping, wrapping and alignment.
//!
//! No more of a text is typeset than can show.

use super::typeset::{Look, Token, Typesetter};
use crate::scene::{Align, Overflow, Text};

pub(super) type Line<'a> = Vec<Token<'a>>;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub columns: usize,
    pub rows: usize,
}

/// A line of text, any part of which can be typeset.
pub(super) struct Row<'a, 'r> {
    pub graphemes: usize,
    pub set: Setter<'a, 'r>,
}

/// Adds the cells of the grapheme with this number, of which there is at least one.
type Setter<'a, 'r> = Box<dyn Fn(usize, &mut Line<'a>) + 'r>;

impl<'a> Row<'a, '_> {
    /// Its first `cells`, or as many as it has.
    pub fn start(&self, cells: usize) -> Line<'a> {
        let mut line = Line::with_capacity(cells.min(self.graphemes));
        for index in 0..self.graphemes {
            if line.len() >= cells {
                break;
            }
            (self.set)(index, &mut line);
        }
        line.truncate(cells);
        line
    }
}

pub(super) fn rows<'a: 'r, 'r>(
    text: &'r Text,
    typesetter: Typesetter<'a, 'r>,
    most: usize,
) -> Vec<Row<'a, 'r>> {
    let rows = text.lines().take(most).map(|line| Row {
        graphemes: line.grapheme_count(),
        set: Box::new(move |index, cells| typesetter.set(line.grapheme(index), cells)),
    });
    rows.collect()
}

/// Takes a full line off the front of `line`, which is too long.
fn break_off<'a>(line: &mut Line<'a>, columns: usize) -> Line<'a> {
    let (candidates, starts_glyph) =
        (&line[..=columns], |token: &Token| !matches!(token.look, Look::Glyph { part: 1.., .. }));
    let after_space =
        candidates.iter().rposition(|token| *token == Token::SPACE).map(|space| space + 1);
    let between_glyphs = candidates.iter().rposition(starts_glyph).filter(|&at| at > 0);
    let mut full: Line = line.drain(..after_space.or(between_glyphs).unwrap_or(columns)).collect();
    while full.last() == Some(&Token::SPACE) {
        full.pop();
    }
    full
}

/// Breaks at spaces, and within a word only if it is longer than a line.
pub(super) fn wrap<'a>(
    text: &Text,
    typesetter: Typesetter<'a, '_>,
    columns: usize,
    most_lines: usize,
) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    for paragraph in text.lines().take(most_lines) {
        let (mut line, mut wrapped) = (Line::new(), false);
        for grapheme in paragraph.graphemes() {
            if lines.len() >= most_lines {
                break;
            }
            if wrapped && line.is_empty() && grapheme == " " {
                continue;
            }
            typesetter.set(grapheme, &mut line);
            while line.len() > columns {
                lines.push(break_off(&mut line, columns));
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
    text: &Text,
    typesetter: Typesetter<'a, '_>,
    grid: Grid,
    overflow: Overflow,
) -> Vec<Line<'a>> {
    if overflow == Overflow::Wrap {
        return wrap(text, typesetter, grid.columns, grid.rows + 1);
    }
    rows(text, typesetter, grid.rows + 1).iter().map(|row| row.start(grid.columns + 1)).collect()
}

/// Whether `text` could fit `grid` with one cell for each grapheme.
fn might_fit(text: &Text, grid: Grid, overflow: Overflow) -> bool {
    let most =
        if overflow == Overflow::Wrap { (grid.columns + 1) * grid.rows } else { grid.columns };
    text.lines().len() <= grid.rows && text.lines().all(|line| line.grapheme_count() <= most)
}

/// Transliterations are spelt out, unless only their short forms let the text fit.
pub(super) fn lines<'a>(
    text: &Text,
    typesetter: Typesetter<'a, '_>,
    grid: Grid,
    overflow: Overflow,
) -> Vec<Line<'a>> {
    let fits = |lines: &Vec<Line>| {
        lines.len() <= grid.rows && lines.iter().all(|line| line.len() <= grid.columns)
    };
    let spelt_out = break_lines(text, typesetter, grid, overflow);
    if fits(&spelt_out) || !might_fit(text, grid, overflow) {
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
            Typesetter { terse: true, ..typesetter }.set("…", line);
        }
    }
}

/// How much of `spare` room goes before a line.
pub(super) fn indent(align: Align, spare: usize) -> usize {
    match align {
        Align::Left => 0,
        Align::Center => spare / 2,
        Align::Right => spare,
    }
}
