//! Puts the menu's texts into parts of a row.

use std::hash::{DefaultHasher, Hash, Hasher};

use lcdbus_frame::Rect;

use super::MenuPainter;
use crate::font::Font;
use crate::render::layout;
use crate::render::paint::Pen;
use crate::render::token::Line;
use crate::render::typeset::Typesetter;
use crate::scene::{Align, DEFAULT_PACE, Text};

/// A value that leaves its label fewer cells than this gives way too.
pub(super) const NARROWEST_LABEL: usize = 3;
/// Keeps the menu's scrolling texts apart from those of posts, which are numbered from 1.
const MENU_RUNS: u64 = 1 << 63;

/// Some cells of one row.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub row: usize,
    pub start: usize,
    pub width: usize,
    pub invert: bool,
}

impl Span {
    pub fn first(self, width: usize) -> Self {
        Self { width: width.min(self.width), ..self }
    }

    pub fn last(self, width: usize) -> Self {
        self.without_first(self.width.saturating_sub(width))
    }

    pub fn without_first(self, cells: usize) -> Self {
        let cells = cells.min(self.width);
        Self { start: self.start + cells, width: self.width - cells, ..self }
    }

    pub fn without_last(self, cells: usize) -> Self {
        self.first(self.width.saturating_sub(cells))
    }
}

/// What becomes of a text that is too long.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Excess {
    Scrolls,
    IsCut,
}

/// On one line, whatever it holds.
pub(super) fn text_of(text: &str) -> Text {
    Text::accepted(&text.replace('\n', " "))
}

impl<'p> MenuPainter<'p, '_> {
    pub(super) fn typesetter(&self) -> Typesetter<'p, 'p> {
        Typesetter::new(self.repertoire, self.scene.glyphs.of(self.writer))
    }

    pub(super) fn pen(&self, span: Span) -> Pen {
        let cells = Rect { x: span.start, y: span.row, width: span.width, height: 1 };
        let area = self.painter.geometry.dots_under(cells);
        let font = self.painter.display_font();
        Pen { area, font, invert: span.invert, hidden: false }
    }

    /// Clears a whole row, and returns it.
    pub(super) fn row(&mut self, row: usize) -> Span {
        let span = Span { row, start: 0, width: self.columns, invert: false };
        self.clear(span);
        span
    }

    /// Clears the row of the selection, which on a dot module is a dark bar.
    pub(super) fn selected_row(&mut self, row: usize) -> Span {
        let invert = self.painter.geometry.has_dots();
        let span = Span { row, start: 0, width: self.columns, invert };
        self.clear(span);
        span
    }

    pub(super) fn clear(&mut self, span: Span) {
        let mut pen = self.pen(span);
        // The smallest font's letters touch the top of their cells, so a bar reaches a dot higher.
        if span.invert && span.row > 0 && pen.font == Some(Font::SMALLEST) {
            pen.area = Rect { y: pen.area.y - 1, height: pen.area.height + 1, ..pen.area };
        }
        self.painter.surface.clear(pen);
    }

    pub(super) fn cells(&mut self, span: Span, cells: Line, align: Align) {
        if span.width > 0 {
            self.painter.still_lines(self.pen(span), &mut [cells], align, 0);
        }
    }

    pub(super) fn mark(&mut self, span: Span, character: char) {
        self.cells(span, vec![self.typesetter().mark(character)], Align::Left);
    }

    /// Its first cells: enough to tell whether it fits the display.
    pub(super) fn typeset<'t>(&self, text: &'t Text) -> Line<'t>
    where
        'p: 't,
    {
        let line = text.lines().next();
        line.map(|line| layout::row(line, self.typesetter()).start(self.columns + 1))
            .unwrap_or_default()
    }

    pub(super) fn width_of(&self, text: &str) -> usize {
        self.typeset(&text_of(text)).len()
    }

    pub(super) fn text(&mut self, span: Span, source: &str, align: Align, excess: Excess) {
        let text = text_of(source);
        let (Some(line), 1..) = (text.lines().next(), span.width) else { return };
        let pen = self.pen(span);
        let typesetter = self.typesetter();

        if excess == Excess::IsCut {
            let mut lines = [self.typeset(&text)];
            layout::add_ellipses(&mut lines, typesetter, self.painter.grid(pen));
            return self.painter.still_lines(pen, &mut lines, align, 0);
        }

        // It keeps its place while its value changes, and starts afresh for another item.
        let mut run = DefaultHasher::new();
        (self.scene.menu.selection(), span.row, span.start).hash(&mut run);

        let rows = [layout::scrolling_row(line, typesetter)];
        self.painter.scrolling_lines(pen, &rows, run.finish() | MENU_RUNS, DEFAULT_PACE, align);
    }

    /// A label on the left and a value on the right.
    pub(super) fn pair(&mut self, span: Span, label: &str, value: &str, excess: Excess) {
        let label_width = self.width_of(label);
        let value_width = self.width_of(value);
        let label_room = span.width.saturating_sub(value_width + usize::from(value_width > 0));

        if value_width <= span.width && label_room >= label_width.min(NARROWEST_LABEL) {
            self.text(span.first(label_room), label, Align::Left, excess);
            self.text(span.last(value_width), value, Align::Right, Excess::IsCut);
        } else if excess == Excess::Scrolls {
            self.text(span, &format!("{label}  {value}"), Align::Left, excess);
        } else {
            let label_room = label_width.min(span.width / 2);
            self.text(span.first(label_room), label, Align::Left, excess);
            self.text(span.without_first(label_room + 1), value, Align::Right, excess);
        }
    }

    /// The top row. On a dot module it has a line under it, since a bar would look selected.
    pub(super) fn heading(&mut self, title: &str, hint: &str) {
        let span = self.row(0);
        let has_room = self.width_of(title) + self.width_of(hint) < self.columns;
        self.pair(span, title, if has_room { hint } else { "" }, Excess::Scrolls);
        if self.painter.geometry.has_dots() {
            let pen = self.pen(span);
            let area = Rect { y: pen.area.height - 1, height: 1, ..pen.area };
            self.painter.surface.clear(Pen { area, invert: true, ..pen });
        }
    }
}
