//! When to take readings: on whole multiples of the interval, and on each new minute.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use nix::sys::time::TimeSpec;
use nix::sys::timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};
use tokio::sync::Notify;

const MINUTE: Duration = Duration::from_secs(60);
/// Waking a little late makes sure that the clock has turned.
const LATENESS: Duration = Duration::from_millis(2);

/// The time from `now` to the next whole multiple of `period`.
fn until_next(period: Duration, now: Duration) -> Duration {
    period - Duration::from_nanos((now.as_nanos() % period.as_nanos()) as u64)
}

pub fn wall_time() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// Waits for jumps of the clock, on a timer that the kernel cancels at each.
fn watch_clock(jumped: &Notify) -> nix::Result<()> {
    const DAY: Duration = Duration::from_secs(86_400);
    let timer = TimerFd::new(ClockId::CLOCK_REALTIME, TimerFlags::TFD_CLOEXEC)?;
    let flags = TimerSetTimeFlags::TFD_TIMER_ABSTIME | TimerSetTimeFlags::TFD_TIMER_CANCEL_ON_SET;

    loop {
        timer.set(Expiration::OneShot(TimeSpec::from_duration(wall_time() + DAY)), flags)?;
        timer.wait()?;
        jumped.notify_one();
    }
}

pub struct Schedule {
    jumped: Arc<Notify>,
}

impl Schedule {
    pub fn start() -> std::io::Result<Self> {
        let jumped = Arc::new(Notify::new());
        let watched = jumped.clone();
        // Without the timer, a jump shows at the next reading.
        std::thread::Builder::new().spawn(move || watch_clock(&watched))?;
        Ok(Self { jumped })
    }

    pub async fn wait(&self, interval: Duration) {
        let now = wall_time();
        let wait = until_next(interval, now).min(until_next(MINUTE, now)) + LATENESS;
        let _ = tokio::time::timeout(wait, self.jumped.notified()).await;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_minute_changes_on_the_minute() {
        let now = Duration::from_millis(7 * 60_000 + 58_250);
        assert_eq!(until_next(MINUTE, now), Duration::from_millis(1750));
        assert_eq!(until_next(Duration::from_secs(7), now), Duration::from_millis(4750));
    }
}
