//! A PCF8574 soldered to a character module.

use embedded_hal::i2c::{self, ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

use crate::board::{Board, BusError};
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

    /// Whether the backlight of the backpack on `board` is on.
    pub fn is_lit(self, board: &Board) -> bool {
        let port = board.bench().backpack_port.unwrap_or(POWER_ON_PORT);
        (0..8).any(|bit| self.pins[bit] == 0 && (port >> bit & 1 == 1) == self.lit_by_high)
    }
}

const WIRED: u16 = pin::RS | pin::RW | pin::E | pin::HIGH_DATA;
const POWER_ON_PORT: u8 = 0xff;
/// What the kernel's driver for the CP2112, a USB adapter, takes.
const LONGEST_WRITE: usize = 61;

pub struct Backpack {
    board: Board,
    address: u8,
    pinout: BackpackPinout,
    /// Eight bits and the acknowledge.
    byte_time: Nanos,
}

impl Backpack {
    pub fn new(board: Board, address: u8, pinout: BackpackPinout, hertz: u32) -> Self {
        Self { board, address, pinout, byte_time: 9_000_000_000 / u64::from(hertz.max(1)) }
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

impl ErrorType for Backpack {
    type Error = BusError;
}

impl I2c for Backpack {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        let [Operation::Write(bytes)] = operations else {
            return Err(BusError::Unsupported);
        };
        if bytes.len() > LONGEST_WRITE {
            return Err(BusError::TransferTooLong);
        }
        let mut now = self.board.time.now() + self.byte_time;
        let mut bench = self.board.live_bench()?;
        if address != self.address || !bench.panel.is_plugged() {
            return Err(BusError::NoAcknowledge);
        }
        bench.panel.record.tally.transfers += 1;
        for &port in bytes.iter() {
            if bench.backpack_port.is_none() {
                bench.assume(WIRED, self.pinout.pins(POWER_ON_PORT));
            }
            now += self.byte_time;
            bench.backpack_port = Some(port);
            bench.edge(now, WIRED, self.pinout.pins(port));
        }
        drop(bench);
        self.board.await_transfer(now);
        Ok(())
    }
}
