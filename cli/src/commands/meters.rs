use anyhow::{Context, Result};
use clap::Args;
use lcdbus::Display;

use crate::input;

fn fraction(word: &str) -> Result<f64> {
    let (number, whole) = word.strip_suffix('%').map_or((word, 1.0), |percent| (percent, 100.0));
    let number: Option<f64> = number.trim().parse().ok();
    Ok(number.with_context(|| format!("{word:?} is not a number such as 0.42 or 42%"))? / whole)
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
        Ok(lcd.set_bar(&self.region, fraction(input::text(&self.fraction)?.trim())?).await?)
    }
}

#[derive(Debug, Args)]
pub struct Graph {
    region: String,
    /// Each from 0 to 1, or a percentage; - reads standard input
    #[arg(required = true, allow_negative_numbers = true)]
    values: Vec<String>,
}

impl Graph {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let values: Vec<f64> =
            input::words(&self.values)?.iter().map(|word| fraction(word)).collect::<Result<_>>()?;
        Ok(lcd.set_graph(&self.region, &values).await?)
    }
}
