//! Shows the value of an `info` item on the whole display.

use std::time::Duration;

use super::MenuPainter;
use super::dot_lists::line_in;
use super::rows::{IfTooLong, Span, text_of};
use crate::base::Time;
use crate::font::Font;
use crate::render::layout;
use crate::render::token::Line;
use crate::scene::{Align, Text};

/// How long each screenful of a longer value shows.
const SCREENFUL: Duration = Duration::from_secs(3);

impl<'p> MenuPainter<'p, '_> {
    /// With `keeps_end`, each line leaves room for an ellipsis.
    fn wrapped<'t>(&mut self, span: Span, text: &'t Text, keeps_end: bool) -> Vec<Line<'t>>
    where
        'p: 't,
    {
        let columns = self.painter.grid(self.pen(span)).columns;
        self.with_typesetter(span, |_, typesetter| {
            let kept = if keeps_end { typesetter.mark('…').width } else { 0 };
            layout::wrap(text.lines(), typesetter, columns.saturating_sub(kept).max(1), usize::MAX)
        })
    }

    /// A value that fits under the title gets the largest type that it can.
    pub(super) fn dot_enlarged(&mut self, own: Font, title: &str, value: &str, since: Time) {
        let top = Span { top: 0, ..line_in(self.painter.geometry.bounds(), own) };
        let line_count = self.wrapped(top, &text_of(value), false).len();
        if line_count.max(1) * own.height() > self.under_title(own).height {
            return self.enlarged(top, title, value, since);
        }

        let area = self.title(own, title, "");
        let font = self.large_font(own, value, area);
        self.centred(area, font, value);
    }

    /// `top` is the first line of the display. The title stands above the value if there is room.
    pub(super) fn enlarged(&mut self, top: Span, title: &str, value: &str, since: Time) {
        let height = self.painter.line_height(self.pen(top));
        let row = |row: usize| Span { top: row * height, ..top };
        let text = text_of(value);
        let mut lines = self.wrapped(top, &text, false);

        let has_title = lines.len() < self.rows;
        if has_title {
            self.text(top, title, Align::Left, IfTooLong::Cut);
        }

        if lines.len() > self.rows {
            lines = self.wrapped(top, &text, true);
            let count = lines.len().div_ceil(self.rows);
            let age = self.painter.now.saturating_sub(since);
            let screenful = (self.painter.period(age, SCREENFUL) % count as u128) as usize;
            lines.drain(..screenful * self.rows);
        }
        if lines.len() > self.rows {
            let ellipsis = self.with_typesetter(top, |_, typesetter| typesetter.mark('…'));
            lines[self.rows - 1].push(ellipsis);
        }

        for (index, line) in (usize::from(has_title)..self.rows).zip(lines) {
            self.tokens(row(index), line, Align::Left);
        }
    }
}
