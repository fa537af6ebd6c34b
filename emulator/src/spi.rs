//! An SPI controller with 8-bit words, in mode 0, wired to a panel's serial pins.

use std::io;

use embedded_hal::spi::{self, ErrorKind, ErrorType, Operation, SpiDevice};

use crate::board::{Board, BusError};
use crate::pin::Pins;
use crate::port::Framing;
use crate::time::Nanos;

/// What the controller's own chip select does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Select {
    /// It selects the module for each transfer.
    Wired,
    /// It leads nowhere: the module's select is on a GPIO line.
    Unused,
    /// It leads nowhere: the module's select is tied high.
    Tied,
}

pub struct Spi {
    board: Board,
    framing: Framing,
    half_period: Nanos,
    select: u16,
    longest_transfer: usize,
}

impl Spi {
    /// Fails unless the panel is strapped for a serial bus.
    pub fn new(
        board: Board,
        hertz: u32,
        select: Select,
        longest_transfer: usize,
    ) -> Result<Self, BusError> {
        let framing = board.bench().panel.framing().ok_or(BusError::Unsupported)?;
        if select == Select::Tied {
            board.strap(framing.select_pin(), framing.select_pin());
        }

        let select = if select == Select::Wired { framing.select_pin() } else { 0 };
        let outputs = framing.clock_pin() | framing.data_pin() | select;
        board
            .bench()
            .assume(outputs, Pins { levels: select & !framing.selected(), driven: outputs });

        let half_period = 500_000_000_u64.div_ceil(hertz.max(1).into());
        Ok(Self { board, framing, half_period, select, longest_transfer })
    }
}

impl spi::Error for BusError {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Other
    }
}

impl ErrorType for Spi {
    type Error = BusError;
}

impl SpiDevice for Spi {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), BusError> {
        let [Operation::Write(bytes)] = operations else {
            return Err(BusError::Unsupported);
        };
        if bytes.len() > self.longest_transfer {
            return Err(BusError::TransferTooLong);
        }

        let clock = self.framing.clock_pin();
        let data = self.framing.data_pin();
        let mut now = self.board.time.now();
        let mut bench = self.board.live_bench()?;
        bench.panel.record.tally.transfers += 1;
        bench.catch_up(Nanos::MAX);

        let mut edge = |mask: u16, levels: u16| {
            now += self.half_period;
            bench.edge(now, mask, Pins { levels, driven: mask });
        };
        edge(self.select, self.framing.selected());

        for byte in bytes.iter() {
            for bit in (0..8).rev() {
                edge(clock | data, if byte >> bit & 1 == 1 { data } else { 0 });
                edge(clock, clock);
            }
        }

        edge(clock, 0);
        edge(self.select, !self.framing.selected());
        drop(bench);
        self.board.await_transfer(now);
        Ok(())
    }
}

/// As with spidev, each write is one transfer.
impl io::Write for Spi {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.transaction(&mut [Operation::Write(bytes)]).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
