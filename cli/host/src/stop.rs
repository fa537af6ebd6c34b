//! The end of a command that runs for good. It waits for what a user has set going.

use std::time::Duration;

use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::{RwLock, RwLockReadGuard};
use tokio::time::sleep;

use crate::remark;

/// lcdbus-menu.service waits a minute longer than this.
const PATIENCE_IN_MINUTES: u64 = 15;

/// Each action holds it for reading. A stop asks to write, which also keeps new actions out.
static ACTIONS: RwLock<()> = RwLock::const_new(());

/// Holds a stop off until the result is dropped. Gives `None` once a stop has begun.
pub fn begin_action() -> Option<RwLockReadGuard<'static, ()>> {
    ACTIONS.try_read().ok()
}

struct Signals {
    terminations: Signal,
    interrupts: Signal,
}

impl Signals {
    async fn next(&mut self) {
        tokio::select! {
            _ = self.terminations.recv() => {}
            _ = self.interrupts.recv() => {}
        }
    }

    async fn stop(&mut self) {
        self.next().await;
        if ACTIONS.try_write().is_ok() {
            return;
        }

        remark(format_args!(
            "waiting up to {PATIENCE_IN_MINUTES} minutes for a command to finish; a second signal ends it"
        ));
        tokio::select! {
            _ = ACTIONS.write() => return,
            () = sleep(Duration::from_secs(PATIENCE_IN_MINUTES * 60)) => {}
            () = self.next() => {}
        }
        remark("ending the command, which has not finished");
    }
}

/// Does `work` until it ends, or a signal ends it. So what it has started is ended too.
pub async fn until_stopped(work: impl Future<Output = anyhow::Result<()>>) -> anyhow::Result<()> {
    let mut signals = Signals {
        terminations: signal(SignalKind::terminate())?,
        interrupts: signal(SignalKind::interrupt())?,
    };
    tokio::select! {
        result = work => result,
        () = signals.stop() => Ok(()),
    }
}
