//! The clocks that a board can run on.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Nanoseconds since the panel was powered.
pub type Nanos = u64;

pub(crate) const MICROSECOND: Nanos = 1_000;
pub(crate) const MILLISECOND: Nanos = 1_000_000;

pub trait Time: Send + Sync {
    fn now(&self) -> Nanos;
    /// Waits until `deadline`, as exactly as possible.
    fn wait_until(&self, deadline: Nanos);
    /// Frees the processor, and may come back late.
    fn sleep_until(&self, deadline: Nanos);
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

    fn sleep_until(&self, deadline: Nanos) {
        const OVERSHOOT: Nanos = 100 * MICROSECOND;
        if deadline > self.now() {
            self.wait_until(deadline + OVERSHOOT);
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
        while self.now() < deadline {
            std::hint::spin_loop();
        }
    }

    fn sleep_until(&self, deadline: Nanos) {
        std::thread::sleep(Duration::from_nanos(deadline.saturating_sub(self.now())));
    }
}
