//! Lines that are too long for their region turn as rings: a cell at each step, or in a
//! proportional font a few dots.
//!
//! A ring remembers its place, so a step costs only what shows. All rings of one pace step at
//! the same moments, so that any number of them cost one frame a step.

use std::collections::HashMap;
use std::time::Duration;

use super::figures;
use super::layout::{self, Row};
use super::token::{self, Line};
use crate::base::Time;

/// How long the start of the text stands still.
pub(super) const PAUSE: Duration = Duration::from_millis(1200);
/// The spaces between the end of the text and its start.
const GAP: usize = 3;
/// The default limit on frames allows no quicker steps.
const MIN_STEP_TIME: Duration = Duration::from_millis(50);
/// A ring that has not been drawn for long moves on by no more than this.
const MAX_SKIPPED_DOTS: usize = 512;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Step {
    time: Duration,
    /// `None` for a whole cell.
    dots: Option<usize>,
}

impl Step {
    pub fn by_cells(pace: Duration) -> Self {
        Self { time: pace, dots: None }
    }

    /// The smallest step that moves `letter_width` dots in each `pace`, and leaves half of the bus
    /// free. Steps are powers of two, so that those of different regions fall together.
    pub fn by_dots(pace: Duration, letter_width: usize, time_to_send: Duration) -> Self {
        let for_one_dot = (pace.as_millis() as u64 / letter_width as u64).max(1);
        let min_time = MIN_STEP_TIME.max(2 * time_to_send).as_millis() as u64;
        let dots = min_time.div_ceil(for_one_dot).next_power_of_two();
        Self { time: Duration::from_millis(for_one_dot * dots), dots: Some(dots as usize) }
    }
}

#[derive(Clone, Copy, Default)]
struct Ring {
    /// The steps that make up the pause.
    pause: usize,
    /// Counts through the pause, the graphemes and the gap.
    phase: usize,
    /// Of the first grapheme that shows, the columns that have left and those that have not.
    gone: usize,
    left: usize,
}

/// Adds a grapheme of the ring to `line`.
fn set<'a>(row: &Row<'a, '_>, index: usize, line: &mut Line<'a>) {
    match index % (row.graphemes + GAP) {
        index if index < row.graphemes => (row.set)(index, line),
        _ => line.push(row.space),
    }
}

/// Shortens `line` to exactly `columns`, through a letter if need be.
fn cut_through(line: &mut Line, columns: usize, row: &Row) {
    line.truncate(token::count_within(line, columns.saturating_sub(1)) + 1);
    let excess = token::width(line).saturating_sub(columns);
    if let Some(last) = line.last_mut() {
        last.width -= excess;
        if row.is_reversed {
            last.hidden += excess;
        }
    }
}

impl Ring {
    fn advance(&mut self, mut steps: usize, step: Step, graphemes: usize) {
        let paused = steps.min(self.pause.saturating_sub(self.phase));
        self.phase += paused;
        steps -= paused;

        if let Some(dots) = step.dots {
            self.gone = (self.gone + steps * dots).min(MAX_SKIPPED_DOTS);
            return;
        }

        let within_grapheme = steps.min(self.left.saturating_sub(1));
        self.gone += within_grapheme;
        steps -= within_grapheme;

        // Steps that were never drawn, because frames are scarce, take a grapheme each.
        if steps > 0 {
            let phase = (self.phase + steps) % (self.pause + graphemes + GAP);
            *self = Self { pause: self.pause, phase, ..Self::default() };
        }
    }

    /// Moves past each grapheme whose dots have all left.
    fn pass_graphemes(&mut self, row: &Row) {
        while self.gone > 0 {
            let mut first = Line::new();
            set(row, self.phase.saturating_sub(self.pause), &mut first);
            let Some(beyond) = self.gone.checked_sub(token::width(&first)) else { return };

            self.gone = beyond;
            self.phase += 1;
            if self.phase >= self.pause + row.graphemes + GAP {
                *self = Self { pause: self.pause, ..Self::default() };
            }
        }
    }

