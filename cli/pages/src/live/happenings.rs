//! The keys of a display and the changes of what it shows, in the order in which they happened.
//!
//! A press may turn the page, and a page may turn just before a press. Only the order tells which
//! page a press was meant for.

use anyhow::Result;
use futures_lite::{StreamExt, future};
use lcdbus::Display;
use lcdctl_host::properties;
use tokio::sync::mpsc;
use zbus::{Message, Proxy};

const MAX_WAITING: usize = 1024;

pub enum Happening {
    Key { name: String, event: String },
    Page(String),
    Covered(bool),
}

fn told_by(signal: &Message) -> Vec<Happening> {
    let body = signal.body();
    if let Ok((name, event)) = body.deserialize() {
        return vec![Happening::Key { name, event }];
    }

    let changed = properties::changed_in(signal);
    let page = changed.get("Page").and_then(|page| <&str>::try_from(page).ok());
    let covered = changed.get("Covered").and_then(|covered| bool::try_from(covered).ok());

    let page = page.map(|page| Happening::Page(page.to_owned()));
    page.into_iter().chain(covered.map(Happening::Covered)).collect()
}

/// It ends when the bus does.
pub async fn follow(lcd: &Display) -> Result<mpsc::Receiver<Happening>> {
    let display = lcd.proxy().inner();
    let name = display.destination().to_owned();
    let path = display.path().to_owned();
    let connection = display.connection().clone();
    let properties = Proxy::new_owned(connection, name, path, properties::INTERFACE).await?;

    let keys = display.receive_signal("Key").await?;
    let mut signals = keys.or(properties.receive_signal("PropertiesChanged").await?);
    let (sender, happenings) = mpsc::channel(MAX_WAITING);

    // Signals that nobody reads would hold up every reply, so they have a task of their own.
    tokio::spawn(async move {
        while let Some(first) = signals.next().await {
            let mut batch = vec![first];
            while let Some(Some(next)) = future::poll_once(signals.next()).await {
                batch.push(next);
            }

            batch.sort_by_key(Message::recv_position);
            for happening in batch.iter().flat_map(told_by) {
                let _ = sender.try_send(happening);
            }
        }
    });
    Ok(happenings)
}
