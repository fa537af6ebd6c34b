//! Time as the writer thread sees it.

use std::time::{Duration, Instant};

pub trait Clock: Send + Sync {
    /// The time since some fixed moment.
    fn now(&self) -> Duration;
    /// Never returns early.
    fn wait_until(&self, deadline: Duration);

    fn wait(&self, duration: Duration) {
        self.wait_until(self.now() + duration);
    }
}

pub struct SystemClock(Instant);

impl Default for SystemClock {
    fn default() -> Self {
        Self(Instant::now())
    }
}

/// A sleep overshoots by about 80 µs, twice what an instruction takes, so shorter waits spin.
const LONGEST_SPIN: Duration = Duration::from_micros(250);

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }

    fn wait_until(&self, deadline: Duration) {
        let mut now = self.now();
        if deadline > now + LONGEST_SPIN {
            std::thread::sleep(deadline - now);
        }
        while now < deadline {
            now = self.now();
        }
    }
}
