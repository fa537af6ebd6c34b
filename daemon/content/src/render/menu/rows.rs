//! Puts the menu's texts into parts of a row.

use std::ops::Range;

use lcdbus_frame::{CELL_WIDTH, Rect};

use super::MenuPainter;
use crate::font::Font;
use crate::menu::view::{Body, Letters, View};
use crate::render::layout;
use crate::render::paint::Pen;
use crate::render::token::{self, Line, Token};
use crate::render::typeset::Typesetter;
use crate::scene::{Align, Cursor, Text};

/// A value that leaves its label room for fewer letters than this is cut too.
const MIN_LABEL_LETTERS: usize = 3;

/// Some columns of one line of text.
#[derive(Clone, Copy)]
pub(super) struct Span {
    /// In dots.
    pub top: usize,
    pub start: usize,
    pub width: usize,
    /// `None` on a character module.
    pub font: Option<Font>,
    pub invert: bool,
}

impl Span {
    pub fn first(self, width: usize) -> Self {
        Self { width: width.min(self.width), ..self }
    }

    pub fn last(self, width: usize) -> Self {
        self.without_first(self.width.saturating_sub(width))
    }

    pub fn without_first(self, columns: usize) -> Self {
        let columns = columns.min(self.width);
        Self { start: self.start + columns, width: self.width - columns, ..self }
    }

    pub fn without_last(self, columns: usize) -> Self {
        self.first(self.width.saturating_sub(columns))
    }

    /// About the columns of one letter.
    fn letter_width(self) -> usize {
        self.font.map_or(1, Font::width)
    }
}

/// What becomes of a text that is too long.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum IfTooLong {
    Scroll,
    Cut,
}

/// Makes a text of one line, whatever `text` holds.
pub(super) fn text_of(text: &str) -> Text {
    Text::accepted(&text.replace('\n', " "))
}

