//! Reads files and standard input, within limits.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};

pub const MOST_TEXT_BYTES: usize = 4096;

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
    let text = String::from_utf8(bytes(Path::new("-"), MOST_TEXT_BYTES + "\r\n".len())?)
        .context("standard input is not UTF-8; convert it with iconv")?;
    Ok(text
        .strip_suffix('\n')
        .map_or(text.as_str(), |line| line.strip_suffix('\r').unwrap_or(line))
        .to_owned())
}

/// The words of the arguments, or for a lone `-` of standard input.
pub fn words(arguments: &[String]) -> Result<Vec<String>> {
    let text = if arguments == ["-"] {
        String::from_utf8_lossy(&bytes(Path::new("-"), 64 << 10)?).into_owned()
    } else {
        arguments.join(" ")
    };
    Ok(text.trim_start_matches('\u{feff}').split_whitespace().map(str::to_owned).collect())
}
