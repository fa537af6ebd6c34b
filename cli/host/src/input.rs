//! Reads files and standard input, within limits.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use lcdbus_contract::limits::MAX_TEXT_BYTES;
use lcdbus_files::encoding;

/// More than any text or list that fits its limit takes, in any encoding.
pub const MAX_INPUT_BYTES: usize = 64 << 10;

/// `-` is standard input.
pub fn bytes(path: &Path, most: usize) -> Result<Vec<u8>> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "standard input".to_owned() } else { format!("{path:?}") };
    let source: io::Result<Box<dyn Read>> = if is_stdin {
        Ok(Box::new(io::stdin()))
    } else {
        File::open(path).map(|file| Box::new(file) as _)
    };

    let mut bytes = Vec::new();
    source
        .and_then(|source| source.take(most as u64 + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {name}"))?;
    ensure!(bytes.len() <= most, "{name} is longer than the limit of {most} bytes; give less");
    Ok(bytes)
}

/// The argument itself, or for `-` standard input without its last line break.
pub fn text(argument: &str) -> Result<String> {
    if argument != "-" {
        return Ok(argument.to_owned());
    }
    let text = standard_input()?.replace("\r\n", "\n").replace('\r', "\n");
    let text = text.strip_suffix('\n').unwrap_or(&text);
    ensure!(
        text.len() <= MAX_TEXT_BYTES,
        "standard input is longer than the limit of {MAX_TEXT_BYTES} bytes; give less"
    );
    Ok(text.to_owned())
}

/// The arguments with spaces between them, or for a lone `-` standard input.
pub fn list(arguments: &[String]) -> Result<String> {
    if arguments == ["-"] { standard_input() } else { Ok(arguments.join(" ")) }
}

fn standard_input() -> Result<String> {
    Ok(encoding::decode(&bytes(Path::new("-"), MAX_INPUT_BYTES)?))
}

/// What the comma in a number is.
pub enum Comma {
    Decimal,
    MayMarkThousands,
    /// It does not stand between digits.
    Other,
}

pub fn comma_in(word: &str) -> Option<Comma> {
    let (whole, decimals) = word.split_once(',')?;
    let whole = whole.trim_start_matches(['-', '+']);
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());

    Some(if !is_digits(whole) || !is_digits(decimals) {
        Comma::Other
    } else if decimals.len() == 3 && whole.len() <= 3 && !whole.starts_with('0') {
        Comma::MayMarkThousands
    } else {
        Comma::Decimal
    })
}
