//! The serial modes of the ST7920 and UC1608, on an SPI controller with 8-bit words.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use super::{Pace, RESET_PULSE, Register, Transport};
use crate::clock::Clock;
use crate::devices::{Hardware, Lines, OpenError, Port};
use crate::wiring::{Framing, Role, Spi, mask};

const ST7920_CONTROL_HEADER: u8 = 0xf8;
const ST7920_RAM_HEADER: u8 = 0xfa;
const UC1608_NO_OPERATION: u16 = 0xe3;
const S9_RAM_BIT: u16 = 0x100;
/// The longest set-up or hold time of a select or CD line, and time to pass a level shifter.
const LINE_SETTLING: Duration = Duration::from_nanos(60 + 1000);

pub(super) struct Serial {
    port: Box<dyn Port>,
    framing: Framing,
    control: Option<Box<dyn Lines>>,
    levels: u8,
    cd: u8,
    cs: u8,
    rst: u8,
    clock: Arc<dyn Clock>,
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

impl Serial {
    pub fn open(spi: &Spi, hardware: &dyn Hardware) -> Result<Self, OpenError> {
        let [cd, cs, rst] = [Role::Rs, Role::Cs, Role::Rst].map(|role| mask(&spi.control, role));
        let port = hardware.spi(spi)?;
        let control =
            (!spi.control.is_empty()).then(|| hardware.outputs(&spi.control, rst)).transpose()?;
        Ok(Self {
            port,
            framing: spi.framing,
            control,
            levels: rst,
            cd,
            cs,
            rst,
            clock: hardware.clock(),
        })
    }

    fn set(&mut self, levels: u8) -> io::Result<()> {
        if let Some(control) = self.control.as_mut().filter(|_| levels != self.levels) {
            self.clock.wait(LINE_SETTLING);
            control.write(levels)?;
            self.levels = levels;
            self.clock.wait(LINE_SETTLING);
        }
        Ok(())
    }

    /// Splits `bytes` into transfers, but only between groups of `group` bytes.
    fn send(&mut self, bytes: &[u8], group: usize) -> io::Result<()> {
        let longest = (self.port.longest_transfer() / group).max(1) * group;
        bytes.chunks(longest).try_for_each(|chunk| self.port.send(chunk))
    }
}

impl Transport for Serial {
    fn write(&mut self, register: Register, bytes: &[u8], pace: Pace) -> io::Result<()> {
        let is_ram = register == Register::Ram;
        self.set(self.rst | self.cs | if is_ram { self.cd } else { 0 })?;
        match self.framing {
            Framing::S8 | Framing::S8uc => self.send(bytes, 1),
            Framing::S9 => self.send(
                &bytes.chunks(8).flat_map(|run| pack_s9(register, run)).collect::<Vec<u8>>(),
                9,
            ),
            // A header before every byte brings the bit count back after a glitch.
            Framing::St7920 => bytes.iter().enumerate().try_for_each(|(index, byte)| {
                if index > 0 {
                    self.clock.wait(pace.gap);
                }
                self.port.send(&[
                    if is_ram { ST7920_RAM_HEADER } else { ST7920_CONTROL_HEADER },
                    byte & 0xf0,
                    byte << 4,
                ])
            }),
        }
    }

    /// Chip select restarts the bit count, and in S8uc a change of CD does.
    fn realign(&mut self) -> io::Result<()> {
        self.set((self.levels ^ self.cd) & !self.cs)?;
        self.set(self.levels ^ self.cd)
    }

    fn reset(&mut self) -> io::Result<()> {
        if self.rst != 0 {
            self.set(0)?;
            self.clock.wait(RESET_PULSE);
            self.set(self.rst)?;
        }
        Ok(())
    }

    fn deselect(&mut self) -> io::Result<()> {
        self.set(self.levels & !self.cs)
    }
}
