//! The latest value of each reading and source. One is taken only when a template asks for it.
//!
//! What may wait runs apart, and only once at a time. So nothing holds anything else up.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Result, anyhow};
use lcdbus::Bus;
use minijinja::Value;
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, timeout_at};

use super::source::{self, Format, Origin, Source};
use crate::readings::{self, Clock, Kind, Machine, Reading};
use crate::shell::Command;
use crate::systemd;

/// Templates can make up any number of arguments.
const MAX_SLOTS: usize = 256;
/// A page waits this long for its values, so that it changes in one step.
const QUICK: Duration = Duration::from_millis(400);
/// A value is missing if the next one is this much later than its interval.
const GRACE: Duration = Duration::from_secs(10);
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const MAX_PAUSE: Duration = Duration::from_secs(60);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
struct State {
    /// With the time at which it came.
    value: Option<(Value, Instant)>,
    started_at: Option<Instant>,
    is_busy: bool,
    /// Its last take was not quick, so no page waits for the next.
    is_slow: bool,
    min_interval: Duration,
    has_warned: bool,
}

/// Where the results of one reading or source go.
#[derive(Clone)]
struct Inbox {
    /// How a template asks for it, or `None` if its failures are not logged.
    words: Option<String>,
    state: Arc<Mutex<State>>,
    arrivals: watch::Sender<()>,
}

impl Inbox {
    fn warn(&self, state: &mut State, error: &anyhow::Error) {
        if let Some(words) = &self.words
            && !state.has_warned
        {
            crate::remark(format_args!(
                "{} is missing: {error:#}",
                words.escape_debug().to_string().replace("\\'", "'")
            ));
        }
        state.has_warned = true;
    }

    fn put(&self, result: Result<Value>) {
        let mut state = lock(&self.state);
        state.is_busy = false;
        state.is_slow = state.started_at.is_some_and(|start| start.elapsed() > QUICK);
        match result {
            Ok(value) => state.value = Some((value, Instant::now())),
            Err(error) => {
                state.value = None;
                self.warn(&mut state, &error);
            }
        }
    }

    /// Puts a result from another task or thread, and wakes whoever waits.
    fn deliver(&self, result: Result<Value>) {
        self.put(result);
        self.arrivals.send_replace(());
    }

    /// Runs `work` again whenever it ends, with a pause that grows while it keeps ending soon.
    async fn keep_running<F: Future<Output = Result<()>>>(&self, work: impl Fn() -> F) {
        let mut pause = FIRST_PAUSE;
        loop {
            let start = Instant::now();
            let error =
                work().await.err().unwrap_or(anyhow!("it has ended, and will be started again"));
            if start.elapsed() > MAX_PAUSE {
                pause = FIRST_PAUSE;
                lock(&self.state).has_warned = false;
            }

            self.deliver(Err(error));
            sleep(pause).await;
            pause = MAX_PAUSE.min(2 * pause);
        }
    }
}

enum Job {
    Reading(Arc<Mutex<Box<dyn Reading>>>),
    Command(Command, Format),
    /// A task of its own delivers each change.
    Followed,
}

struct Slot {
    job: Job,
    /// `None` for that of the file.
    interval: Option<Duration>,
    inbox: Inbox,
    /// They end with the slot, and so do their processes.
    tasks: JoinSet<()>,
}

fn take(reading: &Mutex<Box<dyn Reading>>, inbox: &Inbox) -> Result<Value> {
    let mut reading = lock(reading);
    let result = reading.take();
    lock(&inbox.state).min_interval = reading.min_interval();
    result
}

impl Slot {
    fn start(&mut self) {
        let inbox = self.inbox.clone();
        match &self.job {
            Job::Reading(reading) if lock(reading).may_block() => {
                let reading = reading.clone();
                let started = std::thread::Builder::new()
                    .spawn(move || inbox.deliver(take(&reading, &inbox)));
                if let Err(error) = started {
                    self.inbox.put(Err(error.into()));
                }
            }
            Job::Reading(reading) => inbox.put(take(reading, &inbox)),
            Job::Command(command, format) => {
                let command = command.clone();
                let format = *format;
                // The task before it has ended.
                self.tasks.detach_all();
                self.tasks.spawn(async move {
                    inbox.deliver(source::run_command(&command, format).await)
                });
            }
            Job::Followed => {}
        }
    }

