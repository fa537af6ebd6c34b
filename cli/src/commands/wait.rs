use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::Args;
use tokio::time::{sleep, timeout};

use super::Destination;

const INTERVAL: Duration = Duration::from_millis(100);

#[derive(Debug, Args)]
pub struct Wait {
    /// Give up after this long, and exit with 1; 0 is never
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    timeout: u32,
}

impl Wait {
    /// It asks again and again, since not even the bus need be there yet.
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let mut cause = anyhow!("the bus or the daemon gives no answer");
        let arrival = async {
            while let Err(error) = destination.connect().await {
                cause = error;
                sleep(INTERVAL).await;
            }
        };

        let limit = if self.timeout == 0 { u32::MAX } else { self.timeout };
        let arrived = timeout(Duration::from_secs(limit.into()), arrival).await;
        arrived.map_err(|_| cause.context(format!("the display is not there after {limit} s")))
    }
}
