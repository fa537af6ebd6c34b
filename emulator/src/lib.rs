//! Pin-level models of LCD controllers, stricter than the real chips.
//!
//! A [`Panel`] sees pin levels and time, and nothing else. It records every [`Violation`] of
//! the datasheets and shows its RAM as [`Glass`]. A [`Board`] holds a panel and offers what a
//! driver talks to: GPIO lines, an [`Spi`] device and an [`I2cBus`].
//!
//! This crate shares no constant, table or code with the drivers, so that one misreading of a
//! datasheet cannot pass on both sides.

mod backpack;
mod board;
mod chip;
mod expander;
mod fault;
mod glass;
mod i2c;
mod i2c_chip;
mod lettering;
mod light_chip;
mod model;
mod panel;
pub mod pin;
mod port;
mod record;
mod rom;
mod spi;
mod time;
mod wires;

pub use backpack::BackpackPinout;
pub use board::{Board, BusError, Pull};
pub use expander::Expander;
pub use fault::{Fault, Upset};
pub use glass::{Dots, Glass, Letter, Voltage};
pub use i2c::I2cBus;
pub use i2c_chip::{I2cChip, I2cDevice};
pub use light_chip::LightChip;
pub use model::{Answers, Bus, Model};
pub use panel::Panel;
pub use record::{Tally, Violation};
pub use rom::Rom;
pub use spi::{Select, Spi};
pub use time::{Nanos, RealTime, Time, VirtualTime};
pub use wires::Wires;