    /// The tokens that show, in the order of the row. Those at the ends may be cut.
    fn window<'a>(&mut self, row: &Row<'a, '_>, columns: usize) -> Line<'a> {
        let mut index = self.phase.saturating_sub(self.pause);
        let mut line = Line::new();
        set(row, index, &mut line);

        let gone = self.gone.min(token::width(&line).saturating_sub(1));
        let passed: Line = line.drain(..token::count_within(&line, gone)).collect();
        if let Some(first) = line.first_mut() {
            let cut = gone - token::width(&passed);
            first.width -= cut;
            first.hidden = if row.is_reversed { 0 } else { cut };
        }
        self.left = token::width(&line);

        let mut width = self.left;
        while width < columns {
            index += 1;
            let count = line.len();
            set(row, index, &mut line);
            width += token::width(&line[count..]);
        }

        let is_at_rest = self.phase <= self.pause && self.gone == 0;
        if is_at_rest && let Some(shortened) = figures::without_cut_figure(row, columns) {
            line = shortened;
        }

        match row.ellipsis {
            Some(ellipsis) if is_at_rest => {
                layout::cut(&mut line, columns.saturating_sub(ellipsis.width));
                line.push(ellipsis);
            }
            _ => cut_through(&mut line, columns, row),
        }
        line
    }

    fn steps_to_next_move(self) -> usize {
        self.pause.saturating_sub(self.phase) + 1
    }
}

#[derive(Default)]
struct Marquee {
    /// The number of the step that the rings stand at.
    position: u128,
    step: Step,
    rings: Vec<Ring>,
    is_showing: bool,
}

/// The places of the texts that scroll, by their posts' `scroll_run`.
#[derive(Default)]
pub(super) struct Scrolling(HashMap<u64, Marquee>);

impl Scrolling {
    /// What shows of `rows` at `now`, from left to right, and when that next moves.
    pub fn lines<'a>(
        &mut self,
        run: u64,
        rows: &[Row<'a, '_>],
        columns: usize,
        step: Step,
        now: Time,
    ) -> (Vec<Line<'a>>, Option<Time>) {
        let position = now.as_millis() / step.time.as_millis();
        let marquee = self.0.entry(run).or_default();
        if marquee.step != step {
            *marquee = Marquee { position, step, ..Marquee::default() };
        }

        let steps = position.saturating_sub(marquee.position).min(u16::MAX.into()) as usize;
        marquee.position = position;
        marquee.is_showing = true;

        let pause = (PAUSE.as_millis() / step.time.as_millis()) as usize;
        marquee.rings.resize(rows.len(), Ring { pause, ..Ring::default() });
        let mut lines = Vec::new();
        let mut waits = Vec::new();

        for (row, ring) in rows.iter().zip(&mut marquee.rings) {
            let whole = (row.graphemes <= columns).then(|| row.start(columns + 1));
            ring.advance(steps, step, row.graphemes);

            let mut line = match whole {
                Some(whole) if token::width(&whole) <= columns => whole,
                _ => {
                    if step.dots.is_some() {
                        ring.pass_graphemes(row);
                    }
                    waits.push(ring.steps_to_next_move() as u128);
                    ring.window(row, columns)
                }
            };
            if row.is_reversed {
                line.reverse();
            }
            lines.push(line);
        }

        let moves_at =
            waits.into_iter().min().map(|wait| (position + wait) * step.time.as_millis());
        (lines, moves_at.map(|milliseconds| Time::from_millis(milliseconds as u64)))
    }

    /// Ends a picture. A text that was not in it starts afresh when it next shows.
    pub fn forget_unseen(&mut self) {
        self.0.retain(|_, marquee| std::mem::take(&mut marquee.is_showing));
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::render::token::Token;

    #[test]
    fn a_step_sets_only_the_graphemes_that_show() {
        let mut scrolling = Scrolling::default();
        let count = Cell::new(0);
        let set = Box::new(|_, line: &mut Line| {
            count.set(count.get() + 1);
            line.push(Token::plain('x'));
        });

        let rows = [Row {
            graphemes: 4096,
            set,
            is_reversed: false,
            space: Token::plain(' '),
            ellipsis: None,
            figure_ellipsis: None,
        }];
        let pace = Duration::from_millis(300);
        for step in 0..100 {
            scrolling.lines(0, &rows, 20, Step::by_cells(pace), pace * step);
            assert_eq!(count.take(), 20);
        }
    }
}
