use std::fmt;

/// The result of a call.
pub type Result<T = ()> = std::result::Result<T, Error>;

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bus cannot be reached.
    NoBus,
    /// The daemon is not on the bus.
    NotRunning,
    /// The daemon has no such display.
    UnknownDisplay,
    /// There is no such region.
    UnknownRegion,
    /// There is no such page.
    UnknownPage,
    /// The user may not use the daemon, or the thing belongs to another user.
    AccessDenied,
    /// A value is not accepted.
    InvalidArgs,
    /// Something is too large, or the user has too many.
    LimitsExceeded,
    /// This module cannot do that.
    NotSupported,
    /// The panel does not answer. Its content is kept for when it does.
    Unresponsive,
    /// Anything else.
    Other,
}

/// A failed call. Its text names the cause and the remedy.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The daemon went away with the call in hand, so it may have been carried out.
    pub(crate) was_delivered: bool,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), was_delivered: false }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

const NOT_RUNNING: &str = "lcdbusd is not running on this bus; start it with `systemctl start lcdbusd` and see `systemctl status lcdbusd`, or give the address that `lcdbusd --simulate` prints";
const NOT_PERMITTED: &str = "this user may not use lcdbusd; add it to the group with `sudo usermod -aG lcdbus USER` and log in again";

impl From<zbus::Error> for Error {
    fn from(error: zbus::Error) -> Self {
        let zbus::Error::MethodError(name, description, reply) = &error else {
            return match error {
                zbus::Error::InputOutput(cause) if cause.kind() == std::io::ErrorKind::TimedOut => {
                    Self::new(
                        ErrorKind::Other,
                        "lcdbusd did not answer in time; see `systemctl status lcdbusd`",
                    )
                }
                zbus::Error::InputOutput(cause) => Self::new(
                    ErrorKind::NoBus,
                    format!("the connection to the bus is lost ({cause}); connect again"),
                ),
                error => Self::new(ErrorKind::Other, error.to_string()),
            };
        };
        let is_from_bus =
            reply.header().sender().is_some_and(|sender| sender == "org.freedesktop.DBus");
        let name = name.rsplit('.').next().unwrap_or_default();
        let kind = match name {
            "AccessDenied" if is_from_bus => {
                return Self::new(ErrorKind::AccessDenied, NOT_PERMITTED);
            }
            "LimitsExceeded" => ErrorKind::LimitsExceeded,
            // The bus answers for the daemon only when that is absent or fails to start.
            _ if is_from_bus => {
                return Self {
                    was_delivered: name == "NoReply",
                    ..Self::new(ErrorKind::NotRunning, NOT_RUNNING)
                };
            }
            "AccessDenied" => ErrorKind::AccessDenied,
            "InvalidArgs" => ErrorKind::InvalidArgs,
            "NotSupported" => ErrorKind::NotSupported,
            "UnknownObject" => ErrorKind::UnknownDisplay,
            "UnknownRegion" => ErrorKind::UnknownRegion,
            "UnknownPage" => ErrorKind::UnknownPage,
            "Unresponsive" => ErrorKind::Unresponsive,
            _ => ErrorKind::Other,
        };
        Self::new(kind, description.as_deref().unwrap_or(name))
    }
}
