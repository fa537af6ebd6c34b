use std::io::{self, BufRead};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Args;
use lcdbus::Display;
use lcdbus_contract::limits::MAX_TEXT_BYTES;
use lcdctl_host::is_passing;
use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};
use tokio::sync::watch;

use super::region::check_writable;
use crate::lines::Lines;

/// How long an unfinished line waits for its end before it shows as it is.
const PATIENCE: Duration = Duration::from_millis(100);

#[derive(Debug, Args)]
pub struct Pipe {
    region: String,
}

fn has_input_by(deadline: Instant) -> io::Result<bool> {
    let wait = deadline.saturating_duration_since(Instant::now());
    if wait.is_zero() {
        return Ok(false);
    }
    match poll(&mut [PollFd::new(io::stdin().as_fd(), PollFlags::POLLIN)], wait.as_millis() as u16)
    {
        Err(Errno::EINTR) => Ok(false),
        ready => Ok(ready? > 0),
    }
}

fn read_lines(latest: &watch::Sender<String>) -> io::Result<()> {
    let mut input = io::stdin().lock();
    let mut lines = Lines::default();
    let mut deadline = None;

    loop {
        if let Some(time) = deadline
            && !has_input_by(time)?
        {
            deadline = None;
            if let Some(line) = lines.unfinished() {
                latest.send_replace(line);
            }
        }

        // All of the buffer is taken each time, or `poll` would not know of the rest.
        let bytes = input.fill_buf()?;
        let count = bytes.len();
        let had_cut_any = lines.has_cut_any;
        if let Some(line) = lines.feed(bytes) {
            latest.send_replace(line);
            deadline = None;
        }

        if lines.has_cut_any && !had_cut_any {
            crate::remark(format_args!(
                "a line is longer than {MAX_TEXT_BYTES} bytes; showing its start"
            ));
        }

        if count == 0 {
            return Ok(());
        }

        input.consume(count);
        deadline.get_or_insert_with(|| Instant::now() + PATIENCE);
    }
}

impl Pipe {
    /// Input is read on a thread of its own, so that its writer is never held up by the display.
    pub async fn run(self, lcd: &Display) -> Result<()> {
        check_writable(lcd, &self.region).await?;
        let (latest, mut lines) = watch::channel(String::new());
        let reader = std::thread::Builder::new().spawn(move || read_lines(&latest))?;

        while lines.changed().await.is_ok() {
            let line = lines.borrow_and_update().clone();
            match lcd.set_text(&self.region, &line).await {
                Err(error) if is_passing(&error) && !reader.is_finished() => lines.mark_changed(),
                result => result?,
            }
        }
        reader.join().unwrap_or(Ok(())).context("cannot read standard input")
    }
}
