//! Time as the writer thread sees it.

use std::time::{Duration, Instant};

/// Around each edge a transport does a dozen sums, which with `Duration` would slow a frame.
pub type Nanos = u64;

pub fn nanos(duration: Duration) -> Nanos {
    duration.as_secs() * 1_000_000_000 + Nanos::from(duration.subsec_nanos())
}

pub trait Clock: Send + Sync {
    /// The time since some fixed moment.
    fn nanos(&self) -> Nanos;
    /// Never returns early.
    fn wait_until_nanos(&self, deadline: Nanos);

    fn now(&self) -> Duration {
        Duration::from_nanos(self.nanos())
    }

    fn wait_until(&self, deadline: Duration) {
        self.wait_until_nanos(nanos(deadline));
    }

    fn wait(&self, duration: Duration) {
        self.wait_until_nanos(self.nanos() + nanos(duration));
    }
}

pub struct SystemClock(Instant);

impl Default for SystemClock {
    fn default() -> Self {
        Self(Instant::now())
    }
}

/// A sleep overshoots by about 80 µs, twice what an instruction takes, so shorter waits spin.
const LONGEST_SPIN: Nanos = 250_000;

impl Clock for SystemClock {
    fn nanos(&self) -> Nanos {
        nanos(self.0.elapsed())
    }

    fn wait_until_nanos(&self, deadline: Nanos) {
        let mut now = self.nanos();
        if deadline > now + LONGEST_SPIN {
            std::thread::sleep(Duration::from_nanos(deadline - now));
        }
        while now < deadline {
            now = self.nanos();
        }
    }
}
