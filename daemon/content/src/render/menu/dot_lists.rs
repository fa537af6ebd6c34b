//! Lays out the menu on a dot module: its title, its lists and their scroll bars.

use lcdbus_frame::{Bitmap, Rect};

use super::MenuPainter;
use super::rows::{IfTooLong, Span};
use crate::font::Font;
use crate::menu::view::{Audience, Body, Entry, List};
use crate::render::paint::{Drawing, Pen};

/// The dots between a text and the end of its highlight.
pub(super) const MARGIN: usize = 3;
/// The thumb, and the gap before it.
const SCROLL_BAR_WIDTH: usize = 5;
const THUMB_WIDTH: usize = 3;
const MIN_THUMB_HEIGHT: usize = 4;
/// A list of items has a title only if it keeps this many rows.
const MIN_ROWS_UNDER_TITLE: usize = 3;
const MAX_EXTRA_ROW_HEIGHT: usize = 4;

/// The rows that a highlight needs above and below a line, so that no letter touches its edge.
fn padding(font: Font) -> (usize, usize) {
    let has_ink = |character, y| {
        let shape = font.glyph(character);
        usize::from((0..shape.width()).any(|x| shape.get(x, y)))
    };
    (has_ink('H', 0), has_ink('g', font.height() - 1))
}

pub(super) fn padded_height(font: Font) -> usize {
    let (above, below) = padding(font);
    above + font.height() + below
}

/// How many rows of a list go into `height`. A second row is worth more than the padding.
fn rows_in(height: usize, font: Font) -> usize {
    (height / padded_height(font)).max((height / font.height()).min(2))
}

/// A filled box without its corner dots.
pub(super) fn rounded(width: usize, height: usize) -> Bitmap {
    let mut shape = Bitmap::new(width, height);
    shape.fill(Rect { x: 1, y: 0, width: width.saturating_sub(2), height }, true);
    shape.fill(Rect { x: 0, y: 1, width, height: height.saturating_sub(2) }, true);
    shape
}

/// A line of text across `area`, in the middle of its height.
pub(super) fn line_in(area: Rect, font: Font) -> Span {
    let (above, below) = padding(font);
    let spare = area.height.saturating_sub(font.height());
    let top = ((spare + above).saturating_sub(below) / 2).max(above).min(spare);
    Span { top: area.y + top, start: area.x, width: area.width, font: Some(font), invert: false }
}

impl MenuPainter<'_, '_> {
    pub(super) fn stamp(&mut self, shape: &Bitmap, area: Rect) {
        let pen = Pen::plain(area, None);
        self.painter.surface.bitmap(pen, shape, Drawing::Image);
    }

    /// Fills `area`, and returns the line for its text.
    pub(super) fn highlight(&mut self, area: Rect, font: Font) -> Span {
        self.stamp(&rounded(area.width, area.height), area);
        Span { invert: true, ..line_in(area, font) }
    }

    /// The room that a title leaves. Its rule is left out if a line of text needs those dots.
    pub(super) fn under_title(&self, font: Font) -> Rect {
        let screen = self.painter.geometry.bounds();
        let with_rule = padded_height(font) + 2;
        let y = if with_rule + font.height() <= screen.height { with_rule } else { font.height() };
        Rect { y, height: screen.height.saturating_sub(y), ..screen }
    }

    /// Draws a title, and returns the room that it leaves.
    pub(super) fn title(&mut self, font: Font, title: &str, hint: &str) -> Rect {
        let rest = self.under_title(font);
        let span =
            Span { top: 0, start: 0, width: rest.width, font: Some(font.bold()), invert: false };
        self.heading(span.without_first(MARGIN).without_last(MARGIN), title, hint);

        if rest.y > font.height() {
            let rule = Rect { y: rest.y - 2, height: 1, ..rest };
            self.stamp(&Bitmap::from_fn(rule.width, 1, |_, _| true), rule);
        }
        rest
    }

    fn scroll_bar(&mut self, area: Rect, list: &List) {
        let shown = list.entries.len();
        let height = (area.height * shown / list.count).max(MIN_THUMB_HEIGHT).min(area.height);
        let top = (area.height - height) * list.first / (list.count - shown);

        let is_track = |x: usize, y: usize| x == THUMB_WIDTH / 2 && y.is_multiple_of(2);
        let is_thumb = |y| (top..top + height).contains(&y);
        let bar = Bitmap::from_fn(THUMB_WIDTH, area.height, |x, y| is_thumb(y) || is_track(x, y));
        self.stamp(&bar, Rect { x: area.width - THUMB_WIDTH, width: THUMB_WIDTH, ..area });
    }

    fn dot_list(&mut self, mut area: Rect, font: Font, list: &List) {
        if list.entries.len() < list.count {
            self.scroll_bar(area, list);
            area.width -= SCROLL_BAR_WIDTH;
        }

        let height =
            (area.height / rows_in(area.height, font)).min(font.height() + MAX_EXTRA_ROW_HEIGHT);
        for (index, Entry { label, value, writer }) in list.entries.iter().enumerate() {
            let row = Rect { y: area.y + index * height, height, ..area };
            let (span, if_too_long) = if index == list.selected {
                (self.highlight(row, font), IfTooLong::Scroll)
            } else {
                (line_in(row, font), IfTooLong::Cut)
            };

            self.writer = *writer;
            self.pair(span.without_first(MARGIN).without_last(MARGIN), label, value, if_too_long);
        }
    }

    pub(super) fn on_dots(&mut self, font: Font, audience: Audience) {
        let screen = self.painter.geometry.bounds();
        let titled_rows = rows_in(self.under_title(font).height, font);
        let has_title = titled_rows >= MIN_ROWS_UNDER_TITLE;
        let item_rows = if has_title { titled_rows } else { rows_in(screen.height, font) };

        let Some(view) = self.scene.menu.view(item_rows, titled_rows, audience) else { return };
        self.writer = view.writer;

        match &view.body {
            Body::Items(list) if !has_title => self.dot_list(screen, font, list),
            Body::Enlarged { text, since } => self.dot_enlarged(font, &view.title, text, *since),
            Body::Refusal { wait, until } => self.refusal(&view.title, wait, *until),
            _ if self.rows == 1 => self.editor_on_one_row(line_in(screen, font), &view),
            Body::Items(list) | Body::Choices(list) => {
                let area = self.title(font, &view.title, "");
                self.dot_list(area, font, list);
            }
            Body::Answers { answers, chosen } => {
                self.dot_answers(font, &view.title, answers, *chosen)
            }
            Body::Number { text, fraction, can_fall, can_rise } => {
                let area = self.title(font, &view.title, "");
                let area = self.gauge(area, font, *fraction);
                self.large_number(area, font, text, [*can_fall, *can_rise]);
            }
            Body::Letters(letters) => self.dot_entry(font, &view.title, letters),
        }
    }
}
