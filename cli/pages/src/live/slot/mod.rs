//! One reading or source, and when it is taken.
//!
//! What may wait runs apart, and only once at a time. So nothing holds anything else up.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Result, anyhow};
use lcdctl_host::shell::Environment;
use minijinja::Value;
use tokio::task::JoinSet;
use tokio::time::Instant;

use super::inbox::{FIRST_LINE_TIME, Inbox, State, lock};
use super::source::{self, Aged};
use crate::file::{Origin, Source};
use crate::readings::Reading;

/// A reading or file that takes longer than this is missing. A command has its own `timeout`.
const GRACE: Duration = Duration::from_secs(10);

/// For this long after a change, `changed` is looked at each second, whatever the interval.
const RECENT: Duration = Duration::from_secs(60);

pub enum Job {
    Reading(Arc<Mutex<Box<dyn Reading>>>),
    Source(Source, Arc<Environment>),
    /// A task of its own delivers each change.
    Unit,
}

impl Job {
    pub fn reading(reading: Box<dyn Reading>) -> Self {
        Self::Reading(Arc::new(Mutex::new(reading)))
    }

    fn origin(&self) -> Option<&Origin> {
        if let Self::Source(source, _) = self { Some(&source.origin) } else { None }
    }

    fn is_followed(&self) -> bool {
        matches!(self, Self::Unit) || matches!(self.origin(), Some(Origin::Follow(_)))
    }

    /// How long a take may last.
    fn time_limit(&self) -> Option<Duration> {
        match self.origin() {
            Some(Origin::Command { timeout, .. }) => Some(*timeout),
            _ => None,
        }
    }
}

pub struct Slot {
    pub job: Job,
    pub inbox: Inbox,
    /// They end with the slot, and so do their processes.
    pub tasks: JoinSet<()>,
    /// When a template last asked for it.
    pub asked_at: Option<Instant>,
    /// It is due, whatever its interval.
    pub is_outdated: bool,
    /// When the seconds that a template was last told of its change become one more.
    next_second: Option<Instant>,
}

fn take(reading: &Mutex<Box<dyn Reading>>, inbox: &Inbox) -> Result<Aged> {
    let mut reading = lock(reading);
    let result = reading.take();
    inbox.state().min_interval = reading.min_interval();
    Ok((result?, Duration::ZERO))
}

impl Slot {
    /// What is followed starts at once.
    pub fn new(job: Job, inbox: Inbox) -> Self {
        let mut slot = Self {
            job,
            inbox,
            tasks: JoinSet::new(),
            asked_at: None,
            is_outdated: false,
            next_second: None,
        };
        if slot.job.is_followed() {
            slot.inbox.state().is_followed = true;
            slot.start();
        }
        slot
    }

    /// Until when it is worth waiting for the value that is being taken. With `is_patient`, a command
    /// gets all of its time.
    pub fn awaited_until(&self, patience: Duration, is_patient: bool) -> Option<Instant> {
        let state = self.inbox.state();
        let own_limit = if is_patient { self.job.time_limit() } else { None };
        let deadline = state.started_at? + patience + own_limit.unwrap_or_default();
        (state.is_busy && !state.is_slow && deadline > Instant::now()).then_some(deadline)
    }

    fn take_on_thread(&self, reading: Arc<Mutex<Box<dyn Reading>>>) {
        let inbox = self.inbox.clone();
        let started =
            std::thread::Builder::new().spawn(move || inbox.deliver_aged(take(&reading, &inbox)));
        if let Err(error) = started {
            self.inbox.put(Err(error.into()));
        }
    }

    fn start_source(&mut self, source: Source, environment: Arc<Environment>) {
        let Source { origin, format, .. } = source;
        let inbox = self.inbox.clone();
        // Any task before it has ended.
        self.tasks.detach_all();

        match origin {
            Origin::File(path) => {
                self.tasks.spawn(async move {
                    inbox.deliver_aged(source::read_file(path, format).await)
                });
            }
            Origin::Command { command, timeout, ok_status } => {
                self.tasks.spawn(async move {
                    let run =
                        source::run_command(&command, &environment, timeout, &ok_status, format);
                    inbox.deliver(run.await);
                });
            }
            Origin::Follow(command) => {
                self.tasks.spawn(async move {
                    let report = |result| inbox.deliver(result);
                    inbox
                        .keep_running(|| source::follow(&command, &environment, format, report))
                        .await;
                });
            }
        }
    }