impl<'p> MenuPainter<'p, '_> {
    pub(super) fn pen(&self, span: Span) -> Pen {
        let column_width = if span.font.is_some() { 1 } else { CELL_WIDTH };
        let height = span.font.map_or(self.painter.geometry.cell_size().1, Font::height);
        let area = Rect {
            x: span.start * column_width,
            y: span.top,
            width: span.width * column_width,
            height,
        };
        Pen { invert: span.invert, ..Pen::plain(area, span.font) }
    }

    pub(super) fn with_typesetter<'t, T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Self, Typesetter<'t, '_>) -> T,
    ) -> T
    where
        'p: 't,
    {
        let repertoire = self.painter.surface.repertoire(span.font);
        let glyphs = self.scene.glyphs.of(self.writer);
        work(self, Typesetter::new(repertoire.as_ref(), glyphs))
    }

    /// The menu's columns that `tokens` take in the font of `span`.
    pub(super) fn columns_of(&self, span: Span, tokens: &[Token]) -> usize {
        match span.font {
            Some(font) if !font.is_proportional() => token::width(tokens) * font.width(),
            _ => token::width(tokens),
        }
    }

    pub(super) fn tokens(&mut self, span: Span, tokens: Line, align: Align) {
        if span.width > 0 {
            self.painter.still_lines(self.pen(span), &mut [tokens], align);
        }
    }

    pub(super) fn mark(&mut self, span: Span, character: char) {
        let token = self.with_typesetter(span, |_, typesetter| typesetter.mark(character));
        self.tokens(span, vec![token], Align::Center);
    }

    /// The first tokens of `text`: enough to tell whether it fits the display.
    fn typeset<'t>(&mut self, span: Span, text: &'t Text) -> Line<'t>
    where
        'p: 't,
    {
        let Some(line) = text.lines().next() else { return Line::new() };
        let columns = self.painter.grid(self.pen(Span { width: self.columns, ..span })).columns;
        self.with_typesetter(span, |_, typesetter| layout::row(line, typesetter).start(columns + 1))
    }

    pub(super) fn width_of(&mut self, span: Span, text: &str) -> usize {
        let text = text_of(text);
        let tokens = self.typeset(span, &text);
        self.columns_of(span, &tokens)
    }

    pub(super) fn text(&mut self, span: Span, source: &str, align: Align, if_too_long: IfTooLong) {
        let text = text_of(source);
        let (Some(line), 1..) = (text.lines().next(), span.width) else { return };
        let pen = self.pen(span);

        if if_too_long == IfTooLong::Cut {
            let mut lines = [self.typeset(span, &text)];
            let grid = self.painter.grid(pen);
            self.with_typesetter(span, |_, typesetter| {
                layout::add_ellipses(&mut lines, typesetter, grid)
            });
            return self.painter.still_lines(pen, &mut lines, align);
        }

        // It keeps its place while its value changes, and starts afresh for another item.
        let identity = (self.scene.menu.selection(), span.top, span.start);
        self.with_typesetter(span, |this, typesetter| {
            this.painter.scrolling_label(pen, line, typesetter, identity, align);
        });
    }

    /// Draws a label on the left and a value on the right.
    pub(super) fn pair(&mut self, span: Span, label: &str, value: &str, if_too_long: IfTooLong) {
        let label_width = self.width_of(span, label);
        let value_width = self.width_of(span, value);
        let gap = if value_width > 0 { span.letter_width() } else { 0 };
        let label_room = span.width.saturating_sub(value_width + gap);
        let min_label = label_width.min(MIN_LABEL_LETTERS * span.letter_width());

        if value_width <= span.width && label_room >= min_label {
            self.text(span.first(label_room), label, Align::Left, if_too_long);
            self.text(span.last(value_width), value, Align::Right, IfTooLong::Cut);
        } else {
            let label_room = label_width.min(span.width / 2);
            self.text(span.first(label_room), label, Align::Left, IfTooLong::Cut);
            self.text(span.without_first(label_room + gap), value, Align::Right, if_too_long);
        }
    }

    /// Draws a title, with `hint` at its right if there is room.
    pub(super) fn heading(&mut self, span: Span, title: &str, hint: &str) {
        let needed = self.width_of(span, title) + self.width_of(span, hint) + span.letter_width();
        self.pair(span, title, if needed <= span.width { hint } else { "" }, IfTooLong::Scroll);
    }

    /// Draws as many of `letters` as fit, up to and including those under the cursor.
    pub(super) fn letters(&mut self, span: Span, letters: &[String], marked: &Range<usize>) {
        // A block would run into a letter that fills its cell.
        let is_roomy =
            span.font.is_some_and(|font| font != Font::SMALLEST && !font.is_proportional());
        let cursor = if is_roomy { Cursor::Block } else { Cursor::Underline };
        let texts: Vec<Text> = letters.iter().map(|letter| text_of(letter)).collect();
        let mut tokens = Line::new();
        let mut cursor_end = 0;

        for (index, text) in texts.iter().enumerate() {
            let letter = token::reordered(&self.typeset(span, text));
            let cursor = if marked.contains(&index) { cursor } else { Cursor::Off };
            let upright = |token| Token { cursor, level: unicode_bidi::Level::ltr(), ..token };
            tokens.extend(letter.into_iter().map(upright));
            if index < marked.end {
                cursor_end = token::width(&tokens);
            }
        }

        let room = self.painter.grid(self.pen(span)).columns;
        let shown_end = (cursor_end + room / 4).min(token::width(&tokens));
        if let Some(excess @ 1..) = shown_end.checked_sub(room) {
            tokens.drain(..=token::count_within(&tokens, excess - 1));
        }
        self.tokens(span, tokens, Align::Left);
    }

    /// The picks of `wheel` that fit `span` around its middle one, each with `gap` columns beside
    /// it. Gives them with the place of that one.
    pub(super) fn fitting_picks<'w>(
        &mut self,
        span: Span,
        wheel: &'w [String],
        gap: usize,
    ) -> (&'w [String], usize) {
        let middle = wheel.len() / 2;
        let mut width = self.width_of(span, &wheel[middle]) + gap;
        let mut reach = 0;
        while reach < middle {
            let neighbours = [&wheel[middle - reach - 1], &wheel[middle + reach + 1]];
            width += neighbours.map(|pick| self.width_of(span, pick) + gap).iter().sum::<usize>();
            if width > span.width + gap {
                break;
            }
            reach += 1;
        }
        (&wheel[middle - reach..=middle + reach], reach)
    }

    /// Draws an editor on a display with one row. The label gets the room that the value leaves.
    pub(super) fn editor_on_one_row(&mut self, span: Span, view: &View) {
        let value = match &view.body {
            Body::Items(list) | Body::Choices(list) => &list.entries[list.selected].label,
            Body::Answers { answers, chosen } => &answers[*chosen],
            Body::Number { text, .. } | Body::Enlarged { text, .. } => text,
            Body::Refusal { wait, until } => return self.refusal(&view.title, wait, *until),
            Body::Letters(Letters { letters, cursor, .. }) => {
                let letter_width = span.letter_width();
                let label_room = span.width.saturating_sub((letters.len() + 1) * letter_width);
                let label_room = label_room.min(self.width_of(span, &view.title));
                if label_room < MIN_LABEL_LETTERS * letter_width {
                    return self.letters(span, letters, cursor);
                }

                self.text(span.first(label_room), &view.title, Align::Left, IfTooLong::Cut);
                return self.letters(
                    span.without_first(label_room + letter_width),
                    letters,
                    cursor,
                );
            }
        };

        let value = format!("[{value}]");
        let width = self.width_of(span, &value);
        self.text(span.without_last(width), &view.title, Align::Left, IfTooLong::Scroll);
        self.text(span.last(width), &value, Align::Right, IfTooLong::Scroll);
    }
}
