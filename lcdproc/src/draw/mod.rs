//! Draws a screen as LCDd would, into one text.

mod canvas;
mod digits;
mod shapes;

use std::iter::{repeat, repeat_n};

use lcdbus::Cursor;

use crate::model::{Bounds, Cell, Content, Direction, FULL, Screen, Serial, Widget};
use crate::panel::Panel;
use canvas::Canvas;
use shapes::{Bar, Glyph};

/// Two blocks and a space on each side of a title.
const TITLE_MARGIN: i64 = 3;
const NARROWEST_TITLE: i64 = 8;
const HEARTBEAT_FRAMES: i64 = 4;
/// Over three years, and few enough that no speed makes the steps overflow.
const FRAMES_BEFORE_WRAP: i64 = 1 << 30;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Drawing {
    pub text: String,
    /// The cursor's shape, and the number of the grapheme that it is on.
    pub cursor: Option<(Cursor, u32)>,
}

/// The screen itself or a frame: the cells before it, its size, and the rows that have scrolled out.
#[derive(Clone, Copy)]
struct Window {
    left: i64,
    top: i64,
    width: i64,
    height: i64,
    scrolled: i64,
}

impl Window {
    /// Where a position in it is on the display, if that row shows.
    fn place(self, x: i64, y: i64) -> Option<(i64, i64)> {
        let shows = x > 0 && (1..=self.height).contains(&(y - self.scrolled));
        shows.then_some((self.left + x, self.top + y - self.scrolled))
    }
}

struct Painter<'a> {
    panel: &'a Panel,
    screen: &'a Screen,
    canvas: Canvas,
    frame: i64,
    /// The frame in which something next moves.
    next_move: Option<i64>,
}

/// Goes from 0 up to `last` and down again, and stays at each end for a second step.
fn to_and_fro(step: i64, last: i64) -> i64 {
    let step = step % (2 * (last + 1));
    step.min(2 * last + 1 - step)
}

fn part(text: &[Cell], start: i64, length: i64) -> impl Iterator<Item = Cell> {
    let from_start = text.get(start as usize..).unwrap_or_default();
    from_start.iter().copied().take(length.clamp(0, text.len() as i64) as usize)
}

