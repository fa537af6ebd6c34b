use anyhow::{Context, Result, ensure};
use clap::Subcommand;
use lcdbus::Display;
use lcdctl_host::input;

#[derive(Debug, Subcommand)]
pub enum Glyph {
    /// Draw CHARACTER like this in the text that you write
    Define {
        character: String,
        /// Top row first, drawn with # and . or as numbers such as 10, 0x0a, 01010, B01010 or a C array; - reads standard input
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
        .or(word.strip_prefix("0b").or(word.strip_prefix('b')).map(|binary| (binary, 2)))
        .unwrap_or((&word, 10));

    ensure!(
        radix != 10 || digits.len() == 1 || !digits.starts_with('0'),
        "the row {word:?} could be binary or decimal; write 0b{word}, or drop the zero"
    );
    u16::from_str_radix(digits, radix).ok().with_context(|| {
        format!("the row {word:?} is neither drawn with # and . nor a number up to 65535")
    })
}

/// The rows of a list or a C array, without its declaration and comments.
fn words(text: &str) -> Vec<&str> {
    let array =
        text.split_once('{').map_or(text, |(_, rest)| rest.split('}').next().unwrap_or(rest));
    let code = array.lines().filter_map(|line| line.split("//").next());
    let words =
        code.flat_map(|line| line.split(|c: char| c.is_whitespace() || ",;[]()".contains(c)));
    words.filter(|word| !word.is_empty()).collect()
}

/// Rows of ones and zeros are a drawing, unless they are short enough to be decimal numbers.
fn is_drawing(words: &[&str]) -> bool {
    let is_made_of =
        |dots: &str| words.iter().all(|word| word.chars().all(|dot| dots.contains(dot)));
    let is_even = words.windows(2).all(|pair| pair[0].len() == pair[1].len());
    let is_no_decimal = |word: &&str| word.len() > 3 || (word.len() > 1 && word.starts_with('0'));
    is_made_of("#.") || (is_made_of("01") && is_even && words.iter().any(is_no_decimal))
}

/// The width and rows of a glyph.
fn parse(text: &str) -> Result<(u32, Vec<u16>)> {
    let words = words(text);
    if !is_drawing(&words) {
        let rows: Vec<u16> = words.into_iter().map(number).collect::<Result<_>>()?;
        let width = [5, 8].into_iter().find(|width| rows.iter().all(|row| row >> width == 0));
        return Ok((width.unwrap_or(16), rows));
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
            .map(|word| word.chars().fold(0, |row, dot| row << 1 | u16::from("#1".contains(dot))))
            .collect(),
    ))
}

impl Glyph {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        match self {
            Self::Define { character, rows, width } => {
                let (implied, rows) = parse(&input::list(&rows)?)?;
                Ok(lcd.define_glyph(&character, width.unwrap_or(implied), &rows).await?)
            }
            Self::Remove { character } => Ok(lcd.remove_glyph(&character).await?),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn rows_come_as_people_paste_them() {
        for text in [
            "#...# .###.",
            "10001 01110",
            "B10001, B01110,",
            "{0x11, 0x0e}",
            "byte bell[2] = {\n  0b10001, // top\n  14\n};",
        ] {
            assert_eq!(parse(text).unwrap(), (5, vec![0x11, 0x0e]), "{text}");
        }
        assert_eq!(parse("10 11 10").unwrap(), (5, vec![10, 11, 10]));
    }
}
