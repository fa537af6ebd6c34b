//! The kernel's devices that a panel hangs on: GPIO lines, I2C, SPI and backlights.

mod backlight;
mod claims;
mod gpio_v1;
mod gpio_v2;
mod i2c;
mod i2c_adapter;
mod light_chip;
mod linux;
mod locate;
mod plate;
mod posted;

pub use backlight::{grant_backlight, inspect_pwm, pwm_chip_name, switched_backlight};
pub use i2c::{I2cPort, STANDARD_HERTZ};
pub use light_chip::backlight_on_chip;
pub use linux::{Linux, chip_of, gpio_chips, inspect_lines};
pub use locate::AllowedHolder;
pub use plate::Plate;
pub use posted::{RP1, flushed};

use std::io;
use std::os::fd::AsFd;
use std::os::unix::net::UnixDatagram;
use std::sync::Arc;
use std::time::Duration;

use crate::clock::Clock;
use crate::wiring::{self, Bias, Pin};

/// Up to eight GPIO lines that are held together. Bit 0 is the first.
pub trait Lines: Send {
    /// Sets lines that are outputs already.
    fn write(&mut self, levels: u8) -> io::Result<()>;
    fn read(&mut self) -> io::Result<u8>;
    /// Turns the lines into outputs without releasing them.
    fn drive(&mut self, levels: u8) -> io::Result<()>;
    /// Turns the lines into inputs without releasing them.
    fn listen(&mut self, bias: Bias) -> io::Result<()>;
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub high: bool,
    /// On the kernel's clock, so only differences mean anything.
    pub at: Duration,
}

/// Sends edges over a pair of sockets, for keys that are not on GPIO lines.
impl Edge {
    pub fn send(self, socket: &UnixDatagram) -> io::Result<()> {
        let stamp = (self.at.as_nanos() as u64) << 1 | u64::from(self.high);
        socket.send(&stamp.to_ne_bytes()).map(drop)
    }

    pub fn receive(socket: &UnixDatagram) -> io::Result<Self> {
        let mut stamp = [0; 8];
        socket.recv(&mut stamp)?;
        let stamp = u64::from_ne_bytes(stamp);
        Ok(Self { high: stamp & 1 == 1, at: Duration::from_nanos(stamp >> 1) })
    }
}

/// An input line whose descriptor becomes readable on each edge.
pub trait EdgeLine: AsFd + Send + Sync {
    fn is_high(&self) -> io::Result<bool>;
    /// Fails with `WouldBlock` when no edge is waiting.
    fn next_edge(&mut self) -> io::Result<Edge>;
}

/// One device on an I2C or SPI bus.
pub trait Port: Send {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;
    fn longest_transfer(&self) -> usize;
    /// The fastest that the bus's clock runs.
    fn hertz(&self) -> u32;
    /// Only I2C can read.
    fn read_register(&mut self, _register: u8) -> io::Result<u8> {
        Err(io::ErrorKind::Unsupported.into())
    }
    /// Finds out whether a chip is there, without sending it any data.
    fn probe(&mut self) -> Presence {
        Presence::Unknown
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Answers,
    Silent,
    /// The bus has no way to ask that is both safe and sure.
    Unknown,
}

pub trait Lamp: Send {
    /// `level` is 0 to 100.
    fn set(&mut self, level: u8) -> io::Result<()>;
}

/// Why a device cannot be used. The text names the device, the pin and the remedy.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    /// Only a change of configuration will help.
    #[error("{0}")]
    Misconfigured(String),
    /// It may be there later.
    #[error("{0}")]
    Unavailable(String),
    /// Another lcdbusd has it.
    #[error("{0}")]
    InUse(String),
}

pub trait Hardware: Send + Sync {
    fn clock(&self) -> Arc<dyn Clock>;
    fn outputs(&self, pins: &[Pin], levels: u8) -> Result<Box<dyn Lines>, OpenError>;
    fn edges(&self, pin: &Pin, bias: Bias) -> Result<Box<dyn EdgeLine>, OpenError>;
    fn i2c(&self, wiring: &wiring::I2c) -> Result<Box<dyn Port>, OpenError>;
    fn spi(&self, wiring: &wiring::Spi) -> Result<Box<dyn Port>, OpenError>;
    fn backlight(&self, wiring: &wiring::Backlight, level: u8) -> Result<Box<dyn Lamp>, OpenError>;
}

pub struct SpiPort<D> {
    pub device: D,
    pub longest_transfer: usize,
    pub hertz: u32,
}

impl<D: io::Write + Send> Port for SpiPort<D> {
    /// A plain write may fill spidev's buffer. The ioctl for transfers first rounds the length up
    /// for DMA, by a step that differs between kernels, and so can refuse one that fits.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.device.write_all(bytes).map_err(|error| io::Error::other(format!("SPI: {error}")))
    }

    fn longest_transfer(&self) -> usize {
        self.longest_transfer
    }

    fn hertz(&self) -> u32 {
        self.hertz
    }
}
