//! The sources that a file defines: files and commands.

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use lcdbus_files::encoding;
use lcdctl_host::shell::{Command, MAX_OUTPUT_BYTES, PATIENCE};
use minijinja::Value;
use tokio::io::AsyncReadExt;

use crate::file::Format;

/// A file and a line that is followed have the same limit as the output of a command.
const MAX_BYTES: usize = MAX_OUTPUT_BYTES;
const TOO_LONG: &str = "it gives more than the limit of 64 KiB; pick out what you need";
/// A command that floods is read no more often than this.
const FOLLOW_PAUSE: Duration = Duration::from_millis(100);

fn from_json(json: serde_json::Value) -> Value {
    match json {
        serde_json::Value::Null => Value::UNDEFINED,
        serde_json::Value::Bool(flag) => flag.into(),
        serde_json::Value::Number(number) => from_text(&number.to_string()),
        serde_json::Value::String(text) => text.into(),
        serde_json::Value::Array(items) => items.into_iter().map(from_json).collect(),
        serde_json::Value::Object(entries) => {
            Value::from_pairs(entries.into_iter().map(|(key, value)| (key, from_json(value))))
        }
    }
}

fn from_text(text: &str) -> Value {
    match (text.trim().parse::<i64>(), text.trim().parse::<f64>()) {
        (Ok(whole), _) => whole.into(),
        (_, Ok(number)) if number.is_finite() => number.into(),
        _ => text.into(),
    }
}

impl Format {
    fn parse(self, bytes: &[u8]) -> Result<Value> {
        ensure!(bytes.len() <= MAX_BYTES, TOO_LONG);
        let text = encoding::decode(bytes).replace("\r\n", "\n");
        match self {
            Self::Text => Ok(from_text(text.strip_suffix(['\n', '\r']).unwrap_or(&text))),
            Self::Json => Ok(from_json(serde_json::from_str(&text).context("it is not JSON")?)),
        }
    }
}

pub fn read_file(path: &Path, format: Format) -> Result<Value> {
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path).with_context(|| format!("cannot open {path:?}"))?;
    file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    format.parse(&bytes)
}

pub async fn run_command(command: &Command, format: Format) -> Result<Value> {
    let output = command.output(&[]).await;
    output.result?;
    format.parse(&output.bytes)
}

/// Runs a command, and reports its newest line until it ends.
pub async fn follow(
    command: &Command,
    format: Format,
    report: impl Fn(Result<Value>),
) -> Result<()> {
    let (mut group, mut output) = command.start(&[])?;
    let mut waiting = Vec::new();
    let mut chunk = vec![0; MAX_BYTES];

    loop {
        let length = output.read(&mut chunk).await?;
        if length == 0 {
            return Ok(tokio::time::timeout(PATIENCE, group.finish()).await.unwrap_or(Ok(()))?);
        }
        waiting.extend(&chunk[..length]);

        if let Some(end) = waiting.iter().rposition(|&byte| byte == b'\n') {
            let newest = waiting[..end].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            report(format.parse(newest));
            waiting.drain(..=end);
        }
        // What is kept of an endless line is enough to show that it is too long.
        waiting.truncate(MAX_BYTES + 1);
        tokio::time::sleep(FOLLOW_PAUSE).await;
    }
}
