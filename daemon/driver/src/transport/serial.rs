//! The serial modes of the dot modules, on an SPI controller with 8-bit words.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use super::{ControlLines, Output, Pace, RESET_PULSE, Register};
use crate::catalogue::ST7920_EXECUTION;
use crate::clock::Timer;
use crate::devices::{Hardware, Lines, OpenError, Port};
use crate::wiring::{Framing, Role, Spi, mask};

const ST7920_CONTROL_HEADER: u8 = 0xf8;
const ST7920_RAM_HEADER: u8 = 0xfa;
const ST7920_CLOCKS_PER_BYTE: u32 = 24;
const UC1608_NO_OPERATION: u16 = 0xe3;
const S9_RAM_BIT: u16 = 0x100;
/// The longest set-up or hold time of a select or CD line, and time to pass a level shifter.
const LINE_SETTLING: Duration = Duration::from_nanos(60 + 1000);

pub(super) struct Serial {
    port: Box<dyn Port>,
    framing: Framing,
    control: Option<Box<dyn Lines>>,
    /// A select counts as high here while it is active.
    levels: u8,
    active_low: u8,
    cd: u8,
    cs: u8,
    rst: u8,
    timer: Arc<Timer>,
}

/// Packs eight 9-bit words into nine bytes, since few controllers have a 9-bit word.
/// A short run is filled with no-operations.
fn pack_s9(register: Register, bytes: &[u8]) -> impl Iterator<Item = u8> {
    let ram_bit = if register == Register::Ram { S9_RAM_BIT } else { 0 };
    let word =
        |index| bytes.get(index).map_or(UC1608_NO_OPERATION, |&byte| ram_bit | u16::from(byte));
    (0..8)
        .fold(0_u128, |bits, index| bits << 9 | u128::from(word(index)))
        .to_be_bytes()
        .into_iter()
        .skip(16 - 9)
}

/// The clock at which an ST7920 is done with one byte as the next arrives. The bus then keeps the
/// pace by itself, and a whole run goes in one transfer.
fn st7920_hertz(wait_percent: u32) -> u32 {
    let gap = ST7920_EXECUTION.ram.worst * wait_percent / 100;
    (f64::from(ST7920_CLOCKS_PER_BYTE) / gap.as_secs_f64()) as u32
}

/// A header before every byte brings the bit count back after a glitch.
fn frame_st7920(register: Register, byte: u8) -> [u8; 3] {
    let header = if register == Register::Ram { ST7920_RAM_HEADER } else { ST7920_CONTROL_HEADER };
    [header, byte & 0xf0, byte << 4]
}

impl Serial {
    pub fn open(
        spi: &Spi,
        wait_percent: u32,
        hardware: &dyn Hardware,
        timer: Arc<Timer>,
    ) -> Result<Self, OpenError> {
        let [cd, cs, rst] = [Role::Rs, Role::Cs, Role::Rst].map(|role| mask(&spi.control, role));
        let hertz = match spi.framing {
            Framing::St7920 => spi.hertz.min(st7920_hertz(wait_percent)),
            Framing::S8 | Framing::S8uc | Framing::S9 | Framing::FourWire => spi.hertz,
        };

        let port = hardware.spi(&Spi { hertz, ..spi.clone() })?;
        let active_low = if spi.framing == Framing::FourWire { cs } else { 0 };
        let control = (!spi.control.is_empty())
            .then(|| hardware.outputs(&spi.control, rst ^ active_low))
            .transpose()?;

        Ok(Self {
            port,
            framing: spi.framing,
            control,
            levels: rst,
            active_low,
            cd,
            cs,
            rst,
            timer,
        })
    }

    /// The time to the last clock of the first byte.
    pub fn lead_time(&self) -> Duration {
        let clocks = if self.framing == Framing::St7920 { ST7920_CLOCKS_PER_BYTE } else { 8 };
        Duration::from_secs(1) * (clocks - 1) / self.port.hertz().max(1)
    }

    fn set(&mut self, levels: u8) -> io::Result<()> {
        if let Some(control) = &mut self.control
            && levels != self.levels
        {
            self.timer.wait(LINE_SETTLING);
            control.write(levels ^ self.active_low)?;
            self.levels = levels;
            self.timer.wait(LINE_SETTLING);
        }
        Ok(())
    }

    /// Splits `bytes` into transfers, but only between groups of `group` bytes.
    fn send(&mut self, bytes: &[u8], group: usize) -> io::Result<()> {
        let longest = (self.port.longest_transfer() / group).max(1) * group;
        bytes.chunks(longest).try_for_each(|chunk| self.port.send(chunk))
    }
}

impl Output for Serial {
    fn write(&mut self, register: Register, bytes: &[u8], _: Pace) -> io::Result<()> {
        let is_ram = register == Register::Ram;
        self.set(self.rst | self.cs | if is_ram { self.cd } else { 0 })?;
        match self.framing {
            Framing::S8 | Framing::S8uc | Framing::FourWire => self.send(bytes, 1),
            Framing::S9 => self.send(
                &bytes.chunks(8).flat_map(|run| pack_s9(register, run)).collect::<Vec<u8>>(),
                9,
            ),
            Framing::St7920 => {
                let frames = bytes.iter().flat_map(|&byte| frame_st7920(register, byte));
                self.send(&frames.collect::<Vec<u8>>(), 3)
            }
        }
    }

    /// Chip select restarts the bit count, and in S8uc a change of CD does.
    fn realign(&mut self) -> io::Result<()> {
        self.set((self.levels ^ self.cd) & !self.cs)?;
        self.set(self.levels ^ self.cd)
    }
}

impl ControlLines for Serial {
    fn pulse_reset(&mut self) -> io::Result<()> {
        if self.rst != 0 {
            self.set(0)?;
            self.timer.wait(RESET_PULSE);
            self.set(self.rst)?;
        }
        Ok(())
    }

    fn deselect(&mut self) -> io::Result<()> {
        self.set(self.levels & !self.cs)
    }
}
