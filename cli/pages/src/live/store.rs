//! The latest value of each reading and source. One is taken only when a template asks for it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::Result;
use lcdbus::Bus;
use lcdctl_host::systemd;
use minijinja::Value;
use tokio::sync::watch;
use tokio::time::{Instant, timeout_at};

use super::slot::{Inbox, Job, QUICK, Slot, lock};
use super::source;
use crate::file::{Origin, PageFile, Source};
use crate::readings::{self, Clock, Kind, Machine};
use crate::template::{Query, Templates, Values};

/// Templates can make up any number of arguments.
const MAX_SLOTS: usize = 256;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Reading { name: &'static str, argument: String, part: usize },
    Unit(String),
    Source(String),
}

struct Inner {
    slots: HashMap<Key, Slot>,
    interval: Duration,
    clock: Clock,
    bus: Bus,
    logs: bool,
    arrivals: watch::Sender<()>,
}

impl Inner {
    fn slot(&self, words: String, job: Job) -> Slot {
        Slot::new(self.logs.then_some(words), job, self.arrivals.clone())
    }

    fn get(&mut self, key: Key, new: impl FnOnce(&Self) -> Slot) -> Value {
        if !self.slots.contains_key(&key) && self.slots.len() < MAX_SLOTS {
            self.slots.insert(key.clone(), new(self));
        }
        self.slots.get_mut(&key).map_or(Value::UNDEFINED, |slot| slot.get(self.interval))
    }
}

async fn follow_unit(bus: &Bus, name: &str, inbox: &Inbox) -> Result<()> {
    let builder = match bus {
        Bus::Session => zbus::connection::Builder::session(),
        Bus::Address(address) => zbus::connection::Builder::address(address.as_str()),
        _ => zbus::connection::Builder::system(),
    };
    let connection = builder.build().await?;
    let mut states = systemd::follow(&connection, &systemd::full_name(name)).await?;

    loop {
        let state = states.borrow_and_update().clone();
        inbox.deliver(Ok(Value::from_pairs([("state", state.active), ("status", state.status)])));
        states.changed().await?;
    }
}

#[derive(Clone)]
pub struct Store(Arc<Mutex<Inner>>);

impl Store {
    /// `bus` is where systemd is.
    pub fn new(bus: Bus) -> Self {
        let arrivals = watch::Sender::default();
        let interval = Duration::from_secs(60);
        Self(Arc::new(Mutex::new(Inner {
            slots: HashMap::new(),
            interval,
            clock: Clock::default(),
            bus,
            logs: true,
            arrivals,
        })))
    }

    /// Makes it keep quiet about what is missing.
    pub fn without_log(self) -> Self {
        lock(&self.0).logs = false;
        self
    }

    /// Replaces the sources. The commands of the old ones are ended.
    pub(super) fn configure(&self, file: &PageFile) {
        let mut inner = lock(&self.0);
        inner.interval = file.interval;
        inner.slots.retain(|key, _| matches!(key, Key::Reading { .. }));

        for Source { name, origin, format, interval } in file.sources.iter().cloned() {
            let job = match origin.clone() {
                Origin::File(path) => {
                    Job::reading(readings::slow(move || source::read_file(&path, format)))
                }
                Origin::Command(command) => Job::Command(command, format),
                Origin::Follow(_) => Job::Followed,
            };
            let mut slot = inner.slot(name.clone(), job);
            slot.interval = Some(interval);

            if let Origin::Follow(command) = origin {
                let inbox = slot.inbox.clone();
                slot.tasks.spawn(async move {
                    let report = |result| inbox.deliver(result);
                    inbox.keep_running(|| source::follow(&command, format, report)).await;
                });
            }
            inner.slots.insert(Key::Source(name), slot);
        }
        drop(inner);

        // A dip counts from the start, and not from when its page first shows.
        if let Some(kind) = Kind::named("undervoltage")
            && file.templates.names(kind.name)
        {
            self.reading(kind, "", 0);
        }
    }

