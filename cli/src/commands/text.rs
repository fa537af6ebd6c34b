use std::io::{self, BufRead, Read};

use anyhow::{Result, ensure};
use clap::Args;
use lcdbus::Display;
use tokio::sync::watch;

use crate::input::{self, MOST_TEXT_BYTES};
use crate::stage::is_passing;

#[derive(Debug, Args)]
pub struct Text {
    /// screen, line0, line1, ... or a defined region
    region: String,
    /// Any Unicode text; - reads standard input
    #[arg(allow_hyphen_values = true)]
    text: String,
    /// More regions, each followed by its text
    #[arg(value_name = "REGION TEXT", allow_negative_numbers = true)]
    more: Vec<String>,
}

impl Text {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let (more, odd) = self.more.as_chunks();
        ensure!(odd.is_empty(), "{odd:?} has no text; put text with spaces in quotes");
        let first = input::text(&self.text)?;
        let more = more.iter().map(|[region, text]| (region.as_str(), text.as_str()));
        Ok(lcd
            .set_texts(
                &std::iter::once((self.region.as_str(), first.as_str()))
                    .chain(more)
                    .collect::<Vec<_>>(),
            )
            .await?)
    }
}

#[derive(Debug, Args)]
pub struct Pipe {
    region: String,
}

/// The next line, cut to what a region holds.
fn next_line(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut line = Vec::new();
    if input.take(MOST_TEXT_BYTES as u64).read_until(b'\n', &mut line)? == 0 {
        return Ok(None);
    }
    if line.pop_if(|byte| *byte == b'\n').is_none()
        && line.len() == MOST_TEXT_BYTES
        && input.skip_until(b'\n')? > 1
    {
        crate::remark(format_args!(
            "a line is longer than {MOST_TEXT_BYTES} bytes; showing its start"
        ));
    }
    let mut text = String::from_utf8_lossy(&line).into_owned();
    while text.len() > MOST_TEXT_BYTES {
        text.pop();
    }
    Ok(Some(text))
}

impl Pipe {
    /// Input is read on a thread of its own, so that its writer is never held up by the display.
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let (latest, mut lines) = watch::channel(String::new());
        let reader = std::thread::Builder::new().spawn(move || -> io::Result<()> {
            while let Some(line) = next_line(&mut io::stdin().lock())? {
                latest.send_replace(line);
            }
            Ok(())
        })?;
        while lines.changed().await.is_ok() {
            let line = lines.borrow_and_update().clone();
            match lcd.set_text(&self.region, &line).await {
                Err(error) if is_passing(&error) && !reader.is_finished() => lines.mark_changed(),
                result => result?,
            }
        }
        Ok(reader.join().unwrap_or(Ok(()))?)
    }
}
