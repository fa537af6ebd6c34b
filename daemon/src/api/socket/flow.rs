//! What a connection may send, and whether the bus still reads it.
//!
//! dbus-daemon charges a message to its sender until the last listener has read it, and stops
//! reading from a sender that is over its quota. So one suspended listener would in time hold up
//! every reply. Nothing but a fresh connection has a fresh quota.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::sync::{Notify, watch};
use tokio::time::{sleep, timeout};
use zbus::Connection;
use zbus::message::{Flags, Message, Type};

/// The least time between pings, so that a busy daemon sends few and an idle one none.
const PING_DELAY: Duration = Duration::from_secs(1);
const PING_PATIENCE: Duration = Duration::from_millis(750);

#[derive(Debug, Default)]
pub(super) struct Flow {
    has_name: AtomicBool,
    has_sent: Notify,
    is_stalled: watch::Sender<bool>,
}

impl Flow {
    pub fn set_has_name(&self, has_name: bool) {
        self.has_name.store(has_name, Ordering::Relaxed);
    }

    /// Signals carry what is on the panel, and the bus policy keeps them from other users only
    /// while the connection has the daemon's name.
    pub fn admits(&self, message: Type) -> bool {
        if message == Type::Signal && !self.has_name.load(Ordering::Relaxed) {
            return false;
        }
        // Calls go only to the bus itself, which never leaves them lying.
        if message != Type::MethodCall {
            self.has_sent.notify_one();
        }
        true
    }

    /// Returns once the bus has stopped reading. From then on messages are dropped, and none
    /// are read.
    pub async fn stalled(&self) {
        // The sender is part of `self`, so this cannot fail.
        let _ = self.is_stalled.subscribe().wait_for(|&is_stalled| is_stalled).await;
    }

    pub fn give_up(&self) {
        self.is_stalled.send_replace(true);
    }

    /// Pings the bus after `connection` has sent anything. `other` tells a stall of this one
    /// connection from a bus that is slow for everyone.
    pub async fn watch_for_stall(self: Arc<Self>, connection: Connection, other: Connection) {
        loop {
            self.has_sent.notified().await;
            sleep(PING_DELAY).await;
            let mut answer = std::pin::pin!(ping(&connection));
            if timeout(PING_PATIENCE, &mut answer).await.is_ok() {
                continue;
            }
            ping(&other).await;
            if timeout(PING_PATIENCE, &mut answer).await.is_err() {
                return self.give_up();
            }
        }
    }
}

/// A refusal is an answer too, and a bus that has gone is noticed elsewhere.
async fn ping(connection: &Connection) {
    let bus = Some("org.freedesktop.DBus");
    let _ = connection.call_method(bus, "/org/freedesktop/DBus", bus, "GetId", &()).await;
}

/// Sends the owner of `name` a call that needs no answer, and returns once the bus has tried to
/// deliver it.
///
/// dbus-daemon does not watch a connection that is over its quota, so that keeps its name after it
/// is closed. The bus lets go only when it next writes there, and some releases only if the
/// connection was closed with something unread. So this comes before the close, and after it.
pub(super) async fn nudge(from: &Connection, name: &str) -> zbus::Result<()> {
    // The bus policy lets anyone introspect.
    let call = Message::method_call("/", "Introspect")
        .destination(name)
        .interface("org.freedesktop.DBus.Introspectable")
        .with_flags(Flags::NO_REPLY_EXPECTED | Flags::NO_AUTO_START);
    from.send(&call.build(&())?).await?;
    ping(from).await;
    Ok(())
}
