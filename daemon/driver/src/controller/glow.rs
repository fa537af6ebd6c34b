//! What all OLEDs with dots have in common: they are their own light.

use super::pages::{DISPLAY_OFF, DISPLAY_ON};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Glow {
    contrast: u8,
    light: u8,
}

impl Glow {
    /// Says whether there is a change.
    pub fn set(&mut self, contrast: u8, light: u8) -> bool {
        let wanted = Self { contrast, light };
        std::mem::replace(self, wanted) != wanted
    }

    pub fn brightness(self) -> u8 {
        let brightness =
            u32::from(u8::MAX) * u32::from(self.contrast) * u32::from(self.light) / (100 * 100);
        // Some glass is dark at zero.
        brightness.max(1) as u8
    }

    /// The lowest brightness still shows, so no light at all switches the display off.
    pub fn on_or_off(self) -> u8 {
        if self.light == 0 { DISPLAY_OFF } else { DISPLAY_ON }
    }
}
