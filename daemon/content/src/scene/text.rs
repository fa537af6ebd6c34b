//! A client's text, split once into lines and graphemes.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use lcdbus_contract::Cursor;
use unicode_segmentation::UnicodeSegmentation;

use super::directions::{Directions, Form};
use crate::base::cleaning::{NON_JOINER, check_length, normalise, printable};
use crate::base::error::{ErrorKind, Result};
use crate::geometry::Geometry;

/// Directions are found for this many lines at a time, and only where a display draws them. No
/// region shows more lines, and a text of thousands would take too much memory.
const BLOCK_LINES: usize = 16;

/// A client's text. It is cleaned and split only when it is needed, so a text that is replaced
/// before the next picture costs almost nothing.
#[derive(Clone, Debug, Default)]
pub struct Text {
    sent: Arc<str>,
    graphemes: OnceLock<Graphemes>,
    /// The number of a grapheme, and how it is marked.
    cursor: (usize, Cursor),
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.sent == other.sent && self.cursor == other.cursor
    }
}

/// Clean text whose graphemes are known, so that showing a part of it costs only that part.
#[derive(Clone, Debug)]
struct Graphemes {
    source: Arc<str>,
    /// Where each grapheme starts, and then where the last one ends.
    bounds: Vec<u16>,
    /// For each line, the number of the grapheme after its last.
    line_ends: Vec<u16>,
    /// The numbers of the graphemes that were tabs, and are now spaces.
    tabs: Vec<u16>,
    blocks: Vec<Block>,
}

/// The directions of the lines that have right-to-left letters, by their first graphemes.
type DirectionsByLine = BTreeMap<usize, Directions>;

/// What is known about some lines.
#[derive(Clone, Debug, Default)]
struct Block {
    whole_lines: OnceLock<DirectionsByLine>,
    split_lines: OnceLock<DirectionsByLine>,
}

impl Graphemes {
    fn of(sent: &Arc<str>) -> Self {
        let mut source = normalise(sent);
        // Accepted text is a fifth of this at most.
        while source.len() > usize::from(u16::MAX) {
            source.pop();
        }

        let tab_offsets: Vec<u16> = source.match_indices('\t').map(|(at, _)| at as u16).collect();
        if !tab_offsets.is_empty() {
            source = source.replace('\t', " ");
        }

        let mut bounds: Vec<u16> = if source.is_ascii() {
            (0..source.len() as u16).collect()
        } else {
            source.grapheme_indices(true).map(|(start, _)| start as u16).collect()
        };
        let is_break =
            |&index: &u16| source.as_bytes()[usize::from(bounds[usize::from(index)])] == b'\n';
        let mut line_ends: Vec<u16> = (0..bounds.len() as u16).filter(is_break).collect();
        if !source.is_empty() && !source.ends_with('\n') {
            line_ends.push(bounds.len() as u16);
        }

        bounds.push(source.len() as u16);
        bounds.shrink_to_fit();
        line_ends.shrink_to_fit();
        let source = if source == **sent { sent.clone() } else { source.into() };
        let number = |offset: &u16| Some(bounds.binary_search(offset).ok()? as u16);
        let tabs = tab_offsets.iter().filter_map(number).collect();
        let blocks = vec![Block::default(); line_ends.len() / BLOCK_LINES + 1];
        Self { source, bounds, line_ends, tabs, blocks }
    }
}

/// One line of a [`Text`], without its line break.
#[derive(Clone, Copy)]
pub struct TextLine<'a> {
    text: &'a Text,
    source: &'a str,
    number: usize,
    /// The number in the text of its first grapheme.
    first: usize,
    bounds: &'a [u16],
    /// It is the part of a line before or after its first tab.
    is_part: bool,
}

fn find_directions<'a>(lines: impl Iterator<Item = TextLine<'a>>) -> DirectionsByLine {
    let entry = |line: TextLine| {
        let directions = Directions::of(line.as_str(), line.graphemes())?;
        Some((line.first, directions))
    };
    lines.filter_map(entry).collect()
}

impl Text {
    pub fn new(text: &str) -> Result<Self> {
        check_length(text)?;
        Ok(Self::accepted(text))
    }

    /// Makes a text without checking its length. An accepted text may have grown by normalising.
    pub fn accepted(text: &str) -> Self {
        Self { sent: text.into(), ..Self::default() }
    }

    /// At the end of a line or of the text, a space is added for the cursor to stand on.
    pub(super) fn with_cursor(self, cursor: Cursor, at: usize) -> Result<Self> {
        let Graphemes { source, bounds, tabs, .. } = self.graphemes();
        let count = bounds.len() - 1;
        let offset = bounds.get(at).ok_or_else(|| {
            ErrorKind::InvalidArgs.of_option(
                "cursor-at",
                format!("is {at}; the text has {count} characters, so it must be 0 to {count}"),
            )
        })?;

        let mut source = source.to_string();
        for &tab in tabs {
            let start = usize::from(bounds[usize::from(tab)]);
            source.replace_range(start..=start, "\t");
        }

        let (before, after) = source.split_at((*offset).into());
        let text = if after.is_empty() || after.starts_with('\n') {
            Self::accepted(&format!("{before} {after}"))
        } else {
            self
        };
        Ok(Self { cursor: (at, cursor), ..text })
    }

    pub(crate) fn has_blinking_cursor(&self) -> bool {
        self.cursor.1 == Cursor::Blinking
    }

    fn graphemes(&self) -> &Graphemes {
        self.graphemes.get_or_init(|| Graphemes::of(&self.sent))
    }

