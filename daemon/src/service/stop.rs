//! Stopping. Each step has a time limit, so that nothing outside the daemon can keep it running.

use lcdbus_content::scene::Glass;
use std::io;
use std::time::Duration;

use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::task::JoinSet;
use tracing::warn;

use super::Service;
use super::running::RunningDisplay;

const BUS_LIMIT: Duration = Duration::from_secs(1);
const BACKLOG_LIMIT: Duration = Duration::from_secs(1);
const STATE_FILE_LIMIT: Duration = Duration::from_secs(2);
/// Enough for a last frame on slow lines, such as an expander's.
const DISPLAYS_LIMIT: Duration = Duration::from_secs(14);

pub(super) struct StopSignals {
    terminate: Signal,
    interrupt: Signal,
}

impl StopSignals {
    pub fn new() -> io::Result<Self> {
        Ok(Self {
            terminate: signal(SignalKind::terminate())?,
            interrupt: signal(SignalKind::interrupt())?,
        })
    }

    /// Runs `work`. Gives `None` if a signal to stop comes first.
    pub async fn unless_stopped<T>(&mut self, work: impl Future<Output = T>) -> Option<T> {
        tokio::select! {
            biased;
            _ = self.terminate.recv() => None,
            _ = self.interrupt.recv() => None,
            done = work => Some(done),
        }
    }
}

/// Says whether `step` ended in time.
async fn within(limit: Duration, what: &str, step: impl Future) -> bool {
    let has_ended = tokio::time::timeout(limit, step).await.is_ok();
    if !has_ended {
        warn!("gave up waiting for {what} after {limit:?}");
    }
    has_ended
}

impl Service {
    pub(super) async fn leave_bus_and_save(&mut self) {
        // If this fails, the bus has gone and the name with it.
        if !within(BUS_LIMIT, "the bus", self.bus.release_name()).await {
            within(BUS_LIMIT, "the bus again", self.bus.abandon_name()).await;
        }

        // Calls that have been read already are carried out, so that they are saved.
        within(BACKLOG_LIMIT, "the last calls", self.bus.drained()).await;
        within(STATE_FILE_LIMIT, "the state file", async {
            self.save(Glass::IsCleared).await;
            if let Some(saver) = &mut self.saver {
                saver.finish().await;
            }
        })
        .await;
    }

    pub(super) async fn stop_displays(self) {
        let stopping: JoinSet<()> = self.running.into_iter().map(RunningDisplay::stop).collect();
        within(DISPLAYS_LIMIT, "a display's lines", stopping.join_all()).await;
        if let Some(simulator) = self.simulator {
            simulator.stop();
        }
    }
}
