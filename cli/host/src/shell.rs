//! Runs the commands that a file gives. No other text is ever put into them.
//!
//! Each runs in a process group of its own, so that it can be ended with all that it has started.

use std::fmt;
use std::process::{ExitStatus, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use lcdbus_contract::Value;
use lcdbus_files::{Item, encoding};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::process::{Child, ChildStdout};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use crate::environment::Variable;

pub const MAX_OUTPUT_BYTES: usize = 64 << 10;
/// How long a command may take to give a value.
pub const PATIENCE: Duration = Duration::from_secs(10);
const MAX_ERROR_BYTES: usize = 4096;
/// A program that the command has left running may hold its output open for good.
const WAIT_FOR_LAST_OUTPUT: Duration = Duration::from_millis(200);

pub type Environment = [Variable];

/// Gets each piece of one stream of a command, and an empty one at its end.
pub type Listener = Box<dyn FnMut(&[u8]) + Send>;

/// A program and its arguments.
#[derive(Clone, PartialEq)]
pub struct Command(Vec<String>);

#[derive(Debug)]
pub enum Failure {
    CannotRun(String),
    /// `complaint` is the last line of its standard error.
    Exited {
        status: ExitStatus,
        complaint: Option<String>,
    },
    TimedOut(Duration),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CannotRun(cause) => f.write_str(cause),
            Self::Exited { complaint: Some(line), .. } => write!(f, "it has failed with {line:?}"),
            Self::Exited { status, .. } => write!(f, "it has failed with {status}"),
            Self::TimedOut(limit) => {
                write!(f, "it gave no answer in {} s, and was ended", limit.as_secs_f64())
            }
        }
    }
}

impl std::error::Error for Failure {}

pub struct Output {
    /// There is one byte more than the limit if the command was ended for giving more.
    pub bytes: Vec<u8>,
    pub result: Result<(), Failure>,
}

/// Reads all of one stream, so that its command is never held up, and keeps the end.
struct Tail {
    kept: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

impl Tail {
    fn read(mut stream: impl AsyncRead + Unpin + Send + 'static, mut listener: Listener) -> Self {
        let kept = Arc::<Mutex<Vec<u8>>>::default();
        let shared = kept.clone();
        let reader = tokio::spawn(async move {
            let mut chunk = [0; MAX_ERROR_BYTES];
            while let Ok(length @ 1..) = stream.read(&mut chunk).await {
                listener(&chunk[..length]);
                let mut kept = shared.lock().unwrap_or_else(PoisonError::into_inner);
                kept.extend(&chunk[..length]);
                let excess = kept.len().saturating_sub(MAX_ERROR_BYTES);
                kept.drain(..excess);
            }
            listener(&[]);
        });
        Self { kept, reader }
    }

    /// The last line that is not empty.
    async fn last_line(self) -> Option<String> {
        let _ = timeout(WAIT_FOR_LAST_OUTPUT, self.reader).await;
        let text = encoding::decode(&self.kept.lock().unwrap_or_else(PoisonError::into_inner));
        text.split(['\n', '\r']).map(str::trim).rfind(|line| !line.is_empty()).map(str::to_owned)
    }
}

fn nobody() -> Listener {
    Box::new(|_| {})
}

/// A running command.
pub struct Group {
    leader: Child,
    id: Pid,
    errors: Option<Tail>,
    /// What all of its processes get when this is dropped.
    last_signal: Option<Signal>,
}

impl Group {
    /// Waits for the command's end.
    pub async fn finish(&mut self) -> Result<(), Failure> {
        let status =
            self.leader.wait().await.map_err(|error| Failure::CannotRun(error.to_string()))?;
        if status.success() {
            return Ok(());
        }

        let complaint = match self.errors.take() {
            Some(errors) => errors.last_line().await,
            None => None,
        };
        Err(Failure::Exited { status, complaint })
    }

