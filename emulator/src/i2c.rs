//! An I2C bus with one device on it.

use embedded_hal::i2c::{self, ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

use crate::backpack::BackpackPinout;
use crate::board::{Bench, Board, BusError};
use crate::chip::Access;
use crate::expander::Expander;
use crate::time::Nanos;

/// What the kernel's driver for the CP2112, a USB adapter, takes.
const LONGEST_WRITE: usize = 61;
const ONE_BYTE_FOLLOWS: u8 = 0x80;
const FOR_RAM: u8 = 0x40;

#[derive(Clone, Copy, Debug)]
pub enum I2cDevice {
    Pcf8574(BackpackPinout),
    Expander(Expander),
    /// The panel's own controller.
    Oled,
}

pub struct I2cBus {
    board: Board,
    address: u8,
    device: I2cDevice,
    /// Eight bits and the acknowledge.
    byte_time: Nanos,
}

impl I2cDevice {
    /// Whether the red, green and blue parts of a backpack's light are on.
    pub fn light(self, board: &Board) -> [bool; 3] {
        match self {
            Self::Pcf8574(pinout) => [pinout.is_lit(&board.bench()); 3],
            Self::Expander(expander) => expander.light(&board.bench()),
            Self::Oled => [false; 3],
        }
    }
}

fn write_to_oled(bench: &mut Bench, bytes: impl Iterator<Item = (Nanos, u8)>) {
    let mut control: Option<u8> = None;
    for (now, byte) in bytes {
        let Some(flags) = control else {
            control = Some(byte);
            continue;
        };
        bench.deliver(Access { now, ram: flags & FOR_RAM != 0 }, byte);
        control = control.filter(|flags| flags & ONE_BYTE_FOLLOWS == 0);
    }
}

impl I2cBus {
    pub fn new(board: Board, address: u8, device: I2cDevice, hertz: u32) -> Self {
        Self { board, address, device, byte_time: 9_000_000_000 / u64::from(hertz.max(1)) }
    }
}

impl i2c::Error for BusError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::NoAcknowledge => ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address),
            _ => ErrorKind::Other,
        }
    }
}

impl ErrorType for I2cBus {
    type Error = BusError;
}

impl I2c for I2cBus {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        let mut now = self.board.time.now();
        let mut bench = self.board.live_bench()?;
        if address != self.address || !bench.panel.acknowledges() {
            return Err(BusError::NoAcknowledge);
        }
        bench.panel.record.tally.transfers += 1;
        for operation in operations {
            let length = match operation {
                Operation::Write(bytes) if bytes.len() > LONGEST_WRITE => {
                    return Err(BusError::TransferTooLong);
                }
                Operation::Write(bytes) => {
                    let timed =
                        (2..).map(|count| now + count * self.byte_time).zip(bytes.iter().copied());
                    match self.device {
                        I2cDevice::Pcf8574(pinout) => pinout.write(&mut bench, timed),
                        I2cDevice::Expander(expander) => expander.write(&mut bench, timed),
                        I2cDevice::Oled => write_to_oled(&mut bench, timed),
                    }
                    bench.panel.record.tally.i2c_data_writes += bytes.len() as u64;
                    bytes.len()
                }
                Operation::Read(bytes) => {
                    bench.panel.record.tally.i2c_reads += 1;
                    bytes.fill_with(|| match self.device {
                        I2cDevice::Expander(expander) => expander.read(&mut bench),
                        _ => bench.backpack_port.unwrap_or(u8::MAX),
                    });
                    bytes.len()
                }
            };
            let with_address = length as u64 + 1;
            bench.panel.record.tally.i2c_bytes += with_address;
            now += with_address * self.byte_time;
        }
        drop(bench);
        self.board.await_transfer(now);
        Ok(())
    }
}
