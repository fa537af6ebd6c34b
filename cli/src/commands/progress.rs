use std::io::{self, BufRead};

use anyhow::{Context, Result};
use clap::Args;
use lcdbus::MessageOptions;
use tokio::sync::watch;

use super::Destination;
use crate::progress::{self, Reader, Report};
use crate::{ExitWith, remark};

#[derive(Debug, Args)]
pub struct Progress {
    /// What shows above the bar
    #[arg(allow_hyphen_values = true)]
    text: String,
    /// Let no key dismiss it, or do anything else
    #[arg(long)]
    modal: bool,
}

fn read_input(mut reader: Reader) -> io::Result<()> {
    let mut input = io::stdin().lock();
    loop {
        let bytes = input.fill_buf()?;
        let count = bytes.len();
        reader.feed(bytes);
        if count == 0 {
            return Ok(());
        }
        input.consume(count);
    }
}

impl Progress {
    /// All input is read whatever becomes of the display, since a broken pipe would kill its writer.
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let (sender, reports) = watch::channel(Report::new(&self.text));
        let reader = Reader::new(sender, Vec::new());
        let reading = std::thread::Builder::new().spawn(move || read_input(reader))?;

        let options = MessageOptions::new().modal(self.modal);
        let show = async { progress::show(&destination.connect().await?, options, reports).await };
        let shown = show.await.inspect_err(|error| remark(format_args!("{error:#}")));

        reading.join().unwrap_or(Ok(())).context("cannot read standard input")?;
        shown.map_err(|_| ExitWith(1).into())
    }
}
