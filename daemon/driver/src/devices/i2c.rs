//! A device on I2C.

use std::io;

use embedded_hal::i2c::I2c;

use super::{Port, Presence};
use crate::catalogue::AIP31068_ADDRESS;

/// What a bus runs at unless something says otherwise.
pub const STANDARD_HERTZ: u32 = 100_000;
/// USB adapters refuse long writes: the CP2112 those over 61 bytes. This is an SMBus block.
const MAX_WRITE_BYTES: usize = 32;

pub struct I2cPort<D> {
    pub bus: D,
    pub address: u8,
    pub hertz: u32,
    /// The adapter can send an address with no data after it.
    pub takes_empty_writes: bool,
}

fn failure_at<E: std::error::Error>(address: u8) -> impl Fn(E) -> io::Error {
    move |error| io::Error::other(format!("I2C address {address:#04x}: {error}"))
}

impl<D: I2c<Error: std::error::Error> + Send> Port for I2cPort<D> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bus.write(self.address, bytes).map_err(failure_at(self.address))
    }

    fn read_register(&mut self, register: u8) -> io::Result<u8> {
        if self.address == AIP31068_ADDRESS {
            return Err(io::ErrorKind::Unsupported.into());
        }

        let mut value = [0];
        self.bus
            .write_read(self.address, &[register], &mut value)
            .map_err(failure_at(self.address))?;
        Ok(value[0])
    }

    fn probe(&mut self) -> Presence {
        if self.takes_empty_writes {
            let has_answered = self.bus.write(self.address, &[]).is_ok();
            return if has_answered { Presence::Answers } else { Presence::Silent };
        }
        if self.address == AIP31068_ADDRESS {
            return Presence::Unknown;
        }

        // Some OLEDs refuse a read, so silence proves nothing.
        let has_answered = self.bus.read(self.address, &mut [0]).is_ok();
        if has_answered { Presence::Answers } else { Presence::Unknown }
    }

    fn longest_transfer(&self) -> usize {
        MAX_WRITE_BYTES
    }

    fn hertz(&self) -> u32 {
        self.hertz
    }
}
