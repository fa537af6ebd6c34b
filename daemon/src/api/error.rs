//! Refusals as D-Bus errors.

use lcdbus_content::base::{Reason, Refusal};
use zbus::message::{Header, Message};
use zbus::names::ErrorName;
use zbus::{DBusError, fdo};

pub(super) type Result<T = ()> = std::result::Result<T, CallError>;

#[derive(Debug)]
pub(super) struct CallError(Refusal);

impl From<Refusal> for CallError {
    fn from(refusal: Refusal) -> Self {
        Self(refusal)
    }
}

impl DBusError for CallError {
    fn create_reply(&self, call: &Header<'_>) -> zbus::Result<Message> {
        Message::error(call, self.name()).build(&self.0.message)
    }

    fn name(&self) -> ErrorName<'_> {
        ErrorName::from_static_str_unchecked(match self.0.reason {
            Reason::InvalidArgs => "org.freedesktop.DBus.Error.InvalidArgs",
            Reason::AccessDenied => "org.freedesktop.DBus.Error.AccessDenied",
            Reason::LimitsExceeded => "org.freedesktop.DBus.Error.LimitsExceeded",
            Reason::NotSupported => "org.freedesktop.DBus.Error.NotSupported",
            Reason::UnknownRegion => "io.lcdbus1.Error.UnknownRegion",
            Reason::UnknownPage => "io.lcdbus1.Error.UnknownPage",
            Reason::UnknownMenuItem => "io.lcdbus1.Error.UnknownMenuItem",
            Reason::Unresponsive => "io.lcdbus1.Error.Unresponsive",
        })
    }

    fn description(&self) -> Option<&str> {
        Some(&self.0.message)
    }
}

/// For property setters, which can give only the standard errors.
impl From<CallError> for fdo::Error {
    fn from(CallError(Refusal { reason, message }): CallError) -> Self {
        match reason {
            Reason::AccessDenied => Self::AccessDenied(message),
            Reason::NotSupported => Self::NotSupported(message),
            _ => Self::InvalidArgs(message),
        }
    }
}
