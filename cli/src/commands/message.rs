use std::io::{Write, stdout};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use clap::Args;
use lcdbus::{CloseReason, Display, MessageOptions};
use lcdctl_host::{environment, input};
use tokio::time::timeout;

use crate::ExitWith;
use crate::own_message::{News, OwnMessage, is_there};

/// `--wait` looks this often whether the display is still there, and gives up at the second miss.
const PRESENCE_INTERVAL: Duration = Duration::from_secs(5);

const SHOWING: [&str; 9] =
    ["text", "ms", "priority", "blink", "tag", "is_final", "alarm", "modal", "wait"];

#[derive(Debug, Args)]
pub struct Message {
    /// Any Unicode text; - reads standard input
    #[arg(required_unless_present_any = ["close", "close_tag"], allow_hyphen_values = true)]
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
    /// Let no key dismiss it, or do anything else
    #[arg(long)]
    modal: bool,
    /// Wait for its end. Exit with 0 if a key has dismissed it, and else with 1
    #[arg(long)]
    wait: bool,
    /// Close the message with this id, or with none the one that shows
    #[arg(long, value_name = "ID", num_args = 0..=1, default_missing_value = "0", conflicts_with_all = SHOWING)]
    close: Option<u32>,
    /// Close your message with this tag, if there is one
    #[arg(long, value_name = "TAG", conflicts_with_all = SHOWING, conflicts_with = "close")]
    close_tag: Option<String>,
}

async fn next_news(lcd: &Display, message: &mut OwnMessage) -> Result<News> {
    let mut was_there = true;
    loop {
        if let Ok(news) = timeout(PRESENCE_INTERVAL, message.news()).await {
            return news;
        }

        let is_there = is_there(lcd).await;
        ensure!(
            is_there || was_there,
            "the display has gone, and nobody has dismissed the message"
        );
        was_there = is_there;
    }
}

impl Message {
    fn duration(&self) -> Option<Duration> {
        (self.ms > 0).then(|| Duration::from_millis(self.ms.into()))
    }

    /// A flag that is off is left out, so that a daemon of an earlier release takes the call.
    fn options(&self) -> MessageOptions {
        let mut options = MessageOptions::new().priority(self.priority).blink(self.blink);
        if self.is_final {
            options = options.r#final(true);
        }
        if self.alarm {
            options = options.alarm(true);
        }
        if self.modal {
            options = options.modal(true).bound(self.wait);
        }
        options
    }

    async fn show_and_wait(&self, lcd: &Display, text: &str) -> Result<()> {
        if environment::get(environment::PROGRESS).is_some() && self.priority <= 0 {
            bail!("this command's own progress would hide the message for good; add --priority 1");
        }

        let tag = self.tag.clone().filter(|tag| !tag.is_empty());
        let mut message = OwnMessage::new(lcd, tag).await?;
        let id = message.show(text, self.duration(), self.options()).await?;
        // Its exit status must not depend on who reads this.
        let _ = writeln!(stdout(), "{id}");

        loop {
            match next_news(lcd, &mut message).await? {
                News::Ended(CloseReason::Dismissed) => return Ok(()),
                News::Ended(_) => return Err(ExitWith(1).into()),
                News::Restart => {
                    // If the daemon still has it, its text may be newer than this one.
                    let options = self.options().exclusive(true);
                    message.show(text, self.duration(), options).await?;
                }
            }
        }
    }

    pub async fn run(self, lcd: &Display) -> Result<()> {
        if let Some(tag) = &self.close_tag {
            return Ok(lcd.close_tagged_message(tag).await?);
        }
        let Some(text) = &self.text else {
            return Ok(lcd.close_message(self.close.unwrap_or(0)).await?);
        };

        let text = input::text(text)?;
        if self.wait {
            return self.show_and_wait(lcd, &text).await;
        }
        if self.modal && self.ms == 0 {
            bail!(
                "a modal message with no end could lock the panel; give it a time, or add --wait"
            );
        }

        let options = self.options().tag(self.tag.as_deref().unwrap_or_default());
        let id = lcd.show_message(&text, self.duration(), &options).await?;
        Ok(writeln!(stdout(), "{id}")?)
    }
}
