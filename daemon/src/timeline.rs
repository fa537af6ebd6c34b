//! The scene's time, on tokio's clock.

use std::time::Duration;

use lcdbus_content::base::Time;
use nix::time::{ClockId, clock_gettime};
use tokio::time::Instant;

#[derive(Clone, Copy)]
pub struct Timeline {
    origin: Instant,
    uptime_at_origin: Time,
}

impl Default for Timeline {
    fn default() -> Self {
        let uptime = clock_gettime(ClockId::CLOCK_MONOTONIC).map_or(Duration::ZERO, Duration::from);
        Self { origin: Instant::now(), uptime_at_origin: uptime }
    }
}

impl Timeline {
    pub fn now(self) -> Time {
        self.uptime_at_origin + self.origin.elapsed()
    }

    /// Sleeps for ever on `None`, and not at all for a time that has come.
    pub async fn sleep_until(self, time: Option<Time>) {
        match time {
            Some(time) if time <= self.now() => {}
            Some(time) => tokio::time::sleep(time.saturating_sub(self.now())).await,
            None => std::future::pending().await,
        }
    }
}
