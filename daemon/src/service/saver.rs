//! Decides when the state file is written: soon after a change, and off the path of replies.

use std::time::Duration;

use lcdbus_content::base::Time;
use tokio::task::JoinHandle;
use tracing::warn;

use super::state_file::{State, StateFile};

/// Lets the frame go out first, and a burst of calls end.
const DELAY: Duration = Duration::from_millis(50);
const MIN_INTERVAL: Duration = Duration::from_millis(500);

pub(super) struct Saver {
    file: StateFile,
    pub due: Option<Time>,
    saved_at: Time,
    /// Ends with whether the write failed.
    writing: Option<JoinHandle<bool>>,
}

impl Saver {
    pub fn new(file: StateFile) -> Self {
        Self { file, due: None, saved_at: Time::ZERO, writing: None }
    }

    pub fn note_change(&mut self, now: Time) {
        self.due.get_or_insert((now + DELAY).max(self.saved_at + MIN_INTERVAL));
    }

    /// Waits for the write under way, and says whether it failed.
    pub async fn finish(&mut self) -> bool {
        let Some(writing) = &mut self.writing else { return false };
        // It is kept until then, or a save that is cancelled would let two writes overlap.
        let has_failed = writing.await.unwrap_or(true);
        self.writing = None;
        has_failed
    }

    pub async fn save(&mut self, state: State, now: Time) {
        let has_warned = self.finish().await;
        let file = self.file.clone();
        self.due = None;
        self.saved_at = now;

        self.writing = Some(tokio::task::spawn_blocking(move || {
            let result = file.store(&state);
            if let (Err(error), false) = (&result, has_warned) {
                warn!(
                    "cannot write the state file, so a restart would lose the content: {error}; check RUNTIME_DIRECTORY"
                );
            }
            result.is_err()
        }));
    }
}
