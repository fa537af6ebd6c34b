//! Which screens get a page, and which of them is on view.

use std::time::Duration;

use lcdbus::Lighting;
use lcdbus_contract::limits::MAX_PAGES;

use super::{Server, View};
use crate::model::{FRAME, Priority, Screen, Serial};

/// One of the pages that the daemon gives a user is kept free, to replace a page with no gap.
const MAX_IN_TURN: usize = MAX_PAGES - 1;
/// LCDd draws once a frame, which hides the gap between deleting something and adding the next.
const SETTLING: Duration = Duration::from_millis(60);

/// How a screen's page takes its turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    pub screen: Serial,
    pub priority: i64,
    pub dwell: Duration,
    pub lighting: Lighting,
}

impl Server {
    fn screens(&self) -> impl Iterator<Item = &Screen> {
        self.clients.values().flat_map(|client| &client.screens)
    }

    pub fn screen(&self, serial: Serial) -> Option<&Screen> {
        self.screens().find(|screen| screen.serial == serial)
    }

    /// The screens of the highest class, or only one if that class takes no turns.
    pub fn turns(&mut self) -> Vec<Turn> {
        let top = self.screens().map(|screen| screen.priority).max();
        let Some(top) = top.filter(|&top| top != Priority::Hidden) else { return Vec::new() };
        let mut ranked = Vec::new();

        for client in self.clients.values() {
            let screens = client.screens.iter().filter(|screen| screen.priority == top);
            ranked.extend(screens.enumerate().map(|(rank, screen)| {
                let light =
                    if self.panel.clients_set_light { client.light.or(screen.light) } else { None };
                let turn = Turn {
                    screen: screen.serial,
                    priority: top as i64,
                    dwell: FRAME * screen.duration as u32,
                    lighting: light.unwrap_or_default(),
                };
                (rank, turn)
            }));
        }

        // If there are too many, each client loses its last ones first.
        ranked
            .sort_by_key(|(rank, turn)| (Some(turn.screen) != self.incumbent, *rank, turn.screen));
        ranked.truncate(if top.takes_turns() { MAX_IN_TURN } else { 1 });

        let mut turns: Vec<Turn> = ranked.into_iter().map(|(_, turn)| turn).collect();
        self.incumbent =
            if top.takes_turns() { None } else { turns.first().map(|turn| turn.screen) };
        turns.sort_by_key(|turn| turn.screen);
        turns
    }

    /// Notes a command after which the display would look unfinished.
    pub(super) fn unsettle(&mut self, now: Duration) {
        self.settles_at.get_or_insert(now + SETTLING);
    }

    /// Until when the display should stay as it is. A flood of commands cannot put that off.
    pub fn settles_at(&mut self, now: Duration) -> Option<Duration> {
        self.settles_at.take_if(|end| *end <= now);
        self.settles_at
    }

    /// The screen on view, and since when it has been.
    pub fn on_view(&self) -> Option<(Serial, Duration)> {
        self.view.map(|view| (view.screen, view.since))
    }

    fn tell_owner(&mut self, serial: Serial, event: &str) -> Option<&mut Screen> {
        self.clients.values_mut().find_map(|client| {
            let screen = client.screens.iter_mut().find(|screen| screen.serial == serial)?;
            client.outbox.say(&format!("{event} {}", screen.id));
            screen.revision += 1;
            Some(screen)
        })
    }

    pub fn set_view(&mut self, screen: Option<Serial>, now: Duration) {
        if self.view.map(|view| view.screen) == screen {
            return;
        }
        if let Some(old) = self.view.take()
            && let Some(screen) = self.tell_owner(old.screen, "ignore")
        {
            screen.shown_for += now - old.since;
        }
        let screen = screen.filter(|&screen| self.tell_owner(screen, "listen").is_some());
        self.view = screen.map(|screen| View { screen, since: now });
    }

    /// Deletes the screen on view if its time is up, and otherwise says when that is.
    pub fn expire(&mut self, now: Duration) -> Option<Duration> {
        let View { screen, since } = self.view?;
        let Screen { timeout, shown_for, .. } = *self.screen(screen)?;
        let end = since + timeout?.saturating_sub(shown_for);
        if now < end {
            return Some(end);
        }
        self.set_view(None, now);
        for client in self.clients.values_mut() {
            client.screens.retain(|other| other.serial != screen);
        }
        None
    }
}
