//! The thread that alone touches a display's lines. It takes the newest update and skips the
//! ones between, so a slow or dead panel never delays a reply.

mod ages;
mod health;
mod levels;
mod panel_driver;
mod ram_copy;
mod recovery;
mod schedule;

pub use panel_driver::PanelDriver;

use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use lcdbus_frame::Frame;

use crate::clock::{Timer, Urgency};
use crate::counters::Counters;

/// No piece of work goes this long without a byte or a poll, even on a panel that is unplugged.
const HANG: Duration = Duration::from_secs(15);
const TIMER_SLACK_NS: nix::libc::c_ulong = 1000;

/// Everything that a panel is to show.
#[derive(Clone, Debug, Default)]
pub struct Update {
    /// Grows with each update.
    pub serial: u64,
    /// The latest serial that is more than a step of a scroll or a blink. Until that one shows,
    /// somebody is waiting.
    pub awaited: u64,
    pub frame: Arc<Frame>,
    pub backlight: u8,
    pub contrast: u8,
    pub power: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    Ok,
    /// The wiring cannot read.
    #[default]
    Unverified,
    Unresponsive,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Unverified => "unverified",
            Self::Unresponsive => "unresponsive",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// The serial of the latest update that reached the glass.
    pub shown: Option<u64>,
    pub state: State,
    /// Whether the busy flag is in use.
    pub polls: bool,
}

impl Report {
    pub fn waiting(&self) -> &'static str {
        if self.polls { "busy-flag" } else { "timed" }
    }

    /// Whether update `serial` is on the glass, or there is no point in waiting for it.
    pub fn is_settled(&self, serial: u64) -> bool {
        self.state == State::Unresponsive || self.shown >= Some(serial)
    }
}

#[derive(Default)]
struct Mailbox {
    update: Option<Update>,
    stop: bool,
    busy_since: Option<Instant>,
}

#[derive(Default)]
struct Shared {
    mailbox: Mutex<Mailbox>,
    mail: Condvar,
}

impl Shared {
    fn mailbox(&self) -> MutexGuard<'_, Mailbox> {
        self.mailbox.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Writer {
    shared: Arc<Shared>,
    counters: Arc<Counters>,
    timer: Arc<Timer>,
    awaited: u64,
    /// The bus traffic when it was last asked whether it responds.
    traffic: u64,
    thread: JoinHandle<()>,
}

impl Writer {
    /// `publish` is told of the state after each piece of work.
    pub fn start(
        driver: PanelDriver,
        publish: impl Fn(Report) + Send + 'static,
    ) -> io::Result<Self> {
        let shared = Arc::<Shared>::default();
        let mail = shared.clone();
        let counters = driver.health.counters.clone();
        let timer = driver.timer.clone();
        let thread = std::thread::Builder::new()
            .name("writer".to_owned())
            .spawn(move || run(driver, &mail, &publish))?;
        Ok(Self { shared, counters, timer, awaited: 0, traffic: 0, thread })
    }

    /// An update that somebody waits for also hurries the work that it has to wait behind.
    pub fn submit(&mut self, update: Update) {
        if update.awaited > self.awaited {
            self.awaited = update.awaited;
            self.timer.set_urgency(Urgency::High);
        }

        self.shared.mailbox().update = Some(update);
        self.shared.mail.notify_one();
    }

    /// Answers without waking the thread, so that an idle daemon stays asleep.
    /// On slow lines, such as an expander's, one frame can outlast `HANG`.
    pub fn is_responsive(&mut self) -> bool {
        let traffic = self.counters.bytes.get() + self.counters.busy_polls.get();
        let has_moved = self.traffic != traffic;
        self.traffic = traffic;
        let is_overdue =
            self.shared.mailbox().busy_since.is_some_and(|since| since.elapsed() > HANG);
        !self.thread.is_finished() && (has_moved || !is_overdue)
    }

    /// Shows the latest update, and then frees the lines.
    pub fn stop(self) {
        self.shared.mailbox().stop = true;
        self.shared.mail.notify_one();
        // A thread that died has freed its lines already.
        let _ = self.thread.join();
    }
}

fn run(mut driver: PanelDriver, shared: &Shared, publish: &dyn Fn(Report)) {
    // The kernel may otherwise stretch each sleep by 50 µs. Without this, upkeep is only slower.
    let _ = nix::sys::prctl::set_timerslack(TIMER_SLACK_NS);
    loop {
        let mut mailbox = shared.mailbox();
        mailbox.busy_since = None;
        let is_empty = |mailbox: &mut Mailbox| mailbox.update.is_none() && !mailbox.stop;

        mailbox = match driver.due().map(|due| due.saturating_sub(driver.timer.now())) {
            Some(Duration::ZERO) => mailbox,
            Some(pause) => {
                shared
                    .mail
                    .wait_timeout_while(mailbox, pause, is_empty)
                    .unwrap_or_else(PoisonError::into_inner)
                    .0
            }
            None => {
                shared.mail.wait_while(mailbox, is_empty).unwrap_or_else(PoisonError::into_inner)
            }
        };

        let update = mailbox.update.take();
        let stop = mailbox.stop;
        mailbox.busy_since = Some(Instant::now());
        drop(mailbox);
        if stop {
            return driver.close(update);
        }
        if let Some(update) = update {
            driver.submit(update);
        }

        driver.work();
        publish(driver.report());
    }
}
