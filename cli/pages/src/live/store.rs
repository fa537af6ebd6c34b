//! The latest value of each reading and source. One is taken only when a template asks for it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Result, ensure};
use lcdbus::Bus;
use lcdctl_host::systemd;
use minijinja::Value;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;
use tokio::time::{Instant, timeout_at};

use super::inbox::{Inbox, QUICK, lock};
use super::slot::{Job, Slot};
use crate::file::{Origin, PageFile};
use crate::readings::{Clock, Kind, Machine, words};
use crate::template::{Query, Values, source_text};

/// Templates can make up any number of arguments.
const MAX_READINGS: usize = 256;
/// When there is no room, a reading that nothing has asked for in this time makes way.
const UNUSED_AFTER: Duration = Duration::from_secs(10);
/// What a command that prints once waits for a value, beside the `timeout` of a source.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    name: &'static str,
    argument: String,
    part: usize,
}

struct Inner {
    readings: HashMap<Key, Slot>,
    sources: HashMap<String, Slot>,
    interval: Duration,
    /// When the templates were last worked out.
    looked_at: Instant,
    clock: Clock,
    bus: Bus,
    logs: bool,
    arrivals: watch::Sender<()>,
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
        let fields = [("state", &state.active), ("status", &state.status)];
        inbox.deliver(Ok(Value::from_pairs(fields.map(|(name, text)| (name, source_text(text))))));
        states.changed().await?;
    }
}

impl Inner {
    fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.readings.values().chain(self.sources.values())
    }

    fn inbox(&self, words: String, max_age: Option<Duration>) -> Inbox {
        Inbox::new(self.logs.then_some(words), max_age, self.arrivals.clone())
    }

    /// One that hangs stays, or each new try would cost a thread.
    fn drop_unused(&mut self) {
        self.readings.retain(|key, slot| {
            let is_used = slot.asked_at.is_some_and(|asked| asked.elapsed() < UNUSED_AFTER);
            is_used || key.argument.is_empty() || slot.inbox.state().is_busy
        });
    }

    fn get(&mut self, key: Key, new: impl FnOnce(&Self) -> Slot) -> Result<Value> {
        if let Some(slot) = self.readings.get_mut(&key) {
            return Ok(slot.get(self.interval));
        }

        // Readings with no argument are few, and must not be crowded out.
        if self.readings.len() >= MAX_READINGS && !key.argument.is_empty() {
            self.drop_unused();
            ensure!(
                self.readings.len() < MAX_READINGS,
                "the pages ask for more than {MAX_READINGS} different readings; leave some out"
            );
        }
        let slot = new(self);
        Ok(self.readings.entry(key).or_insert(slot).get(self.interval))
    }

    fn reading(&mut self, kind: &'static Kind, argument: &str, part: usize) -> Result<Value> {
        self.get(Key { name: kind.name, argument: argument.to_owned(), part }, |inner| {
            let mut words = words(kind.name, argument);
            if part > 0 {
                words += &format!(".{}", kind.parts[part].fields[0]);
            }
            let reading = (kind.parts[part].new)(Machine::this(), argument);
            Slot::new(Job::reading(reading), inner.inbox(words, None))
        })
    }

    fn unit(&mut self, name: &str) -> Result<Value> {
        self.get(Key { name: "unit", argument: name.to_owned(), part: 0 }, |inner| {
            let mut slot = Slot::new(Job::Unit, inner.inbox(words("unit", name), None));
            let inbox = slot.inbox.clone();
            let bus = inner.bus.clone();
            let name = name.to_owned();
            slot.tasks.spawn(async move {
                inbox.keep_running(|| follow_unit(&bus, &name, &inbox)).await
            });
            slot
        })
    }
}

#[derive(Clone)]
pub struct Store(Arc<Mutex<Inner>>);

impl Values for Store {
    fn get(&self, query: Query) -> Result<Value> {
        let inner = &mut *lock(&self.0);
        match query {
            Query::Reading { kind, argument, part } => inner.reading(kind, argument, part),
            Query::Unit(name) => inner.unit(name),
            Query::Source(name) => Ok(inner
                .sources
                .get_mut(name)
                .map_or(Value::UNDEFINED, |slot| slot.get(inner.interval))),
            Query::Now(format) => Ok(source_text(&inner.clock.now(format)?)),
        }
    }
}

impl Store {
    /// `bus` is where systemd is.
    pub fn new(bus: Bus) -> Self {
        Self(Arc::new(Mutex::new(Inner {
            readings: HashMap::new(),
            sources: HashMap::new(),
            interval: Duration::from_secs(60),
            looked_at: Instant::now(),
            clock: Clock::default(),
            bus,
            logs: true,
            arrivals: watch::Sender::default(),
        })))
    }

