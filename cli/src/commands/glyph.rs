use anyhow::{Context, Result, ensure};
use clap::Subcommand;
use lcdbus::Display;

use crate::input;

#[derive(Debug, Subcommand)]
pub enum Glyph {
    /// Draw CHARACTER like this in the text that you write
    Define {
        character: String,
        /// Top row first, drawn with # and . or as numbers such as 10, 0x0a or 0b01010; - reads standard input
        #[arg(required = true)]
        rows: Vec<String>,
        /// Dots across [default: as drawn; for numbers 5, 8 or 16, whichever they fit]
        #[arg(long)]
        width: Option<u32>,
    },
    /// Give CHARACTER its usual shape again
    Remove { character: String },
}

fn number(word: &str) -> Result<u16> {
    let word = word.to_lowercase();
    let (digits, radix) = word
        .strip_prefix("0x")
        .map(|hex| (hex, 16))
        .or(word.strip_prefix("0b").map(|binary| (binary, 2)))
        .unwrap_or((&word, 10));
    ensure!(
        radix != 10 || digits.len() == 1 || !digits.starts_with('0'),
        "the row {word:?} could be binary or decimal; write 0b{word}, or drop the zero"
    );
    u16::from_str_radix(digits, radix).ok().with_context(|| {
        format!("the row {word:?} is neither drawn with # and . nor a number up to 65535")
    })
}

/// The width and rows of a glyph.
fn parse(words: &[String]) -> Result<(u32, Vec<u16>)> {
    let words: Vec<&str> =
        words.iter().flat_map(|word| word.split(',')).filter(|word| !word.is_empty()).collect();
    if !words.iter().all(|word| word.chars().all(|dot| "#.".contains(dot))) {
        let rows: Vec<u16> = words.into_iter().map(number).collect::<Result<_>>()?;
        return Ok((
            [5, 8].into_iter().find(|width| rows.iter().all(|row| row >> width == 0)).unwrap_or(16),
            rows,
        ));
    }
    let width = words.first().map_or(0, |word| word.len());
    ensure!(
        width <= 16 && words.iter().all(|word| word.len() == width),
        "the rows must all have the same length, of at most 16"
    );
    Ok((
        width as u32,
        words
            .iter()
            .map(|word| word.chars().fold(0, |row, dot| row << 1 | u16::from(dot == '#')))
            .collect(),
    ))
}

impl Glyph {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        match self {
            Self::Define { character, rows, width } => {
                let (implied, rows) = parse(&input::words(&rows)?)?;
                Ok(lcd.define_glyph(&character, width.unwrap_or(implied), &rows).await?)
            }
            Self::Remove { character } => Ok(lcd.remove_glyph(&character).await?),
        }
    }
}
