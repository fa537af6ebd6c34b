//! Paints a scene onto either kind of surface.

use std::rc::Rc;
use std::time::Duration;

use lcdbus_frame::{Bitmap, Rect};

use super::big;
use super::layout::{self, Grid, Row};
use super::meters::Meter;
use super::scroll::Scrolling;
use super::token::{self, Line, Token};
use super::typeset::{Repertoire, Typesetter};
use crate::base::Time;
use crate::font::Font;
use crate::geometry::{Geometry, Kind};
use crate::scene::{
    Align, Content, GlyphSet, Lettering, Message, Overflow, Post, Scene, Style, Text, Unit,
};

const BLINK_PHASE: Duration = Duration::from_millis(500);
/// The longest that each screenful of a long message shows.
const MESSAGE_PAGE: Duration = Duration::from_secs(3);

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
}

pub(super) trait Surface {
    fn repertoire(&self, font: Option<Font>) -> Rc<dyn Repertoire>;
    /// What is drawn next will be painted over where `covered` has dots, and may be left out there.
    fn expect_cover(&mut self, _covered: Bitmap) {}
    fn clear(&mut self, pen: Pen);
    /// Draws `tokens` from the dot (`x`, `y`) rightward.
    fn text(&mut self, pen: Pen, x: usize, y: usize, tokens: &[Token]);
    fn bitmap(&mut self, pen: Pen, bitmap: &Bitmap, drawing: Drawing);
}

