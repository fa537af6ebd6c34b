//! The latest value of each reading and source. One is taken only when a template asks for it.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use lcdbus::Bus;
use lcdctl_host::shell::Environment;
use minijinja::Value;
use tokio::sync::watch;
use tokio::time::{Instant, timeout_at};

use super::inbox::{Changes, Inbox, QUICK, lock};
use super::slot::{Job, Slot};
use super::units::Units;
use crate::file::{Origin, PageFile, Source};
use crate::readings::{Clock, Kind, Locale, Machine, Picture, words};
use crate::template::{Query, Values, source_text};

/// Templates can make up any number of arguments.
const MAX_READINGS: usize = 256;
/// When there is no room, a reading that nothing has asked for in this time makes way.
const UNUSED_AFTER: Duration = Duration::from_secs(10);
/// What a command that prints once waits for a value, beside the `timeout` of a source.
const PATIENCE: Duration = Duration::from_secs(3);

const PICTURE: &str = "image";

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
    units: Arc<Units>,
    /// What all of its commands get.
    environment: Arc<Environment>,
    logs: bool,
    /// What the log calls the file, once there is one.
    file_name: Option<String>,
    arrivals: watch::Sender<()>,
}

impl Inner {
    fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.readings.values().chain(self.sources.values())
    }

    fn inbox(&self, words: String, max_age: Option<Duration>) -> Inbox {
        let words = match &self.file_name {
            Some(file) => format!("in {file}, {words}"),
            None => words,
        };
        Inbox::new(self.logs.then_some(words), max_age, self.arrivals.clone())
    }

    /// Drops the unused among `these`. One that hangs stays, or each new try would cost a thread.
    fn drop_unused(&mut self, these: impl Fn(&Key) -> bool) {
        self.readings.retain(|key, slot| {
            let is_used = slot.asked_at.is_some_and(|asked| asked.elapsed() < UNUSED_AFTER);
            is_used || !these(key) || slot.inbox.state().is_busy
        });
    }

    fn get(&mut self, key: Key, new: impl FnOnce(&Self) -> Slot) -> Result<Value> {
        if let Some(slot) = self.readings.get_mut(&key) {
            return Ok(slot.get(self.interval));
        }

        // Readings with no argument are few, and must not be crowded out.
        if self.readings.len() >= MAX_READINGS && !key.argument.is_empty() {
            self.drop_unused(|key| !key.argument.is_empty());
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

    /// With no name, it is the list of the failed ones.
    fn unit(&mut self, name: Option<&str>) -> Result<Value> {
        let reading = if name.is_some() { "unit" } else { "failed_units" };
        let argument = name.unwrap_or_default();

        self.get(Key { name: reading, argument: argument.to_owned(), part: 0 }, |inner| {
            let mut slot = Slot::new(Job::Unit, inner.inbox(words(reading, argument), None));
            let inbox = slot.inbox.clone();
            let units = inner.units.clone();
            let name = name.map(str::to_owned);

            slot.tasks.spawn(async move {
                match name {
                    Some(name) => inbox.keep_running(|| units.follow_one(&name, &inbox)).await,
                    None => inbox.keep_running(|| units.follow_failed(&inbox)).await,
                }
            });
            slot
        })
    }

    fn picture(&mut self, path: &Path, known: Option<&Arc<Picture>>) -> Result<Value> {
        let key = Key { name: PICTURE, argument: path.to_string_lossy().into_owned(), part: 0 };
        if !self.readings.contains_key(&key) {
            // Each song may have a cover of its own, and each takes much memory.
            self.drop_unused(|key| key.name == PICTURE);
        }

        self.get(key, |inner| {
            let known = known.filter(|known| known.path == path);
            let inbox = inner.inbox(format!("the picture {path:?}"), None);
            inbox.state().value = known.cloned().map(Value::from_dyn_object);
            Slot::new(Job::reading(Picture::follow(path.to_owned(), known.cloned())), inbox)
        })
    }

    fn seconds_since_change(&mut self, name: &str) -> Result<Value> {
        let slot = self.sources.get_mut(name);
        let slot = slot.with_context(|| format!("changed needs a source, and {name:?} is none"))?;
        Ok(slot.seconds_since_change(self.interval).map_or(Value::UNDEFINED, Value::from))
    }
}

/// Its commands are killed when the last clone has gone.
#[derive(Clone)]
pub struct Store(Arc<Mutex<Inner>>);

impl PartialEq for Store {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Values for Store {
    fn get(&self, query: Query) -> Result<Value> {
        let inner = &mut *lock(&self.0);
        match query {
            Query::Reading { kind, argument, part } => inner.reading(kind, argument, part),
            Query::Unit(name) => inner.unit(Some(name)),
            Query::FailedUnits => inner.unit(None),
            Query::Picture { path, known } => inner.picture(path, known),
            Query::Changed(name) => inner.seconds_since_change(name),
            Query::Time(time, format) => Ok(source_text(&inner.clock.print(time, format)?)),
            Query::Item => bail!("item is known only in a part that has each"),
            Query::Screen => bail!("screen is known only on a page; try `lcdctl page preview`"),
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
        Self::with(Arc::new(Units::new(bus)), Arc::default())
    }

    fn with(units: Arc<Units>, environment: Arc<Environment>) -> Self {
        Self(Arc::new(Mutex::new(Inner {
            readings: HashMap::new(),
            sources: HashMap::new(),
            interval: Duration::from_secs(60),
            looked_at: Instant::now(),
            clock: Clock::in_locale(Locale::of_environment()),
            units,
            environment,
            logs: true,
            file_name: None,
            arrivals: watch::Sender::default(),
        })))
    }

    /// An empty one for another file, which shares the connection to systemd.
    pub(super) fn another(&self) -> Self {
        self.with_environment(self.environment())
    }

    /// The same, for the files of another display.
    pub fn with_environment(&self, environment: Arc<Environment>) -> Self {
        Self::with(lock(&self.0).units.clone(), environment)
    }

    pub(super) fn environment(&self) -> Arc<Environment> {
        lock(&self.0).environment.clone()
    }

    /// Says whether what is asked for from now on logs why it is missing.
    pub fn set_logs(&self, logs: bool) {
        lock(&self.0).logs = logs;
    }

    /// Replaces the sources. The commands of the old ones are ended.
    pub fn configure(&self, file: &PageFile) {
        let inner = &mut *lock(&self.0);
        inner.file_name = Some(file.name.clone());
        inner.interval = file.interval;
        inner.clock = Clock::in_locale(file.locale.unwrap_or_else(Locale::of_environment));
        inner.readings.retain(|_, slot| !matches!(slot.job, Job::Unit));

        // A source that stays as it is has not changed by this.
        let changes_of = |source: &Source| {
            let slot = inner.sources.get(&source.name)?;
            matches!(&slot.job, Job::Source(old, _) if old == source)
                .then(|| slot.inbox.state().changes)
        };
        let changes: Vec<Option<Changes>> = file.sources.iter().map(changes_of).collect();

        // A read from a dead server cannot be ended, so a second one is not started beside it.
        inner.sources.retain(|_, slot| {
            let Job::Source(source, _) = &slot.job else { return false };
            let is_file = matches!(source.origin, Origin::File(_));
            is_file && slot.inbox.state().is_busy && file.sources.contains(source)
        });
        for (source, changes) in file.sources.iter().zip(changes) {
            let inbox = inner.inbox(source.name.clone(), source.max_age);
            inbox.state().changes = changes.unwrap_or_default();
            inbox.state().notes_changes = file.templates.names("changed");
            let new = || Slot::new(Job::Source(source.clone(), inner.environment.clone()), inbox);
            inner.sources.entry(source.name.clone()).or_insert_with(new);
        }

        // A dip counts from the start, and not from when its page first shows.
        if let Some(kind) = Kind::named("undervoltage")
            && file.templates.names(kind.name)
        {
            let _ = inner.reading(kind, "", 0);
        }
    }

    /// Has the sources that are in use taken again now, since a command may have changed them.
    pub(super) fn refresh(&self) {
        let inner = &mut *lock(&self.0);
        for slot in inner.sources.values_mut() {
            slot.is_outdated |= slot.asked_at >= Some(inner.looked_at);
        }
        inner.arrivals.send_replace(());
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
