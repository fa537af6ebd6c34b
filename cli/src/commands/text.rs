use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use lcdbus::{Display, ErrorKind, TextOptions};
use lcdbus_contract::limits::MAX_TEXT_BYTES;
use lcdbus_contract::{Align, Cursor, Overflow};
use lcdctl_host::input;

use super::choices::{self, one_of};
use super::region::check_writable;
use crate::command_line::unshielded;

#[derive(Debug, Args)]
pub struct Text {
    /// screen, line0, line1, ... or a defined region
    #[arg(value_parser = unshielded)]
    region: String,
    /// Any Unicode text; - reads standard input
    #[arg(allow_hyphen_values = true, value_parser = unshielded)]
    text: String,
    /// More regions, each followed by its text
    #[arg(value_name = "REGION TEXT", allow_negative_numbers = true, value_parser = unshielded)]
    more: Vec<String>,
    #[command(flatten)]
    flags: Option<Flags>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Options that last as long as this text")]
struct Flags {
    /// Where each line sits
    #[arg(long, value_parser = one_of::<Align>())]
    align: Option<Align>,
    /// What happens if the text is too long
    #[arg(long, value_parser = one_of::<Overflow>())]
    overflow: Option<Overflow>,
    /// The time of one step of scrolling; at least 50
    #[arg(long, value_name = "MS")]
    scroll_ms: Option<u32>,
    /// Blink once a second
    #[arg(long)]
    blink: bool,
    /// Disappear after this time; 0 is never
    #[arg(long, value_name = "MS")]
    ttl_ms: Option<u32>,
    /// Mark one character: with a line under it, or with a block that is steady or blinks
    #[arg(long, value_parser = one_of::<Cursor>())]
    cursor: Option<Cursor>,
    /// The character that the cursor is on, from 0
    #[arg(long, value_name = "N", requires = "cursor")]
    cursor_at: Option<u32>,
}

impl Flags {
    fn options(&self) -> TextOptions {
        let mut options = TextOptions::new();
        if let Some(align) = self.align {
            options = options.align(choices::align(align));
        }
        if let Some(overflow) = self.overflow {
            options = options.overflow(choices::overflow(overflow));
        }
        if let Some(ms) = self.scroll_ms {
            options = options.scroll(Duration::from_millis(ms.into()));
        }
        if self.blink {
            options = options.blink(true);
        }
        if let Some(ms) = self.ttl_ms {
            options = options.ttl(Duration::from_millis(ms.into()));
        }

        if let Some(cursor) = self.cursor {
            options =
                options.cursor_at(self.cursor_at.unwrap_or(0)).cursor(choices::cursor(cursor));
        }
        options
    }
}

impl Text {
    fn quoted(&self) -> String {
        let words = [std::slice::from_ref(&self.text), &self.more].concat().join(" ");
        format!(
            "put text with spaces in quotes: lcdctl text {} {words:?}",
            self.region.escape_debug()
        )
    }

    pub fn usage_error(&self) -> Option<String> {
        let has_cursor = self.flags.as_ref().is_some_and(|flags| flags.cursor.is_some());
        match self.more.as_chunks::<2>() {
            (_, [odd]) => {
                Some(format!("{odd:?} would be a region with no text; {}", self.quoted()))
            }
            ([_, ..], _) if has_cursor => {
                Some("--cursor is for one text; give one region".to_owned())
            }
            _ => None,
        }
    }

    pub async fn run(self, lcd: &Display) -> Result<()> {
        let more = self.more.as_chunks().0.iter().map(|[region, text]| (region, text));
        let pairs: Vec<_> = std::iter::once((&self.region, &self.text)).chain(more).collect();
        let piped =
            pairs.iter().any(|(_, text)| *text == "-").then(|| input::text("-")).transpose()?;

        let texts: Vec<(&str, &str)> = pairs
            .into_iter()
            .map(|(region, text)| match &piped {
                Some(piped) if text == "-" => (region.as_str(), piped.as_str()),
                _ => (region.as_str(), text.as_str()),
            })
            .collect();

        match &self.flags {
            Some(flags) => set_each(lcd, &texts, &flags.options()).await,
            None => lcd.set_texts(&texts).await.map_err(|error| match error.kind() {
                ErrorKind::UnknownRegion if texts.len() > 1 => {
                    anyhow!("{error}, or {}", self.quoted())
                }
                _ => error.into(),
            }),
        }
    }
}

/// Each text is a call of its own, so all are checked before the first is set.
async fn set_each(lcd: &Display, texts: &[(&str, &str)], options: &TextOptions) -> Result<()> {
    for (region, text) in &texts[1..] {
        check_writable(lcd, region).await?;
        ensure!(
            text.len() <= MAX_TEXT_BYTES,
            "the text for {region:?} has {} bytes; the limit is {MAX_TEXT_BYTES}",
            text.len()
        );
    }

    for (region, text) in texts {
        lcd.set_text_with_options(region, text, options).await?;
    }
    Ok(())
}
