//! Lays out the editor of each kind of value.

use std::ops::Range;

use super::rows::{Excess, NARROWEST_LABEL, Span, text_of};
use super::{MenuPainter, SELECTOR};
use crate::font::Font;
use crate::menu::view::{Body, Letters, View};
use crate::render::layout;
use crate::render::meters::Meter;
use crate::render::paint::Drawing;
use crate::render::token::{self, Line, Token};
use crate::scene::{Align, Cursor, Text};

impl MenuPainter<'_, '_> {
    /// The question takes as many rows as it needs, and the answers stand side by side below it.
    pub(super) fn answers(&mut self, question: &str, answers: &[String; 2], chosen: usize) {
        let text = text_of(question);
        let lines = layout::wrap(&text, self.typesetter(), self.columns, self.rows);
        let used = if lines.len() < self.rows { lines.len().max(1) } else { 1 };
        let gap = usize::from(self.rows > used + 1);
        let top = (self.rows - used - gap - 1) / 2;

        if lines.len() > used {
            let span = self.row(top);
            self.text(span, question, Align::Center, Excess::Scrolls);
        } else {
            for (row, line) in (top..).zip(lines) {
                let span = self.row(row);
                self.cells(span, line, Align::Center);
            }
        }

        let span = self.row(top + used + gap);
        let halves = [span.first(self.columns / 2), span.without_first(self.columns / 2)];
        for (index, (half, answer)) in halves.into_iter().zip(answers).enumerate() {
            let width = self.width_of(answer) + 2;
            let mut span = half.without_first(half.width.saturating_sub(width) / 2).first(width);
            if index == chosen {
                span.invert = self.painter.geometry.has_dots();
                self.clear(span);
                self.mark(span.first(1), SELECTOR);
            }
            self.text(span.without_first(1), answer, Align::Left, Excess::IsCut);
        }
    }

    /// The row for a value, which leaves room for one more row below where there is any.
    fn value_row(&self) -> usize {
        ((self.rows - 1) / 2).max(1)
    }

    fn extra_row(&self) -> Option<usize> {
        let row = self.value_row() + if self.rows > 4 { 2 } else { self.rows / 2 };
        (row < self.rows).then_some(row)
    }

    pub(super) fn number(&mut self, text: &str, fraction: f64, can_fall: bool, can_rise: bool) {
        let span = self.row(self.value_row());
        if self.width_of(text) + 2 > self.columns {
            self.text(span, text, Align::Center, Excess::Scrolls);
        } else {
            self.text(span.without_first(1).without_last(1), text, Align::Center, Excess::IsCut);
            for (can, end, arrow) in [(can_fall, span.first(1), '◀'), (can_rise, span.last(1), '▶')]
            {
                if can {
                    self.mark(end, arrow);
                }
            }
        }

        let Some(row) = self.extra_row() else { return };
        let span = self.row(row);
        let pen = self.pen(span);
        let meter = Meter::Bar { fraction, upright: false };
        let bar = match pen.font {
            Some(font) => meter.on_dots(pen.area, font.height() / 8, true),
            None => meter.on_cells(pen.area, true),
        };
        self.painter.surface.bitmap(pen, &bar, Drawing::Bar { upright: false });
    }

    /// Draws as many of `letters` as fit, up to and including those under the cursor.
    fn letters(&mut self, span: Span, letters: &[String], marked: &Range<usize>) {
        // A block would run into a letter that fills its cell.
        let is_roomy = self.painter.display_font().is_some_and(|font| font != Font::SMALLEST);
        let cursor = if is_roomy { Cursor::Block } else { Cursor::Underline };
        let texts: Vec<Text> = letters.iter().map(|letter| text_of(letter)).collect();
        let mut cells = Line::new();
        let mut cursor_end = 0;

        for (index, text) in texts.iter().enumerate() {
            let letter = token::reordered(&self.typeset(text));
            let cursor = if marked.contains(&index) { cursor } else { Cursor::Off };
            let upright = |token| Token { cursor, level: unicode_bidi::Level::ltr(), ..token };
            cells.extend(letter.into_iter().map(upright));
            if index < marked.end {
                cursor_end = cells.len();
            }
        }

        let shown_end = (cursor_end + span.width / 4).min(cells.len());
        cells.drain(..shown_end.saturating_sub(span.width));
        self.cells(span, cells, Align::Left);
    }

    pub(super) fn entry(
        &mut self,
        title: &str,
        Letters { letters, cursor, wheel, hint }: &Letters,
    ) {
        self.heading(title, hint);
        let span = self.row(self.value_row());
        self.letters(span, letters, cursor);
        let (Some(row), 1..) = (self.extra_row(), wheel.len()) else { return };
        let span = self.row(row);
        let middle = wheel.len() / 2;
        let reach = middle.min((self.columns - 1) / 4);
        let mut spaced = Vec::new();
        for (index, pick) in wheel.iter().enumerate().skip(middle - reach).take(2 * reach + 1) {
            let gap = match index.checked_sub(middle) {
                Some(0) => "[",
                Some(1) => "]",
                _ => " ",
            };
            spaced.extend([gap.to_owned(), pick.clone()]);
        }
        let indent = (self.columns + 1 - spaced.len().min(self.columns)) / 2;
        self.letters(span.without_first(indent), &spaced[1..], &(0..0));
    }

    /// Draws an editor on a display with one row. The label gets the room that the value leaves.
    pub(super) fn editor_on_one_row(&mut self, view: &View) {
        let span = self.row(0);
        let value = match &view.body {
            Body::Items(list) | Body::Choices(list) => &list.entries[list.selected].label,
            Body::Answers { answers, chosen } => &answers[*chosen],
            Body::Number { text, .. } => text,
            Body::Letters(Letters { letters, cursor, .. }) => {
                let label_room = span.width.saturating_sub(letters.len() + 1);
                let label_room = label_room.min(self.width_of(&view.title));
                let has_label = label_room >= NARROWEST_LABEL;
                if has_label {
                    self.text(span.first(label_room), &view.title, Align::Left, Excess::IsCut);
                }
                let indent = if has_label { label_room + 1 } else { 0 };
                return self.letters(span.without_first(indent), letters, cursor);
            }
        };

        let value = format!("[{value}]");
        let width = self.width_of(&value);
        self.text(span.without_last(width), &view.title, Align::Left, Excess::Scrolls);
        self.text(span.last(width), &value, Align::Right, Excess::Scrolls);
    }
}
