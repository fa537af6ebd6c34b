//! `unit(NAME)` and `failed_units`, which share one connection to systemd.

use std::sync::{Arc, Weak};

use anyhow::Result;
use lcdbus::Bus;
use lcdctl_host::systemd::{self, Systemd};
use minijinja::Value;
use tokio::sync::Mutex;

use super::inbox::Inbox;
use crate::template::{never_a_number, source_text};

pub struct Units {
    bus: Bus,
    /// It lasts while anything is followed. So one that has broken is made anew.
    shared: Mutex<Weak<Systemd>>,
}

impl Units {
    pub fn new(bus: Bus) -> Self {
        Self { bus, shared: Mutex::default() }
    }

    async fn systemd(&self) -> Result<Arc<Systemd>> {
        let mut shared = self.shared.lock().await;
        if let Some(systemd) = shared.upgrade() {
            return Ok(systemd);
        }

        let builder = match &self.bus {
            Bus::Session => zbus::connection::Builder::session(),
            Bus::Address(address) => zbus::connection::Builder::address(address.as_str()),
            _ => zbus::connection::Builder::system(),
        };
        let systemd = Arc::new(Systemd::subscribe(&builder.build().await?).await?);
        *shared = Arc::downgrade(&systemd);
        Ok(systemd)
    }

    pub async fn follow_one(&self, name: &str, inbox: &Inbox) -> Result<()> {
        let systemd = self.systemd().await?;
        let mut states = systemd.follow(&systemd::full_name(name)).await?;

        loop {
            let state = states.borrow_and_update().clone();
            let fields = [("state", &state.active), ("status", &state.status)];
            inbox.deliver(Ok(Value::from_pairs(
                fields.map(|(name, text)| (name, source_text(text))),
            )));
            states.changed().await?;
        }
    }

    pub async fn follow_failed(&self, inbox: &Inbox) -> Result<()> {
        let report = |names: Vec<String>| {
            inbox.deliver(Ok(names.iter().map(|name| never_a_number(name)).collect()));
        };
        self.systemd().await?.follow_failed(report).await
    }
}
