//! The clocks that a board can run on.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Nanoseconds since the panel was powered.
pub type Nanos = u64;

pub(crate) const MICROSECOND: Nanos = 1_000;
pub(crate) const MILLISECOND: Nanos = 1_000_000;

pub trait Time: Send + Sync {
    fn now(&self) -> Nanos;
    fn wait_until(&self, deadline: Nanos);
}

/// Time that passes only when someone waits.
#[derive(Debug, Default)]
pub struct VirtualTime(AtomicU64);

impl Time for VirtualTime {
    fn now(&self) -> Nanos {
        self.0.load(Ordering::Relaxed)
    }

    fn wait_until(&self, deadline: Nanos) {
        if deadline > self.now() {
            self.0.store(deadline, Ordering::Relaxed);
        }
    }
}

/// The time of the machine.
#[derive(Debug)]
pub struct RealTime(Instant);

impl Default for RealTime {
    fn default() -> Self {
        Self(Instant::now())
    }
}

impl Time for RealTime {
    fn now(&self) -> Nanos {
        let elapsed = self.0.elapsed();
        elapsed.as_secs() * 1_000 * MILLISECOND + Nanos::from(elapsed.subsec_nanos())
    }

    fn wait_until(&self, deadline: Nanos) {
        // A line operation keeps the processor busy; a long bus transfer does not.
        const LONGEST_SPIN: Nanos = 250 * MICROSECOND;
        let remaining = deadline.saturating_sub(self.now());
        if remaining > LONGEST_SPIN {
            std::thread::sleep(Duration::from_nanos(remaining));
        }
        while remaining > 0 && self.now() < deadline {}
    }
}
