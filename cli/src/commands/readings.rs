use std::io::{Write, stdout};

use anyhow::Result;
use clap::Args;
use lcdctl_pages::readings::{Argument, KINDS, Kind, Machine};
use lcdctl_pages::{Store, Templates};

use super::Destination;
use crate::table;

/// The fields that are bytes, or bytes in a second.
const SIZES: [&str; 5] = ["used", "free", "total", "rx", "tx"];
const OTHERS: [&str; 3] = ["unit('dbus').state", "now('%H:%M')", "now('%a %-d %b')"];

#[derive(Debug, Args)]
pub struct Readings {
    /// Print only this text, such as "{{ cpu }}%"
    template: Option<String>,
}

/// The expressions for all that this machine has of one kind.
fn expressions(kind: &Kind) -> Vec<String> {
    let name = kind.name;
    let mut calls = Vec::new();
    if !matches!(kind.argument, Argument::Required(_)) {
        calls.push(name.to_owned());
    }
    if let Argument::Optional(list) | Argument::Required(list) = kind.argument {
        let quoted = |argument: String| argument.replace('\\', "\\\\").replace('\'', "\\'");
        calls.extend(
            list(&Machine::this())
                .into_iter()
                .map(|argument| format!("{name}('{}')", quoted(argument))),
        );
    }

    let fields = kind.fields();
    let mut expressions = Vec::new();
    for call in calls {
        let with_field = |field: &&str| {
            format!("{call}.{field}{}", if SIZES.contains(field) { " | size" } else { "" })
        };
        expressions.extend(fields.iter().map(with_field));
        if name == "uptime" {
            expressions.push(format!("{call} | duration"));
        } else if fields.is_empty() {
            expressions.push(call);
        }
    }
    expressions
}

fn without_controls(text: &str) -> String {
    text.replace(
        |character: char| character.is_control() && !"\n\t".contains(character),
        "\u{fffd}",
    )
}

impl Readings {
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let store = Store::new(destination.bus.clone());
        if let Some(template) = self.template {
            let mut templates = Templates::new(Vec::new());
            templates.check(&template)?;
            let text = store.texts_once(&templates, &[template]).await?.concat();
            return Ok(writeln!(stdout(), "{}", without_controls(&text))?);
        }

        let store = store.without_log();
        let all = KINDS.into_iter().flat_map(expressions).chain(OTHERS.map(str::to_owned));
        let all: Vec<String> = all.map(|expression| format!("{{{{ {expression} }}}}")).collect();
        let values = store.texts_once(&Templates::new(Vec::new()), &all).await?;

        let rows = all
            .iter()
            .zip(&values)
            .map(|(words, value)| [without_controls(words), without_controls(value)]);
        Ok(table::print(["WRITE", "NOW"], rows)?)
    }
}