    fn lines_of_block(&self, block: usize) -> impl Iterator<Item = TextLine<'_>> {
        self.lines().skip(block * BLOCK_LINES).take(BLOCK_LINES)
    }

    fn directions_of_lines(&self, block: usize) -> &DirectionsByLine {
        let find = || find_directions(self.lines_of_block(block));
        self.graphemes().blocks[block].whole_lines.get_or_init(find)
    }

    fn directions_of_parts(&self, block: usize) -> &DirectionsByLine {
        let parts = self.lines_of_block(block).filter_map(TextLine::split_at_tab).flatten();
        self.graphemes().blocks[block].split_lines.get_or_init(|| find_directions(parts))
    }

    /// Whether [`Text::prepare`] has nothing left to do.
    pub(super) fn is_prepared(&self, geometry: Geometry) -> bool {
        let Some(graphemes) = self.graphemes.get() else { return false };
        !geometry.has_dots() || graphemes.blocks[0].whole_lines.get().is_some()
    }

    /// Does now the work that drawing the text would otherwise do first.
    pub(super) fn prepare(&self, geometry: Geometry) {
        self.graphemes();
        if geometry.has_dots() {
            self.directions_of_lines(0);
        }
    }

    /// The text before it is cleaned, with any control characters.
    pub(super) fn as_sent(&self) -> &Arc<str> {
        &self.sent
    }

    pub fn as_str(&self) -> &str {
        &self.graphemes().source
    }

    /// Whether nothing is left of it after cleaning.
    pub fn is_empty(&self) -> bool {
        printable(&self.sent).all(|character| character == NON_JOINER)
    }

    pub fn lines(&self) -> impl ExactSizeIterator<Item = TextLine<'_>> {
        let Graphemes { source, bounds, line_ends, .. } = self.graphemes();
        line_ends.iter().enumerate().map(move |(number, &end)| {
            let start = number.checked_sub(1).map_or(0, |earlier| line_ends[earlier] + 1);
            let bounds = &bounds[start.into()..=end.into()];
            TextLine { text: self, source, number, first: start.into(), bounds, is_part: false }
        })
    }
}

impl<'a> TextLine<'a> {
    pub fn grapheme_count(self) -> usize {
        self.bounds.len() - 1
    }

    pub fn grapheme(self, index: usize) -> &'a str {
        self.part(index..index + 1)
    }

    pub fn part(self, graphemes: Range<usize>) -> &'a str {
        &self.source[self.bounds[graphemes.start].into()..self.bounds[graphemes.end].into()]
    }

    pub fn as_str(self) -> &'a str {
        self.part(0..self.grapheme_count())
    }

    pub fn cursor_on(self, index: usize) -> Cursor {
        let (at, cursor) = self.text.cursor;
        if at == self.first + index { cursor } else { Cursor::Off }
    }

    /// Which way each grapheme runs. Gives `None` if all run from left to right.
    pub(crate) fn directions(self) -> Option<&'a Directions> {
        let block = self.number / BLOCK_LINES;
        if self.is_part {
            self.text.directions_of_parts(block).get(&self.first)
        } else {
            self.text.directions_of_lines(block).get(&self.first)
        }
    }

    /// The form that a grapheme takes between its neighbours.
    pub(crate) fn form(self, index: usize) -> Form {
        Form::of(index, |at| (at < self.grapheme_count()).then(|| self.grapheme(at)))
    }

    /// The indices of its graphemes that were tabs.
    fn tabs(self) -> impl Iterator<Item = usize> {
        let tabs = &self.text.graphemes().tabs;
        let from_here = &tabs[tabs.partition_point(|&tab| usize::from(tab) < self.first)..];
        let indices = from_here.iter().map(move |&tab| usize::from(tab) - self.first);
        indices.take_while(move |&index| index < self.grapheme_count())
    }

    /// The parts before and after its first tab, if it has one.
    pub(crate) fn split_at_tab(self) -> Option<[Self; 2]> {
        let index = self.tabs().next()?;
        let (before, after) = self.bounds.split_at(index + 1);
        Some([
            Self { bounds: before, is_part: true, ..self },
            Self { bounds: after, first: self.first + index + 1, is_part: true, ..self },
        ])
    }

    /// The graphemes between its tabs, where there are any, each with the number of tabs before them.
    pub(crate) fn parts_between_tabs(self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let ends = self.tabs().chain([self.grapheme_count()]);
        let parts = ends.scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end));
        parts.enumerate().filter(|(_, part)| !part.is_empty())
    }

    /// Some of its graphemes as a text, whose direction and words are then its own.
    pub(crate) fn excerpt(self, graphemes: Range<usize>) -> Text {
        let (at, cursor) = self.text.cursor;
        let cursor = at.checked_sub(self.first + graphemes.start).map(|at| (at, cursor));
        Text { cursor: cursor.unwrap_or_default(), ..Text::accepted(self.part(graphemes)) }
    }

    pub fn graphemes(self) -> impl Iterator<Item = &'a str> {
        (0..self.grapheme_count()).map(move |index| self.grapheme(index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_those_of_the_string() {
        for source in ["", "a", "a\n", "\n\n", "a\n\nb", "x\u{323}\u{307}é\n🇩🇪\n"] {
            let text = Text::new(source).unwrap();
            let lines: Vec<Vec<&str>> =
                text.lines().map(|line| line.graphemes().collect()).collect();
            let expected: Vec<Vec<&str>> =
                text.as_str().lines().map(|line| line.graphemes(true).collect()).collect();
            assert_eq!(lines, expected);
        }
    }

    #[test]
    fn a_text_is_empty_if_cleaning_leaves_nothing() {
        for sent in ["", "\x1b[m\x07", "\u{200c}\u{feff}", "\x1b[mx", " ", "\n", "ب\u{200c}"] {
            let text = Text::new(sent).unwrap();
            assert_eq!(text.is_empty(), text.as_str().is_empty(), "{sent:?}");
        }
    }
}
