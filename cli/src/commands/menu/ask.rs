//! One question at the panel, for scripts.

use std::io::{Write, stdout};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::{Args, Subcommand};
use lcdbus::Display;
use lcdbus::menu::{EventKind, Item, Value};

use super::flags::{NumberFlags, TextFlags};
use super::{find, values};
use crate::{Declined, remark};

#[derive(Debug, Args)]
pub struct Ask {
    /// Give up after this long, even if the menu's own time-out has not passed
    #[arg(long, global = true, value_name = "SECONDS")]
    timeout: Option<u32>,
    #[command(subcommand)]
    question: Question,
}

#[derive(Debug, Args)]
struct Prompt {
    /// What the display shows above the answer
    question: String,
    /// The answer that it starts with
    #[arg(long, visible_alias = "default", allow_hyphen_values = true)]
    value: Option<String>,
}

#[derive(Debug, Subcommand)]
enum Question {
    /// Yes or no. It prints yes, or exits with 1
    Confirm {
        /// What the display shows above the answer
        question: String,
    },
    /// One of several answers
    Choice {
        #[command(flatten)]
        prompt: Prompt,
        /// The answers to choose from
        #[arg(required = true, allow_negative_numbers = true)]
        choices: Vec<String>,
    },
    /// A number between limits
    Number {
        #[command(flatten)]
        prompt: Prompt,
        #[command(flatten)]
        flags: NumberFlags,
    },
    /// A text, picked letter by letter
    Text {
        #[command(flatten)]
        prompt: Prompt,
        #[command(flatten)]
        flags: TextFlags,
    },
    /// An IP address
    Ip {
        #[command(flatten)]
        prompt: Prompt,
        /// IPv6 in place of IPv4
        #[arg(long)]
        v6: bool,
    },
}

impl Prompt {
    fn item(&self, kind: &str) -> Result<Item> {
        let item = Item::new(kind).with("label", self.question.as_str());
        let Some(value) = &self.value else { return Ok(item) };
        Ok(item.with("value", values::parse(kind, value)?))
    }
}

impl Question {
    fn item(self) -> Result<Item> {
        Ok(match self {
            Self::Confirm { question } => {
                Item::new("action").with("label", question).with("confirm", true)
            }
            Self::Choice { prompt, choices } => prompt.item("choice")?.with("choices", choices),
            Self::Number { prompt, flags } => flags.applied_to(prompt.item("number")?),
            Self::Text { prompt, flags } => flags.applied_to(prompt.item("text")?),
            Self::Ip { prompt, v6 } => prompt.item("ip")?.with("v6", v6),
        })
    }
}

async fn answer(lcd: &Display, item: Item) -> Result<Value> {
    let connection = lcd.proxy().inner().connection().unique_name();
    let path = format!("ask{}", connection.context("the bus has given this program no name")?);
    let mut events = lcd.menu_events().await?;
    let mut restarts = lcd.restarts().await?;
    let pose = async || {
        lcd.define_menu_item(&path, item.clone().with("hidden", true).with("bound", true)).await?;
        lcd.open_menu(&path).await
    };

    pose().await?;
    loop {
        let event = tokio::select! {
            event = events.next() => event,
            Some(()) = restarts.next() => {
                // Opening an editor that is open would cancel it.
                if lcd.status().await?.menu != path {
                    pose().await?;
                }
                continue;
            }
        };

        let Some(event) = event else { bail!("the bus has gone away") };
        match event.kind {
            _ if event.path != path => {}
            EventKind::Activate => return Ok("yes".into()),
            // The event leaves a secret out.
            EventKind::Commit => {
                return find(lcd, &path).await?.value.context("the answer is gone");
            }
            EventKind::Cancel => bail!(Declined),
            _ => {}
        }
    }
}

impl Ask {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        if !lcd.status().await?.has("keys") {
            remark("this display has no keys, so only `lcdctl press` can answer");
        }
        let patience = self.timeout.filter(|&seconds| seconds > 0);
        let patience =
            patience.map_or(Duration::MAX, |seconds| Duration::from_secs(seconds.into()));
        let answer = tokio::time::timeout(patience, answer(lcd, self.question.item()?)).await;
        Ok(writeln!(stdout(), "{}", answer.map_err(|_| Declined)??)?)
    }
}
