//! Why a call is refused.

use lcdbus_contract::Quoted;
use lcdbus_contract::limits::MAX_NAME_BYTES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    InvalidArgs,
    AccessDenied,
    LimitsExceeded,
    NotSupported,
    UnknownRegion,
    UnknownPage,
    UnknownMenuItem,
    Unresponsive,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct CallError {
    pub kind: ErrorKind,
    pub message: String,
    /// The option that is at fault, so that a file can give its line.
    pub option: Option<String>,
}

pub type Result<T = ()> = std::result::Result<T, CallError>;

impl ErrorKind {
    pub fn because(self, message: impl Into<String>) -> CallError {
        CallError { kind: self, message: message.into(), option: None }
    }

    /// A refusal that reads `option KEY`, and then `fault`.
    pub(crate) fn of_option(self, key: &str, fault: impl std::fmt::Display) -> CallError {
        self.because(format!("option {key} {fault}")).about(key)
    }
}

impl CallError {
    #[must_use]
    pub fn about(self, option: &str) -> Self {
        Self { option: Some(option.to_owned()), ..self }
    }
}

pub fn check_name(kind: &str, name: &str) -> Result {
    if name.len() > MAX_NAME_BYTES {
        let length = name.len();
        return Err(ErrorKind::LimitsExceeded.because(format!(
            "the {kind} name {} has {length} bytes; the limit is {MAX_NAME_BYTES}",
            Quoted(name)
        )));
    }

    if name.is_empty() || name.contains(char::is_control) {
        return Err(ErrorKind::InvalidArgs.because(format!(
            "{} is not a {kind} name; use 1 to {MAX_NAME_BYTES} bytes with no control characters",
            Quoted(name)
        )));
    }
    Ok(())
}

/// Refuses a user who already has `count` of `things`, if that is `most`.
pub(crate) fn check_allowance(things: &str, count: usize, most: usize) -> Result {
    if count < most {
        return Ok(());
    }
    Err(ErrorKind::LimitsExceeded.because(format!("you have {most} {things} on this display, which is the limit for one user; remove one first")))
}
