use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use futures_lite::StreamExt;
use lcdbus::{Area, Display, Overflow, PageOptions, RegionOptions};
use tokio::sync::watch;
use zbus::{OwnedObjectPath, OwnedVariant, Proxy};

use crate::input::MAX_TEXT_BYTES;
use crate::stage::{Stage, is_passing};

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

#[derive(Debug, Args)]
pub struct Unit {
    /// The unit; .service may be left off
    name: String,
    /// Where to show it [default: a page of its own]
    region: Option<String>,
}

#[derive(Clone, Default, PartialEq)]
struct State {
    active: String,
    status: String,
}

impl State {
    fn update(&mut self, properties: &Properties) {
        for (key, field) in [("ActiveState", &mut self.active), ("StatusText", &mut self.status)] {
            if let Some(text) = properties.get(key).and_then(|value| <&str>::try_from(value).ok()) {
                *field = text.chars().take(MAX_TEXT_BYTES / 8).collect();
            }
        }
    }

    fn text(&self, name: &str, rows: u32) -> String {
        match rows {
            _ if self.status.is_empty() => format!("{name}: {}", self.active),
            1 => format!("{name}: {}, {}", self.active, self.status),
            _ => format!("{name}: {}\n{}", self.active, self.status),
        }
    }
}

/// The state of a unit, kept current from systemd's signals.
async fn follow(connection: &zbus::Connection, unit: &str) -> Result<watch::Receiver<State>> {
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

impl Unit {
    /// The region to write to, and its rows.
    async fn place(&self, lcd: &Display, short_name: &str) -> Result<(String, u32)> {
        let status = lcd.status().await?;
        if let Some(name) = &self.region {
            let cell_height =
                if status.has("dots") { status.height / status.rows.max(1) } else { 8 };
            let height = lcd
                .regions()
                .await?
                .iter()
                .find(|region| region.name == *name)
                .map_or(0, |region| region.height);
            return Ok((name.clone(), (height / cell_height.max(1)).max(1)));
        }

        let stage = Stage::open(lcd, &format!("unit-{short_name:.48}"), PageOptions::new()).await?;
        let overflow = if status.rows > 2 { Overflow::Wrap } else { Overflow::Scroll };
        Ok((
            stage
                .region(
                    "text",
                    Area::new(0, 0, status.columns, status.rows),
                    RegionOptions::new().overflow(overflow),
                )
                .await?,
            status.rows,
        ))
    }

    pub async fn run(self, lcd: &Display) -> Result<()> {
        let has_type =
            self.name.rsplit_once('.').is_some_and(|(_, suffix)| UNIT_TYPES.contains(&suffix));
        let unit = if has_type { self.name.clone() } else { format!("{}.service", self.name) };
        let short_name = unit.strip_suffix(".service").unwrap_or(&unit);
        let mut states = follow(lcd.proxy().inner().connection(), &unit).await?;
        let ((region, rows), mut shown) = (self.place(lcd, short_name).await?, String::new());

        loop {
            let text = states.borrow_and_update().text(short_name, rows);
            if text != shown {
                match lcd.set_text(&region, &text).await {
                    Err(error) if is_passing(&error) => continue,
                    result => result?,
                }
                shown = text;
            }
            if states.changed().await.is_err() {
                bail!("the bus has gone away");
            }
        }
    }
}
