//! The variables that tell an `lcdctl` inside a file's command which display that file is on.

use std::ffi::OsString;

use lcdbus::{Bus, Display};

pub const ADDRESS: &str = "LCDBUS_ADDRESS";
pub const DISPLAY: &str = "LCDBUS_DISPLAY";
/// It is set while the command's own progress covers the display.
pub const PROGRESS: &str = "LCDBUS_PROGRESS";

const DEFAULT_DISPLAY: &str = "main";

/// One to set, or with no value to unset.
pub type Variable = (String, Option<OsString>);

/// One that is empty counts as unset.
pub fn get(name: &str) -> Option<String> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty())?;
    Some(value.to_string_lossy().into_owned())
}

pub fn of_display(bus: &Bus, lcd: &Display) -> Vec<Variable> {
    let address = match bus {
        Bus::Address(address) => Some(address.clone()),
        Bus::Session => zbus::Address::session().ok().map(|address| address.to_string()),
        _ => None,
    };
    let name = lcd.proxy().inner().path().rsplit('/').next();
    let name = name.filter(|&name| name != DEFAULT_DISPLAY);

    vec![(ADDRESS.to_owned(), address.map(Into::into)), (DISPLAY.to_owned(), name.map(Into::into))]
}
