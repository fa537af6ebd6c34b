use std::io::{Write, stdout};
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use lcdbus::{Display, MessageOptions};
use lcdctl_host::input;

#[derive(Debug, Args)]
pub struct Message {
    /// Any Unicode text; - reads standard input
    #[arg(required_unless_present = "close", allow_hyphen_values = true)]
    text: Option<String>,
    /// How long it shows; 0 is until it is closed
    #[arg(long, default_value_t = 5000)]
    ms: u32,
    /// A higher priority goes first, and equals queue
    #[arg(long, default_value_t = 0, allow_negative_numbers = true)]
    priority: i64,
    /// Blink once a second
    #[arg(long)]
    blink: bool,
    /// Replace your message with the same tag, in place of queueing behind it
    #[arg(long)]
    tag: Option<String>,
    /// Keep it on the display in place of goodbye, if the daemon stops while it shows
    #[arg(long = "final")]
    is_final: bool,
    /// Keep the display lit while it shows, through idle time and night
    #[arg(long)]
    alarm: bool,
    /// Close the message with this id, or with none the one that shows
    #[arg(long, value_name = "ID", num_args = 0..=1, default_missing_value = "0", conflicts_with_all = ["text", "ms", "priority", "blink", "tag", "is_final", "alarm"])]
    close: Option<u32>,
}

impl Message {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let Some(text) = self.text else {
            return Ok(lcd.close_message(self.close.unwrap_or(0)).await?);
        };
        let duration = (self.ms > 0).then(|| Duration::from_millis(self.ms.into()));
        let tag = self.tag.unwrap_or_default();
        let mut options = MessageOptions::new().priority(self.priority).blink(self.blink).tag(&tag);
        if self.is_final {
            options = options.r#final(true);
        }
        if self.alarm {
            options = options.alarm(true);
        }

        let id = lcd.show_message(&input::text(&text)?, duration, &options).await?;
        Ok(writeln!(stdout(), "{id}")?)
    }
}
