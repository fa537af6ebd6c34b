//! A backlight with a chip of its own on I2C.

use std::io;

use super::{Hardware, Lamp, OpenError, Port};
use crate::catalogue::LightChip;
use crate::wiring::I2c;

struct OnChip {
    port: Box<dyn Port>,
    chip: &'static LightChip,
    colour: [bool; 3],
}

impl Lamp for OnChip {
    /// It sets the chip up each time, since nothing tells when that has lost power.
    fn set(&mut self, level: u8) -> io::Result<()> {
        // Rounding up keeps level 1 lit.
        let lit = (u32::from(self.chip.full) * u32::from(level)).div_ceil(100) as u8;

        let mut writes = self.chip.set_up.to_vec();
        for (register, is_wanted) in self.chip.colour_registers.into_iter().zip(self.colour) {
            writes.push([register, if is_wanted { lit } else { 0 }]);
        }
        writes.extend(self.chip.latch);

        writes.iter().try_for_each(|write| self.port.send(write)).map_err(|error| {
            io::Error::other(format!(
                "{error}; check the backlight's address (`lcdbusd --diagnose` finds it)"
            ))
        })
    }
}

/// Sends nothing yet, since a module that is absent may be plugged in later.
pub fn backlight_on_chip(
    hardware: &dyn Hardware,
    chip: &'static LightChip,
    i2c: &I2c,
) -> Result<Box<dyn Lamp>, OpenError> {
    Ok(Box::new(OnChip { port: hardware.i2c(i2c)?, chip, colour: i2c.colour }))
}