    /// Takes it if it is due, and gives its latest value unless that is stale.
    fn get(&mut self, default_interval: Duration) -> Value {
        let mut state = lock(&self.inbox.state);
        if matches!(self.job, Job::Followed) {
            return state.value.clone().map_or(Value::UNDEFINED, |(value, _)| value);
        }

        let interval = self.interval.unwrap_or(default_interval).max(state.min_interval);
        let age = state.started_at.map_or(Duration::MAX, |start| start.elapsed());
        // A tick may come a little early.
        if !state.is_busy && age >= interval - (interval / 10).min(Duration::from_secs(1)) {
            // It is logged again only after it has worked for a whole turn.
            state.has_warned &= state.value.is_none();
            state.is_busy = true;
            state.started_at = Some(Instant::now());
            drop(state);
            self.start();
            state = lock(&self.inbox.state);
        } else if state.is_busy && age > interval + GRACE {
            self.inbox.warn(&mut state, &anyhow!("it does not answer"));
        }

        match &state.value {
            Some((value, came_at)) if came_at.elapsed() <= interval + GRACE => value.clone(),
            _ => Value::UNDEFINED,
        }
    }
}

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
        let state = State { is_busy: matches!(job, Job::Followed), ..State::default() };
        let state = State { started_at: state.is_busy.then(Instant::now), ..state };
        let inbox = Inbox {
            words: self.logs.then_some(words),
            state: Arc::new(Mutex::new(state)),
            arrivals: self.arrivals.clone(),
        };
        Slot { job, interval: None, inbox, tasks: JoinSet::new() }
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
    pub fn configure(&self, interval: Duration, sources: &[Source]) {
        let mut inner = lock(&self.0);
        inner.interval = interval;
        inner.slots.retain(|key, _| matches!(key, Key::Reading { .. }));

        for Source { name, origin, format, interval } in sources.iter().cloned() {
            let job = match origin.clone() {
                Origin::File(path) => {
                    Job::Reading(Arc::new(Mutex::new(readings::slow(move || {
                        source::read_file(&path, format)
                    }))))
                }
                Origin::Command(command) => Job::Command(command, format),
                Origin::Follow(_) => Job::Followed,
            };
            let mut slot = Slot { interval: Some(interval), ..inner.slot(name.clone(), job) };

            if let Origin::Follow(command) = origin {
                let inbox = slot.inbox.clone();
                slot.tasks.spawn(async move {
                    let report = |result| inbox.deliver(result);
                    inbox.keep_running(|| source::follow(&command, format, report)).await;
                });
            }
            inner.slots.insert(Key::Source(name), slot);
        }
    }

    /// Ends all commands, and returns once they have been killed.
    pub async fn close(&self) {
        let slots = std::mem::take(&mut lock(&self.0).slots);
        for mut slot in slots.into_values() {
            slot.tasks.shutdown().await;
        }
    }

    pub(super) fn reading(&self, kind: &'static Kind, argument: &str, part: usize) -> Value {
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
            inner.slot(words, Job::Reading(Arc::new(Mutex::new(reading))))
        })
    }

    pub(super) fn unit(&self, name: &str) -> Value {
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

    pub(super) fn source(&self, name: &str) -> Value {
        let inner = &mut *lock(&self.0);
        let slot = inner.slots.get_mut(&Key::Source(name.to_owned()));
        slot.map_or(Value::UNDEFINED, |slot| slot.get(inner.interval))
    }

    pub(super) fn now(&self, format: &str) -> Value {
        lock(&self.0).clock.now(format).map_or(Value::UNDEFINED, Value::from)
    }

    /// Says when a value has come from another task or thread.
    pub(super) fn arrivals(&self) -> watch::Receiver<()> {
        lock(&self.0).arrivals.subscribe()
    }

    /// Until when it is worth waiting for the values that are being taken.
    fn awaited_until(&self, patience: Duration) -> Option<Instant> {
        let deadline = |slot: &Slot| {
            let state = lock(&slot.inbox.state);
            let deadline = state.started_at? + patience;
            (state.is_busy && !state.is_slow && deadline > Instant::now()).then_some(deadline)
        };
        lock(&self.0).slots.values().filter_map(deadline).max()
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

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_reading_that_hangs_goes_missing_is_not_started_again_and_comes_back() {
        let (answer, answers) = mpsc::channel();
        let reading = readings::slow(move || Ok(Value::from(answers.recv()?)));
        let store = Store::new(Bus::System).without_log();
        let mut slot =
            lock(&store.0).slot(String::new(), Job::Reading(Arc::new(Mutex::new(reading))));
        let interval = Duration::from_secs(5);
        let give = |slot: &mut Slot, number: i64| {
            answer.send(number).unwrap();
            while lock(&slot.inbox.state).is_busy {
                std::thread::yield_now();
            }
        };

        assert!(slot.get(interval).is_undefined());
        give(&mut slot, 1);
        let mut seen = Vec::new();
        for _ in 0..5 {
            sleep(interval).await;
            seen.push(slot.get(interval).as_i64());
        }
        assert_eq!(seen, [Some(1), Some(1), Some(1), None, None]);

        let Job::Reading(reading) = &slot.job else { unreachable!() };
        assert_eq!(Arc::strong_count(reading), 2);
        give(&mut slot, 2);
        assert_eq!(lock(&slot.inbox.state).value.as_ref().unwrap().0.as_i64(), Some(2));
    }
}
