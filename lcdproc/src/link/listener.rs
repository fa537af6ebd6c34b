//! Passes on to the server what happens at the display: keys, the menu, and which page shows.

use anyhow::bail;
use lcdbus::menu::{Event, EventKind};
use lcdbus::{Changes, Display, Keys, MenuEvents, Result};

use super::{BUS_HAS_GONE, serial_of};
use crate::Shared;

/// One key can cause several signals, and clients should hear only of where they end.
enum Signals {
    PassedOn,
    Arriving,
    /// The daemon has answered a call since the latest signal, so the rest have come. This is what
    /// its menu had selected.
    Complete(String),
}

pub(super) struct Listener {
    keys: Keys,
    menu_events: MenuEvents,
    views: Changes,
}

/// Returns what the menu has selected.
pub(super) async fn note_view(lcd: &Display, shared: &Shared) -> Result<String> {
    let status = lcd.status().await?;
    let is_seen = status.power && !status.covered;
    let screen = if is_seen { serial_of(shared, &status.page) } else { None };

    shared.change(|server, now| {
        server.set_view(screen, now);
        if !status.menu.is_empty() {
            server.forget_held_key();
        }
    });
    Ok(status.menu)
}

async fn relay_menu_event(lcd: &Display, shared: &Shared, event: Event) -> Result {
    let Event { path, kind, mut value, .. } = event;
    if kind == EventKind::Commit && shared.server.borrow().is_secret(&path) {
        value = lcd.menu_item(&path).await?.value.unwrap_or(value);
    }
    shared.change(|server, _| server.hear_menu(&path, kind, &value));
    Ok(())
}

async fn follow_up(signals: Signals, lcd: &Display, shared: &Shared) -> Signals {
    match signals {
        Signals::Arriving => {
            return note_view(lcd, shared).await.map_or(Signals::PassedOn, Signals::Complete);
        }
        Signals::Complete(selection) => shared.server.borrow_mut().finish_menu_moves(&selection),
        Signals::PassedOn => {}
    }
    Signals::PassedOn
}

impl Listener {
    pub async fn open(lcd: &Display) -> Result<Self> {
        Ok(Self {
            keys: lcd.keys().await?,
            menu_events: lcd.menu_events().await?,
            views: lcd.changes_of(&["Page", "Covered", "Power", "Menu"]).await?,
        })
    }

    /// Runs for as long as the bus does. A call fails only if the daemon has gone, and its return
    /// makes up for that.
    pub async fn run(mut self, lcd: &Display, shared: &Shared) -> anyhow::Result<()> {
        let mut signals = Signals::PassedOn;
        loop {
            let repeats_at = shared.server.borrow_mut().repeat_key(shared.now());
            let repeat = tokio::time::sleep_until(shared.started + repeats_at.unwrap_or_default());

            tokio::select! {
                biased;
                key = self.keys.next() => {
                    let Some(key) = key else { bail!(BUS_HAS_GONE) };
                    shared.server.borrow_mut().hear_key(&key.name, key.event, shared.now());
                }
                Some(event) = self.menu_events.next() => {
                    let _ = relay_menu_event(lcd, shared, event).await;
                    signals = Signals::Arriving;
                }
                Some(()) = self.views.next() => signals = Signals::Arriving,
                () = async {}, if !matches!(signals, Signals::PassedOn) => signals = follow_up(signals, lcd, shared).await,
                () = repeat, if repeats_at.is_some() => {}
            }
        }
    }
}
