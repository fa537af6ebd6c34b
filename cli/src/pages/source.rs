//! The sources that a file defines: files and commands.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use lcdbus_files::encoding;
use minijinja::Value;
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use tokio::io::AsyncReadExt;
use tokio::process::{Child, ChildStdout};

use crate::shell::{Command, Drain, Keep};

/// The limit on a file, on the output of a command, and on a line that is followed.
const MAX_BYTES: usize = 64 << 10;
const TOO_LONG: &str = "it gives more than the limit of 64 KiB; pick out what you need";
/// How long a command may run.
const PATIENCE: Duration = Duration::from_secs(10);
/// A command that floods is read no more often than this.
const FOLLOW_PAUSE: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub enum Origin {
    File(PathBuf),
    Command(Command),
    Follow(Command),
}

#[derive(Clone, Copy)]
pub enum Format {
    Text,
    Json,
}

#[derive(Clone)]
pub struct Source {
    pub name: String,
    pub origin: Origin,
    pub format: Format,
    pub interval: Duration,
}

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

/// A running command. When this is dropped, all processes that it has started are killed.
struct Group {
    leader: Child,
    id: Pid,
    errors: Option<Drain>,
}

impl Group {
    fn start(command: &Command) -> Result<(Self, ChildStdout)> {
        let started = command.piped().process_group(0).spawn();
        let mut leader = started.with_context(|| format!("cannot run {:?}", command.program()))?;

        let id = Pid::from_raw(leader.id().context("it has no process id")? as i32);
        let output = leader.stdout.take().context("it has no output")?;
        let errors = Some(Drain::start(leader.stderr.take(), Keep::End));
        Ok((Self { leader, id, errors }, output))
    }

    /// Waits for its end, and fails with its last line of errors if it has failed.
    async fn finish(&mut self) -> Result<()> {
        let status = self.leader.wait().await?;
        if status.success() {
            return Ok(());
        }

        let complaint = match self.errors.take() {
            Some(errors) => errors.last_line().await,
            None => None,
        };
        match complaint {
            Some(complaint) => bail!("it has failed with {complaint:?}"),
            None => bail!("it has failed with {status}"),
        }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // It fails only if they have all ended.
        let _ = killpg(self.id, Signal::SIGKILL);
    }
}

pub async fn run_command(command: &Command, format: Format) -> Result<Value> {
    let (mut group, output) = Group::start(command)?;
    let work = async {
        let mut bytes = Vec::new();
        output.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).await?;
        ensure!(bytes.len() <= MAX_BYTES, TOO_LONG);
        group.finish().await?;
        format.parse(&bytes)
    };

    let result = tokio::time::timeout(PATIENCE, work).await;
    result.unwrap_or_else(|_| bail!("it gave no answer in {} s, and was ended", PATIENCE.as_secs()))
}

/// Runs a command, and reports its newest line until it ends.
pub async fn follow(
    command: &Command,
    format: Format,
    report: impl Fn(Result<Value>),
) -> Result<()> {
    let (mut group, mut output) = Group::start(command)?;
    let mut waiting = Vec::new();
    let mut chunk = vec![0; MAX_BYTES];

    loop {
        let length = output.read(&mut chunk).await?;
        if length == 0 {
            return tokio::time::timeout(PATIENCE, group.finish()).await.unwrap_or(Ok(()));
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
