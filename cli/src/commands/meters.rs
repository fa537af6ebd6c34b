use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use lcdbus::Display;
use lcdctl_host::input::{self, Comma};

use crate::command_line::unshielded;

/// Takes a decimal comma, where it cannot be anything else.
fn number(word: &str) -> Result<f64> {
    match input::comma_in(word) {
        None | Some(Comma::Decimal) => {}
        Some(Comma::Other) => {
            bail!("the comma in {word:?} is not a decimal one; part values with spaces")
        }
        Some(Comma::MayMarkThousands) => bail!(
            "the comma in {word:?} could mark thousands or decimals; leave it out, or use a point"
        ),
    }

    let number = word.replace(',', ".").parse().ok();
    number.with_context(|| format!("{word:?} is not a number such as 0.42 or 42%"))
}

fn limit(word: &str) -> Result<f64> {
    let limit = number(&unshielded(word)?)?;
    ensure!(limit.is_finite(), "give a finite number");
    Ok(limit)
}

/// A percentage is of the range; any other number lies within it.
fn fraction(word: &str, min: f64, max: f64) -> Result<f64> {
    match word.strip_suffix('%') {
        Some(percent) => Ok(number(percent.trim())? / 100.0),
        None => Ok((number(word)? - min) / (max - min)),
    }
}

#[derive(Debug, Args)]
pub struct Bar {
    region: String,
    /// From 0 to 1, or a percentage such as 42%
    #[arg(allow_hyphen_values = true)]
    fraction: String,
}

impl Bar {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let word = input::text(&self.fraction)?.trim().to_owned();
        let fraction = fraction(&word, 0.0, 1.0)?;
        lcd.set_bar(&self.region, fraction).await?;
        if fraction > 1.0 && !word.ends_with('%') {
            crate::remark(format_args!(
                "{word} is more than 1, so the bar is full; for a percentage, write {word}%"
            ));
        }
        Ok(())
    }
}

#[derive(Debug, Args)]
pub struct Graph {
    #[arg(value_parser = unshielded)]
    region: String,
    /// Each from --min to --max, or a percentage; - reads standard input
    #[arg(required = true, allow_negative_numbers = true, value_parser = unshielded)]
    values: Vec<String>,
    /// The value at the bottom
    #[arg(long, default_value_t = 0.0, allow_hyphen_values = true, value_parser = limit)]
    min: f64,
    /// The value at the top
    #[arg(long, default_value_t = 1.0, allow_hyphen_values = true, value_parser = limit)]
    max: f64,
}

impl Graph {
    pub fn usage_error(&self) -> Option<String> {
        let Self { min, max, .. } = self;
        (min >= max).then(|| format!("--min is {min} and --max is {max}; make --max the greater"))
    }

    /// Whether `word` would also do as a list of two values.
    fn may_be_list(&self, word: &str) -> bool {
        let is_in_range =
            |part| fraction(part, self.min, self.max).is_ok_and(|f| (0.0..=1.0).contains(&f));
        word.split_once(',').is_some_and(|(one, other)| is_in_range(one) && is_in_range(other))
    }

    pub async fn run(self, lcd: &Display) -> Result<()> {
        let list = input::list(&self.values)?;
        let words: Vec<&str> = list.split_whitespace().collect();
        if let [word] = words[..]
            && self.may_be_list(word)
        {
            bail!(
                "the comma in {word:?} could part two values or mark decimals; use a space, or a point"
            );
        }

        let values: Vec<f64> =
            words.iter().map(|word| fraction(word, self.min, self.max)).collect::<Result<_>>()?;
        Ok(lcd.set_graph(&self.region, &values).await?)
    }
}
