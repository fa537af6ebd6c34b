//! A port expander on I2C, driving an HD44780 in 4-bit mode.
//!
//! It is never read: a status read takes longer than the wait that it would save.

use std::io;
use std::time::Duration;

use super::expander::Expander;
use super::{Nibbles, Output, Pace, Register};
use crate::devices::Port;
use crate::wiring::Pinout;

/// Eight bits and the acknowledge.
const CLOCKS_PER_BYTE: u32 = 9;
/// On the plate's port A, and lit when low.
const RED: u8 = 0x40;
const GREEN: u8 = 0x80;

/// The port bits of one make of backpack. R/W is the one bit left, and stays low.
struct Bits {
    expander: Expander,
    rs: u8,
    e: u8,
    /// DB4 to DB7.
    data: [u8; 4],
    /// On the plate, its blue.
    backlight: u8,
    lit_by_high: bool,
}

impl Bits {
    fn of(pinout: Pinout) -> Self {
        use Expander::{Mcp23008, Mcp23017, Pcf8574};
        let (expander, rs, e, data, backlight, lit_by_high) = match pinout {
            Pinout::Common => (Pcf8574, 0, 2, [4, 5, 6, 7], 3, true),
            Pinout::Lcm1602 => (Pcf8574, 0, 2, [4, 5, 6, 7], 3, false),
            Pinout::Mjkdz => (Pcf8574, 6, 4, [0, 1, 2, 3], 7, false),
            Pinout::Lcdxio => (Pcf8574, 4, 6, [0, 1, 2, 3], 7, false),
            Pinout::Adafruit => (Mcp23008, 1, 2, [3, 4, 5, 6], 7, true),
            Pinout::AdafruitPlate => (Mcp23017, 7, 5, [4, 3, 2, 1], 0, false),
        };

        let data = data.map(|bit| 1 << bit);
        Self { expander, rs: 1 << rs, e: 1 << e, data, backlight: 1 << backlight, lit_by_high }
    }
}

pub(super) struct Backpack {
    port: Box<dyn Port>,
    bits: Bits,
    /// From one change of the pins to the next.
    level_time: Duration,
    colour: [bool; 3],
    lit: bool,
    /// What RS is set to, while R/W and E are known to be low.
    register: Option<Register>,
}

impl Backpack {
    pub fn new(port: Box<dyn Port>, pinout: Pinout, colour: [bool; 3], lit: bool) -> Self {
        let bits = Bits::of(pinout);
        let clocks = CLOCKS_PER_BYTE * bits.expander.bytes_per_level();
        let level_time = Duration::from_secs(1) * clocks / port.hertz().max(1);
        Self { port, bits, level_time, colour, lit, register: None }
    }

    /// The address, and a level that cannot end a strobe.
    pub fn lead_time(&self) -> Duration {
        2 * self.level_time
    }

    pub fn set_backlight(&mut self, lit: bool) -> io::Result<()> {
        self.lit = lit;
        let mut transfer = self.preamble(Register::Control)?;
        transfer.push(self.levels(Register::Control, 0));
        self.send(&transfer)
    }

    /// A transfer with no strobe in it.
    pub fn knock(&mut self) -> io::Result<()> {
        self.set_backlight(self.lit)
    }

    fn backlight(&self) -> u8 {
        let [_, _, blue] = self.colour;
        if (self.lit && blue) == self.bits.lit_by_high { self.bits.backlight } else { 0 }
    }

    fn port_a(&self) -> u8 {
        let [red, green, _] = self.colour;
        let unless_lit = |wanted: bool, bit: u8| if self.lit && wanted { 0 } else { bit };
        unless_lit(red, RED) | unless_lit(green, GREEN)
    }

    fn levels(&self, register: Register, nibble: u8) -> u8 {
        let ones = (0..4).filter(|bit| nibble >> bit & 1 == 1);
        let rs = if register == Register::Ram { self.bits.rs } else { 0 };
        ones.fold(self.backlight() | rs, |levels, bit| levels | self.bits.data[bit])
    }

    /// The levels that must come before a strobe to `register`.
    fn preamble(&mut self, register: Register) -> io::Result<Vec<u8>> {
        let settled = self.levels(register, 0);
        let port_a = self.port_a();
        Ok(match self.register.replace(register) {
            Some(previous) if previous == register => Vec::new(),
            Some(_) => vec![settled],
            // This port powers up all high, and E must fall before anything else moves.
            None if self.bits.expander == Expander::Pcf8574 => {
                vec![!(self.bits.e | self.bits.backlight) | self.backlight(), settled]
            }
            None => {
                self.bits.expander.set_up(self.port.as_mut(), settled, port_a)?;
                Vec::new()
            }
        })
    }

    fn strobe(&self, register: Register, nibble: u8) -> [u8; 2] {
        let levels = self.levels(register, nibble);
        [levels | self.bits.e, levels]
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let port_a = self.port_a();
        self.bits.expander.send(self.port.as_mut(), bytes, port_a)
    }
}

impl Output for Backpack {
    /// The bus is its own timer: repeats fill the gaps.
    fn write(&mut self, register: Register, bytes: &[u8], pace: Pace) -> io::Result<()> {
        let repeats =
            (pace.gap.as_nanos().div_ceil(self.level_time.as_nanos()) as usize).saturating_sub(2);
        let mut transfer = self.preamble(register)?;

        for (index, byte) in bytes.iter().enumerate() {
            if index > 0
                && let Some(&idle) = transfer.last()
            {
                transfer.extend(std::iter::repeat_n(idle, repeats));
            }
            transfer.extend(self.strobe(register, byte >> 4));
            transfer.extend(self.strobe(register, byte & 0x0f));
        }
        self.send(&transfer)
    }

    fn realign(&mut self) -> io::Result<()> {
        self.register = None;
        Ok(())
    }
}

impl Nibbles for Backpack {
    fn write_nibble(&mut self, nibble: u8) -> io::Result<()> {
        let mut transfer = self.preamble(Register::Control)?;
        transfer.extend(self.strobe(Register::Control, nibble));
        self.send(&transfer)
    }
}