/// Text that covers the whole display.
pub(super) struct Notice<'a> {
    pub text: &'a Text,
    pub glyphs: &'a GlyphSet,
    pub message: Option<&'a Message>,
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
    fn changes_in(&mut self, wait: Duration) {
        self.next_change =
            Some(self.next_change.map_or(self.now + wait, |next| next.min(self.now + wait)));
    }

    /// Which of a run of equal periods `age` falls in. The end of that one is a change.
    fn period(&mut self, age: Duration, length: Duration) -> u128 {
        self.changes_in(length - Duration::from_nanos((age.as_nanos() % length.as_nanos()) as u64));
        age.as_nanos() / length.as_nanos()
    }

    fn is_blinked_off(&mut self, blink: bool, age: Duration) -> bool {
        blink && self.period(age, BLINK_PHASE) % 2 == 1
    }

    pub fn display_font(&self) -> Option<Font> {
        if let Kind::Dots { font, .. } = self.geometry.kind { Some(font) } else { None }
    }

    fn cell_size(&self, pen: Pen) -> (usize, usize) {
        pen.font.map_or(self.geometry.cell_size(), |font| (font.width(), font.height()))
    }

    pub fn grid(&self, pen: Pen) -> Grid {
        let (width, height) = self.cell_size(pen);
        Grid { columns: (pen.area.width / width).max(1), rows: (pen.area.height / height).max(1) }
    }

    /// Draws `lines` that are in the order of their text.
    pub fn still_lines(&mut self, pen: Pen, lines: &mut [Line], align: Align, first_row: usize) {
        for line in lines.iter_mut() {
            layout::cut(line, self.grid(pen).columns);
            *line = token::reordered(line);
        }
        self.lines(pen, lines, align, first_row);
    }

    /// Draws `rows`, of which those that are too long move on from where `run` last had them.
    pub fn scrolling_lines(
        &mut self,
        pen: Pen,
        rows: &[Row],
        run: u64,
        pace: Duration,
        align: Align,
    ) {
        let columns = self.grid(pen).columns;
        let (lines, moves_at) = self.scrolling.lines(run, rows, columns, pace, self.now);
        if let Some(moves_at) = moves_at {
            self.changes_in(moves_at - self.now);
        }
        self.lines(pen, &lines, align, 0);
    }

    /// Text in the display's font keeps to its cells; any other is aligned to the dot.
    fn lines(&mut self, pen: Pen, lines: &[Line], align: Align, first_row: usize) {
        let ((width, height), grid) = (self.cell_size(pen), self.grid(pen));
        let on_grid = pen.font == self.display_font() && pen.area.x.is_multiple_of(width);
        for (row, line) in (first_row..grid.rows).zip(lines) {
            let indent = if on_grid {
                layout::indent(align, grid.columns - line.len()) * width
            } else {
                layout::indent(align, pen.area.width.saturating_sub(line.len() * width))
            };
            self.surface.text(pen, pen.area.x + indent, pen.area.y + row * height, line);
        }
    }

    pub fn notice(&mut self, notice: &Notice) {
        let (age, blink) = notice
            .message
            .map_or((Duration::ZERO, false), |message| (message.shown_for, message.blink));

        let pen = Pen {
            area: self.geometry.bounds(),
            font: self.display_font(),
            invert: false,
            hidden: self.is_blinked_off(blink, age),
        };

        let grid = self.grid(pen);
        let repertoire = self.surface.repertoire(pen.font);
        let typesetter = Typesetter::new(repertoire.as_ref(), notice.glyphs);
        let mut lines = layout::wrap(notice.text, typesetter, grid.columns, usize::MAX);
        let mut pages: Vec<&mut [Line]> = lines.chunks_mut(grid.rows).collect();

        let page = match notice.message {
            Some(message) if pages.len() > 1 => {
                // A short message turns its pages faster, so that all of them are seen.
                let share = message.duration.map_or(MESSAGE_PAGE, |duration| {
                    duration / pages.len() as u32 + Duration::from_nanos(1)
                });
                (self.period(age, share.min(MESSAGE_PAGE)) % pages.len() as u128) as usize
            }
            _ => 0,
        };

        if let Some(lines) = pages.get_mut(page) {
            let first_row = (grid.rows - lines.len()) / 2;
            self.still_lines(pen, lines, Align::Center, first_row);
        }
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
        let hidden = self.is_blinked_off(style.blink, self.now.saturating_sub(post.blinking_since));
        let pen = Pen { area: style.area, font: self.display_font(), invert: style.invert, hidden };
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
                let graph = self.meter(Meter::Graph(values), style);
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

    fn text(&mut self, mut pen: Pen, style: &Style, text: &Text, glyphs: &GlyphSet, run: u64) {
        match style.lettering {
            Lettering::Font(font) => pen.font = Some(font),
            Lettering::Big if self.geometry.has_dots() => {
                pen.font = Some(self.largest_font(text, glyphs, pen.area))
            }
            Lettering::Big | Lettering::Default => {}
        }

        let grid = self.grid(pen);
        let repertoire = self.surface.repertoire(pen.font);
        let typesetter = Typesetter::new(repertoire.as_ref(), glyphs);
        let big_rows = (style.lettering == Lettering::Big && !self.geometry.has_dots())
            .then(|| big::rows(text, typesetter, grid));

        if style.overflow == Overflow::Scroll {
            let row = |line| layout::scrolling_row(line, typesetter);
            let rows = big_rows.unwrap_or_else(|| text.lines().take(grid.rows).map(row).collect());
            return self.scrolling_lines(pen, &rows, run, style.pace, style.align);
        }

        let mut lines = match big_rows {
            Some(rows) => rows.iter().map(|row| row.start(grid.columns + 1)).collect(),
            None => layout::lines(text, typesetter, grid, style.overflow),
        };
        if style.overflow == Overflow::Ellipsis {
            layout::add_ellipses(&mut lines, typesetter, grid);
        }
        self.still_lines(pen, &mut lines, style.align, 0);
    }

    /// The largest font in which `text` fits `area`, or else the tallest that `area` takes.
    fn largest_font(&self, text: &Text, glyphs: &GlyphSet, area: Rect) -> Font {
        let rows = text.lines().len();
        let tall_enough =
            || Font::ALL.into_iter().rev().filter(|font| font.height() * rows <= area.height);

        let fits = |font: &Font| {
            let columns = area.width / font.width();
            let repertoire = self.surface.repertoire(Some(*font));
            let typesetter = Typesetter::new(repertoire.as_ref(), glyphs);
            text.lines()
                .all(|line| layout::row(line, typesetter).start(columns + 1).len() <= columns)
        };
        tall_enough().find(fits).or(tall_enough().next()).unwrap_or(Font::ALL[0])
    }
}
