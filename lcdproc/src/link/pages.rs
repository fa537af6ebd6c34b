//! Keeps a page, with one region that fills it, for each screen that has a turn.

use std::collections::BTreeMap;
use std::time::Duration;

use lcdbus::{Align, Area, Display, PageOptions, RegionOptions, Result, TextOptions};

use super::Log;
use crate::Shared;
use crate::draw::{self, Drawing};
use crate::model::{FRAME, Serial};
use crate::protocol::Turn;

/// Each call costs the daemon one of its frames, which the screen on view needs more.
const OFF_VIEW_INTERVAL: Duration = Duration::from_millis(500);

/// What the daemon has been told.
#[derive(Default)]
struct Page {
    turn: Option<Turn>,
    revision: Option<u64>,
    drawing: Drawing,
    drawn_at: Duration,
    moves_at: Option<Duration>,
}

#[derive(Default)]
pub(super) struct Pages(BTreeMap<Serial, Page>);

fn name(shared: &Shared, screen: Serial) -> String {
    format!("{}{screen}", shared.server.borrow().prefix)
}

async fn remove(lcd: &Display, name: &str) -> Result {
    lcd.remove_page(name).await.and(lcd.remove_region(name).await)
}

impl Page {
    async fn define(&mut self, lcd: &Display, shared: &Shared, turn: Turn) -> Result {
        let (name, Turn { priority, dwell, lighting, .. }) = (name(shared, turn.screen), turn);
        if self.turn != Some(turn) {
            let options = PageOptions::new().priority(priority).dwell(dwell).backlight(lighting);
            // Clients blink for small things, and no key may take their screens away.
            lcd.define_page(&name, &options.bound(true).alarm(false)).await?;
        }

        if self.turn.is_none() {
            let panel = shared.server.borrow().panel.clone();
            let area = Area::new(0, 0, panel.columns as u32, panel.rows as u32);
            let options =
                RegionOptions::new().page(&name).font("fixed").align(Align::Columns).bound(true);
            lcd.define_region(&name, area, &options).await?;
        }

        self.turn = Some(turn);
        Ok(())
    }

    /// Draws the screen if that is due. Says whether it looks different, and when it is next due.
    fn redraw(&mut self, shared: &Shared, serial: Serial) -> (bool, Option<Duration>) {
        let server = shared.server.borrow();
        let now = shared.now();
        let Some(screen) = server.screen(serial) else { return (false, None) };
        let since = server.on_view().filter(|(on_view, _)| *on_view == serial).map(|(_, at)| at);

        let due = match self.revision {
            Some(revision) if revision == screen.revision => self.moves_at,
            Some(_) if since.is_none() => Some(self.drawn_at + OFF_VIEW_INTERVAL),
            _ => Some(now),
        };

        if due.is_none_or(|due| now < due) {
            return (false, due);
        }

        let age = screen.shown_for + since.map_or(Duration::ZERO, |since| now - since);
        let frame = age.as_millis() / FRAME.as_millis();
        let (drawing, next_move) = draw::draw(screen, &server.panel, frame as u32);

        let next_move = next_move.and_then(|frame| u32::try_from(frame).ok());
        let age_at_move = next_move.map(|frame| FRAME * frame);
        let moves_at = age_at_move.map(|later| now + later.saturating_sub(age));
        self.moves_at = if since.is_some() { moves_at } else { None };
        self.revision = Some(screen.revision);
        self.drawn_at = now;

        let is_different = drawing != self.drawing;
        self.drawing = drawing;
        (is_different, self.moves_at)
    }

    /// Returns when it next needs drawing.
    async fn update(
        &mut self,
        lcd: &Display,
        shared: &Shared,
        turn: Turn,
    ) -> Result<Option<Duration>> {
        self.define(lcd, shared, turn).await?;
        let (is_different, due) = self.redraw(shared, turn.screen);
        if is_different {
            let (cursor, at) = self.drawing.cursor.unwrap_or_default();
            let options = TextOptions::new().cursor(cursor).cursor_at(at);
            lcd.set_text_with_options(&name(shared, turn.screen), &self.drawing.text, &options)
                .await?;
        }
        Ok(due)
    }
}

impl Pages {
    /// Takes over a page that a new daemon has kept.
    pub fn adopt(&mut self, screen: Serial) {
        self.0.insert(screen, Page::default());
    }

    /// Returns when time alone next brings work.
    pub async fn update(
        &mut self,
        lcd: &Display,
        shared: &Shared,
        log: &mut Log,
    ) -> Result<Option<Duration>> {
        if let Some(settled) = shared.server.borrow_mut().settles_at(shared.now()) {
            return Ok(Some(settled));
        }

        let (mut due, mut turns, on_view) = {
            let mut server = shared.server.borrow_mut();
            (
                server.expire(shared.now()),
                server.turns(),
                server.on_view().map(|(screen, _)| screen),
            )
        };
        turns.sort_by_key(|turn| Some(turn.screen) != on_view);

        let has_turn = |screen: &Serial| turns.iter().any(|turn| turn.screen == *screen);
        let mut spent: Vec<Serial> = self.0.keys().copied().filter(|it| !has_turn(it)).collect();
        // The one on view goes last, so that none of the others shows in passing.
        spent.sort_by_key(|screen| Some(*screen) == on_view);

        // One new page is ready before any old one goes, so that the display is never empty.
        let (first, others) = turns.split_at(turns.len().min(1));
        for turns in [first, others] {
            for &turn in turns {
                let updated =
                    self.0.entry(turn.screen).or_default().update(lcd, shared, turn).await;
                due = due.into_iter().chain(log.unless_fatal(updated)?.flatten()).min();
            }
            for screen in spent.drain(..) {
                log.unless_fatal(remove(lcd, &name(shared, screen)).await)?;
                self.0.remove(&screen);
            }
        }
        Ok(due)
    }
}
