//! A slow and careful host, which the tests make careless in one way at a time.

use std::sync::Arc;

use lcdbus_emulator::{Board, Bus, Model, Nanos, Pull, Time, VirtualTime, pin};

pub const US: Nanos = 1_000;
pub const MS: Nanos = 1_000_000;

pub struct Host {
    pub board: Board,
    time: Arc<VirtualTime>,
}

impl Host {
    /// A module that has had power for a while, on an E-strobed or 6800 bus.
    pub fn new(name: &str) -> Self {
        Self::with(name, |model| {
            if model.bus != Bus::Strobed {
                model.bus = Bus::M6800 { four_bit: false };
            }
        })
    }

    pub fn with(name: &str, adjust: impl FnOnce(&mut Model)) -> Self {
        let mut model = Model::named(name).unwrap();
        adjust(&mut model);
        Self::of(model)
    }

    pub fn of(model: Model) -> Self {
        let time = Arc::new(VirtualTime::default());
        let host = Self { board: Board::new(model, time.clone(), 0), time };
        host.wait(50 * MS);
        host
    }

    pub fn wait(&self, nanos: Nanos) -> &Self {
        self.time.wait_until(self.time.now() + nanos);
        self
    }

    pub fn set(&self, mask: u16, levels: u16) -> &Self {
        self.board.drive(mask, levels).unwrap();
        self
    }

    pub fn high(&self, pins: u16) -> &Self {
        self.set(pins, pins)
    }

    pub fn low(&self, pins: u16) -> &Self {
        self.set(pins, 0)
    }

    pub fn release(&self) -> &Self {
        self.board.release(pin::DATA, Pull::AsIs).unwrap();
        self
    }

    /// One write strobe, with no wait for the controller.
    pub fn strobe(&self, rs: u16, byte: u8) -> &Self {
        self.set(pin::RS | pin::RW | pin::DATA, rs | u16::from(byte)).wait(US);
        self.high(pin::E).wait(US).low(pin::E).wait(US)
    }

    pub fn commands(&self, bytes: &[u8]) -> &Self {
        bytes.iter().fold(self, |host, &byte| host.strobe(0, byte).wait(2 * MS))
    }

    pub fn data(&self, bytes: &[u8]) -> &Self {
        bytes.iter().fold(self, |host, &byte| host.strobe(pin::RS, byte).wait(100 * US))
    }

    pub fn read(&self, rs: u16) -> u8 {
        self.release().set(pin::RS | pin::RW, rs | pin::RW).wait(US).high(pin::E).wait(US);
        let byte = self.board.sample(pin::DATA).unwrap() as u8;
        self.low(pin::E).wait(US);
        byte
    }
}
