//! Fits lines of text into a grid: clipping, wrapping and alignment.
//!
//! No more of a text is typeset than can show.

use super::token::{self, Line, Look, Token};
use super::typeset::Typesetter;
use crate::scene::{Align, Overflow, TextLine};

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
    /// What parts its end from its start when it scrolls.
    pub space: Token<'a>,
    /// What it ends in while it waits to scroll.
    pub ellipsis: Option<Token<'a>>,
    /// What stands for a figure that the edge would cut while it waits to scroll.
    pub figure_ellipsis: Option<Token<'a>>,
}

/// Adds the cells of the grapheme with this number.
type Setter<'a, 'r> = Box<dyn Fn(usize, &mut Line<'a>) + 'r>;

impl<'a> Row<'a, '_> {
    /// Its first tokens, until they fill `columns` or it ends.
    pub fn start(&self, columns: usize) -> Line<'a> {
        let mut line = Line::new();
        let mut width = 0;
        for index in 0..self.graphemes {
            if width >= columns {
                break;
            }
            let count = line.len();
            (self.set)(index, &mut line);
            width += token::width(&line[count..]);
        }
        line
    }
}

/// In the order of the text.
pub(super) fn row<'a: 'r, 'r>(line: TextLine<'a>, typesetter: Typesetter<'a, 'r>) -> Row<'a, 'r> {
    Row {
        graphemes: line.grapheme_count(),
        set: Box::new(move |index, cells| typesetter.set(line, index, cells)),
        is_reversed: false,
        space: typesetter.space(),
        ellipsis: None,
        figure_ellipsis: None,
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
        space: typesetter.space(),
        ellipsis: None,
        figure_ellipsis: None,
    }
}

/// Shortens `line` to `columns` at most, leaving no half of a wide character.
pub(super) fn cut(line: &mut Line, columns: usize) {
    let is_halved = |token: &Token| token.continues && matches!(token.look, Look::Fallback { .. });
    let count = token::count_within(line, columns);
    let halves = count > 1 && line.get(count).is_some_and(is_halved);
    line.truncate(if halves { count - 1 } else { count });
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
    // A letter that is wider than the line gets one for itself.
    let count = token::count_within(line, columns).max(1);
    let last_place = |allows: fn(&Token, &Token) -> bool| {
        (1..=count).rfind(|&at| allows(&line[at - 1], &line[at]))
    };

    let end = match line.get(count) {
        None => count,
        Some(next) if next.is_space() => count + 1,
        Some(_) => {
            last_place(may_break_between).or(last_place(|_, next| !next.continues)).unwrap_or(count)
        }
    };

    let mut full: Line = line.drain(..end).collect();
    while full.last().is_some_and(Token::is_space) {
        full.pop();
    }
    full
}

/// Breaks at spaces, and within a word only if it is longer than a line.
pub(super) fn wrap<'a>(
    paragraphs: impl Iterator<Item = TextLine<'a>>,
    typesetter: Typesetter<'a, '_>,
    columns: usize,
    max_lines: usize,
) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    for paragraph in paragraphs.take(max_lines) {
        let mut line = Line::new();
        let mut wrapped = false;
        for index in 0..paragraph.grapheme_count() {
            if lines.len() >= max_lines {
                break;
            }
            typesetter.set(paragraph, index, &mut line);
            if wrapped && matches!(&line[..], [only] if only.is_space()) {
                line.clear();
            }
            while token::width(&line) > columns {
                lines.push(break_off(&mut line, columns));
                wrapped = true;
            }
        }

        if !wrapped || !line.is_empty() {
            lines.push(line);
        }
    }

    lines.truncate(max_lines);
    lines
}

/// Lines for `grid`, with enough beyond it to tell whether they fit.
fn break_lines<'a>(
    paragraphs: &[TextLine<'a>],
    typesetter: Typesetter<'a, '_>,
    grid: Grid,
    overflow: Overflow,
) -> Vec<Line<'a>> {
    if overflow == Overflow::Wrap {
        return wrap(paragraphs.iter().copied(), typesetter, grid.columns, grid.rows + 1);
    }
    let start = |line| row(line, typesetter).start(grid.columns + 1);
    paragraphs.iter().copied().map(start).collect()
}

/// Whether the text could fit `grid` with one column for each grapheme.
fn might_fit(paragraphs: &[TextLine], grid: Grid, overflow: Overflow) -> bool {
    let most =
        if overflow == Overflow::Wrap { (grid.columns + 1) * grid.rows } else { grid.columns };
    paragraphs.len() <= grid.rows && paragraphs.iter().all(|line| line.grapheme_count() <= most)
}

/// Transliterations are spelt out, unless only their short forms let the text fit.
pub(super) fn lines<'a>(
    paragraphs: &[TextLine<'a>],
    typesetter: Typesetter<'a, '_>,
    grid: Grid,
    overflow: Overflow,
) -> Vec<Line<'a>> {
    let fits = |lines: &Vec<Line>| {
        lines.len() <= grid.rows && lines.iter().all(|line| token::width(line) <= grid.columns)
    };
    let spelt_out = break_lines(paragraphs, typesetter, grid, overflow);
    if fits(&spelt_out) || !might_fit(paragraphs, grid, overflow) {
        return spelt_out;
    }
    Some(break_lines(paragraphs, Typesetter { terse: true, ..typesetter }, grid, overflow))
        .filter(fits)
        .unwrap_or(spelt_out)
}

/// Marks each line that is cut short, and the last one if more follow.
pub(super) fn add_ellipses<'a>(lines: &mut [Line<'a>], typesetter: Typesetter<'a, '_>, grid: Grid) {
    let more_follow = lines.len() > grid.rows;
    for (row, line) in lines.iter_mut().enumerate() {
        if token::width(line) > grid.columns || (more_follow && row + 1 == grid.rows) {
            let mut ellipsis = typesetter.mark('…');
            ellipsis.level = line.iter().map(|token| token.level).min().unwrap_or(ellipsis.level);
            cut(line, grid.columns.saturating_sub(ellipsis.width));
            line.push(ellipsis);
        }
    }
}

/// How much of `spare` room goes before a line.
pub(super) fn indent(align: Align, spare: usize) -> usize {
    match align {
        Align::Left | Align::Split | Align::Columns => 0,
        Align::Center => spare / 2,
        Align::Right => spare,
    }
}
