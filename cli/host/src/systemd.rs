//! Follows the states of systemd's units, by its signals.

use anyhow::{Context, Result, bail, ensure};
use futures_lite::StreamExt;
use lcdbus_contract::limits::MAX_TEXT_BYTES;
use tokio::sync::watch;
use zbus::{OwnedObjectPath, Proxy};

use crate::properties::{self, Properties};

const SYSTEMD: &str = "org.freedesktop.systemd1";
const MANAGER_PATH: &str = "/org/freedesktop/systemd1";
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

/// An entry of `ListUnits`. The first field is the name.
type Listed =
    (String, String, String, String, String, String, OwnedObjectPath, u32, String, OwnedObjectPath);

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

/// A connection that systemd sends its signals to.
pub struct Systemd {
    manager: Proxy<'static>,
}

impl Systemd {
    /// systemd refuses to do this twice for one connection.
    pub async fn subscribe(connection: &zbus::Connection) -> Result<Self> {
        let manager =
            Proxy::new(connection, SYSTEMD, MANAGER_PATH, "org.freedesktop.systemd1.Manager")
                .await?;
        let subscribed = manager.call::<_, _, ()>("Subscribe", &()).await;
        subscribed.context("cannot reach systemd on this bus")?;
        Ok(Self { manager })
    }

    /// The state of a unit, which is kept current for as long as anything watches it.
    pub async fn follow(&self, unit: &str) -> Result<watch::Receiver<State>> {
        let loaded = self.manager.call("LoadUnit", &unit).await;
        let path: OwnedObjectPath =
            loaded.with_context(|| format!("systemd refuses the name {unit:?}"))?;

        let properties =
            Proxy::new(self.manager.connection(), SYSTEMD, path, properties::INTERFACE).await?;
        let mut signals = properties.receive_signal("PropertiesChanged").await?;
        let first: Properties = properties.call("GetAll", &"").await?;
        let load_state = first.get("LoadState").and_then(|state| <&str>::try_from(state).ok());
        ensure!(
            load_state != Some("not-found"),
            "systemd has no unit {unit:?}; `systemctl list-unit-files` lists the names"
        );

        let mut state = State::default();
        state.update(&first);
        let (latest, states) = watch::channel(state);

        tokio::spawn(async move {
            let keep_current = async {
                while let Some(signal) = signals.next().await {
                    latest.send_modify(|state| state.update(&properties::changed_in(&signal)));
                }
            };
            futures_lite::future::or(keep_current, latest.closed()).await;
        });
        Ok(states)
    }

    /// Reports the names of the failed units, now and at each change, until the bus goes away.
    pub async fn follow_failed(&self, report: impl Fn(Vec<String>)) -> Result<()> {
        let connection = self.manager.connection();
        let properties =
            Proxy::new(connection, SYSTEMD, MANAGER_PATH, properties::INTERFACE).await?;
        let mut signals = properties.receive_signal("PropertiesChanged").await?;

        loop {
            // The signals are read meanwhile, since a full queue of them would hold the answer up.
            let mut is_outdated = false;
            let states = (vec!["failed"],);
            let mut listing = std::pin::pin!(self.manager.call("ListUnitsFiltered", &states));
            let units: Vec<Listed> = loop {
                tokio::select! {
                    units = &mut listing => break units.context("systemd does not list its units")?,
                    Some(_) = signals.next() => is_outdated = true,
                }
            };

            let mut names: Vec<String> = units.into_iter().map(|unit| unit.0).collect();
            names.sort();
            report(names);

            // systemd says when their number changes, which it does with each one that comes or goes.
            while !is_outdated {
                let Some(signal) = signals.next().await else { bail!("the bus has gone away") };
                is_outdated = properties::changed_in(&signal).contains_key("NFailedUnits");
            }
        }
    }
}

/// Adds `.service` to a name that has no type.
pub fn full_name(name: &str) -> String {
    let has_type = name.rsplit_once('.').is_some_and(|(_, suffix)| UNIT_TYPES.contains(&suffix));
    if has_type { name.to_owned() } else { format!("{name}.service") }
}
