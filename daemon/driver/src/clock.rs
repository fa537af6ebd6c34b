//! Time as the writer thread sees it, and how it waits.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Around each edge a transport does a dozen sums, which with `Duration` would slow a frame.
pub type Nanos = u64;

/// A sleep overshoots by 50 µs or more, longer than an instruction takes, so a frame spins
/// through waits up to this.
const MAX_SPIN_IF_URGENT: Nanos = 250_000;
/// About the processor time that a sleep costs, where it costs most.
const MAX_SPIN_IN_UPKEEP: Nanos = 35_000;

pub(crate) fn nanos(duration: Duration) -> Nanos {
    duration.as_secs() * 1_000_000_000 + Nanos::from(duration.subsec_nanos())
}

/// Neither way of waiting returns early.
pub trait Clock: Send + Sync {
    /// The time since some fixed moment.
    fn nanos(&self) -> Nanos;
    fn spin_until(&self, deadline: Nanos);
    fn sleep_until(&self, deadline: Nanos);
}

pub(crate) struct SystemClock(Instant);

impl Default for SystemClock {
    fn default() -> Self {
        Self(Instant::now())
    }
}

impl Clock for SystemClock {
    fn nanos(&self) -> Nanos {
        nanos(self.0.elapsed())
    }

    fn spin_until(&self, deadline: Nanos) {
        while self.nanos() < deadline {
            std::hint::spin_loop();
        }
    }

    fn sleep_until(&self, deadline: Nanos) {
        std::thread::sleep(Duration::from_nanos(deadline.saturating_sub(self.nanos())));
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Urgency {
    /// Someone is waiting for the picture.
    High,
    /// Upkeep and the steps of an animation have no deadline worth the processor's time.
    Low,
}

/// Chooses between spinning and sleeping for all the waits of one panel.
pub(crate) struct Timer {
    clock: Arc<dyn Clock>,
    longest_spin: AtomicU64,
}

impl Timer {
    pub fn new(clock: Arc<dyn Clock>) -> Self {
        Self { clock, longest_spin: AtomicU64::new(MAX_SPIN_IF_URGENT) }
    }

    pub fn set_urgency(&self, urgency: Urgency) {
        let longest_spin = match urgency {
            Urgency::High => MAX_SPIN_IF_URGENT,
            Urgency::Low => MAX_SPIN_IN_UPKEEP,
        };
        self.longest_spin.store(longest_spin, Ordering::Relaxed);
    }

    pub fn is_urgent(&self) -> bool {
        self.longest_spin.load(Ordering::Relaxed) == MAX_SPIN_IF_URGENT
    }

    pub fn nanos(&self) -> Nanos {
        self.clock.nanos()
    }

    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.nanos())
    }

    /// `now` is a recent reading, which spares taking another.
    pub fn wait_between(&self, now: Nanos, deadline: Nanos) {
        if deadline > now + self.longest_spin.load(Ordering::Relaxed) {
            self.clock.sleep_until(deadline);
        } else if deadline > now {
            self.clock.spin_until(deadline);
        }
    }

    pub fn wait_until(&self, deadline: Duration) {
        self.wait_between(self.nanos(), nanos(deadline));
    }

    pub fn wait(&self, duration: Duration) {
        self.wait_until(self.now() + duration);
    }
}
