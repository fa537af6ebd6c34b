//! The pins of a module, as bits of one word.

/// D7 to D0.
pub const DATA: u16 = 0x00ff;
/// D7 to D4, the 4-bit bus of the HD44780 and ST7920.
pub const HIGH_DATA: u16 = 0x00f0;
/// D3 to D0, the 4-bit bus of the UC1608.
pub const LOW_DATA: u16 = 0x000f;
pub const RS: u16 = 1 << 8;
pub const RW: u16 = 1 << 9;
pub const E: u16 = 1 << 10;
/// The enable of the lower half of a 40x4.
pub const E2: u16 = 1 << 11;
pub const CS: u16 = 1 << 12;
pub const RST: u16 = 1 << 13;

/// The UC1608's names for the same positions.
pub const CD: u16 = RS;
pub const WR0: u16 = RW;
pub const WR1: u16 = E;

/// What the outside world does to the pins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pins {
    pub levels: u16,
    /// The pins that something outside the module drives.
    pub driven: u16,
}

impl Pins {
    /// Takes the pins in `mask` from `other`. A pin that is let go keeps its level.
    pub(crate) fn set(&mut self, mask: u16, other: Self) {
        let driven = other.driven & mask;
        self.levels = self.levels & !driven | other.levels & driven;
        self.driven = self.driven & !mask | driven;
    }

    pub(crate) fn is_high(self, pin: u16) -> bool {
        self.levels & pin != 0
    }

    pub(crate) fn data(self) -> u8 {
        (self.levels & DATA) as u8
    }
}
