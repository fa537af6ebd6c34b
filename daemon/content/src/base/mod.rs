//! The types that scenes and menus are both made of.

mod caller;
pub(crate) mod cleaning;
pub(crate) mod error;
pub(crate) mod options;

pub use caller::{Caller, ROOT, UNKNOWN_USER, User};
pub use cleaning::clean;
pub use error::{CallError, ErrorKind, Result, check_name};
pub use lcdbus_contract::{Options, Quoted, Value};

/// The time since the machine started, which means the same to the next run of the daemon.
pub type Time = std::time::Duration;
