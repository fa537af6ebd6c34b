//! The latest result of one reading or source, and what the log has been told of it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Result, anyhow};
use lcdctl_host::remark;
use minijinja::Value;
use tokio::sync::watch;
use tokio::time::{Instant, sleep};

use super::source::Aged;

/// A page waits this long for its values, so that it changes in one step.
pub const QUICK: Duration = Duration::from_millis(400);
/// A command that is followed has printed its first line by now, if it prints one at its start.
pub const FIRST_LINE_TIME: Duration = Duration::from_secs(2);
const FIRST_PAUSE: Duration = Duration::from_secs(1);
/// No interval is longer.
const MAX_RETRY_PAUSE: Duration = Duration::from_secs(86_400);
const MAX_RESTART_PAUSE: Duration = Duration::from_secs(60);
/// A failure that changes its words each time must not fill the log.
const MAX_WARNINGS: usize = 3;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub struct State {
    pub value: Option<Value>,
    /// When the value is older than its source's `max-age`.
    pub expires_at: Option<Instant>,
    pub started_at: Option<Instant>,
    pub is_busy: bool,
    /// Its last take was not quick, so no page waits for the next.
    pub is_slow: bool,
    pub min_interval: Duration,
    /// How long after a failure it is tried again. It doubles with each.
    pub retry_pause: Option<Duration>,
    pub finished_at: Option<Instant>,
    /// What has been logged since it last worked for a whole turn.
    pub warnings: Vec<String>,
    /// Whether `changes` is kept up.
    pub notes_changes: bool,
    pub changes: Changes,
    pub is_followed: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Changes {
    pub changed_at: Option<Instant>,
    /// A hash of the last value that was not missing.
    last_value: Option<u64>,
}

impl Changes {
    fn note(&mut self, value: &Value, is_event: bool, now: Instant) {
        let mut hasher = DefaultHasher::new();
        format!("{value:?}").hash(&mut hasher);

        let before = self.last_value.replace(hasher.finish());
        if (before.is_some() || is_event) && before != self.last_value {
            self.changed_at = Some(now);
        }
    }
}

/// Where the results of one reading or source go.
#[derive(Clone)]
pub struct Inbox {
    /// How a template asks for it, or `None` if its failures are not logged.
    words: Option<String>,
    max_age: Option<Duration>,
    state: Arc<Mutex<State>>,
    arrivals: watch::Sender<()>,
}

impl Inbox {
    pub fn new(
        words: Option<String>,
        max_age: Option<Duration>,
        arrivals: watch::Sender<()>,
    ) -> Self {
        Self { words, max_age, state: Arc::default(), arrivals }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Takes the value away, and logs why unless that has been said.
    pub fn lose(&self, state: &mut State, error: &anyhow::Error) {
        state.value = None;
        state.expires_at = None;

        let reason = format!("{error:#}");
        if let Some(words) = &self.words
            && state.warnings.len() < MAX_WARNINGS
            && !state.warnings.contains(&reason)
        {
            remark(format_args!("{words} is missing: {reason}"));
            state.warnings.push(reason);
        }
    }

    pub fn too_old(&self) -> anyhow::Error {
        let seconds = self.max_age.unwrap_or_default().as_secs_f64();
        anyhow!("nothing new has come for {seconds} s, which is its max-age")
    }

    pub fn put(&self, result: Result<Aged>) {
        let now = Instant::now();
        let mut state = self.state();
        let is_first = std::mem::take(&mut state.is_busy);
        let waited = state.started_at.map_or(Duration::ZERO, |start| now - start);
        state.is_slow = waited > QUICK;
        state.finished_at = Some(now);

        let fresh = result.and_then(|(value, age)| match self.max_age {
            Some(max_age) if age >= max_age => Err(self.too_old()),
            max_age => Ok((value, max_age.map(|max_age| now + (max_age - age)))),
        });
        match fresh {
            Ok((value, expires_at)) => {
                // A failure is logged again only after it has worked for a whole turn.
                if state.value.is_some() {
                    state.warnings.clear();
                }
                if state.notes_changes {
                    // A command that had nothing to say at its start tells of events.
                    let is_event = state.is_followed && is_first && waited > FIRST_LINE_TIME;
                    state.changes.note(&value, is_event, now);
                }
                state.value = Some(value);
                state.expires_at = expires_at;
                state.retry_pause = None;
            }
            Err(error) => {
                let pause = state.retry_pause.map_or(FIRST_PAUSE, |pause| 2 * pause);
                state.retry_pause = Some(pause.min(MAX_RETRY_PAUSE));
                self.lose(&mut state, &error);
            }
        }
    }

    /// Puts a result from another task or thread, and wakes whoever waits.
    pub fn deliver_aged(&self, result: Result<Aged>) {
        self.put(result);
        self.arrivals.send_replace(());
    }

    pub fn deliver(&self, result: Result<Value>) {
        self.deliver_aged(result.map(|value| (value, Duration::ZERO)));
    }

    /// Runs `work` again whenever it ends, with a pause that grows while it keeps ending soon.
    pub async fn keep_running<F: Future<Output = Result<()>>>(&self, work: impl Fn() -> F) {
        let mut pause = FIRST_PAUSE;
        let mut logged = Vec::new();
        loop {
            let start = Instant::now();
            let error =
                work().await.err().unwrap_or(anyhow!("it has ended, and will be started again"));
            if start.elapsed() > MAX_RESTART_PAUSE {
                pause = FIRST_PAUSE;
            } else {
                // A few lines before each end do not count as working.
                self.state().warnings = logged;
            }

            self.deliver(Err(error));
            logged = self.state().warnings.clone();
            sleep(pause).await;
            pause = MAX_RESTART_PAUSE.min(2 * pause);
        }
    }
}
