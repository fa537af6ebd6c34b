//! Refusals as D-Bus errors.

use zbus::message::{Header, Message};
use zbus::names::ErrorName;
use zbus::{DBusError, fdo};

use crate::scene::{Reason, Refusal};

impl DBusError for Refusal {
    fn create_reply(&self, call: &Header<'_>) -> zbus::Result<Message> {
        Message::error(call, self.name()).build(&self.message)
    }

    fn name(&self) -> ErrorName<'_> {
        ErrorName::from_static_str_unchecked(match self.reason {
            Reason::InvalidArgs => "org.freedesktop.DBus.Error.InvalidArgs",
            Reason::AccessDenied => "org.freedesktop.DBus.Error.AccessDenied",
            Reason::LimitsExceeded => "org.freedesktop.DBus.Error.LimitsExceeded",
            Reason::NotSupported => "org.freedesktop.DBus.Error.NotSupported",
            Reason::UnknownRegion => "io.lcdbus1.Error.UnknownRegion",
            Reason::UnknownPage => "io.lcdbus1.Error.UnknownPage",
            Reason::Unresponsive => "io.lcdbus1.Error.Unresponsive",
        })
    }

    fn description(&self) -> Option<&str> {
        Some(&self.message)
    }
}

/// For property setters, which can give only the standard errors.
impl From<Refusal> for fdo::Error {
    fn from(Refusal { reason, message }: Refusal) -> Self {
        match reason {
            Reason::AccessDenied => Self::AccessDenied(message),
            Reason::NotSupported => Self::NotSupported(message),
            _ => Self::InvalidArgs(message),
        }
    }
}
