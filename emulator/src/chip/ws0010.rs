//! Where the WS0010 differs from the HD44780.

use crate::record::{Record, Violation};

const ZEROS_TO_RESYNCHRONISE: u8 = 5;

#[derive(Default)]
pub(super) struct Ws0010 {
    graphics: bool,
    /// The panel's own supply is off until it is asked for.
    powered: bool,
    zeros: u8,
    ram_zeros: u8,
}

impl Ws0010 {
    pub fn in_graphics_mode() -> Self {
        Self { graphics: true, powered: true, ..Self::default() }
    }

    pub fn shows_text(&self) -> bool {
        self.powered && !self.graphics
    }

    /// Says whether `instruction` is one of its own. Zero is one, and does nothing.
    pub fn takes(&mut self, instruction: u8) -> bool {
        let is_mode = instruction & 0xf3 == 0x13;
        if is_mode {
            self.graphics = instruction & 0x08 != 0;
            self.powered = instruction & 0x04 != 0;
        }
        is_mode || instruction == 0
    }

    /// Counts a strobe on a 4-bit bus, and says whether the next one is then a low nibble.
    pub fn ends_zeros(&mut self, is_ram: bool, nibble: u8, record: &mut Record) -> bool {
        let counted = |count: u8, counts: bool| if counts { count.saturating_add(1) } else { 0 };
        self.zeros = counted(self.zeros, nibble == 0 && !is_ram);
        self.ram_zeros = counted(self.ram_zeros, nibble == 0 && is_ram);
        if self.ram_zeros == ZEROS_TO_RESYNCHRONISE {
            record.flag(Violation::ZeroNibbles);
        }
        self.zeros >= ZEROS_TO_RESYNCHRONISE
    }
}
