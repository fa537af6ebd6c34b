//! Decides what to do after each failed try at setting a panel up. It does no I/O.

use std::time::Duration;

use crate::controller::PanelError;

const FIRST_RETRY: Duration = Duration::from_millis(20);
const SLOWEST_RETRY: Duration = Duration::from_secs(1);
/// By then a controller that only lost power for a moment has come back.
const TRIES_BEFORE_RESET: u32 = 4;
/// About half a minute.
const TRIES_BEFORE_DOUBTING_STATUS: u32 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Remedy {
    TryAgain,
    /// It answers wrongly, which a reset may mend.
    Reset,
    /// It is absent or stuck. A reset is all that is left to try.
    ResetAndReport,
    /// It still answers wrongly after a reset.
    StopReading,
}

#[derive(Default)]
pub(super) struct Recovery {
    tries: u32,
    /// The latest tries in a row at which something answered, but wrongly.
    disagreements: u32,
    pub retry_at: Duration,
    /// The first thing that went wrong. `None` at the start.
    pub cause: Option<PanelError>,
}

impl Recovery {
    pub fn after(cause: PanelError) -> Self {
        Self { cause: Some(cause), ..Self::default() }
    }

    /// Whether `error` means what it says, on a panel that has read well before. A busy flag that
    /// sticks between two nibbles looks like a wrong address, so that too is believed for a while.
    pub fn believes(&self, error: &PanelError) -> bool {
        match error {
            PanelError::StuckBusy => true,
            PanelError::RamDiffers => false,
            _ => self.tries < TRIES_BEFORE_DOUBTING_STATUS,
        }
    }

    pub fn note_failure(&mut self, disagreed: bool, now: Duration) -> Remedy {
        self.tries = self.tries.saturating_add(1);
        self.disagreements = if disagreed { self.disagreements + 1 } else { 0 };
        let attempt = if disagreed { self.disagreements } else { self.tries };
        let pause = FIRST_RETRY.saturating_mul(2_u32.saturating_pow(attempt - 1));
        self.retry_at = now + pause.min(SLOWEST_RETRY);

        match (attempt, disagreed) {
            (..TRIES_BEFORE_RESET, _) => Remedy::TryAgain,
            (_, false) => Remedy::ResetAndReport,
            (TRIES_BEFORE_RESET, true) => Remedy::Reset,
            (_, true) => Remedy::StopReading,
        }
    }
}
