//! Follows the state of a systemd unit.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use futures_lite::StreamExt;
use lcdbus_contract::limits::MAX_TEXT_BYTES;
use tokio::sync::watch;
use zbus::{OwnedObjectPath, OwnedVariant, Proxy};

const SYSTEMD: &str = "org.freedesktop.systemd1";
const UNIT_TYPES: [&str; 11] = [
    "service",
    "socket",
    "target",
    "device",
    "mount",
    "automount",
    "swap",
    "timer",
    "path",
    "slice",
    "scope",
];

type Properties = HashMap<String, OwnedVariant>;

#[derive(Clone, Default, PartialEq)]
pub struct State {
    pub active: String,
    pub status: String,
}

impl State {
    fn update(&mut self, properties: &Properties) {
        for (key, field) in [("ActiveState", &mut self.active), ("StatusText", &mut self.status)] {
            if let Some(text) = properties.get(key).and_then(|value| <&str>::try_from(value).ok()) {
                *field = text.chars().take(MAX_TEXT_BYTES / 8).collect();
            }
        }
    }

    pub fn text(&self, name: &str, rows: u32) -> String {
        match rows {
            _ if self.status.is_empty() => format!("{name}: {}", self.active),
            1 => format!("{name}: {}, {}", self.active, self.status),
            _ => format!("{name}: {}\n{}", self.active, self.status),
        }
    }
}

/// The state of a unit, kept current from systemd's signals.
pub async fn follow(connection: &zbus::Connection, unit: &str) -> Result<watch::Receiver<State>> {
    let manager = Proxy::new(
        connection,
        SYSTEMD,
        "/org/freedesktop/systemd1",
        "org.freedesktop.systemd1.Manager",
    )
    .await?;

    manager.call::<_, _, ()>("Subscribe", &()).await.context("cannot reach systemd on this bus")?;
    let path: OwnedObjectPath = manager
        .call("LoadUnit", &unit)
        .await
        .with_context(|| format!("systemd refuses the name {unit:?}"))?;

    let properties =
        Proxy::new(connection, SYSTEMD, path, "org.freedesktop.DBus.Properties").await?;
    let mut signals = properties.receive_signal("PropertiesChanged").await?;
    let first: Properties = properties.call("GetAll", &"").await?;
    let is_missing =
        first.get("LoadState").is_some_and(|state| <&str>::try_from(state) == Ok("not-found"));

    ensure!(
        !is_missing,
        "systemd has no unit {unit:?}; `systemctl list-unit-files` lists the names"
    );

    let mut state = State::default();
    state.update(&first);
    let (latest, states) = watch::channel(state);

    tokio::spawn(async move {
        while let Some(signal) = signals.next().await {
            if let Ok((_, changed, _)) =
                signal.body().deserialize::<(String, Properties, Vec<String>)>()
            {
                latest.send_modify(|state| state.update(&changed));
            }
        }
    });
    Ok(states)
}

/// Adds `.service` to a name that has no type.
pub fn full_name(name: &str) -> String {
    let has_type = name.rsplit_once('.').is_some_and(|(_, suffix)| UNIT_TYPES.contains(&suffix));
    if has_type { name.to_owned() } else { format!("{name}.service") }
}
