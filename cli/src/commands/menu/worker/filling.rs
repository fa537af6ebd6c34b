//! Gives an item what its `choices-command` and its `value-command` print.

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use lcdbus::menu::{Item, Listed, Value};
use lcdbus_files::encoding;
use lcdctl_host::shell::{Command, Failure};
use tokio::time::sleep;

use super::{CommandContext, Listing, Worker, known_value, reason, with_value};
use crate::commands::menu::choices::Choices;
use crate::commands::menu::values;

/// A quicker scan does not show as busy, since that would only flicker.
const QUICK_SCAN: Duration = Duration::from_millis(200);

fn logged_reason(failure: Failure, context: &CommandContext) -> String {
    reason(failure, context, |code| format!("exit status: {code}"))
}

impl Worker {
    /// Keeps the value if it is still among the choices. If the command fails, there are none.
    async fn fill_choices(&self, command: &Command, context: &CommandContext) -> Result<()> {
        let output = command.output(&context.environment).await;
        let mut choices =
            Choices::listed_in(output.result.as_ref().map_or(&[], |()| &output.bytes));
        choices.texts.retain(|text| !context.is_telltale(text));
        let left_out = choices.cut_to_fit();

        let own = self.own_item().await?;
        let value = known_value(&own).cloned().or_else(|| self.good_value.borrow().clone());
        let value = value.filter(|value| choices.texts.contains(&value.to_string()));
        let item = Item::new("").with("choices", choices.texts.clone());
        // Saying `keep` again brings the kept value back, if it is among these.
        let item = if self.entry.keeps { item.with("keep", true) } else { item };
        self.change(with_value(item, value)).await?;
        self.pool.shared.scans.borrow_mut().insert(own.path, choices);

        if self.entry.keeps {
            self.adopt(&self.own_item().await?);
        }
        if let Err(failure) = output.result {
            bail!("the choices-command failed: {}", logged_reason(failure, context));
        }
        if left_out > 0 {
            bail!("the choices-command gives too much, so its last {left_out} lines are left out");
        }
        Ok(())
    }

    async fn fill_value(&self, command: &Command, context: &CommandContext) -> Result<()> {
        let output = command.output(&context.environment).await;
        let text = encoding::decode(&output.bytes);
        let line = text.lines().next().unwrap_or_default().trim();

        match output.result {
            Ok(()) => {}
            // Many programs that print a state, such as `systemctl is-active`, fail for some states.
            Err(Failure::Exited { .. }) if !line.is_empty() => {}
            Err(failure) => bail!("the value-command failed: {}", logged_reason(failure, context)),
        }

        // The daemon would take this for 0.0.0.0.
        if line.is_empty() && self.entry.kind == "ip" {
            bail!("the value-command has printed nothing");
        }
        ensure!(
            self.is_secret.get() || !context.is_telltale(line),
            "the value-command has printed a secret of its list, so its value is not shown"
        );

        let filled = async { self.set(Some(values::parse(&self.entry.kind, line)?)).await };
        match filled.await {
            Err(_) if self.is_secret.get() => bail!("the output of the value-command is no use"),
            filled => filled.context("the output of the value-command is no use"),
        }
    }

    /// Returns what has gone wrong with the commands.
    async fn run_fillers(&self, own: &Listed, listing: Listing) -> Result<Vec<anyhow::Error>> {
        let context = self.context(own, &listing).await?;
        drop(listing);

        let mut errors = Vec::new();
        if let Some(command) = &self.entry.choices_command {
            errors.extend(self.fill_choices(command, &context).await.err());
        }
        if let Some(command) = &self.entry.value_command
            && let Err(error) = self.fill_value(command, &context).await
        {
            errors.push(error);
            self.set(None).await?;
        }
        Ok(errors)
    }

    /// Tells a scan that is running from one that has found nothing. It never ends.
    async fn show_scan<T>(&self, own: &Listed) -> T {
        let is_scan = self.entry.choices_command.is_some() || self.entry.kind == "info";
        if is_scan && own.is_unknown() {
            sleep(QUICK_SCAN).await;
            // Its editor may be open, and would close.
            let is_selected = self.lcd().proxy().menu().await.is_ok_and(|path| path == own.path);
            let choices = own.options.get("choices");
            let has_choices = matches!(choices, Some(Value::List(list)) if !list.is_empty());
            if !(is_selected && has_choices) {
                self.is_scanning.set(true);
                let _ = self.change(Item::new("").with("busy", true)).await;
            }
        }
        std::future::pending().await
    }

    pub(super) async fn end_scan(&self) -> Result<()> {
        if self.is_scanning.take() {
            self.change(Item::new("").with("busy", false)).await?;
        }
        Ok(())
    }

    pub(super) async fn fill(&self) -> Result<()> {
        self.stale.notified().await;
        let _turn = self.pool.shared.turns.acquire().await?;
        let Some(listing) = self.listing.take() else { return Ok(()) };
        let own = self.own_item().await?;

        let filling = self.run_fillers(&own, listing);
        let errors = futures_lite::future::or(filling, self.show_scan(&own)).await?;

        // An item that is read again and again says each thing once.
        let trouble = errors.last().map(|error| format!("{error:#}"));
        if self.trouble.replace(trouble.clone()) != trouble || self.entry.kind != "info" {
            errors.iter().for_each(|error| self.log(error));
        }
        Ok(())
    }
}
