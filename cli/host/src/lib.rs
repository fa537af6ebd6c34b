//! What the parts of `lcdctl` ask of the machine: commands, files, systemd's units and the log.

pub mod environment;
pub mod input;
pub mod properties;
pub mod shell;
mod stop;
pub mod systemd;

use std::io::{self, Write};
use std::time::Duration;

pub use stop::{begin_action, until_stopped};

/// How long a command that runs for good waits before it tries the daemon again.
pub const RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// Whether a command that runs for good should wait for the daemon and try again.
pub fn is_passing(error: &lcdbus::Error) -> bool {
    error.kind() == lcdbus::ErrorKind::NotRunning
}

/// Says something that is not the command's output.
pub fn remark(text: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "lcdctl: {text}");
}

/// Whether the reader of the output has gone, as `head` does when it has enough.
pub fn is_broken_pipe(error: &anyhow::Error) -> bool {
    let cause = error.downcast_ref::<std::io::Error>();
    cause.is_some_and(|cause| cause.kind() == std::io::ErrorKind::BrokenPipe)
}
