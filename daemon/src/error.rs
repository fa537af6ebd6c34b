//! Why the daemon stops, and its exit code from `sysexits.h`.

use std::process::ExitCode;

use lcdbus_driver::devices::OpenError;

const EX_UNAVAILABLE: u8 = 69;
const EX_CONFIG: u8 = 78;

#[derive(Debug, thiserror::Error)]
pub enum DaemonError {
    /// A restart would not help.
    #[error("{0}")]
    Config(String),
    #[error("{0}")]
    Unavailable(String),
}

impl DaemonError {
    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Self::Config(_)) { EX_CONFIG } else { EX_UNAVAILABLE })
    }
}

impl From<OpenError> for DaemonError {
    fn from(error: OpenError) -> Self {
        match error {
            OpenError::Misconfigured(message) => Self::Config(message),
            OpenError::Unavailable(message) | OpenError::InUse(message) => {
                Self::Unavailable(message)
            }
        }
    }
}

impl From<std::io::Error> for DaemonError {
    fn from(error: std::io::Error) -> Self {
        Self::Unavailable(format!("the system refused a resource: {error}"))
    }
}

impl From<zbus::Error> for DaemonError {
    fn from(error: zbus::Error) -> Self {
        Self::Unavailable(format!("the bus failed: {error}"))
    }
}
