//! An I2C bus with one device on it.

use embedded_hal::i2c::{self, ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

use crate::board::{Board, BusError};
use crate::i2c_chip::I2cChip;
use crate::time::Nanos;

/// What the kernel's driver for the CP2112, a USB adapter, takes.
const MAX_WRITE_BYTES: usize = 61;

pub struct I2cBus {
    board: Board,
    address: u8,
    chip: I2cChip,
    /// Eight bits and the acknowledge.
    byte_time: Nanos,
}

impl I2cBus {
    pub fn new(board: Board, address: u8, chip: impl Into<I2cChip>, hertz: u32) -> Self {
        Self {
            board,
            address,
            chip: chip.into(),
            byte_time: 9_000_000_000 / u64::from(hertz.max(1)),
        }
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
                Operation::Write(bytes) if bytes.len() > MAX_WRITE_BYTES => {
                    return Err(BusError::TransferTooLong);
                }
                Operation::Write(bytes) => {
                    let timed =
                        (2..).map(|count| now + count * self.byte_time).zip(bytes.iter().copied());
                    self.chip.write(&mut bench, timed);
                    bench.panel.record.tally.i2c_data_writes += bytes.len() as u64;
                    bytes.len()
                }
                Operation::Read(bytes) => {
                    bench.panel.record.tally.i2c_reads += 1;
                    bytes.fill_with(|| self.chip.read(&mut bench));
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
