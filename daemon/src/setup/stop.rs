//! Why a setup ends early.

use std::io;

use lcdbus_driver::devices::OpenError;

use crate::error::DaemonError;

pub type Result<T = ()> = std::result::Result<T, Stop>;

#[derive(Debug)]
pub enum Stop {
    Interrupted,
    EndOfInput,
    /// The user must first do what this says. A bus that was enabled stays so.
    Paused(String),
    Failed(DaemonError),
}

impl Stop {
    pub fn failed(message: impl Into<String>) -> Self {
        Self::Failed(DaemonError::Unavailable(message.into()))
    }
}

impl From<DaemonError> for Stop {
    fn from(error: DaemonError) -> Self {
        Self::Failed(error)
    }
}

impl From<OpenError> for Stop {
    fn from(error: OpenError) -> Self {
        Self::Failed(error.into())
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Failed(error.into())
    }
}
