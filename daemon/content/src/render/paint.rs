//! Paints a scene onto either kind of surface.

use std::rc::Rc;
use std::time::Duration;

use lcdbus_frame::{Bitmap, Rect};

use super::meters::Meter;
use super::scroll::Scrolling;
use super::token::Token;
use super::typeset::Repertoire;
use crate::base::Time;
use crate::font::Font;
use crate::geometry::Geometry;
use crate::scene::{Content, GlyphSet, Post, Scene, Style, Unit};

const BLINK_PHASE: Duration = Duration::from_millis(500);

/// What a bitmap is, which decides its claim to glyph slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Drawing {
    Image,
    Bar { upright: bool },
    Graph,
}

/// How the things in one area are drawn.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub area: Rect,
    /// `None` on a character module.
    pub font: Option<Font>,
    pub invert: bool,
    /// The dark phase of a blink.
    pub hidden: bool,
    /// The phase in which a blinking cursor leaves its letter plain.
    pub hides_cursor: bool,
}

impl Pen {
    pub fn plain(area: Rect, font: Option<Font>) -> Self {
        Self { area, font, invert: false, hidden: false, hides_cursor: false }
    }

    pub fn is_proportional(self) -> bool {
        self.font.is_some_and(Font::is_proportional)
    }

    /// The same pen without the top `dots` of its area.
    pub fn below(self, dots: usize) -> Self {
        let height = self.area.height.saturating_sub(dots);
        Self { area: Rect { y: self.area.y + dots, height, ..self.area }, ..self }
    }
}

pub(super) trait Surface {
    fn repertoire(&self, font: Option<Font>) -> Rc<dyn Repertoire>;
    /// What is drawn next will be painted over where `covered` has dots, and may be left out there.
    fn expect_cover(&mut self, _covered: Bitmap) {}
    /// Whether all of `area` is known to be covered later.
    fn will_be_covered(&self, _area: Rect) -> bool {
        false
    }
    fn clear(&mut self, pen: Pen);
    /// Draws `tokens` from the dot (`x`, `y`) rightward.
    fn text(&mut self, pen: Pen, x: usize, y: usize, tokens: &[Token]);
    fn bitmap(&mut self, pen: Pen, bitmap: &Bitmap, drawing: Drawing);
}

pub(super) struct Painter<'s> {
    pub surface: &'s mut dyn Surface,
    pub scrolling: &'s mut Scrolling,
    pub geometry: Geometry,
    pub now: Time,
    /// When what has been painted next looks different.
    pub next_change: Option<Time>,
}

impl Painter<'_> {
    pub fn changes_in(&mut self, wait: Duration) {
        self.next_change =
            Some(self.next_change.map_or(self.now + wait, |next| next.min(self.now + wait)));
    }

    /// Which of a run of equal periods `age` falls in. The end of that one is a change.
    pub fn period(&mut self, age: Duration, length: Duration) -> u128 {
        self.changes_in(length - Duration::from_nanos((age.as_nanos() % length.as_nanos()) as u64));
        age.as_nanos() / length.as_nanos()
    }

    pub fn is_blinked_off(&mut self, blink: bool, age: Duration) -> bool {
        blink && self.period(age, BLINK_PHASE) % 2 == 1
    }

    pub fn display_font(&self) -> Option<Font> {
        self.geometry.font()
    }

    pub fn regions(&mut self, scene: &Scene) {
        // Regions that cannot be seen cost neither drawing nor wake-ups.
        let (step_x, step_y) =
            if self.geometry.has_dots() { (1, 1) } else { self.geometry.cell_size() };
        let mut covered = Bitmap::new(self.geometry.width / step_x, self.geometry.height / step_y);
        let mut visible = Vec::new();

        for (style, post) in scene.stack() {
            let Rect { x, y, width, height } = style.area;
            let area = Rect {
                x: x / step_x,
                y: y / step_y,
                width: width / step_x,
                height: height / step_y,
            };
            if !covered.is_filled(area) {
                visible.push((style, post, covered.clone()));
                covered.fill(area, true);
            }
        }

        for (style, post, covered) in visible.into_iter().rev() {
            self.surface.expect_cover(covered);
            self.region(&post.options.applied_to(style), post, scene.glyphs.of(post.writer));
        }
    }

    fn region(&mut self, style: &Style, post: &Post, glyphs: &GlyphSet) {
        let age = self.now.saturating_sub(post.blinking_since);
        let hidden = self.is_blinked_off(style.blink, age);
        let cursor_blinks =
            matches!(&post.content, Content::Text(text) if text.has_blinking_cursor());
        let hides_cursor = self.is_blinked_off(cursor_blinks, age);

        let plain = Pen::plain(style.area, self.display_font());
        let pen = Pen { invert: style.invert, hidden, hides_cursor, ..plain };
        self.surface.clear(pen);

        match &post.content {
            Content::Text(text) => self.text(pen, style, text, glyphs, post.scroll_run),
            Content::Image(image) => self.surface.bitmap(pen, image, Drawing::Image),
            &Content::Bar(fraction) => {
                let upright = style.is_upright();
                let bar = self.meter(Meter::Bar { fraction, upright }, style);
                self.surface.bitmap(pen, &bar, Drawing::Bar { upright });
            }
            Content::Graph(values) => {
                let graph = self.meter(Meter::Graph { values, stretches: style.stretch }, style);
                self.surface.bitmap(pen, &graph, Drawing::Graph);
            }
        }
    }

    fn meter(&self, meter: Meter, style: &Style) -> Bitmap {
        if !self.geometry.has_dots() {
            return meter.on_cells(style.area, style.frame);
        }
        // A character module has gaps between its rows; on dots, stacked bars need one.
        let margin = if style.unit == Unit::Cells { 1 } else { 0 };
        meter.on_dots(style.area, margin, style.frame)
    }
}
