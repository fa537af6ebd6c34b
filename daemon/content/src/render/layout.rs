//! Fits lines of text into a grid: clipping, wrapping and alignment.
//!
//! No more of a text is typeset than can show.

use super::token::{Line, Look, Token};
use super::typeset::Typesetter;
use crate::scene::{Align, Overflow, Text, TextLine};

/// Chinese and Japanese lines break anywhere but before these.
const NEVER_FIRST: &str =
    "、。，．：；！？）」』】〉》ー々ぁぃぅぇぉっゃゅょァィゥェォッャュョ,.:;!?)";

#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub columns: usize,
    pub rows: usize,
}

/// A line of text, any part of which can be typeset.
pub(super) struct Row<'a, 'r> {
    pub graphemes: usize,
    pub set: Setter<'a, 'r>,
    /// Its cells come from the right.
    pub is_reversed: bool,
}

/// Adds the cells of the grapheme with this number.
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

/// In the order of the text.
pub(super) fn row<'a: 'r, 'r>(line: TextLine<'a>, typesetter: Typesetter<'a, 'r>) -> Row<'a, 'r> {
    Row {
        graphemes: line.grapheme_count(),
        set: Box::new(move |index, cells| typesetter.set(line, index, cells)),
        is_reversed: false,
    }
}

/// In the order on the glass, from the side on which the line starts, so that it moves as a whole.
pub(super) fn scrolling_row<'a: 'r, 'r>(
    line: TextLine<'a>,
    typesetter: Typesetter<'a, 'r>,
) -> Row<'a, 'r> {
    let typesetter = Typesetter { scrolls: true, ..typesetter };
    let Some(directions) = typesetter.directions(line) else { return row(line, typesetter) };
    let set = move |position: usize, cells: &mut Line<'a>| {
        let index = directions.reading_order[position].into();
        let start = cells.len();
        typesetter.set(line, index, cells);
        if directions.levels[index].is_rtl() != directions.is_right_to_left {
            cells[start..].reverse();
        }
    };

    Row {
        graphemes: directions.reading_order.len(),
        set: Box::new(set),
        is_reversed: directions.is_right_to_left,
    }
}

/// Shortens `line` to `columns` at most, leaving no half of a wide character.
pub(super) fn cut(line: &mut Line, columns: usize) {
    let is_halved = |token: &Token| token.continues && matches!(token.look, Look::Fallback { .. });
    let halves = columns > 1 && line.get(columns).is_some_and(is_halved);
    line.truncate(if halves { columns - 1 } else { columns });
}

fn is_unspaced_script(token: &Token) -> bool {
    let is_han_or_kana = matches!(token.character, '\u{3000}'..='\u{9fff}' | '！'..='ﾟ');
    is_han_or_kana && matches!(token.look, Look::Fallback { .. })
}

fn may_break_between(token: &Token, next: &Token) -> bool {
    let is_unspaced = is_unspaced_script(token) || is_unspaced_script(next);
    token.is_space() || (is_unspaced && !next.continues && !NEVER_FIRST.contains(next.character))
}

/// Takes a full line off the front of `line`, which is too long.
fn break_off<'a>(line: &mut Line<'a>, columns: usize) -> Line<'a> {
    let last_place = |allows: fn(&Token, &Token) -> bool| {
        (1..=columns).rfind(|&at| allows(&line[at - 1], &line[at]))
    };

    let end = if line[columns].is_space() {
        columns + 1
    } else {
        last_place(may_break_between).or(last_place(|_, next| !next.continues)).unwrap_or(columns)
    };

    let mut full: Line = line.drain(..end).collect();
    while full.last().is_some_and(Token::is_space) {
        full.pop();
    }
    full
}

/// Breaks at spaces, and within a word only if it is longer than a line.
pub(super) fn wrap<'a>(
    text: &'a Text,
    typesetter: Typesetter<'a, '_>,
    columns: usize,
    most_lines: usize,
) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    for paragraph in text.lines().take(most_lines) {
        let mut line = Line::new();
        let mut wrapped = false;
        for index in 0..paragraph.grapheme_count() {
            if lines.len() >= most_lines {
                break;
            }
            typesetter.set(paragraph, index, &mut line);
            if wrapped && matches!(&line[..], [only] if only.is_space()) {
                line.clear();
            }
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
    text: &'a Text,
    typesetter: Typesetter<'a, '_>,
    grid: Grid,
    overflow: Overflow,
) -> Vec<Line<'a>> {
    if overflow == Overflow::Wrap {
        return wrap(text, typesetter, grid.columns, grid.rows + 1);
    }
    let start = |line| row(line, typesetter).start(grid.columns + 1);
    text.lines().take(grid.rows + 1).map(start).collect()
}

/// Whether `text` could fit `grid` with one cell for each grapheme.
fn might_fit(text: &Text, grid: Grid, overflow: Overflow) -> bool {
    let most =
        if overflow == Overflow::Wrap { (grid.columns + 1) * grid.rows } else { grid.columns };
    text.lines().len() <= grid.rows && text.lines().all(|line| line.grapheme_count() <= most)
}

/// Transliterations are spelt out, unless only their short forms let the text fit.
pub(super) fn lines<'a>(
    text: &'a Text,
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
            let mut ellipsis = typesetter.mark('…');
            ellipsis.level = line.iter().map(|token| token.level).min().unwrap_or(ellipsis.level);
            cut(line, grid.columns - 1);
            line.push(ellipsis);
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
