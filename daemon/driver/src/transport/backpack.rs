//! A PCF8574 port expander on I2C, driving an HD44780 in 4-bit mode.
//!
//! It is never read: a status read takes longer than the wait that it would save.

use std::io;
use std::time::Duration;

use super::{Nibbles, Output, Pace, Register};
use crate::devices::Port;
use crate::wiring::Pinout;

/// Eight bits and the acknowledge.
const CLOCKS_PER_BYTE: u32 = 9;

/// The port bits of one make of backpack. R/W is the one bit left, and stays low.
struct Bits {
    rs: u8,
    e: u8,
    data_shift: u8,
    backlight: u8,
    lit_by_high: bool,
}

impl Bits {
    fn of(pinout: Pinout) -> Self {
        let (rs, e, data_shift, backlight, lit_by_high) = match pinout {
            Pinout::Common => (0, 2, 4, 3, true),
            Pinout::Lcm1602 => (0, 2, 4, 3, false),
            Pinout::Mjkdz => (6, 4, 0, 7, false),
            Pinout::Lcdxio => (4, 6, 0, 7, false),
        };
        Self { rs: 1 << rs, e: 1 << e, data_shift, backlight: 1 << backlight, lit_by_high }
    }
}

pub(super) struct Backpack {
    port: Box<dyn Port>,
    bits: Bits,
    byte_time: Duration,
    lit: bool,
    /// What RS is set to, while R/W and E are known to be low.
    register: Option<Register>,
}

impl Backpack {
    pub fn new(port: Box<dyn Port>, pinout: Pinout, lit: bool) -> Self {
        let byte_time = Duration::from_secs(1) * CLOCKS_PER_BYTE / port.hertz().max(1);
        Self { port, bits: Bits::of(pinout), byte_time, lit, register: None }
    }

    /// The address, and a byte that cannot end a strobe.
    pub fn lead_time(&self) -> Duration {
        2 * self.byte_time
    }

    pub fn set_backlight(&mut self, lit: bool) -> io::Result<()> {
        self.lit = lit;
        let mut transfer = self.preamble(Register::Control);
        transfer.push(self.levels(Register::Control, 0));
        self.send(&transfer)
    }

    fn backlight(&self) -> u8 {
        if self.lit == self.bits.lit_by_high { self.bits.backlight } else { 0 }
    }

    fn levels(&self, register: Register, nibble: u8) -> u8 {
        nibble << self.bits.data_shift
            | self.backlight()
            | if register == Register::Ram { self.bits.rs } else { 0 }
    }

    /// The port bytes that must come before a strobe to `register`.
    fn preamble(&mut self, register: Register) -> Vec<u8> {
        let settled = self.levels(register, 0);
        match self.register.replace(register) {
            Some(previous) if previous == register => Vec::new(),
            Some(_) => vec![settled],
            // The port powers up all high, and E must fall before anything else moves.
            None => vec![!(self.bits.e | self.bits.backlight) | self.backlight(), settled],
        }
    }

    fn strobe(&self, register: Register, nibble: u8) -> [u8; 2] {
        let levels = self.levels(register, nibble);
        [levels | self.bits.e, levels]
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        bytes.chunks(self.port.longest_transfer()).try_for_each(|chunk| self.port.send(chunk))
    }
}

impl Output for Backpack {
    /// The bus is its own timer: repeats fill the gaps.
    fn write(&mut self, register: Register, bytes: &[u8], pace: Pace) -> io::Result<()> {
        let repeats =
            (pace.gap.as_nanos().div_ceil(self.byte_time.as_nanos()) as usize).saturating_sub(2);
        let mut transfer = self.preamble(register);
        for (index, byte) in bytes.iter().enumerate() {
            if let Some(&idle) = transfer.last().filter(|_| index > 0) {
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
        let mut transfer = self.preamble(Register::Control);
        transfer.extend(self.strobe(Register::Control, nibble));
        self.send(&transfer)
    }
}
