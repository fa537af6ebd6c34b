//! A client for `lcdbusd`, the daemon that puts a small LCD on D-Bus.
//!
//! ```no_run
//! # fn main() -> Result<(), lcdbus::Error> {
//! let lcd = lcdbus::blocking::Display::connect()?;
//! lcd.set_text("line0", "Grüße 21°C")?;
//! # Ok(()) }
//! ```
//!
//! The same calls are `async` on [`Display`], which runs on tokio:
//!
//! ```no_run
//! use lcdbus::{Align, Area, Display, RegionOptions};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), lcdbus::Error> {
//! let lcd = Display::connect().await?;
//! let options = RegionOptions::new().align(Align::Right).bound(true);
//! lcd.define_region("clock", Area::new(15, 0, 5, 1), &options).await?;
//! lcd.set_text("clock", "12:30").await?;
//! # Ok(()) }
//! ```
//!
//! A handle outlasts a restart of the daemon: a call waits up to ten seconds for it to return.
//!
//! The feature `embedded-graphics` adds `Canvas`, which that crate can draw on.

#![deny(missing_docs)]

pub mod blocking;
mod bus;
#[cfg(feature = "embedded-graphics")]
mod canvas;
mod display;
#[cfg(test)]
mod drift;
mod error;
mod events;
mod image;
pub mod menu;
mod nul;
mod options;
mod proxy;
mod question;
mod status;

pub use bus::Bus;
#[cfg(feature = "embedded-graphics")]
pub use canvas::Canvas;
pub use display::Display;
pub use error::{Error, ErrorKind, Result};
pub use events::{
    Changes, CloseReason, ClosedMessage, ClosedMessages, Key, KeyEvent, Keys, MenuEvents, Restarts,
};
pub use image::Image;
pub use options::{
    Align, Area, Cursor, Lighting, MessageOptions, Overflow, PageOptions, RegionOptions,
    TextOptions, Unit,
};
pub use proxy::DisplayProxy;
pub use status::{Page, Region, Status};
