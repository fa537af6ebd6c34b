//! Paints the lines of a text whose tabs say where its parts go.

use lcdbus_frame::Rect;

use super::layout::{self, Grid};
use super::paint::{Painter, Pen};
use super::token;
use super::typeset::Typesetter;
use crate::font::Font;
use crate::scene::{Align, Overflow, Style, Text, TextLine};

/// Puts a row's number into the high bits of its text's scroll number, so that each row scrolls by
/// itself. Scroll numbers count the writes to a display, and so never reach those bits.
const SPLIT_ROW_SHIFT: u32 = 48;

impl Painter<'_> {
    /// Draws each line with what follows its first tab at the right edge.
    pub(super) fn split_text<'a>(
        &mut self,
        pen: Pen,
        style: &Style,
        text: &'a Text,
        typesetter: Typesetter<'a, '_>,
        run: u64,
    ) {
        let grid = self.grid(pen);
        let mut row = 0;

        for line in text.lines() {
            if row >= grid.rows {
                break;
            }
            let pen = pen.below(row * self.line_height(pen));
            let run = run ^ (row as u64) << SPLIT_ROW_SHIFT;
            let Some([left, right]) = line.split_at_tab() else {
                row += self.paragraphs(pen, style, &[line], typesetter, run);
                continue;
            };

            let one_row = Grid { rows: 1, ..grid };
            let mut right = layout::lines(&[right], typesetter, one_row, Overflow::Clip);
            let taken = match right.first().map(|right| token::width(right)) {
                Some(0) | None => 0,
                Some(width) => width + typesetter.space().width,
            };

            let width = grid.columns.saturating_sub(taken) * self.column_width(pen);
            let left_pen = Pen { area: Rect { width, ..pen.area }, ..pen };
            row += if width > 0 {
                self.paragraphs(left_pen, style, &[left], typesetter, run)
            } else {
                1
            };
            self.still_lines(pen, &mut right, Align::Right);
        }
    }

    /// Draws what follows the nth tab of each line from column n, with room up to the next part.
    pub(super) fn text_in_columns(&mut self, pen: Pen, text: &Text, typesetter: Typesetter) {
        let cell_width = pen.font.map_or(self.geometry.cell_size().0, Font::width);
        let edge = pen.area.width;

        for (row, line) in text.lines().enumerate().take(self.grid(pen).rows) {
            let pen = pen.below(row * self.line_height(pen));
            let height = pen.area.height.min(self.line_height(pen));
            let parts = line.parts_between_tabs().map(|(column, part)| (column * cell_width, part));
            let mut parts = parts.take_while(|(left, _)| left + cell_width <= edge).peekable();

            while let Some((left, part)) = parts.next() {
                let right = parts.peek().map_or(edge, |(next, _)| *next);
                let area = Rect { x: pen.area.x + left, width: right - left, height, ..pen.area };
                if !self.surface.will_be_covered(area) {
                    self.clipped_line(Pen { area, ..pen }, &line.excerpt(part), typesetter);
                }
            }
        }
    }

    fn clipped_line(&mut self, pen: Pen, text: &Text, typesetter: Typesetter) {
        let one_row = Grid { rows: 1, ..self.grid(pen) };
        let line: Vec<TextLine> = text.lines().collect();
        let mut lines = layout::lines(&line, typesetter, one_row, Overflow::Clip);
        self.still_lines(pen, &mut lines, Align::Left);
    }
}
