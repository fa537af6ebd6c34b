//! Runs the commands that a file gives. No other text is ever put into them.

use std::process::Stdio;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use lcdbus_files::{Item, Value, encoding};
use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::task::JoinHandle;

const MAX_KEPT_BYTES: usize = 4096;
/// A program that the command has left running may hold its output open for good.
const WAIT_FOR_LAST_OUTPUT: Duration = Duration::from_millis(200);

/// A program and its arguments.
#[derive(Clone)]
pub struct Command(Vec<String>);

pub struct Ended {
    pub output: String,
    /// Why it failed, if it did.
    pub failure: Option<CommandError>,
}

pub struct CommandError {
    pub status: String,
    /// The last line of its standard error.
    pub complaint: Option<String>,
}

#[derive(Clone, Copy)]
pub enum Keep {
    Start,
    End,
}

/// Reads all of a stream, so that its writer is never held up, and keeps a part.
pub struct Drain {
    kept: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

impl Drain {
    pub fn start(stream: Option<impl AsyncRead + Unpin + Send + 'static>, keep: Keep) -> Self {
        let kept = Arc::<Mutex<Vec<u8>>>::default();
        let shared = kept.clone();
        let reader = tokio::spawn(async move {
            let (Some(mut stream), mut chunk) = (stream, [0; MAX_KEPT_BYTES]) else { return };
            while let Ok(length @ 1..) = stream.read(&mut chunk).await {
                let mut kept = shared.lock().unwrap_or_else(PoisonError::into_inner);
                kept.extend(&chunk[..length]);
                let excess = kept.len().saturating_sub(MAX_KEPT_BYTES);
                match keep {
                    Keep::Start => kept.truncate(MAX_KEPT_BYTES),
                    Keep::End => drop(kept.drain(..excess)),
                }
            }
        });
        Self { kept, reader }
    }

    /// The last line that is not empty.
    pub async fn last_line(self) -> Option<String> {
        self.text().await.lines().map(str::trim).rfind(|line| !line.is_empty()).map(str::to_owned)
    }

    async fn text(self) -> String {
        let _ = tokio::time::timeout(WAIT_FOR_LAST_OUTPUT, self.reader).await;
        encoding::decode(&self.kept.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Command {
    pub fn read(item: &Item) -> lcdbus_files::Result<Self> {
        match item.value()? {
            Value::Text(line) => Ok(Self(vec!["/bin/sh".to_owned(), "-c".to_owned(), line])),
            Value::List(words) if !words.is_empty() => Ok(Self(words)),
            _ => {
                Err(item.must_be("a line for the shell, or a list of a program and its arguments"))
            }
        }
    }

    pub fn program(&self) -> &str {
        self.0.first().map_or("", String::as_str)
    }

    /// The command with no input, and with pipes for its output and errors.
    pub fn piped(&self) -> tokio::process::Command {
        let mut command = tokio::process::Command::new(self.program());
        command
            .args(self.0.iter().skip(1))
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// It is killed if it takes longer than `patience`.
    pub async fn run(&self, environment: &[(String, String)], patience: Duration) -> Ended {
        let failed = |status, complaint| Some(CommandError { status, complaint });
        let program = self.program();
        let spawned = self.piped().envs(environment.iter().cloned()).spawn();

        let mut child = match spawned {
            Ok(child) => child,
            Err(error) => {
                let failure = failed(format!("cannot run {program}: {error}"), None);
                return Ended { output: String::new(), failure };
            }
        };

        let output = Drain::start(child.stdout.take(), Keep::Start);
        let errors = Drain::start(child.stderr.take(), Keep::End);
        let status = match tokio::time::timeout(patience, child.wait()).await {
            Ok(Ok(status)) if status.success() => None,
            Ok(Ok(status)) => Some(status.to_string()),
            Ok(Err(error)) => Some(error.to_string()),
            Err(_) => {
                let _ = child.kill().await;
                Some(format!("no answer in {} s", patience.as_secs()))
            }
        };

        let (output, complaint) = tokio::join!(output.text(), errors.last_line());
        let failure = status.and_then(|status| failed(status, complaint));
        Ended { output, failure }
    }
}