    fn start(&mut self) {
        self.is_outdated = false;
        let mut state = self.inbox.state();
        state.is_busy = true;
        state.started_at = Some(Instant::now());
        drop(state);

        match &self.job {
            Job::Reading(reading) if lock(reading).may_block() => {
                self.take_on_thread(reading.clone())
            }
            Job::Reading(reading) => self.inbox.put(take(reading, &self.inbox)),
            Job::Source(source, environment) => {
                self.start_source(source.clone(), environment.clone())
            }
            Job::Unit => {}
        }
    }

    fn interval(&self, default_interval: Duration) -> Duration {
        if let Job::Source(source, _) = &self.job { source.interval } else { default_interval }
    }

    /// When a failure is tried again, if that is sooner than its interval.
    fn retry_at(&self, state: &State, default_interval: Duration) -> Option<Instant> {
        let pause = state.retry_pause?.max(state.min_interval);
        (pause < self.interval(default_interval)).then_some(state.finished_at? + pause)
    }

    fn is_due(&self, state: &State, default_interval: Duration) -> bool {
        if state.is_busy || self.job.is_followed() {
            return false;
        }
        let Some(started_at) = state.started_at else { return true };
        let now = Instant::now();

        // A tick may come a little early.
        let interval = self.interval(default_interval).max(state.min_interval);
        let is_time = now - started_at >= interval - (interval / 10).min(Duration::from_secs(1));
        let is_retry = self.retry_at(state, default_interval).is_some_and(|retry| retry <= now);
        // The file may have been written again since it was read.
        let is_file = matches!(self.job.origin(), Some(Origin::File(_)));
        let may_be_fresh = is_file && state.expires_at.is_some_and(|expiry| expiry <= now);
        is_time || is_retry || may_be_fresh || self.is_outdated
    }

    /// When it next needs a look, where the ticks of the file would not do.
    pub fn next_due(&self, default_interval: Duration) -> Option<Instant> {
        let next_second = self.next_second.filter(|&second| Some(second) > self.asked_at);
        next_second.into_iter().chain(self.next_take(default_interval)).min()
    }

    fn next_take(&self, default_interval: Duration) -> Option<Instant> {
        let state = self.inbox.state();
        if self.job.is_followed() {
            return state.expires_at;
        }
        if state.is_busy {
            return None;
        }

        let interval = self.interval(default_interval);
        let own_tick = (interval != default_interval).then_some(state.started_at? + interval);
        [state.expires_at, own_tick, self.retry_at(&state, default_interval)]
            .into_iter()
            .flatten()
            .min()
    }

    /// Takes it if it is due, and gives its latest value. That stays while the next is under way.
    pub fn get(&mut self, default_interval: Duration) -> Value {
        let now = Instant::now();
        self.asked_at = Some(now);
        let is_due = self.is_due(&self.inbox.state(), default_interval);
        if is_due {
            self.start();
        }

        let mut state = self.inbox.state();
        let is_file = matches!(self.job.origin(), Some(Origin::File(_)));
        let has_own_end = self.job.is_followed() || self.job.time_limit().is_some();
        let is_follow = matches!(self.job.origin(), Some(Origin::Follow(_)));
        let waited = match state.started_at {
            Some(start) if state.is_busy => now.saturating_duration_since(start),
            _ => Duration::ZERO,
        };

        if waited > GRACE && !has_own_end {
            self.inbox.lose(&mut state, &anyhow!("it does not answer"));
        } else if waited > FIRST_LINE_TIME && is_follow {
            let reason = "it has printed no line yet; in a pipe, grep needs --line-buffered, and jq --unbuffered";
            self.inbox.lose(&mut state, &anyhow!(reason));
        } else if !is_file && state.expires_at.is_some_and(|expiry| expiry <= now) {
            self.inbox.lose(&mut state, &self.inbox.too_old());
        }
        state.value.clone().unwrap_or_default()
    }

    /// It takes the value too, since nothing else need ask for that.
    pub fn seconds_since_change(&mut self, default_interval: Duration) -> Option<u64> {
        self.get(default_interval);
        let changed_at = self.inbox.state().changes.changed_at?;
        let seconds = changed_at.elapsed().as_secs();

        let next = Duration::from_secs(seconds + 1);
        self.next_second = (next <= RECENT).then_some(changed_at + next);
        Some(seconds)
    }
}

#[cfg(test)]
mod tests;
