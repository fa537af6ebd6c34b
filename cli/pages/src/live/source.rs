//! The sources that a file defines: files and commands.

use std::fs::OpenOptions;
use std::io::{ErrorKind, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use lcdctl_host::shell::{Command, Environment, Failure, PATIENCE};
use minijinja::Value;
use nix::libc::{O_NOCTTY, O_NONBLOCK};
use nix::poll::{PollFd, PollFlags, poll};
use tokio::io::AsyncReadExt;
use tokio::sync::oneshot;

use super::format::{self, MAX_BYTES};
use super::stream::Stream;
use crate::file::{Format, OkStatus};

/// A command that floods is read no more often than this.
const FOLLOW_PAUSE: Duration = Duration::from_millis(100);
/// How often the wait for a pipe or a device looks whether its value is still wanted.
const PIPE_WAIT_MS: u16 = 500;

/// A value, with how long ago its file was written.
pub(super) type Aged = (Value, Duration);

/// A pipe may never get its writer, so this gives up once `is_wanted` says no.
fn read_bytes(path: &Path, is_wanted: impl Fn() -> bool) -> Result<(Vec<u8>, Duration)> {
    let file = OpenOptions::new().read(true).custom_flags(O_NONBLOCK | O_NOCTTY).open(path);
    let has_tilde = path.iter().any(|part| part == "~");
    let remedy = if has_tilde { " (write the whole path in place of ~)" } else { "" };
    let file = file.with_context(|| format!("cannot open {path:?}{remedy}"))?;
    let mut limited = (&file).take(MAX_BYTES as u64 + 1);
    let mut bytes = Vec::new();

    // Of a pipe with no writer yet, a read would say that it has ended.
    let may_wait = !file.metadata()?.is_file();
    loop {
        ensure!(is_wanted(), "it is no longer wanted");
        let mut watched = [PollFd::new(file.as_fd(), PollFlags::POLLIN)];
        if may_wait && poll(&mut watched, PIPE_WAIT_MS).unwrap_or(0) == 0 {
            continue;
        }
        match limited.read_to_end(&mut bytes) {
            Ok(_) => break,
            Err(error) if may_wait && error.kind() == ErrorKind::WouldBlock => {}
            Err(error) => return Err(error).with_context(|| format!("cannot read {path:?}")),
        }
    }

    // Nothing is known of a file from the future, so it does not count as fresh.
    let age = file.metadata()?.modified()?.elapsed().unwrap_or_else(|ahead| ahead.duration());
    Ok((bytes, age))
}

/// The read may hang, so it gets a thread. The value is made here, since each thread would keep the
/// memory that that takes.
pub(super) async fn read_file(path: PathBuf, format: Format) -> Result<Aged> {
    let (sender, receiver) = oneshot::channel();
    std::thread::Builder::new().spawn(move || {
        let result = read_bytes(&path, || !sender.is_closed());
        let _ = sender.send(result);
    })?;

    let (bytes, age) = receiver.await??;
    Ok((format::value(format, &bytes)?, age))
}

pub(super) async fn run_command(
    command: &Command,
    environment: &Environment,
    timeout: Duration,
    ok_status: &OkStatus,
    format: Format,
) -> Result<Value> {
    let output = command.output_within(environment, timeout).await;
    let code = match &output.result {
        Ok(()) => Some(0),
        Err(Failure::Exited { status, .. }) => status.code(),
        Err(_) => None,
    };

    match (output.result, code) {
        (_, Some(code)) if ok_status.has(code) => format::value(format, &output.bytes),
        (Ok(()), _) => Err(anyhow!("it has exited with 0, which its ok-status lacks")),
        (Err(failure), Some(code)) if !output.bytes.trim_ascii().is_empty() => {
            let remedy = ok_status.with(code);
            Err(anyhow!("{failure}; if its output counts all the same, set ok-status = {remedy:?}"))
        }
        (Err(failure @ Failure::TimedOut(_)), _) => {
            Err(anyhow!("{failure}; to give it longer, set timeout"))
        }
        (Err(failure), _) => Err(failure.into()),
    }
}

/// Runs a command, and reports its newest value until it ends.
pub(super) async fn follow(
    command: &Command,
    environment: &Environment,
    format: Format,
    report: impl Fn(Result<Value>),
) -> Result<()> {
    let (mut group, mut output) = command.start(environment)?;
    let mut stream = Stream::new(format);
    let mut chunk = vec![0; MAX_BYTES];

    loop {
        let length = output.read(&mut chunk).await?;
        if length == 0 {
            return Ok(tokio::time::timeout(PATIENCE, group.finish()).await.unwrap_or(Ok(()))?);
        }

        if let Some(value) = stream.feed(&chunk[..length]) {
            report(value);
        }
        tokio::time::sleep(FOLLOW_PAUSE).await;
    }
}
