//! An item's options as flags.

use anyhow::Result;
use clap::Args;
use clap::builder::PossibleValuesParser;
use lcdbus::Display;
use lcdbus::menu::{Item, Value};
use lcdbus_contract::{Choice, ItemKind};
use lcdctl_host::input;

use super::choices::Choices;
use super::values;
use crate::stage;

/// Sets those of `options` that were given.
fn with_given<const N: usize>(item: Item, options: [(&str, Option<Value>); N]) -> Item {
    let given = options.into_iter().filter_map(|(key, value)| Some((key, value?)));
    given.fold(item, |item, (key, value)| item.with(key, value))
}

fn given(flag: &Option<impl Clone + Into<Value>>) -> Option<Value> {
    flag.clone().map(Into::into)
}

#[derive(Debug, Args)]
pub struct NumberFlags {
    /// The lowest number [default: 0]
    #[arg(long, allow_negative_numbers = true)]
    min: Option<f64>,
    /// The highest number [default: 100]
    #[arg(long, allow_negative_numbers = true)]
    max: Option<f64>,
    /// What one detent adds to a number [default: 1]
    #[arg(long)]
    step: Option<f64>,
    /// Shown after a number, such as its unit
    #[arg(long, allow_hyphen_values = true)]
    suffix: Option<String>,
}

impl NumberFlags {
    pub fn applied_to(&self, item: Item) -> Item {
        let Self { min, max, step, suffix } = self;
        with_given(
            item,
            [
                ("min", given(min)),
                ("max", given(max)),
                ("step", given(step)),
                ("suffix", given(suffix)),
            ],
        )
    }
}

#[derive(Debug, Args)]
pub struct TextFlags {
    /// The letters that a text is picked from [default: printable ASCII]
    #[arg(long, allow_hyphen_values = true, value_name = "LETTERS")]
    alphabet: Option<String>,
    /// A shorter text cannot be committed
    #[arg(long, value_name = "N")]
    min_length: Option<u32>,
    /// The longest text [default: 64]
    #[arg(long, value_name = "N")]
    max_length: Option<u32>,
    /// Mask the text, and give it to nobody but you
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    secret: Option<bool>,
}

impl TextFlags {
    pub fn applied_to(&self, item: Item) -> Item {
        with_given(
            item,
            [
                ("alphabet", given(&self.alphabet)),
                ("min-length", given(&self.min_length)),
                ("max-length", given(&self.max_length)),
                ("secret", given(&self.secret)),
            ],
        )
    }
}

#[derive(Debug, Args)]
pub struct Define {
    /// The names of its parents and its own, joined by /
    path: String,
    /// An item that is there already keeps its kind if none is given
    #[arg(value_parser = PossibleValuesParser::new(ItemKind::names()))]
    kind: Option<String>,
    /// What the list shows [default: its name]
    #[arg(long, allow_hyphen_values = true)]
    label: Option<String>,
    /// Its value; - reads standard input
    #[arg(long, allow_hyphen_values = true)]
    value: Option<String>,
    /// Keep it out of the list
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    hidden: Option<bool>,
    /// Show it as working, so that it cannot be activated or edited
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    busy: Option<bool>,
    /// Show its value as --, until one is set or committed
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    unknown: Option<bool>,
    /// Ask for the PIN first, for it and all below it
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    locked: Option<bool>,
    /// Let a value that is committed at the panel outlast a reboot, and replace the one given here
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    keep: Option<bool>,
    /// Make the value given here the kept one
    #[arg(long, requires = "value")]
    store: bool,
    /// Leave alone what another program has bound at this path: share a menu, and refuse any other
    #[arg(long)]
    exclusive: bool,
    /// Keep running, and remove the item on exit
    #[arg(long)]
    bound: bool,
    /// Where the menu goes after it is activated or committed: up, close or /PATH
    #[arg(long, value_name = "ROUTE")]
    after: Option<String>,
    /// Where the menu goes when the user backs out of it: up, close or /PATH
    #[arg(long, value_name = "ROUTE")]
    on_back: Option<String>,
    /// The menu key opens this menu, and not the top
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    start: Option<bool>,
    /// An action asks first
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    confirm: Option<bool>,
    /// An action asks this first, in place of its label
    #[arg(long, allow_hyphen_values = true, value_name = "QUESTION")]
    confirm_text: Option<String>,
    /// What a choice has to choose from; - reads them from standard input, one on each line
    #[arg(long, num_args = 1.., allow_negative_numbers = true, value_name = "CHOICE")]
    choices: Option<Vec<String>>,
    #[command(flatten)]
    number: NumberFlags,
    #[command(flatten)]
    text: TextFlags,
    /// An address is IPv6
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    v6: Option<bool>,
}

impl Define {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let kind = match self.kind {
            Some(kind) => kind,
            None => lcd.menu_item(&self.path).await?.kind,
        };
        let value = self.value.map(|value| values::parse(&kind, &input::text(&value)?));
        let choices = self.choices.as_deref().map(Choices::given).transpose()?;
        let choices = choices.map(|choices| choices.texts);

        let options = [
            ("label", given(&self.label)),
            ("value", value.transpose()?),
            ("hidden", given(&self.hidden)),
            ("bound", self.bound.then(|| true.into())),
            ("busy", given(&self.busy)),
            ("unknown", given(&self.unknown)),
            ("locked", given(&self.locked)),
            ("keep", given(&self.keep)),
            ("store", self.store.then(|| true.into())),
            ("exclusive", self.exclusive.then(|| true.into())),
            ("after", given(&self.after)),
            ("on-back", given(&self.on_back)),
            ("start", given(&self.start)),
            ("confirm", given(&self.confirm)),
            ("confirm-text", given(&self.confirm_text)),
            ("choices", given(&choices)),
            ("v6", given(&self.v6)),
        ];

        let item = with_given(Item::new(&kind), options);
        let item = self.number.applied_to(self.text.applied_to(item));
        if !self.bound {
            return Ok(lcd.define_menu_item(&self.path, item).await?);
        }

        let is_first = std::cell::Cell::new(true);
        stage::hold(lcd, async || {
            // An item that has outlasted a restart keeps the value that the user gave it.
            let is_there = !is_first.take() && lcd.menu_item(&self.path).await.is_ok();
            if is_there { Ok(()) } else { lcd.define_menu_item(&self.path, item.clone()).await }
        })
        .await
    }
}
