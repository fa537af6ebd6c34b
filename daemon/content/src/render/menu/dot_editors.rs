//! Lays out the editor of each kind of value on a dot module.

use lcdbus_frame::Rect;

use super::MenuPainter;
use super::dot_lists::{MARGIN, line_in, padded_height, rounded};
use super::rows::{IfTooLong, Span, text_of};
use crate::font::Font;
use crate::menu::view::Letters;
use crate::render::layout;
use crate::render::meters::Meter;
use crate::scene::Align;

const GAUGE_HEIGHT: usize = 7;
/// With less room, large type matters more than the gauge.
const MIN_HEIGHT_OVER_GAUGE: usize = 20;
/// The letters of a text that must show before it gets a larger font.
const MIN_LARGE_LETTERS: usize = 8;

/// Parts `area` into what is above its last `height` rows, and those rows.
fn split_off_bottom(area: Rect, height: usize) -> (Rect, Rect) {
    let above = Rect { height: area.height - height, ..area };
    (above, Rect { y: area.y + above.height, height, ..area })
}

impl MenuPainter<'_, '_> {
    /// The largest font in which `text` fits `area`. It is never lower than the display's `own`.
    pub(super) fn large_font(&mut self, own: Font, text: &str, area: Rect) -> Font {
        for &font in own.large_sizes().iter().rev() {
            let is_low_enough = (own.height()..=area.height).contains(&font.height());
            if is_low_enough && self.width_of(line_in(area, font), text) <= area.width {
                return font;
            }
        }
        own
    }

    /// Draws where a number is in its range if there is room, and returns the room that is left.
    pub(super) fn gauge(&mut self, area: Rect, font: Font, fraction: f64) -> Rect {
        if area.height < font.height().max(MIN_HEIGHT_OVER_GAUGE) + GAUGE_HEIGHT {
            return area;
        }

        let (rest, bottom) = split_off_bottom(area, GAUGE_HEIGHT);
        let place = Rect { x: MARGIN, width: area.width - 2 * MARGIN, ..bottom };
        self.stamp(&Meter::Bar { fraction, upright: false }.on_dots(place, 0, true), place);
        rest
    }

    /// Draws a number between arrows, each of which shows if the number `can_move` that way.
    pub(super) fn large_number(&mut self, area: Rect, own: Font, text: &str, can_move: [bool; 2]) {
        let line = line_in(area, own);
        let arrow_width = own.width() + MARGIN;
        if self.width_of(line, text) + 2 * arrow_width > area.width {
            return self.text(line, text, Align::Center, IfTooLong::Scroll);
        }

        let middle = Rect { x: arrow_width, width: area.width - 2 * arrow_width, ..area };
        let font = self.large_font(own, text, middle);
        let arrows = [(line.first(arrow_width), '◀'), (line.last(arrow_width), '▶')];
        self.text(line_in(middle, font), text, Align::Center, IfTooLong::Cut);
        for ((span, arrow), can_move) in arrows.into_iter().zip(can_move) {
            if can_move {
                self.mark(span, arrow);
            }
        }
    }

    /// Draws a text in the middle of `area`, on as many lines as it needs.
    pub(super) fn centred(&mut self, area: Rect, font: Font, source: &str) {
        let text = text_of(source);
        let line = line_in(area, font);
        let rows = area.height / font.height();
        let columns = self.painter.grid(self.pen(line)).columns;
        let lines = self.with_typesetter(line, |_, typesetter| {
            layout::wrap(text.lines(), typesetter, columns, rows + 1)
        });
        if lines.len() > rows {
            return self.text(line, source, Align::Center, IfTooLong::Scroll);
        }

        let top = area.y + (area.height - lines.len() * font.height()) / 2;
        for (row, tokens) in lines.into_iter().enumerate() {
            self.tokens(Span { top: top + row * font.height(), ..line }, tokens, Align::Center);
        }
    }

    /// Draws a question above two buttons.
    pub(super) fn dot_answers(
        &mut self,
        font: Font,
        question: &str,
        answers: &[String; 2],
        chosen: usize,
    ) {
        let screen = self.painter.geometry.bounds();
        let height = (font.height() + 2 * MARGIN).min(screen.height / 2);
        let (above, buttons) = split_off_bottom(screen, height);
        self.centred(above, font, question);

        let half = screen.width / 2;
        for (index, answer) in answers.iter().enumerate() {
            let button = Rect { x: index * half + MARGIN, width: half - 2 * MARGIN, ..buttons };
            let span =
                if index == chosen { self.highlight(button, font) } else { line_in(button, font) };
            if index != chosen && height >= padded_height(font) + 2 {
                let mut outline = rounded(button.width, height);
                outline
                    .fill(Rect { x: 1, y: 1, width: button.width - 2, height: height - 2 }, false);
                self.stamp(&outline, button);
            }
            self.text(span.without_first(1).without_last(1), answer, Align::Center, IfTooLong::Cut);
        }
    }

    /// Draws what there is to pick from, with the current one highlighted.
    fn wheel(&mut self, area: Rect, font: Font, wheel: &[String]) {
        let line = line_in(area, font);
        let gap = font.width() + 1;
        let (picks, current) = self.fitting_picks(line.without_last(gap), wheel, gap);
        let widths: Vec<usize> = picks.iter().map(|pick| self.width_of(line, pick) + gap).collect();
        let mut x = area.width.saturating_sub(widths.iter().sum()) / 2;

        for (place, (pick, width)) in picks.iter().zip(widths).enumerate() {
            let slot = Rect { x, width: width.min(area.width), ..area };
            let span =
                if place == current { self.highlight(slot, font) } else { line_in(slot, font) };
            self.text(span.without_first(gap.div_ceil(2)), pick, Align::Left, IfTooLong::Cut);
            x += width;
        }
    }

    pub(super) fn dot_entry(&mut self, own: Font, title: &str, entry: &Letters) {
        let mut area = self.under_title(own);
        let wheel_height = padded_height(own);
        let has_room = area.height >= own.height() + wheel_height;

        if entry.is_in_group && !has_room {
            self.wheel(Rect { y: 0, height: area.y.min(wheel_height), ..area }, own, &entry.wheel);
        } else {
            self.title(own, title, &entry.hint);
        }
        if has_room && !entry.wheel.is_empty() {
            let (rest, bottom) = split_off_bottom(area, wheel_height);
            self.wheel(bottom, own, &entry.wheel);
            area = rest;
        }

        // The size goes by a sample, so that it stays while the wheel turns.
        let area = Rect { x: MARGIN, width: area.width - 2 * MARGIN, ..area };
        let length = entry.letters.len() + 1 - entry.cursor.len();
        let digits = entry.letters.iter().take(length);
        let digits =
            digits.map(|letter| if [".", ":"].contains(&letter.as_str()) { "." } else { "0" });
        let sample = format!("{:0<MIN_LARGE_LETTERS$}", digits.collect::<String>());
        let font = self.large_font(own, &sample, area);
        self.letters(line_in(area, font), &entry.letters, &entry.cursor);
    }
}
