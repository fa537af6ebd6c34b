//! The embedded-hal 0.2 traits that the `hd44780-driver` crate needs. The benchmark uses them too.

use std::sync::Arc;

use embedded_hal_02::blocking::delay::{DelayMs, DelayUs};
use embedded_hal_02::digital::v2::OutputPin;
use lcdbus_emulator::{Board, BusError, Time};

pub struct Pin(pub Board, pub u16);

impl OutputPin for Pin {
    type Error = BusError;

    fn set_low(&mut self) -> Result<(), BusError> {
        self.0.drive(self.1, 0)
    }

    fn set_high(&mut self) -> Result<(), BusError> {
        self.0.drive(self.1, self.1)
    }
}

pub struct Delay(pub Arc<dyn Time>);

impl DelayUs<u16> for Delay {
    fn delay_us(&mut self, us: u16) {
        self.0.wait_until(self.0.now() + u64::from(us) * 1_000);
    }
}

impl DelayMs<u8> for Delay {
    fn delay_ms(&mut self, ms: u8) {
        self.0.wait_until(self.0.now() + u64::from(ms) * 1_000_000);
    }
}
