//! One question at the panel, for scripts.

use std::io::{Write, stdout};
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{Args, Subcommand};
use lcdbus::menu::{Answer, Item};
use lcdctl_host::environment;

use super::choices::Choices;
use super::flags::{NumberFlags, TextFlags};
use super::values;
use crate::commands::Destination;
use crate::{ExitWith, remark};

const DECLINED: u8 = 1;
const TIMED_OUT: u8 = 3;
const COULD_NOT_ASK: u8 = 4;

#[derive(Debug, Args)]
pub struct Ask {
    /// Give up once it has shown for this long [default: the menu's time after each key]
    #[arg(long, global = true, value_name = "SECONDS")]
    timeout: Option<u32>,
    /// Exit with 1 for No or cancelled, 3 for timed out, and 4 if it could not ask
    #[arg(long, global = true)]
    detailed_exit: bool,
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
        /// The answers to choose from; - reads them from standard input, one on each line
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
    fn choices(&self) -> Result<Choices> {
        match self {
            Self::Choice { choices, .. } => Choices::given(choices),
            _ => Ok(Choices::default()),
        }
    }

    fn item(&self, choices: &Choices) -> Result<Item> {
        Ok(match self {
            Self::Confirm { question } => {
                Item::new("action").with("label", question.as_str()).with("confirm", true)
            }
            Self::Choice { prompt, .. } => {
                prompt.item("choice")?.with("choices", choices.texts.clone())
            }
            Self::Number { prompt, flags } => flags.applied_to(prompt.item("number")?),
            Self::Text { prompt, flags } => flags.applied_to(prompt.item("text")?),
            Self::Ip { prompt, v6 } => prompt.item("ip")?.with("v6", *v6),
        })
    }
}

fn print_line(bytes: &[u8]) -> Result<()> {
    Ok(stdout().write_all(&[bytes, b"\n"].concat())?)
}

impl Ask {
    async fn answer(&self, destination: &Destination) -> Result<(Answer, Choices)> {
        ensure!(
            environment::get(environment::PROGRESS).is_none(),
            "this command's own progress would hide the question for good; take progress off its item"
        );

        let choices = self.question.choices()?;
        let item = self.question.item(&choices)?;
        let lcd = destination.connect().await?;
        if !lcd.status().await?.has("keys") {
            remark("this display has no keys, so only `lcdctl press` can answer");
        }

        let seconds = self.timeout.filter(|&seconds| seconds > 0);
        let patience = seconds.map(|seconds| Duration::from_secs(seconds.into()));
        Ok((lcd.ask(item, patience).await?, choices))
    }

    pub async fn run(self, destination: &Destination) -> Result<()> {
        let (status, reason) = match self.answer(destination).await {
            Ok((Answer::Value(value), choices)) => {
                return print_line(&choices.bytes_of(&value.to_string()));
            }
            Ok((Answer::Yes, _)) => return print_line(b"yes"),
            Ok((Answer::No, _)) => (DECLINED, None),
            Ok((Answer::TimedOut, _)) => (TIMED_OUT, Some("the question has timed out".to_owned())),
            Ok(_) => (DECLINED, Some("the question was cancelled".to_owned())),
            Err(error) => (COULD_NOT_ASK, Some(format!("{error:#}"))),
        };

        reason.into_iter().for_each(remark);
        Err(ExitWith(if self.detailed_exit { status } else { DECLINED }).into())
    }
}
