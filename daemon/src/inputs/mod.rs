//! Keys and dials of Linux input devices, such as remotes, keypads and the `gpio-key` overlay.

pub mod access;
pub mod check;
mod code;
mod learn;
pub mod list;
mod listener;
mod logind;
mod nodes;
mod reader;
mod translate;

pub use code::Code;
pub use learn::Learner;
pub use listener::listen;
pub use nodes::Device;

use std::time::Duration;

use lcdbus_content::scene::Binding;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputKey {
    pub binding: Binding,
    pub device: Device,
    pub code: Code,
    /// How long a press takes to be a long one.
    pub long: Duration,
    /// Nobody else hears the device.
    pub grab: bool,
}
