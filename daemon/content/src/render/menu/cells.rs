//! Lays out the menu on a character module.

use lcdbus_frame::CELL_HEIGHT;
use unicode_segmentation::UnicodeSegmentation;

use super::MenuPainter;
use super::rows::{IfTooLong, Span, text_of};
use crate::menu::view::{Audience, Body, Entry, Letters, List};
use crate::render::layout;
use crate::render::meters::Meter;
use crate::render::paint::Drawing;
use crate::scene::Align;

const SELECTOR: char = '▶';

impl MenuPainter<'_, '_> {
    fn row(&self, row: usize) -> Span {
        Span { top: row * CELL_HEIGHT, start: 0, width: self.columns, font: None, invert: false }
    }

    fn list(&mut self, list: &List, first_row: usize) {
        let is_long = list.entries.len() < list.count;
        for (index, Entry { label, value, writer }) in list.entries.iter().enumerate() {
            let span = self.row(first_row + index);
            let is_selected = index == list.selected;
            self.writer = *writer;
            if is_selected {
                self.mark(span.first(1), SELECTOR);
            }

            let if_too_long = if is_selected { IfTooLong::Scroll } else { IfTooLong::Cut };
            self.pair(
                span.without_first(1).without_last(is_long.into()),
                label,
                value,
                if_too_long,
            );

            let is_last = index + 1 == list.entries.len();
            match (index == 0 && list.first > 0, is_last && list.first + index + 1 < list.count) {
                (true, true) => self.mark(span.last(1), '↕'),
                (true, false) => self.mark(span.last(1), '▲'),
                (false, true) => self.mark(span.last(1), '▼'),
                (false, false) => {}
            }
        }
    }

    /// The question takes as many rows as it needs, and the answers stand side by side below it.
    fn answers(&mut self, question: &str, answers: &[String; 2], chosen: usize) {
        let text = text_of(question);
        let lines = self.with_typesetter(self.row(0), |this, typesetter| {
            layout::wrap(text.lines(), typesetter, this.columns, this.rows)
        });
        let used = if lines.len() < self.rows { lines.len().max(1) } else { 1 };
        let gap = usize::from(self.rows > used + 1);
        let top = (self.rows - used - gap - 1) / 2;

        if lines.len() > used {
            let span = self.row(top);
            self.text(span, question, Align::Center, IfTooLong::Scroll);
        } else {
            for (row, line) in (top..).zip(lines) {
                let span = self.row(row);
                self.tokens(span, line, Align::Center);
            }
        }

        let span = self.row(top + used + gap);
        let halves = [span.first(self.columns / 2), span.without_first(self.columns / 2)];
        for (index, (half, answer)) in halves.into_iter().zip(answers).enumerate() {
            let width = self.width_of(half, answer) + 2;
            let span = half.without_first(half.width.saturating_sub(width) / 2).first(width);
            if index == chosen {
                self.mark(span.first(1), SELECTOR);
            }
            self.text(span.without_first(1), answer, Align::Left, IfTooLong::Cut);
        }
    }

    /// The row for a value, which leaves room for one more row below where there is any.
    fn value_row(&self) -> usize {
        ((self.rows - 1) / 2).max(1)
    }

    fn extra_row(&self) -> Option<usize> {
        let row = self.value_row() + self.rows / 2;
        (row < self.rows).then_some(row)
    }

    fn number(&mut self, text: &str, fraction: f64, can_fall: bool, can_rise: bool) {
        let span = self.row(self.value_row());
        if self.width_of(span, text) + 2 > self.columns {
            self.text(span, text, Align::Center, IfTooLong::Scroll);
        } else {
            self.text(span.without_first(1).without_last(1), text, Align::Center, IfTooLong::Cut);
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
        let bar = meter.on_cells(pen.area, true);
        self.painter.surface.bitmap(pen, &bar, Drawing::Bar { upright: false });
    }

    /// Draws what there is to pick from, with the current one in brackets.
    fn wheel_in_row(&mut self, span: Span, wheel: &[String]) {
        let (picks, current) = self.fitting_picks(span, wheel, 1);
        let mut row = String::new();
        for (place, pick) in picks.iter().enumerate() {
            row += match place {
                _ if place == current => "[",
                _ if place == current + 1 => "",
                0 => "",
                _ => " ",
            };
            row += pick;
            row += if place == current { "]" } else { "" };
        }

        let letters: Vec<String> = row.graphemes(true).map(str::to_owned).collect();
        let indent = span.width.saturating_sub(self.width_of(span, &row)) / 2;
        self.letters(span.without_first(indent), &letters, &(0..0));
    }

    fn entry(&mut self, title: &str, entry: &Letters) {
        let wheel_row = self.extra_row().or(entry.is_in_group.then_some(0));
        if wheel_row != Some(0) {
            self.heading(self.row(0), title, &entry.hint);
        }

        self.letters(self.row(self.value_row()), &entry.letters, &entry.cursor);
        if let Some(row) = wheel_row
            && !entry.wheel.is_empty()
        {
            self.wheel_in_row(self.row(row), &entry.wheel);
        }
    }

    pub(super) fn on_cells(&mut self, audience: Audience) {
        let Some(view) = self.scene.menu.view(self.rows, self.rows - 1, audience) else { return };
        self.writer = view.writer;

        match &view.body {
            Body::Items(list) => self.list(list, 0),
            Body::Enlarged { text, since } => self.enlarged(self.row(0), &view.title, text, *since),
            Body::Refusal { wait, until } => self.refusal(&view.title, wait, *until),
            _ if self.rows == 1 => self.editor_on_one_row(self.row(0), &view),
            Body::Choices(list) => {
                self.heading(self.row(0), &view.title, "");
                self.list(list, 1);
            }
            Body::Answers { answers, chosen } => self.answers(&view.title, answers, *chosen),
            Body::Number { text, fraction, can_fall, can_rise } => {
                self.heading(self.row(0), &view.title, "");
                self.number(text, *fraction, *can_fall, *can_rise);
            }
            Body::Letters(letters) => self.entry(&view.title, letters),
        }
    }
}
