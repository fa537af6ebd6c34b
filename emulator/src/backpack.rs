//! A PCF8574 soldered to a character module.

use crate::board::Bench;
use crate::pin::{self, Pins};
use crate::time::Nanos;

/// Which port bit leads to which pin of the module.
#[derive(Clone, Copy, Debug)]
pub struct BackpackPinout {
    /// The module's pin on each of P0 to P7. The backlight takes the one that has none.
    pins: [u16; 8],
    lit_by_high: bool,
}

impl BackpackPinout {
    pub fn named(name: &str) -> Option<Self> {
        use pin::{E, RS, RW};
        let [d4, d5, d6, d7] = [4, 5, 6, 7].map(|bit| 1 << bit);
        let (pins, lit_by_high) = match name {
            "common" => ([RS, RW, E, 0, d4, d5, d6, d7], true),
            "lcm1602" => ([RS, RW, E, 0, d4, d5, d6, d7], false),
            "mjkdz" => ([d4, d5, d6, d7, E, RW, RS, 0], false),
            "lcdxio" => ([d4, d5, d6, d7, RS, RW, E, 0], false),
            _ => return None,
        };
        Some(Self { pins, lit_by_high })
    }

    fn pins(self, port: u8) -> Pins {
        let levels = (0..8)
            .filter(|bit| port >> bit & 1 == 1)
            .fold(0, |levels, bit| levels | self.pins[bit]);
        // A one is only a weak pull-up, which a reading controller may overcome.
        let yielding = if levels & pin::RW == 0 { 0 } else { levels & pin::HIGH_DATA };
        Pins { levels, driven: WIRED & !yielding }
    }

    /// `latched` is the port, if a byte has been written since the chip got power.
    pub(crate) fn write(self, latched: &mut Option<u8>, bench: &mut Bench, now: Nanos, port: u8) {
        if latched.is_none() {
            bench.assume(WIRED, self.pins(POWER_ON_PORT));
        }
        *latched = Some(port);
        bench.edge(now, WIRED, self.pins(port));
    }

    pub(crate) fn is_lit(self, latched: Option<u8>) -> bool {
        let port = latched.unwrap_or(POWER_ON_PORT);
        (0..8).any(|bit| self.pins[bit] == 0 && (port >> bit & 1 == 1) == self.lit_by_high)
    }
}

pub(crate) const WIRED: u16 = pin::RS | pin::RW | pin::E | pin::HIGH_DATA;
const POWER_ON_PORT: u8 = 0xff;
