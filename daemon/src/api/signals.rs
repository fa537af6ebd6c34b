//! The signals that no setter sends.

use std::collections::HashMap;
use std::sync::Arc;

use lcdbus_content::base::Value;
use zbus::Variant;
use zbus::object_server::SignalEmitter;

use super::display::DisplayInterface;
use super::{INTERFACE, values};
use crate::display::{Display, DisplayEvent};

async fn properties_changed(
    emitter: &SignalEmitter<'_>,
    changed: HashMap<&str, Variant<'_>>,
) -> zbus::Result<()> {
    let invalidated: &[&str] = &[];
    emitter
        .emit(
            "org.freedesktop.DBus.Properties",
            "PropertiesChanged",
            &(INTERFACE, changed, invalidated),
        )
        .await
}

pub(super) async fn levels(display: &Display, emitter: &SignalEmitter<'_>) -> zbus::Result<()> {
    let levels = display
        .read(|scene| [("Backlight", scene.levels.backlight), ("Contrast", scene.levels.contrast)]);
    let levels = levels.into_iter().map(|(name, level)| (name, Variant::U32(level.into())));
    properties_changed(emitter, levels.collect()).await
}

async fn relay(
    event: DisplayEvent,
    display: &Display,
    emitter: &SignalEmitter<'_>,
) -> zbus::Result<()> {
    match event {
        DisplayEvent::Key(key, event) => DisplayInterface::key(emitter, &key, event.name()).await,
        DisplayEvent::MessageClosed(id, ending) => {
            DisplayInterface::message_closed(emitter, id, ending.name()).await
        }
        DisplayEvent::Menu(event) => {
            let value = values::variant(event.value.unwrap_or(Value::Text(String::new())));
            DisplayInterface::menu_event(emitter, &event.path, event.kind.name(), &value).await?;
            if event.level.is_some() { levels(display, emitter).await } else { Ok(()) }
        }
    }
}

/// It ends when the bus has gone.
pub(super) async fn announce(display: Arc<Display>, emitter: SignalEmitter<'static>) {
    let mut showing = display.showing.subscribe();
    let mut reports = display.reports.subscribe();
    let mut events = display.events.subscribe();
    display.refresh();

    let mut shown = display.now_showing();
    let mut reported = *reports.borrow();
    loop {
        tokio::select! {
            // What has happened is told ahead of what it has changed.
            biased;
            event = events.recv() => {
                if let Ok(event) = event && relay(event, &display, &emitter).await.is_err() {
                    return;
                }
                if !events.is_empty() {
                    continue;
                }
            }
            _ = showing.changed() => {}
            _ = reports.changed() => {}
        }

        let now = showing.borrow_and_update().clone();
        let report = *reports.borrow_and_update();
        let changes = [
            (now.lines != shown.lines).then(|| ("Lines", now.lines.clone().into())),
            (now.page != shown.page).then(|| ("Page", now.page.clone().into())),
            (now.covered != shown.covered).then(|| ("Covered", now.covered.into())),
            (now.menu != shown.menu).then(|| ("Menu", now.menu.clone().into())),
            (now.light != shown.light).then(|| ("Light", u32::from(now.light).into())),
            (now.dimmed != shown.dimmed).then(|| ("Dimmed", now.dimmed.into())),
            (now.frame != shown.frame).then(|| ("Frame", now.frame.into())),
            (report.state != reported.state).then(|| ("State", report.state.name().into())),
            (report.polls != reported.polls).then(|| ("Waiting", report.waiting().into())),
        ];

        shown = now;
        reported = report;

        let changed: HashMap<&str, Variant> = changes.into_iter().flatten().collect();
        if !changed.is_empty() && properties_changed(&emitter, changed).await.is_err() {
            return;
        }
    }
}
