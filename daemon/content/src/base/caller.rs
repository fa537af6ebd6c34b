//! Who makes a call.

use super::error::{ErrorKind, Result};

pub type User = u32;
pub const ROOT: User = 0;
/// The configuration, or a caller that hung up before the bus could say who it was.
pub const UNKNOWN_USER: User = User::MAX;

#[derive(Clone, Debug)]
pub struct Caller {
    pub user: User,
    /// Its unique name on the bus.
    pub connection: String,
}

impl Caller {
    pub(crate) fn known_user(&self) -> Result<User> {
        if self.user == UNKNOWN_USER {
            return Err(ErrorKind::AccessDenied.because(
                "the caller hung up before the bus could name its user; wait for the reply",
            ));
        }
        Ok(self.user)
    }
}
