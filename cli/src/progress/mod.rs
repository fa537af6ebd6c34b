//! A message with a bar, which follows what a program prints.

mod reader;

pub use reader::{Reader, Report, is_report};

use std::time::Duration;

use anyhow::Result;
use lcdbus::{Display, MessageOptions};
use lcdctl_host::is_passing;
use tokio::sync::watch;
use tokio::time::sleep;

use crate::own_message::{News, OwnMessage};

/// The least time between two steps of the bar.
const PACE: Duration = Duration::from_millis(100);

async fn follow(
    message: &mut OwnMessage,
    options: MessageOptions,
    mut reports: watch::Receiver<Report>,
) -> Result<()> {
    loop {
        let Report { text, fraction } = reports.borrow_and_update().clone();
        let mut options = options.clone().bound(true);
        if let Some(fraction) = fraction {
            options = options.progress(fraction);
        }

        match message.show(&text, None, options).await {
            // Its return is a restart.
            Err(error) if is_passing(&error) && message.has_shown => {}
            shown => drop(shown?),
        }
        sleep(PACE).await;

        tokio::select! {
            biased;
            news = message.news() => if let News::Ended(_) = news? {
                return Ok(());
            },
            changed = reports.changed() => if changed.is_err() {
                return Ok(());
            },
        }
    }
}

/// Shows the reports until their last sender has gone, or somebody has closed the message.
pub async fn show(
    lcd: &Display,
    options: MessageOptions,
    reports: watch::Receiver<Report>,
) -> Result<()> {
    let mut message = OwnMessage::new(lcd, None).await?;
    let result = follow(&mut message, options, reports).await;
    message.close().await;
    result
}
