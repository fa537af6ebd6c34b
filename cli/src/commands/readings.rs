use std::io::{Write, stdout};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use lcdctl_host::remark;
use lcdctl_pages::readings::{Argument, KINDS, Kind, List, Machine};
use lcdctl_pages::{self as pages, Compiled, PageFile, Store, Templates};

use super::Destination;
use crate::table;

/// The fields that are bytes, or bytes in a second.
const SIZES: [&str; 5] = ["used", "free", "total", "rx", "tx"];
const OTHERS: [&str; 4] =
    ["unit('dbus').state", "failed_units | join(' ')", "now('%H:%M')", "now('%a %-d %b')"];

#[derive(Debug, Args)]
pub struct Readings {
    /// Print only this text, such as "{{ cpu }}%"
    template: Option<String>,
    /// A file of status pages, whose sources and values are then known too
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
}

/// The expressions for all that this machine has of one kind.
fn expressions(kind: &Kind) -> Vec<String> {
    let name = kind.name;
    if let Some(List { label, .. }) = List::named(name) {
        return vec![format!("{name} | map(attribute='{label}') | join(' ')")];
    }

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

async fn print_text(store: &Store, templates: &mut Templates, template: &str) -> Result<()> {
    let text = templates.text(template)?;
    text.warning.iter().for_each(|warning| remark(format_args!("warning: {warning}")));

    for outcome in pages::print_once(store, templates, &[text]).await {
        outcome.reasons.iter().for_each(remark);
        writeln!(stdout(), "{}", without_controls(&outcome.result))?;
    }
    Ok(())
}

/// `of_sources` are the expressions for the sources of a file.
async fn print_table(
    store: &Store,
    templates: &mut Templates,
    of_sources: Vec<String>,
) -> Result<()> {
    // No machine has every reading, and that is no news.
    store.set_logs(false);
    let all =
        KINDS.into_iter().flat_map(expressions).chain(OTHERS.map(str::to_owned)).chain(of_sources);
    let all = all.map(|expression| format!("{{{{ {expression} }}}}"));

    // A source may hide a reading, which then cannot be written that way.
    let compiled = all.filter_map(|words| Some((templates.text(&words).ok()?, words)));
    let (texts, all): (Vec<Compiled>, Vec<String>) = compiled.unzip();
    let values = pages::print_once(store, templates, &texts).await;

    let row = |(words, value): (&String, String)| {
        [without_controls(words), without_controls(&value).replace('\n', " ")]
    };
    let rows = all.iter().zip(values.into_iter().map(|value| value.result)).map(row);
    Ok(table::print(["WRITE", "NOW"], rows)?)
}

impl Readings {
    async fn print(&self, store: &Store) -> Result<()> {
        let mut file = self.file.as_deref().map(PageFile::read_draft).transpose()?;
        let mut of_sources = Vec::new();
        if let Some(file) = &file {
            store.configure(file);
            if self.template.is_none() {
                of_sources = pages::source_paths(store, file).await;
            }
        }

        let mut without_sources = Templates::new(Vec::new());
        let templates = file.as_mut().map_or(&mut without_sources, PageFile::templates);
        match &self.template {
            Some(template) => print_text(store, templates, template).await,
            None => print_table(store, templates, of_sources).await,
        }
    }

    pub async fn run(self, destination: &Destination) -> Result<()> {
        let store = Store::new(destination.bus.clone());
        lcdctl_host::until_stopped(self.print(&store)).await
    }
}