    /// Ends all commands, and returns once they have been killed.
    pub async fn close(&self) {
        let slots = std::mem::take(&mut lock(&self.0).slots);
        for mut slot in slots.into_values() {
            slot.tasks.shutdown().await;
        }
    }

    fn reading(&self, kind: &'static Kind, argument: &str, part: usize) -> Value {
        let key = Key::Reading { name: kind.name, argument: argument.to_owned(), part };
        lock(&self.0).get(key, |inner| {
            let mut words = kind.name.to_owned();
            if !argument.is_empty() {
                words += &format!("('{argument}')");
            }
            if part > 0 {
                words += &format!(".{}", kind.parts[part].fields[0]);
            }

            let reading = (kind.parts[part].new)(Machine::this(), argument);
            inner.slot(words, Job::reading(reading))
        })
    }

    fn unit(&self, name: &str) -> Value {
        lock(&self.0).get(Key::Unit(name.to_owned()), |inner| {
            let mut slot = inner.slot(format!("unit('{name}')"), Job::Followed);
            let inbox = slot.inbox.clone();
            let bus = inner.bus.clone();
            let name = name.to_owned();
            slot.tasks.spawn(async move {
                inbox.keep_running(|| follow_unit(&bus, &name, &inbox)).await
            });
            slot
        })
    }

    fn source(&self, name: &str) -> Value {
        let inner = &mut *lock(&self.0);
        let slot = inner.slots.get_mut(&Key::Source(name.to_owned()));
        slot.map_or(Value::UNDEFINED, |slot| slot.get(inner.interval))
    }

    fn now(&self, format: &str) -> Value {
        lock(&self.0).clock.now(format).map_or(Value::UNDEFINED, Value::from)
    }

    pub(super) fn values(&self) -> Arc<dyn Values> {
        Arc::new(self.clone())
    }

    /// Prints templates once, and gives slow readings some seconds.
    pub async fn texts_once(&self, templates: &Templates, texts: &[String]) -> Result<Vec<String>> {
        const PATIENCE: Duration = Duration::from_secs(3);
        let values = self.values();
        let print = || texts.iter().map(|text| templates.text(text, &values)).collect::<Vec<_>>();
        self.settled(&mut self.arrivals(), Some(PATIENCE), print).await.into_iter().collect()
    }

    /// Says when a value has come from another task or thread.
    pub(super) fn arrivals(&self) -> watch::Receiver<()> {
        lock(&self.0).arrivals.subscribe()
    }

    /// Until when it is worth waiting for the values that are being taken.
    fn awaited_until(&self, patience: Duration) -> Option<Instant> {
        lock(&self.0).slots.values().filter_map(|slot| slot.awaited_until(patience)).max()
    }

    /// Calls `work`, and again once the values that it has asked for have come. It waits for each
    /// of them up to `patience`. No arrival that the result has is left in `arrivals`.
    pub(super) async fn settled<T>(
        &self,
        arrivals: &mut watch::Receiver<()>,
        patience: Option<Duration>,
        work: impl Fn() -> T,
    ) -> T {
        const MAX_ROUNDS: usize = 4;
        let patience = patience.unwrap_or(QUICK);
        arrivals.mark_unchanged();
        let mut result = work();

        for _ in 0..MAX_ROUNDS {
            let mut has_news = arrivals.has_changed().unwrap_or(false);
            while let Some(deadline) = self.awaited_until(patience) {
                let arrived = timeout_at(deadline, arrivals.changed()).await;
                has_news = has_news || arrived.is_ok();
            }
            if !has_news && !arrivals.has_changed().unwrap_or(false) {
                break;
            }

            arrivals.mark_unchanged();
            result = work();
        }
        result
    }
}

impl Values for Store {
    fn get(&self, query: Query) -> Value {
        match query {
            Query::Reading { kind, argument, part } => self.reading(kind, argument, part),
            Query::Unit(name) => self.unit(name),
            Query::Source(name) => self.source(name),
            Query::Now(format) => self.now(format),
        }
    }
}