    /// Waits for the command's end, and leaves what it has started.
    async fn finish_and_leave(mut self) -> Result<(), Failure> {
        self.last_signal = Some(Signal::SIGTERM);
        let result = self.finish().await;
        self.last_signal = None;
        result
    }

    async fn collect(&mut self, output: ChildStdout, bytes: &mut Vec<u8>) -> Result<(), Failure> {
        let mut output = output.take(MAX_OUTPUT_BYTES as u64 + 1);
        let read_all = async {
            // What has come before an error or a time-out stays in `bytes`.
            let _ = tokio::io::copy(&mut output, bytes).await;
        };
        let outlast = async {
            let _ = self.leader.wait().await;
            sleep(WAIT_FOR_LAST_OUTPUT).await;
        };
        futures_lite::future::or(read_all, outlast).await;

        if bytes.len() > MAX_OUTPUT_BYTES { Ok(()) } else { self.finish().await }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        if let Some(signal) = self.last_signal {
            // It fails only if they have all ended.
            let _ = killpg(self.id, signal);
        }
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

    fn cannot_run(&self, cause: impl fmt::Display) -> Failure {
        // A whole line in one pair of quotes may have a password in it.
        Failure::CannotRun(match self.0[0].split_once(' ') {
            Some((first_word, _)) => format!(
                "cannot run {first_word:?}…: {cause}; in a list, give each argument its own quotes"
            ),
            None => format!("cannot run {:?}: {cause}", self.0[0]),
        })
    }

    fn spawn(
        &self,
        environment: &Environment,
        output: Stdio,
        of_errors: Listener,
    ) -> Result<Group, Failure> {
        let mut command = tokio::process::Command::new(&self.0[0]);
        command.args(&self.0[1..]).process_group(0);
        command.stdin(Stdio::null()).stdout(output).stderr(Stdio::piped());
        for (name, value) in environment {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }

        let mut leader = command.spawn().map_err(|error| self.cannot_run(error))?;
        let id = leader.id().ok_or_else(|| self.cannot_run("it has no process id"))?;
        let errors = leader.stderr.take().map(|stream| Tail::read(stream, of_errors));
        Ok(Group {
            leader,
            id: Pid::from_raw(id as i32),
            errors,
            last_signal: Some(Signal::SIGKILL),
        })
    }

    /// Starts it for its output. Nothing of it outlives the group.
    pub fn start(&self, environment: &Environment) -> Result<(Group, ChildStdout), Failure> {
        let mut group = self.spawn(environment, Stdio::piped(), nobody())?;
        let output =
            group.leader.stdout.take().ok_or_else(|| self.cannot_run("it has no output"))?;
        Ok((group, output))
    }

    /// Runs it for its output, within the limits.
    pub async fn output(&self, environment: &Environment) -> Output {
        self.output_within(environment, PATIENCE).await
    }

    pub async fn output_within(&self, environment: &Environment, limit: Duration) -> Output {
        let mut bytes = Vec::new();
        let work = async {
            let (mut group, output) = self.start(environment)?;
            group.collect(output, &mut bytes).await
        };

        let result = timeout(limit, work).await.unwrap_or(Err(Failure::TimedOut(limit)));
        Output { bytes, result }
    }

    /// Runs it for what it does. It has all the time that it needs, and what it starts may stay.
    pub async fn act(&self, environment: &Environment) -> Result<(), Failure> {
        self.spawn(environment, Stdio::null(), nobody())?.finish_and_leave().await
    }

    /// As [`Self::act`], with a listener each for its output and its errors.
    pub async fn act_aloud(
        &self,
        environment: &Environment,
        listener: impl Fn() -> Listener,
    ) -> Result<(), Failure> {
        let mut group = self.spawn(environment, Stdio::piped(), listener())?;
        if let Some(output) = group.leader.stdout.take() {
            Tail::read(output, listener());
        }
        group.finish_and_leave().await
    }
}
