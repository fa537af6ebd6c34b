//! Moves to a fresh connection when the bus has stopped reading from the old one.

use std::time::Duration;

use tracing::warn;

use super::Service;
use crate::error::DaemonError;

const LIMIT: Duration = Duration::from_secs(10);

impl Service {
    /// To clients it looks like a restart that loses nothing.
    pub(super) async fn renew_connection(&mut self) -> Result<(), DaemonError> {
        warn!(
            "the bus has stopped taking the daemon's messages, because a client leaves them unread; taking a fresh connection. Look for a suspended listener, such as `lcdctl watch`"
        );

        let renewal = async {
            let fresh = self.bus.successor().await?;
            for running in &mut self.running {
                running.export = fresh.export(&running.display).await?;
            }
            let stalled = std::mem::replace(&mut self.bus, fresh);
            self.bus.take_over_from(stalled).await
        };

        let renewed = tokio::time::timeout(LIMIT, renewal).await.map_err(|_| {
            DaemonError::Unavailable("the bus does not let a fresh connection take over".to_owned())
        })?;
        Ok(renewed?)
    }
}
