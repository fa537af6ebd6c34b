//! Lines that are too long for their region turn as rings, a cell at each step.
//!
//! A ring remembers its place, so a step costs only what shows. All rings of one pace step at
//! the same moments, so that any number of them cost one frame a step.

use std::collections::HashMap;
use std::time::Duration;

use super::layout::Row;
use super::token::{Line, Token};
use crate::base::Time;

/// How long the start of the text stands still.
const PAUSE: Duration = Duration::from_millis(1200);
/// Blank cells between the end of the text and its start.
const GAP: usize = 3;

#[derive(Clone, Copy, Default)]
struct Ring {
    /// The steps that make up the pause.
    pause: usize,
    /// Counts through the pause, the graphemes and the gap.
    phase: usize,
    /// Of the first grapheme that shows, the cells that have left and those that have not.
    cells_gone: usize,
    cells_left: usize,
}

impl Ring {
    fn advance(&mut self, mut steps: usize, graphemes: usize) {
        let paused = steps.min(self.pause.saturating_sub(self.phase));
        self.phase += paused;
        steps -= paused;

        let within_grapheme = steps.min(self.cells_left.saturating_sub(1));
        self.cells_gone += within_grapheme;
        steps -= within_grapheme;

        // Steps that were never drawn, because frames are scarce, take a grapheme each.
        if steps > 0 {
            let phase = (self.phase + steps) % (self.pause + graphemes + GAP);
            *self = Self { pause: self.pause, phase, ..Self::default() };
        }
    }

    fn window<'a>(&mut self, row: &Row<'a, '_>, columns: usize) -> Line<'a> {
        let set = |index: usize, line: &mut Line<'a>| match index % (row.graphemes + GAP) {
            index if index < row.graphemes => (row.set)(index, line),
            _ => line.push(Token::plain(' ')),
        };
        let mut index = self.phase.saturating_sub(self.pause);
        let mut line = Line::new();

        set(index, &mut line);
        line.drain(..self.cells_gone.min(line.len().saturating_sub(1)));
        self.cells_left = line.len();
        while line.len() < columns {
            index += 1;
            set(index, &mut line);
        }

        line.truncate(columns);
        line
    }

    fn steps_to_next_move(self) -> usize {
        self.pause.saturating_sub(self.phase) + 1
    }
}

#[derive(Default)]
struct Marquee {
    /// The number of the step that the rings stand at.
    step: u128,
    pace: Duration,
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
        pace: Duration,
        now: Time,
    ) -> (Vec<Line<'a>>, Option<Time>) {
        let step = now.as_millis() / pace.as_millis();
        let marquee = self.0.entry(run).or_default();
        if marquee.pace != pace {
            *marquee = Marquee { step, pace, ..Marquee::default() };
        }

        let steps = step.saturating_sub(marquee.step).min(u16::MAX.into()) as usize;
        marquee.step = step;
        marquee.is_showing = true;

        let pause = (PAUSE.as_millis() / pace.as_millis()) as usize;
        marquee.rings.resize(rows.len(), Ring { pause, ..Ring::default() });
        let mut lines = Vec::new();
        let mut waits = Vec::new();

        for (row, ring) in rows.iter().zip(&mut marquee.rings) {
            let whole = (row.graphemes <= columns).then(|| row.start(columns + 1));
            ring.advance(steps, row.graphemes);
            let mut line = whole.filter(|whole| whole.len() <= columns).unwrap_or_else(|| {
                waits.push(ring.steps_to_next_move() as u128);
                ring.window(row, columns)
            });
            if row.is_reversed {
                line.reverse();
            }
            lines.push(line);
        }

        let moves_at = waits.into_iter().min().map(|wait| (step + wait) * pace.as_millis());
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

    #[test]
    fn a_step_sets_only_the_graphemes_that_show() {
        let mut scrolling = Scrolling::default();
        let count = Cell::new(0);
        let set = Box::new(|_, line: &mut Line| {
            count.set(count.get() + 1);
            line.push(Token::plain('x'));
        });

        let rows = [Row { graphemes: 4096, set, is_reversed: false }];
        let pace = Duration::from_millis(300);
        for step in 0..100 {
            scrolling.lines(0, &rows, 20, pace, pace * step);
            assert_eq!(count.take(), 20);
        }
    }
}
