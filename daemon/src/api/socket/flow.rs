//! What a connection may send, and whether the bus still reads it.
//!
//! dbus-daemon charges a message to its sender until the last listener has read it, and stops
//! reading from a sender that is over its quota. So one suspended listener would in time hold up
//! every reply. This is a *stall*. Nothing but a fresh connection has a fresh quota.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::sync::{Notify, watch};
use tokio::time::{sleep, timeout};
use zbus::Connection;
use zbus::message::{Flags, Message, Type};

use crate::api::callers::{BUS, BUS_PATH};

/// The least time between pings, so that a busy daemon sends few and an idle one none.
const PING_DELAY: Duration = Duration::from_secs(1);
const PATIENCE: Duration = Duration::from_millis(750);
const UNANSWERED_PINGS_IN_STALL: usize = 2;
const BLOCKED_WAITS_IN_STALL: usize = 3;
/// The bus drops a marker if its queue for the daemon is full.
const MARKER_TIMEOUT: Duration = Duration::from_secs(30);

pub(in crate::api) struct Flow {
    /// The daemon's other connection. It tells a stall from a bus that is slow for everyone.
    other: Connection,
    has_name: AtomicBool,
    has_sent: Notify,
    got_answer: Notify,
    got_marker: Notify,
    is_stalled: watch::Sender<bool>,
}

impl Flow {
    pub(super) fn new(other: Connection) -> Self {
        Self {
            other,
            has_name: AtomicBool::new(false),
            has_sent: Notify::new(),
            got_answer: Notify::new(),
            got_marker: Notify::new(),
            is_stalled: watch::Sender::new(false),
        }
    }

    pub fn set_has_name(&self, has_name: bool) {
        self.has_name.store(has_name, Ordering::Relaxed);
    }

    /// Whether a message may go out. Signals carry what is on the panel, and the bus policy keeps
    /// them from other users only while the connection has the daemon's name.
    pub(super) fn may_send(&self, message: Type) -> bool {
        message != Type::Signal || self.has_name.load(Ordering::Relaxed)
    }

    pub(super) fn note_sending(&self, message: Type) {
        // Calls go only to the bus itself, which never leaves them unread.
        if message != Type::MethodCall {
            self.has_sent.notify_one();
        }
    }

    pub(super) fn note_received(&self, message: &Message) {
        match message.message_type() {
            Type::MethodReturn | Type::Error => self.got_answer.notify_waiters(),
            Type::MethodCall => {
                let other = self.other.unique_name().map(|name| name.as_str());
                if message.header().sender().map(|name| name.as_str()) == other {
                    self.got_marker.notify_waiters();
                }
            }
            Type::Signal => {}
        }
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

    /// Waits a few seconds in which the bus is seen to work. A write that stays blocked for so
    /// long shows a stall.
    pub(super) async fn wait_while_others_are_served(&self) {
        for _ in 0..BLOCKED_WAITS_IN_STALL {
            sleep(PATIENCE).await;
            ping(&self.other).await;
        }
    }

    /// Pings the bus, and says whether the pings stay unread while the bus serves others.
    ///
    /// An answer may only be waiting behind a backlog of calls. So the other connection sends a
    /// *marker* to this one. It goes to the end of the same queue, behind any answer.
    async fn is_in_stall(&self, connection: &Connection) -> zbus::Result<bool> {
        let name = connection.unique_name().map_or("", |name| name.as_str());
        let mut answer = pin!(self.got_answer.notified());

        for _ in 0..UNANSWERED_PINGS_IN_STALL {
            let ping = Message::method_call(BUS_PATH, "GetId").destination(BUS).interface(BUS);
            connection.send(&ping.build(&())?).await?;
            if timeout(PATIENCE, &mut answer).await.is_ok() {
                return Ok(false);
            }

            let marker = self.got_marker.notified();
            nudge(&self.other, name).await?;
            tokio::select! {
                biased;
                () = &mut answer => return Ok(false),
                () = marker => {}
                () = sleep(MARKER_TIMEOUT) => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Looks for a stall whenever `connection` has sent anything.
    pub(super) async fn watch_for_stall(self: Arc<Self>, connection: Connection) {
        loop {
            self.has_sent.notified().await;
            sleep(PING_DELAY).await;
            // A bus that has gone is noticed elsewhere.
            if self.is_in_stall(&connection).await.unwrap_or(false) {
                return self.give_up();
            }
        }
    }
}

/// Waits for any answer from the bus, even a refusal.
async fn ping(connection: &Connection) {
    let _ = connection.call_method(Some(BUS), BUS_PATH, Some(BUS), "GetId", &()).await;
}

/// Sends the owner of `name` a call that needs no answer, and returns once the bus has tried to
/// deliver it.
///
/// dbus-daemon does not watch a connection that is over its quota, so that keeps its name after it
/// is closed. The bus lets go only when it next writes there, and some releases only if the
/// connection was closed with something unread. So this comes before the close, and after it.
pub(in crate::api) async fn nudge(from: &Connection, name: &str) -> zbus::Result<()> {
    // The bus policy lets anyone introspect.
    let call = Message::method_call("/", "Introspect")
        .destination(name)
        .interface("org.freedesktop.DBus.Introspectable")
        .with_flags(Flags::NO_REPLY_EXPECTED | Flags::NO_AUTO_START);
    from.send(&call.build(&())?).await?;
    ping(from).await;
    Ok(())
}
