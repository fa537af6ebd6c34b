//! D-Bus cannot carry a NUL, and the bus would hang up on one.

use crate::error::{Error, ErrorKind, Result};

/// The daemon drops control characters from text anyway.
pub(crate) fn without_nul(text: &str) -> String {
    text.replace('\0', "")
}

pub(crate) fn check_name(name: &str) -> Result {
    if name.contains('\0') {
        return Err(Error::new(
            ErrorKind::InvalidArgs,
            format!("{name:?} has a NUL in it, which no name can"),
        ));
    }
    Ok(())
}
