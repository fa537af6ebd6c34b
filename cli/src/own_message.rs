//! A message that a command stays with until it ends, through restarts of the daemon.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use lcdbus::{CloseReason, ClosedMessages, Display, MessageOptions, Restarts};
use zbus::fdo::DBusProxy;

pub enum News {
    Ended(CloseReason),
    /// The daemon may have lost the message.
    Restart,
}

pub struct OwnMessage {
    lcd: Display,
    /// With it, showing the message again makes no second one.
    tag: String,
    /// There is more than one if it was shown again just as it ended.
    ids: Vec<u32>,
    closings: ClosedMessages,
    restarts: Restarts,
    pub has_shown: bool,
}

fn unique_tag(lcd: &Display) -> String {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let connection = lcd.proxy().inner().connection().unique_name();
    let connection = connection.map(ToString::to_string).unwrap_or_default();
    format!("lcdctl{connection}-{}", COUNT.fetch_add(1, Ordering::Relaxed))
}

/// It asks the bus first, since a call would start a daemon that has been stopped on purpose.
pub async fn is_there(lcd: &Display) -> bool {
    let proxy = lcd.proxy().inner();
    let Ok(bus) = DBusProxy::new(proxy.connection()).await else { return false };
    let is_running = bus.name_has_owner(proxy.destination().clone()).await.unwrap_or(false);
    is_running && lcd.proxy().module().await.is_ok()
}

impl OwnMessage {
    pub async fn new(lcd: &Display, tag: Option<String>) -> Result<Self> {
        Ok(Self {
            lcd: lcd.clone(),
            tag: tag.unwrap_or_else(|| unique_tag(lcd)),
            ids: Vec::new(),
            closings: lcd.closed_messages().await?,
            restarts: lcd.restarts().await?,
            has_shown: false,
        })
    }

    pub async fn show(
        &mut self,
        text: &str,
        duration: Option<Duration>,
        options: MessageOptions,
    ) -> lcdbus::Result<u32> {
        let id = self.lcd.show_message(text, duration, &options.tag(&self.tag)).await?;
        if !self.ids.contains(&id) {
            self.ids.push(id);
        }
        self.has_shown = true;
        Ok(id)
    }

    pub async fn news(&mut self) -> Result<News> {
        loop {
            tokio::select! {
                biased;
                closed = self.closings.next() => {
                    let closed = closed.context("the bus has gone away")?;
                    if self.ids.contains(&closed.id) {
                        return Ok(News::Ended(closed.reason));
                    }
                }
                Some(()) = self.restarts.next() => {
                    // A daemon that has lost its state gives the same ids to others.
                    self.ids.clear();
                    return Ok(News::Restart);
                }
            }
        }
    }

    /// A daemon that is away brings a bound message back. So it is closed then, if this still runs.
    pub async fn close(mut self) {
        if is_there(&self.lcd).await && self.lcd.close_tagged_message(&self.tag).await.is_ok() {
            return;
        }

        tokio::spawn(async move {
            while self.restarts.next().await.is_some() {
                if self.lcd.close_tagged_message(&self.tag).await.is_ok() {
                    return;
                }
            }
        });
    }
}
