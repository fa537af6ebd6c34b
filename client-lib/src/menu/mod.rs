//! Menus: settings that the user changes at the panel, with no round trip to this program.
//!
//! ```no_run
//! use lcdbus::menu::{EventKind, Number};
//!
//! # fn main() -> Result<(), lcdbus::Error> {
//! let lcd = lcdbus::blocking::Display::connect()?;
//! let events = lcd.menu_events()?;
//! let target = Number::new().label("Target").min(30.0).max(80.0).suffix("°C").value(60.0);
//! lcd.define_menu_item("target", target.bound(true))?;
//! for event in events.filter(|event| event.path == "target" && event.kind == EventKind::Commit) {
//!     println!("heating to {}", event.value);
//! }
//! # Ok(()) }
//! ```

mod event;
mod item;
mod value;

pub use event::{Event, EventKind};
#[cfg(test)]
pub(crate) use item::KINDS;
pub use item::{Action, Choice, Info, Ip, Item, Listed, Number, Route, Submenu, Text, Toggle};
pub use value::Value;

pub use crate::question::Answer;
