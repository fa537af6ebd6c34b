//! The wall clock, and an alarm that notices when it is set. A board with no clock of its own
//! learns the time only after it has started.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, SystemTime};

use nix::sys::time::TimeSpec;
use nix::sys::timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};

/// The time since 1970.
pub fn wall_time() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// Rings once: at its moment, or as soon as the clock is set. Its descriptor is then readable.
pub struct Alarm(TimerFd);

impl Alarm {
    /// `moment` is the time since 1970.
    pub fn at(moment: Duration) -> io::Result<Self> {
        // A 32-bit board counts only to 2038.
        let seconds = moment.as_secs().try_into().map_err(io::Error::other)?;
        let expiration = Expiration::OneShot(TimeSpec::new(seconds, moment.subsec_nanos() as _));
        let flags =
            TimerSetTimeFlags::TFD_TIMER_ABSTIME | TimerSetTimeFlags::TFD_TIMER_CANCEL_ON_SET;

        let timer = TimerFd::new(ClockId::CLOCK_REALTIME, TimerFlags::TFD_CLOEXEC)?;
        timer.set(expiration, flags)?;
        Ok(Self(timer))
    }

    /// Blocks the thread until it rings.
    pub fn wait(self) -> io::Result<()> {
        Ok(self.0.wait()?)
    }
}

impl AsFd for Alarm {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
