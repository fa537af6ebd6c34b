//! Why a call is refused, and the limits that calls must keep to.

use std::fmt;

pub const MAX_TEXT_BYTES: usize = 4096;
pub const MAX_NAME_BYTES: usize = 64;
pub const MAX_GRAPH_VALUES: usize = 1024;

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
}

pub type Result<T = ()> = std::result::Result<T, CallError>;

impl ErrorKind {
    pub fn because(self, message: impl Into<String>) -> CallError {
        CallError { kind: self, message: message.into() }
    }
}

/// A client's text in a message or a log: quoted, escaped and cut short.
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(MAX_NAME_BYTES) {
            Some((end, _)) => write!(f, "{:?}...", &self.0[..end]),
            None => write!(f, "{:?}", self.0),
        }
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
