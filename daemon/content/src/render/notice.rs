//! Paints text that covers the whole display, and the bar of a message that shows progress.

use std::time::Duration;

use lcdbus_frame::Rect;

use super::layout;
use super::meters::Meter;
use super::paint::{Drawing, Painter, Pen};
use super::token::{self, Line};
use super::typeset::Typesetter;
use crate::scene::{Align, GlyphSet, Message, Text};

/// The longest that each screenful of a long message shows.
const MESSAGE_PAGE: Duration = Duration::from_secs(3);
/// The figure beside a bar keeps room for this, so that the bar never changes its length.
const WIDEST_FIGURE: &str = "100%";
/// On a narrower display, the bar has its row to itself.
const MIN_COLUMNS_WITH_FIGURE: usize = 12;
/// A bar keeps this share of the width away from each side of a dot module.
const SIDE_MARGIN_SHARE: usize = 32;

pub(super) struct Notice<'a> {
    pub text: &'a Text,
    pub glyphs: &'a GlyphSet,
    pub message: Option<&'a Message>,
}

/// It says 100% only at the very end.
fn percent(fraction: f64) -> Text {
    // Without the nudge, 0.29 would come to 28.
    Text::accepted(&format!("{}%", (fraction * 100.0 + 1e-6) as u8))
}

impl Painter<'_> {
    pub fn notice(&mut self, notice: &Notice) {
        let (age, blink) = notice
            .message
            .map_or((Duration::ZERO, false), |message| (message.shown_for, message.blink));
        let hidden = self.is_blinked_off(blink, age);
        let pen = Pen { hidden, ..Pen::plain(self.geometry.bounds(), self.display_font()) };

        match notice.message.and_then(|message| message.progress) {
            Some(fraction) if self.grid(pen).rows == 1 => {
                self.progress_on_one_row(pen, notice, fraction)
            }
            Some(fraction) => self.progress(pen, notice, fraction),
            None => drop(self.centred_text(pen, notice, 0)),
        }
    }

    /// Which of `count` screenfuls shows now.
    fn screenful(&mut self, message: Option<&Message>, count: usize) -> usize {
        let (Some(message), 2..) = (message, count) else { return 0 };
        // A short message turns its pages faster, so that all of them are seen.
        let share = message
            .duration
            .map_or(MESSAGE_PAGE, |duration| duration / count as u32 + Duration::from_nanos(1));
        (self.period(message.shown_for, share.min(MESSAGE_PAGE)) % count as u128) as usize
    }

    /// On one row, a screenful by itself could mislead: "Do not", and then "switch off".
    fn scrolling_text(&mut self, pen: Pen, notice: &Notice) {
        let text = Text::accepted(&notice.text.as_str().replace('\n', " "));
        let Some(line) = text.lines().next() else { return };
        let repertoire = self.surface.repertoire(pen.font);
        let typesetter = Typesetter::new(repertoire.as_ref(), notice.glyphs);

        // It keeps its place while the bar moves, and starts afresh for another text.
        self.scrolling_label(pen, line, typesetter, text.as_str(), Align::Center);
    }

    /// Centres the text together with `below` dots under it. Returns where those start.
    fn centred_text(&mut self, pen: Pen, notice: &Notice, below: usize) -> usize {
        let pen = Pen { area: Rect { height: pen.area.height - below, ..pen.area }, ..pen };
        let grid = self.grid(pen);
        let repertoire = self.surface.repertoire(pen.font);
        let typesetter = Typesetter::new(repertoire.as_ref(), notice.glyphs);
        let mut lines = layout::wrap(notice.text.lines(), typesetter, grid.columns, usize::MAX);

        let count = lines.len().div_ceil(grid.rows);
        let has_bar = notice.message.is_some_and(|message| message.progress.is_some());
        if has_bar && count > 1 && grid.rows == 1 {
            self.scrolling_text(pen, notice);
            return pen.area.height;
        }

        let screenful = self.screenful(notice.message, count);
        let Some(lines) = lines.chunks_mut(grid.rows).nth(screenful) else {
            return pen.area.height / 2 / self.line_height(pen) * self.line_height(pen);
        };

        let line_height = self.line_height(pen);
        let height = lines.len() * line_height;
        let keeps_to_rows = !pen.is_proportional() && (below == 0 || pen.font.is_none());
        let top = if keeps_to_rows {
            (grid.rows - lines.len()) / 2 * line_height
        } else {
            (pen.area.height - height) / 2
        };

        self.still_lines(pen.below(top), lines, Align::Center);
        if count > 1 { pen.area.height } else { top + height }
    }

    /// Draws the figure at the right of `row`, and returns the room that it leaves.
    fn figure(&mut self, row: Pen, glyphs: &GlyphSet, fraction: f64) -> Rect {
        let repertoire = self.surface.repertoire(row.font);
        let typesetter = Typesetter::new(repertoire.as_ref(), glyphs);
        let [figure, widest] = [percent(fraction), Text::accepted(WIDEST_FIGURE)];
        let set =
            |text| -> Vec<Line> { layout::wrap(Text::lines(text), typesetter, usize::MAX, 1) };

        let columns: usize = set(&widest).iter().map(|line| token::width(line)).sum();
        let gap = row.font.map_or(self.column_width(row), |font| font.width() / 2);
        let rest = row.area.width.saturating_sub(columns * self.column_width(row) + gap);
        let area = Rect { x: row.area.x + rest, width: row.area.width - rest, ..row.area };

        self.still_lines(Pen { area, ..row }, &mut set(&figure), Align::Right);
        Rect { width: rest, ..row.area }
    }

    fn progress_on_one_row(&mut self, pen: Pen, notice: &Notice, fraction: f64) {
        let area = self.figure(Pen { hidden: false, ..pen }, notice.glyphs, fraction);
        self.centred_text(Pen { area, ..pen }, notice, 0);
    }

    fn progress(&mut self, pen: Pen, notice: &Notice, fraction: f64) {
        let height = self.line_height(pen);
        let has_room = pen.font.is_some() && self.grid(pen).rows > 2;
        let gap = if has_room { height / 3 } else { 0 };
        let y = self.centred_text(pen, notice, gap + height) + gap;

        let margin = if pen.font.is_some() { pen.area.width / SIDE_MARGIN_SHARE } else { 0 };
        let mut area = Rect { x: margin, y, width: pen.area.width - 2 * margin, height };
        let row = Pen { area, hidden: false, ..pen };
        if self.geometry.columns() >= MIN_COLUMNS_WITH_FIGURE {
            area = self.figure(row, notice.glyphs, fraction);
        }

        let meter = Meter::Bar { fraction, upright: false };
        let bar = match pen.font {
            Some(_) => meter.on_dots(area, height / 8, true),
            None => meter.on_cells(area, true),
        };
        self.surface.bitmap(Pen { area, ..row }, &bar, Drawing::Bar { upright: false });
    }
}