    /// Says whether what is asked for from now on logs why it is missing.
    pub fn set_logs(&self, logs: bool) {
        lock(&self.0).logs = logs;
    }

    /// Replaces the sources. The commands of the old ones are ended.
    pub fn configure(&self, file: &PageFile) {
        let inner = &mut *lock(&self.0);
        inner.interval = file.interval;
        inner.readings.retain(|_, slot| !matches!(slot.job, Job::Unit));

        // A read from a dead server cannot be ended, so a second one is not started beside it.
        inner.sources.retain(|_, slot| {
            let Job::Source(source) = &slot.job else { return false };
            let is_file = matches!(source.origin, Origin::File(_));
            is_file && slot.inbox.state().is_busy && file.sources.contains(source)
        });
        for source in &file.sources {
            let inbox = inner.inbox(source.name.clone(), source.max_age);
            let new = || Slot::new(Job::Source(source.clone()), inbox);
            inner.sources.entry(source.name.clone()).or_insert_with(new);
        }

        // A dip counts from the start, and not from when its page first shows.
        if let Some(kind) = Kind::named("undervoltage")
            && file.templates.names(kind.name)
        {
            let _ = inner.reading(kind, "", 0);
        }
    }

    /// Does `work` until it ends or a signal ends it. Then all commands are killed.
    pub async fn until_stopped(&self, work: impl Future<Output = Result<()>>) -> Result<()> {
        let mut terminations = signal(SignalKind::terminate())?;
        let mut interrupts = signal(SignalKind::interrupt())?;
        let result = tokio::select! {
            result = work => result,
            _ = terminations.recv() => Ok(()),
            _ = interrupts.recv() => Ok(()),
        };

        let sources = std::mem::take(&mut lock(&self.0).sources);
        for mut slot in sources.into_values() {
            slot.tasks.shutdown().await;
        }
        result
    }

    pub(super) fn values(&self) -> Arc<dyn Values> {
        Arc::new(self.clone())
    }

    /// Says when a value has come from another task or thread.
    pub(super) fn arrivals(&self) -> watch::Receiver<()> {
        lock(&self.0).arrivals.subscribe()
    }

    /// When something that the templates last asked for needs another look, between the ticks.
    pub(super) fn next_due(&self) -> Option<Instant> {
        let inner = lock(&self.0);
        let in_use = inner.slots().filter(|slot| slot.asked_at >= Some(inner.looked_at));
        in_use.filter_map(|slot| slot.next_due(inner.interval)).min()
    }

    /// Until when it is worth waiting for the values that are being taken.
    fn awaited_until(&self, is_patient: bool) -> Option<Instant> {
        let patience = if is_patient { PATIENCE } else { QUICK };
        lock(&self.0).slots().filter_map(|slot| slot.awaited_until(patience, is_patient)).max()
    }

    async fn settle<T>(
        &self,
        arrivals: &mut watch::Receiver<()>,
        is_patient: bool,
        work: impl Fn() -> T,
    ) -> T {
        const MAX_ROUNDS: usize = 4;
        let look = |arrivals: &mut watch::Receiver<()>| {
            arrivals.mark_unchanged();
            lock(&self.0).looked_at = Instant::now();
            work()
        };
        let mut result = look(arrivals);

        for _ in 0..MAX_ROUNDS {
            let mut has_news = arrivals.has_changed().unwrap_or(false);
            while let Some(deadline) = self.awaited_until(is_patient) {
                let arrived = timeout_at(deadline, arrivals.changed()).await;
                // One more look makes what has not come say why.
                has_news = has_news || arrived.is_ok() || is_patient;
            }
            if !has_news && !arrivals.has_changed().unwrap_or(false) {
                break;
            }
            result = look(arrivals);
        }
        result
    }

    /// Calls `work`, and again once the quick ones among the values that it has asked for have come.
    /// No arrival that the result has is left in `arrivals`.
    pub(super) async fn settled<T>(
        &self,
        arrivals: &mut watch::Receiver<()>,
        work: impl Fn() -> T,
    ) -> T {
        self.settle(arrivals, false, work).await
    }

    /// The same for a command that shows each value once, and so waits for the slow ones too.
    pub(super) async fn settled_in_full<T>(&self, work: impl Fn() -> T) -> T {
        self.settle(&mut self.arrivals(), true, work).await
    }
}
