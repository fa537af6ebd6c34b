//! The errors that make a value missing.

use minijinja::{Error, ErrorKind, Value};

pub(super) type Result<T = Value> = std::result::Result<T, Error>;

/// Makes the result missing, for this reason.
pub(super) fn fault(reason: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidOperation, reason.into())
}

/// Makes the result missing, because what it is worked out from is.
pub(super) fn missing() -> Error {
    ErrorKind::UndefinedError.into()
}

pub(super) fn explained(error: &Error) -> String {
    match (error.kind(), error.detail()) {
        (ErrorKind::OutOfFuel, _) => "it takes too many steps; make it simpler".to_owned(),
        (_, Some(detail)) => detail.replace(char::is_control, "\u{fffd}"),
        (kind, None) => kind.to_string(),
    }
}
