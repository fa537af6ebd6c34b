//! Who is calling, and when a connection that something is bound to ends.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use futures_lite::StreamExt;
use lcdbus_content::base::{CallError, Caller, ErrorKind, UNKNOWN_USER, User};
use serde::de::DeserializeOwned;
use tokio::sync::{OnceCell, mpsc};
use tracing::{debug, warn};
use zbus::message::Header;
use zbus::{Connection, MatchRule, MessageStream, OwnedVariant, Type};

pub(super) const BUS: &str = "org.freedesktop.DBus";
pub(super) const BUS_PATH: &str = "/org/freedesktop/DBus";
const BUS_STATISTICS: &str = "org.freedesktop.DBus.Debug.Stats";
/// A bus never gives a name out twice, so a full cache can simply be emptied.
const MAX_CACHED_USERS: usize = 512;
const DROP_LOG_INTERVAL: Duration = Duration::from_secs(60);

pub struct Callers {
    /// A connection of its own, so that its answers do not queue behind a flood of calls.
    bus: Connection,
    users: Mutex<HashMap<String, User>>,
    watched: Mutex<HashSet<String>>,
    subscribed: OnceCell<()>,
    drop_logged: Mutex<Option<Instant>>,
    departures: mpsc::UnboundedSender<String>,
}

impl Callers {
    /// The names of watched connections that have ended go to `departures`.
    pub fn new(bus: Connection, departures: mpsc::UnboundedSender<String>) -> Arc<Self> {
        Arc::new(Self {
            bus,
            users: Default::default(),
            watched: Mutex::default(),
            subscribed: OnceCell::new(),
            drop_logged: Mutex::default(),
            departures,
        })
    }

    pub(super) fn connection(&self) -> &Connection {
        &self.bus
    }

    /// Asks the bus about the connection `name`.
    async fn ask<T: DeserializeOwned + Type>(
        &self,
        interface: &str,
        method: &str,
        name: &str,
    ) -> zbus::Result<T> {
        let reply = self.bus.call_method(Some(BUS), BUS_PATH, Some(interface), method, &name).await;
        reply?.body().deserialize()
    }

    /// How much lies in the bus for `connection` to read. `None` if the connection has ended, or
    /// the bus does not say.
    pub(super) async fn undelivered_bytes(&self, connection: &str) -> Option<usize> {
        let mut statistics: HashMap<String, OwnedVariant> =
            self.ask(BUS_STATISTICS, "GetConnectionStats", connection).await.ok()?;
        let bytes = u32::try_from(statistics.remove("OutgoingBytes")?).ok()?;
        Some(bytes as usize)
    }

    pub async fn has_owner(&self, name: &str) -> zbus::Result<bool> {
        self.ask(BUS, "NameHasOwner", name).await
    }

    /// Finds the user who sent a call.
    pub async fn identify(&self, header: &Header<'_>) -> Caller {
        let connection = header.sender().map(ToString::to_string).unwrap_or_default();
        if let Some(&user) = self.users().get(&connection) {
            return Caller { user, connection };
        }

        let answer = self.ask(BUS, "GetConnectionUnixUser", &connection).await;
        let user = answer.unwrap_or_else(|error| {
            debug!(connection, %error, "a caller's user is unknown, so it can write only to shared regions");
            UNKNOWN_USER
        });

        let mut users = self.users();
        if users.len() >= MAX_CACHED_USERS {
            users.clear();
        }
        users.insert(connection.clone(), user);
        Caller { user, connection }
    }

    /// A caller that has hung up cannot hear why its write was dropped, so the log is told.
    pub fn note_refusal(&self, caller: &Caller, header: &Header<'_>, error: &CallError) {
        if caller.user != UNKNOWN_USER || error.kind != ErrorKind::AccessDenied {
            return;
        }

        let mut logged = self.drop_logged.lock().unwrap_or_else(PoisonError::into_inner);
        if logged.is_none_or(|logged| logged.elapsed() >= DROP_LOG_INTERVAL) {
            *logged = Some(Instant::now());
            let member = header.member().map_or("", |member| member.as_str());
            warn!(
                connection = caller.connection,
                "dropped a call of {member}, because its caller hung up before the bus could name its user; wait for the reply, as dbus-send does with --print-reply. This is logged once a minute at most"
            );
        }
    }

    fn users(&self) -> MutexGuard<'_, HashMap<String, User>> {
        self.users.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn watched(&self) -> MutexGuard<'_, HashSet<String>> {
        self.watched.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn depart(&self, connection: &str) {
        if let Some(connection) = self.watched().take(connection) {
            // The receiver goes only when the daemon stops.
            let _ = self.departures.send(connection);
        }
    }

    /// Not before it is needed, since each departure from the bus then wakes the daemon.
    async fn subscribe(self: &Arc<Self>) -> zbus::Result<()> {
        let rule = format!(
            "type='signal',sender='{BUS}',interface='{BUS}',member='NameOwnerChanged',arg2=''"
        );
        let mut signals =
            MessageStream::for_match_rule(MatchRule::try_from(rule.as_str())?, &self.bus, None)
                .await?;
        let callers = self.clone();

        tokio::spawn(async move {
            while let Some(Ok(signal)) = signals.next().await {
                let is_from_bus = signal.header().sender().is_some_and(|sender| sender == BUS);
                if let (true, Ok((name, _, ""))) =
                    (is_from_bus, signal.body().deserialize::<(&str, &str, &str)>())
                {
                    callers.depart(name);
                }
            }
        });
        Ok(())
    }

    /// Reports the end of `connection`, even if that has come already.
    pub async fn watch(self: &Arc<Self>, connection: &str) {
        let is_new = self.watched().insert(connection.to_owned());
        if !is_new {
            return;
        }
        if let Err(error) = self.subscribed.get_or_try_init(|| self.subscribe()).await {
            warn!("cannot follow connections, so bound regions may outlast theirs: {error}");
        }
        if matches!(self.has_owner(connection).await, Ok(false)) {
            self.depart(connection);
        }
    }
}