impl Painter<'_> {
    /// How many steps something that moves has taken.
    fn steps(&mut self, speed: i64) -> i64 {
        let (steps, next) = match speed {
            0 => return 0,
            1.. => (self.frame / speed, (self.frame / speed + 1) * speed),
            _ => (self.frame % FRAMES_BEFORE_WRAP * -speed, self.frame + 1),
        };
        self.next_move = Some(self.next_move.map_or(next, |earlier| earlier.min(next)));
        steps
    }

    fn title(&mut self, window: Window, text: &[Cell]) {
        if window.width < NARROWEST_TITLE {
            return;
        }

        let room = window.width - 2 * TITLE_MARGIN;
        let length = text.len() as i64;
        let excess = length - room;
        // It rests at each end for as long as it takes to read.
        let offset = if excess > 0 { to_and_fro(self.steps(1), length - 1) - room / 2 } else { 0 };
        let shown = part(text, offset.clamp(0, excess.max(0)), room);

        let left = window.left + 1;
        let top = window.top + 1;
        let gap = repeat_n(' ', length.min(room) as usize + 2);
        let banner = [FULL, FULL].into_iter().chain(gap).chain(repeat(FULL));
        self.canvas.write(left, top, banner.take(window.width as usize));
        self.canvas.write(left + TITLE_MARGIN, top, shown);
    }

    /// Cuts off what was on the screen when the client made it, and is now past a smaller display.
    fn within_display(&self, bounds: Bounds) -> Bounds {
        let cut =
            |edge: i64, screen, display| if edge <= screen { edge.min(display) } else { edge };
        Bounds {
            right: cut(bounds.right, self.screen.width, self.panel.columns),
            bottom: cut(bounds.bottom, self.screen.height, self.panel.rows),
            ..bounds
        }
    }

    fn scroller(&mut self, bounds: Bounds, direction: Direction, speed: i64, text: &[Cell]) {
        let Bounds { left, top, right, bottom } = self.within_display(bounds);
        let width = right - left + 1;
        let length = text.len() as i64;
        if width < 1 || left > self.panel.columns || top > self.panel.rows {
            return;
        }

        match direction {
            _ if length <= width => self.canvas.write_with_room(left, top, text, right),
            Direction::ToAndFro => {
                let offset = to_and_fro(self.steps(speed), length - width);
                self.canvas.write(left, top, part(text, offset, width));
            }
            Direction::Round => {
                let gap = width / 2;
                let step = self.steps(speed);
                let cell = |at: i64| text.get((at % (length + gap)) as usize).copied();
                let ring = (step..step + width).map(|at| cell(at).unwrap_or(' '.into()));
                self.canvas.write(left, top, ring);
            }
            Direction::ByRows => {
                let lines = (length + width - 1) / width;
                let height = bottom - top + 1;
                let moves = lines > height && height > 0;
                let first = if moves { to_and_fro(self.steps(speed), lines - height) } else { 0 };
                for (y, line) in (top..=bottom.min(self.panel.rows)).zip(first..lines) {
                    self.canvas.write(left, y, part(text, line * width, width));
                }
            }
        }
    }

    fn pbar(
        &mut self,
        (x, y): (i64, i64),
        width: i64,
        promille: i64,
        [left, right]: &[Vec<Cell>; 2],
    ) {
        let room = (width - (left.len() + right.len()) as i64).max(0);
        let pixels = (room * self.panel.cell_width * promille + 500) / 1000;
        let bar = Bar::Level.cells(pixels, self.panel).chain(repeat(' '));

        let foot = x + left.len() as i64;
        self.canvas.write(x, y, left.iter().copied());
        self.canvas.write(foot, y, bar.take(room as usize));
        self.canvas.write(foot + room, y, right.iter().copied());
    }

    /// Draws a widget. As in LCDd, a frame scrolls and hides only strings and horizontal bars,
    /// and does not cut them off.
    fn widget(&mut self, window: Window, widget: &Widget) -> Option<()> {
        match widget.content {
            Content::Unset => {}
            Content::String { x, y, ref text } => {
                let (x, y) = window.place(x, y)?;
                self.canvas.write_with_room(x, y, text, self.panel.columns);
            }
            Content::Hbar { x, y, pixels } => {
                let (x, y) = window.place(x, y)?;
                self.canvas.write(x, y, Bar::Level.cells(pixels, self.panel));
            }
            Content::Pbar { x, y, width, promille, ref labels } => {
                self.pbar(window.place(x, y)?, width, promille, labels);
            }
            Content::Vbar { x: ..=0, .. } | Content::Vbar { y: ..=0, .. } => {}
            Content::Vbar { x, y, pixels } => {
                let x = window.left + x;
                let y = window.top + y;

                let below = (y - self.panel.rows).max(0);
                let cells = Bar::Upright.cells(pixels - below * self.panel.cell_height, self.panel);
                for (y, cell) in (1..=y - below).rev().zip(cells) {
                    self.canvas.write(x, y, [cell]);
                }
            }
            Content::Icon { x, y, icon } => self.canvas.write(x, y, [icon]),
            Content::Title(ref text) => self.title(window, text),
            Content::Scroller { bounds, direction, speed, ref text } => {
                self.scroller(bounds, direction, speed, text);
            }
            Content::Num { x: ..=0, .. } => {}
            Content::Num { x, digit } => {
                let rows = digits::big(digit, self.panel);
                let top = (self.panel.rows - rows.len() as i64 + 1) / 2 + 1;
                for (y, row) in (top..).zip(&rows) {
                    self.canvas.write(window.left + x, y, row.chars());
                }
            }
            Content::Frame { bounds, height, speed } => {
                let inner = Window {
                    left: window.left + bounds.left - 1,
                    top: window.top + bounds.top - 1,
                    width: bounds.right.min(window.width) - bounds.left + 1,
                    height: bounds.bottom.min(window.height) - bounds.top + 1,
                    scrolled: 0,
                };
                if inner.width > 0 && inner.height > 0 && height > 0 {
                    self.contents(Some(widget.serial), inner, height, speed);
                }
            }
        }
        Some(())
    }

    /// Draws what is in a frame, or with none what is on the screen, which has `height` rows.
    fn contents(&mut self, frame: Option<Serial>, window: Window, height: i64, speed: i64) {
        let excess = height - window.height;
        let scrolled = if excess > 0 { self.steps(speed) % (excess + 1) } else { 0 };
        for widget in self.screen.widgets.iter().filter(|widget| widget.parent == frame) {
            self.widget(Window { scrolled, ..window }, widget);
        }
    }
}

/// The shapes that the daemon needs for these drawings.
pub fn glyphs(panel: &Panel) -> Vec<Glyph> {
    shapes::bar_glyphs(panel).chain(digits::glyphs(panel)).collect()
}

/// The screen in a frame of its showing, and the frame in which it next looks different.
pub fn draw(screen: &Screen, panel: &Panel, frame: u32) -> (Drawing, Option<i64>) {
    let canvas = Canvas::new(panel);
    let frame = i64::from(frame);
    let mut painter = Painter { panel, screen, canvas, frame, next_move: None };
    let window = Window { left: 0, top: 0, width: panel.columns, height: panel.rows, scrolled: 0 };
    let height = if screen.has_own_height { screen.height } else { panel.rows };
    painter.contents(None, window, height, (screen.duration / height).max(1));
    if screen.has_heartbeat {
        let heart = if painter.steps(HEARTBEAT_FRAMES) % 2 == 0 { '♥' } else { '♡' };
        painter.canvas.write(panel.columns, 1, [heart]);
    }

    let at = (screen.cursor != Cursor::Off)
        .then(|| painter.canvas.place_cursor(screen.cursor_x, screen.cursor_y));
    let cursor = at.flatten().map(|at| (screen.cursor, at));
    (Drawing { text: painter.canvas.text(), cursor }, painter.next_move)
}
