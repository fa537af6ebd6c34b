//! One reading or source, with its latest value.
//!
//! What may wait runs apart, and only once at a time. So nothing holds anything else up.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Result, anyhow};
use lcdctl_host::remark;
use lcdctl_host::shell::Command;
use minijinja::Value;
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep};

use super::source;
use crate::file::Format;
use crate::readings::Reading;

/// A page waits this long for its values, so that it changes in one step.
pub const QUICK: Duration = Duration::from_millis(400);
/// A value is missing if the next one is this much later than its interval.
const GRACE: Duration = Duration::from_secs(10);
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const MAX_PAUSE: Duration = Duration::from_secs(60);

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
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
pub struct Inbox {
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
            remark(format_args!(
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
    pub fn deliver(&self, result: Result<Value>) {
        self.put(result);
        self.arrivals.send_replace(());
    }

    /// Runs `work` again whenever it ends, with a pause that grows while it keeps ending soon.
    pub async fn keep_running<F: Future<Output = Result<()>>>(&self, work: impl Fn() -> F) {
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

pub enum Job {
    Reading(Arc<Mutex<Box<dyn Reading>>>),
    Command(Command, Format),
    /// A task of its own delivers each change.
    Followed,
}

pub struct Slot {
    job: Job,
    /// `None` for that of the file.
    pub interval: Option<Duration>,
    pub inbox: Inbox,
    /// They end with the slot, and so do their processes.
    pub tasks: JoinSet<()>,
}

fn take(reading: &Mutex<Box<dyn Reading>>, inbox: &Inbox) -> Result<Value> {
    let mut reading = lock(reading);
    let result = reading.take();
    lock(&inbox.state).min_interval = reading.min_interval();
    result
}

impl Job {
    pub fn reading(reading: Box<dyn Reading>) -> Self {
        Self::Reading(Arc::new(Mutex::new(reading)))
    }
}

impl Slot {
    /// Its failures are logged under `words`, if there are any.
    pub fn new(words: Option<String>, job: Job, arrivals: watch::Sender<()>) -> Self {
        let is_busy = matches!(job, Job::Followed);
        let state = State { is_busy, started_at: is_busy.then(Instant::now), ..State::default() };
        let inbox = Inbox { words, state: Arc::new(Mutex::new(state)), arrivals };
        Self { job, interval: None, inbox, tasks: JoinSet::new() }
    }

    /// Until when it is worth waiting for the value that is being taken.
    pub fn awaited_until(&self, patience: Duration) -> Option<Instant> {
        let state = lock(&self.inbox.state);
        let deadline = state.started_at? + patience;
        (state.is_busy && !state.is_slow && deadline > Instant::now()).then_some(deadline)
    }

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
    pub fn get(&mut self, default_interval: Duration) -> Value {
        let mut state = lock(&self.inbox.state);
        if matches!(self.job, Job::Followed) {
            return state.value.clone().map_or(Value::UNDEFINED, |(value, _)| value);
        }

        let interval = self.interval.unwrap_or(default_interval).max(state.min_interval);
        let age = state.started_at.map_or(Duration::MAX, |start| start.elapsed());
        // A tick may come a little early.
        if !state.is_busy && age >= interval - (interval / 10).min(Duration::from_secs(1)) {
            // It is logged again only after it has worked for a whole turn.
            if state.value.is_some() {
                state.has_warned = false;
            }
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

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_reading_that_hangs_goes_missing_is_not_started_again_and_comes_back() {
        let (answer, answers) = mpsc::channel();
        let reading = crate::readings::slow(move || Ok(Value::from(answers.recv()?)));
        let mut slot = Slot::new(None, Job::reading(reading), watch::Sender::default());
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
