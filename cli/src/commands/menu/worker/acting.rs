//! Runs an item's `command`, and tells the user if it fails.

use std::collections::HashMap;
use std::time::Duration;

use anyhow::{Result, anyhow};
use lcdbus::MessageOptions;
use lcdbus::menu::{Item, Listed, Value};
use lcdbus_content::menu::{BLANK, WORDS, Word};
use lcdctl_host::shell::{Command, Failure, Listener};
use lcdctl_host::{begin_action, environment};
use tokio::sync::watch;

use super::{CommandContext, Listing, Worker, reason};
use crate::progress::{self, Reader, Report};

const FAILURE_SHOWS_FOR: Duration = Duration::from_secs(5);

/// The daemon's translations, by their keys.
struct Words(HashMap<String, String>);

impl Words {
    fn get(&self, word: Word, for_blank: impl ToString) -> String {
        let (_, key, english) = WORDS[word as usize];
        let text = self.0.get(key).map_or(english, String::as_str);
        text.replacen(BLANK, &for_blank.to_string(), 1)
    }
}

impl Worker {
    async fn act_with_progress(
        &self,
        command: &Command,
        context: &CommandContext,
        text: &str,
    ) -> Result<(), Failure> {
        let mut variables = context.environment.clone();
        variables.push((environment::PROGRESS.to_owned(), Some("1".into())));

        let (printed, mut heard) = watch::channel(Report::new(text));
        let listener = || -> Listener {
            let mut reader = Reader::new(printed.clone(), context.secrets.clone());
            Box::new(move |piece| reader.feed(piece))
        };

        // The bar ends with the command, even if a program that it has left running holds its output.
        let (passed_on, reports) = watch::channel(Report::new(text));
        let act = async move {
            let pass_on = async {
                while heard.changed().await.is_ok() {
                    passed_on.send_replace(heard.borrow_and_update().clone());
                }
                std::future::pending().await
            };
            futures_lite::future::or(command.act_aloud(&variables, listener), pass_on).await
        };

        // Somebody has started it, and must not take a panel that the night puts out for one that is off.
        let options = MessageOptions::new().modal(true).alarm(true);
        let (shown, mut result) = tokio::join!(progress::show(self.lcd(), options, reports), act);
        if let Err(error) = shown {
            self.log(&error.context("its progress cannot be shown"));
        }
        if let Err(Failure::Exited { complaint, .. }) = &mut result {
            complaint.take_if(|line| progress::is_report(line));
        }
        result
    }

    /// Returns why the command has failed, if it has.
    async fn try_command(
        &self,
        command: &Command,
        own: &Listed,
        words: &Words,
    ) -> Result<Option<String>> {
        let context = self.context(own, &Listing::default()).await?;
        if self.is_busy.get()
            && let Some(label) = &context.unfinished
        {
            return Ok(Some(words.get(Word::TooShort, label)));
        }

        let result = match self.entry.progress.as_deref() {
            Some("") => self.act_with_progress(command, &context, &own.label).await,
            Some(text) => self.act_with_progress(command, &context, text).await,
            None => command.act(&context.environment).await,
        };
        let exited = |code| words.get(Word::ExitStatus, code);
        Ok(result.err().map(|failure| reason(failure, &context, exited)))
    }

    /// The daemon has kept the value that has failed, so the good one is stored over it.
    async fn go_back_to(&self, value: Option<Value>) -> Result<()> {
        let item = Item::new("");
        self.set_with(if self.entry.keeps { item.with("store", true) } else { item }, value).await
    }

    /// Nobody watches a long command to its end, so its failure waits to be dismissed.
    async fn tell(&self, failure: &str) -> Result<()> {
        let (tag, duration) = match self.entry.progress {
            Some(_) => ("menu-run-progress", None),
            None => ("menu-run", Some(FAILURE_SHOWS_FOR)),
        };
        self.lcd().show_message(failure, duration, &MessageOptions::new().tag(tag)).await?;
        Ok(())
    }

    async fn run_command(&self) -> Result<()> {
        let action = begin_action();
        let is_restoring = self.is_new.take();
        let own = self.own_item().await?;
        let Some(command) = &self.entry.command else {
            self.good_value.replace(own.value);
            return Ok(());
        };

        let words = Words(self.lcd().proxy().words().await.unwrap_or_default());
        let failure = match action {
            Some(_) => self.try_command(command, &own, &words).await?,
            None => Some(String::new()),
        };
        let Some(reason) = failure else {
            self.good_value.replace(own.value);
            return Ok(());
        };

        match action {
            Some(_) => self.log(&anyhow!("the command failed: {reason}")),
            None => self.log(&anyhow!("the command was not run, since this program is stopping")),
        }
        let text = format!("{}\n{reason}", words.get(Word::Failed, &own.label));
        let told = self.tell(text.trim_end()).await;

        // What the user has committed meanwhile is newer.
        if own.value.is_none() || self.is_chosen.get() {
            return told;
        }

        if is_restoring {
            // The kept value stays, for the next start.
            self.set(None).await?;
        } else {
            let good_value = self.good_value.borrow().clone();
            // It may no longer be among the choices.
            if self.go_back_to(good_value).await.is_err() {
                self.go_back_to(None).await?;
            }
        }
        told
    }

    pub(super) async fn answer_user(&self) -> Result<()> {
        self.is_chosen.set(false);
        if !self.is_busy.get() {
            return self.run_command().await;
        }

        let marked = self.change(Item::new("").with("busy", true)).await;
        let result = self.run_command().await;
        self.is_busy.set(false);
        self.change(Item::new("").with("busy", false)).await.and(marked)?;
        result
    }
}
