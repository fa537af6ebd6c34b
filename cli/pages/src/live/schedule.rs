//! When to take readings: on whole multiples of the interval, and on each new minute.

use std::os::fd::AsFd;
use std::sync::Arc;
use std::time::Duration;

use lcdbus_clock::{Alarm, wall_time};
use tokio::net::unix::pipe;
use tokio::sync::Notify;
use tokio::time::{Instant, sleep};

const MINUTE: Duration = Duration::from_secs(60);
/// Waking a little late makes sure that the clock has turned.
const LATENESS: Duration = Duration::from_millis(2);

/// The time from `now` to the next whole multiple of `period`.
fn until_next(period: Duration, now: Duration) -> Duration {
    period - Duration::from_nanos((now.as_nanos() % period.as_nanos()) as u64)
}

/// Tells `jumped` of each jump of the clock.
fn watch_clock(jumped: &Notify) -> std::io::Result<()> {
    const DAY: Duration = Duration::from_secs(86_400);

    loop {
        let tomorrow = wall_time() + DAY;
        Alarm::at(tomorrow)?.wait()?;
        jumped.notify_one();
    }
}

/// It wakes the program once, where a long sleep of tokio's takes two or three goes.
async fn wait_for_alarm(moment: Duration) -> std::io::Result<()> {
    let descriptor = Alarm::at(moment)?.as_fd().try_clone_to_owned()?;
    pipe::Receiver::from_owned_fd_unchecked(descriptor)?.readable().await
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

    /// Waits for the next multiple of any of `periods`, or for the first of `deadlines`.
    pub async fn wait(
        &self,
        periods: impl Iterator<Item = Duration>,
        deadlines: impl Iterator<Item = Instant>,
    ) {
        let now = wall_time();
        let to_tick = periods
            .map(|period| until_next(period, now))
            .fold(until_next(MINUTE, now), Duration::min);
        let to_deadlines = deadlines.map(|deadline| deadline.duration_since(Instant::now()));
        let pause = to_deadlines.fold(to_tick, Duration::min) + LATENESS;

        let tick = async {
            if wait_for_alarm(now + pause).await.is_err() {
                sleep(pause).await;
            }
        };
        tokio::select! {
            () = tick => {}
            () = self.jumped.notified() => {}
        }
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
