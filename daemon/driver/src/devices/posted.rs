//! Makes a write to a GPIO chip on PCIe an edge by the time that it returns.
//!
//! Such writes are posted: they queue while the link wakes, and then come out 50 ns apart,
//! however long the host waited between them. A read cannot overtake them, so it flushes them.

use std::io;

use super::Lines;
use crate::wiring::Bias;

/// The label of the Raspberry Pi 5's chip.
pub const RP1: &str = "pinctrl-rp1";

struct Flushed(Box<dyn Lines>);

/// `lines` as they are, unless the chip with this `label` posts its writes.
pub fn flushed(label: &str, mut lines: Box<dyn Lines>) -> io::Result<Box<dyn Lines>> {
    if label != RP1 {
        return Ok(lines);
    }
    // Their first levels are a write too.
    lines.read()?;
    Ok(Box::new(Flushed(lines)))
}

impl Lines for Flushed {
    fn write(&mut self, levels: u8) -> io::Result<()> {
        self.0.write(levels)?;
        self.0.read().map(drop)
    }

    fn read(&mut self) -> io::Result<u8> {
        self.0.read()
    }

    fn drive(&mut self, levels: u8) -> io::Result<()> {
        self.0.drive(levels)?;
        self.0.read().map(drop)
    }

    fn listen(&mut self, bias: Bias) -> io::Result<()> {
        self.0.listen(bias)?;
        self.0.read().map(drop)
    }
}
