//! Refusals as D-Bus errors.

use lcdbus_content::base::{CallError, ErrorKind};
use zbus::message::{Header, Message};
use zbus::names::ErrorName;
use zbus::{DBusError, fdo};

pub(super) type Result<T = ()> = std::result::Result<T, ErrorReply>;

#[derive(Debug)]
pub(super) struct ErrorReply(CallError);

impl From<CallError> for ErrorReply {
    fn from(error: CallError) -> Self {
        Self(error)
    }
}

impl DBusError for ErrorReply {
    fn create_reply(&self, call: &Header<'_>) -> zbus::Result<Message> {
        Message::error(call, self.name()).build(&self.0.message)
    }

    fn name(&self) -> ErrorName<'_> {
        ErrorName::from_static_str_unchecked(match self.0.kind {
            ErrorKind::InvalidArgs => "org.freedesktop.DBus.Error.InvalidArgs",
            ErrorKind::AccessDenied => "org.freedesktop.DBus.Error.AccessDenied",
            ErrorKind::LimitsExceeded => "org.freedesktop.DBus.Error.LimitsExceeded",
            ErrorKind::NotSupported => "org.freedesktop.DBus.Error.NotSupported",
            ErrorKind::UnknownRegion => "io.lcdbus1.Error.UnknownRegion",
            ErrorKind::UnknownPage => "io.lcdbus1.Error.UnknownPage",
            ErrorKind::UnknownMenuItem => "io.lcdbus1.Error.UnknownMenuItem",
            ErrorKind::Unresponsive => "io.lcdbus1.Error.Unresponsive",
        })
    }

    fn description(&self) -> Option<&str> {
        Some(&self.0.message)
    }
}

/// Converts an error for a property setter, which can give only the standard ones.
impl From<ErrorReply> for fdo::Error {
    fn from(ErrorReply(CallError { kind, message, .. }): ErrorReply) -> Self {
        match kind {
            ErrorKind::AccessDenied => Self::AccessDenied(message),
            ErrorKind::NotSupported => Self::NotSupported(message),
            _ => Self::InvalidArgs(message),
        }
    }
}
