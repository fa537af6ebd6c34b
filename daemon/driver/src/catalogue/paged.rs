//! What the small OLEDs and the ST7565 family have in common: RAM in pages of eight rows, and
//! 4-wire SPI.

use lcdbus_files::{Result, Table};

use super::description::Serial;
use super::mirrors::Mirrors;
use crate::signals::Framing;

/// The most that any of these controllers has.
const RAM_COLUMNS: usize = 132;

pub(super) const FOUR_WIRE_SPI: Serial = Serial {
    modes: &[("", Framing::FourWire)],
    default_hertz: 2_000_000,
    max_hertz: 4_000_000,
    example: r#"# CS goes to CE0, pin 24.
dc = "GPIO25"  # pin 22; also marked CD, RS or A0
rst = "GPIO27"  # pin 13"#,
    notes: &["The data pin may be marked SDA, D1 or SI, and the clock SCL, D0 or SCK."],
};

/// The size of a glass, and how it is wired to its controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PagedGlass {
    pub width: usize,
    pub height: usize,
    /// The RAM column of the leftmost dot.
    pub first_column: u8,
    pub mirrors: Mirrors,
}

impl PagedGlass {
    pub(super) fn configure(self, display: &Table) -> Result<Self> {
        let spare_columns = (RAM_COLUMNS - self.width) as u8;
        Ok(Self {
            first_column: display.byte("first-column", spare_columns)?.unwrap_or(self.first_column),
            mirrors: self.mirrors.configure(display)?,
            ..self
        })
    }
}
