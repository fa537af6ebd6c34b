//! Paints lines of text into the area of a pen.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

use lcdbus_frame::Rect;

use super::big;
use super::layout::{self, Grid, Row};
use super::paint::{Painter, Pen};
use super::scroll::Step;
use super::token::{self, Line};
use super::typeset::Typesetter;
use crate::font::Font;
use crate::scene::{Align, DEFAULT_PACE, GlyphSet, Lettering, Overflow, Style, Text, TextLine};

/// Keeps the scrolling texts of menus and messages apart from posts, which are numbered from 1.
const OWN_RUNS: u64 = 1 << 63;

impl Painter<'_> {
    /// The dots of one column of the grid.
    pub fn column_width(&self, pen: Pen) -> usize {
        match pen.font {
            None => self.geometry.cell_size().0,
            Some(font) if font.is_proportional() => 1,
            Some(font) => font.width(),
        }
    }

    pub fn line_height(&self, pen: Pen) -> usize {
        pen.font.map_or(self.geometry.cell_size().1, Font::height)
    }

    pub fn grid(&self, pen: Pen) -> Grid {
        Grid {
            columns: (pen.area.width / self.column_width(pen)).max(1),
            rows: (pen.area.height / self.line_height(pen)).max(1),
        }
    }

    /// Draws `lines` that are in the order of their text.
    pub fn still_lines(&mut self, pen: Pen, lines: &mut [Line], align: Align) {
        for line in lines.iter_mut() {
            layout::cut(line, self.grid(pen).columns);
            *line = token::reordered(line);
        }
        self.lines(pen, lines, align);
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
        let step = match pen.font {
            Some(font) if font.is_proportional() => {
                let time_to_send =
                    self.geometry.time_to_send(pen.area.width, rows.len() * font.height());
                Step::by_dots(pace, font.mean_advance(), time_to_send)
            }
            _ => Step::by_cells(pace),
        };

        let columns = self.grid(pen).columns;
        let (lines, moves_at) = self.scrolling.lines(run, rows, columns, step, self.now);
        if let Some(moves_at) = moves_at {
            self.changes_in(moves_at - self.now);
        }
        self.lines(pen, &lines, align);
    }

    /// Scrolls a line of a menu or a message. It keeps its place while `identity` is the same.
    pub fn scrolling_label<'a>(
        &mut self,
        pen: Pen,
        line: TextLine<'a>,
        typesetter: Typesetter<'a, '_>,
        identity: impl Hash,
        align: Align,
    ) {
        let mut row = layout::scrolling_row(line, typesetter);
        row.ellipsis = Some(typesetter.mark('…'));

        let mut hasher = DefaultHasher::new();
        identity.hash(&mut hasher);
        self.scrolling_lines(pen, &[row], hasher.finish() | OWN_RUNS, DEFAULT_PACE, align);
    }

    /// Text that has the display's cells keeps to them. Any other is aligned to the dot.
    fn lines(&mut self, pen: Pen, lines: &[Line], align: Align) {
        let column_width = self.column_width(pen);
        let grid = self.grid(pen);
        let has_display_cells = pen.font == self.display_font().map(Font::as_fixed);
        let is_on_grid = has_display_cells && pen.area.x.is_multiple_of(column_width);

        for (row, line) in lines.iter().enumerate().take(grid.rows) {
            let columns = token::width(line);
            let indent = if is_on_grid {
                layout::indent(align, grid.columns.saturating_sub(columns)) * column_width
            } else {
                layout::indent(align, pen.area.width.saturating_sub(columns * column_width))
            };
            self.surface.text(
                pen,
                pen.area.x + indent,
                pen.area.y + row * self.line_height(pen),
                line,
            );
        }
    }

    /// Draws lines of a text as `style` says, and returns how many rows they take.
    pub(super) fn paragraphs<'a>(
        &mut self,
        pen: Pen,
        style: &Style,
        paragraphs: &[TextLine<'a>],
        typesetter: Typesetter<'a, '_>,
        run: u64,
    ) -> usize {
        let grid = self.grid(pen);
        if style.overflow == Overflow::Scroll {
            let figure_ellipsis = style.whole_figures.then(|| typesetter.mark('…'));
            let row = |line: &TextLine<'a>| Row {
                figure_ellipsis,
                ..layout::scrolling_row(*line, typesetter)
            };
            let rows: Vec<Row> = paragraphs.iter().take(grid.rows).map(row).collect();
            self.scrolling_lines(pen, &rows, run, style.pace, style.align);
            return rows.len();
        }

        let mut lines = layout::lines(paragraphs, typesetter, grid, style.overflow);
        if style.overflow == Overflow::Ellipsis {
            layout::add_ellipses(&mut lines, typesetter, grid);
        }
        self.still_lines(pen, &mut lines, style.align);
        lines.len()
    }

    /// Draws the big digits of a character module.
    fn big_cells<'a>(
        &mut self,
        pen: Pen,
        style: &Style,
        text: &'a Text,
        typesetter: Typesetter<'a, '_>,
        run: u64,
    ) {
        let grid = self.grid(pen);
        let rows = big::rows(text, typesetter, grid);
        if style.overflow == Overflow::Scroll {
            return self.scrolling_lines(pen, &rows, run, style.pace, style.align);
        }

        let mut lines: Vec<Line> = rows.iter().map(|row| row.start(grid.columns + 1)).collect();
        if style.overflow == Overflow::Ellipsis {
            layout::add_ellipses(&mut lines, typesetter, grid);
        }
        self.still_lines(pen, &mut lines, style.align);
    }

    /// Draws the text of a region.
    pub fn text(&mut self, mut pen: Pen, style: &Style, text: &Text, glyphs: &GlyphSet, run: u64) {
        pen.font = pen.font.map(|own| match style.lettering {
            Lettering::Default => own,
            Lettering::Fixed => own.as_fixed(),
            Lettering::Font(font) => font,
            Lettering::Big => self.largest_font(own, text, glyphs, pen.area),
        });
        let repertoire = self.surface.repertoire(pen.font);
        let typesetter = Typesetter::new(repertoire.as_ref(), glyphs);

        if style.lettering == Lettering::Big && pen.font.is_none() {
            self.big_cells(pen, style, text, typesetter, run);
        } else if style.align == Align::Split {
            self.split_text(pen, style, text, typesetter, run);
        } else if style.align == Align::Columns {
            self.text_in_columns(pen, text, typesetter);
        } else {
            // One more than shows tells whether the text goes on.
            let paragraphs: Vec<TextLine> = text.lines().take(self.grid(pen).rows + 1).collect();
            self.paragraphs(pen, style, &paragraphs, typesetter, run);
        }
    }

    /// The largest font of the kind of `own` in which `text` fits `area`. If it fits in none, that
    /// is the tallest that `area` takes.
    pub fn largest_font(&self, own: Font, text: &Text, glyphs: &GlyphSet, area: Rect) -> Font {
        let rows = text.lines().len();
        let sizes = own.large_sizes();
        let mut low_enough =
            sizes.iter().copied().rev().filter(|font| font.height() * rows <= area.height);

        let fits = |font: &Font| {
            let columns =
                if font.is_proportional() { area.width } else { area.width / font.width() };
            let repertoire = self.surface.repertoire(Some(*font));
            let typesetter = Typesetter::new(repertoire.as_ref(), glyphs);
            let width = |line| token::width(&layout::row(line, typesetter).start(columns + 1));
            text.lines().all(|line| width(line) <= columns)
        };
        low_enough.clone().find(fits).or(low_enough.next()).unwrap_or(sizes[0])
    }
}
