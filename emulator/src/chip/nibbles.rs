//! The toggle that pairs the strobes of a 4-bit bus. Reads and writes share it.

use fastrand::Rng;

use crate::record::{Record, Violation};

#[derive(Clone, Copy, Debug)]
struct Half {
    /// The nibble that was written, or the one that is still to be read.
    nibble: u8,
    /// Whether it was for RAM, and whether it was a read.
    kind: (bool, bool),
}

#[derive(Debug, Default)]
pub(super) struct Nibbles(Option<Half>);

impl Nibbles {
    pub fn is_pending(&self) -> bool {
        self.0.is_some()
    }

    pub fn clear(&mut self) {
        self.0 = None;
    }

    pub fn slip(&mut self, rng: &mut Rng) {
        self.0 = match self.0 {
            Some(_) => None,
            None => Some(Half { nibble: rng.u8(..16), kind: (false, false) }),
        };
    }

    /// Returns the first half if this strobe is the second.
    fn finish(&mut self, kind: (bool, bool), record: &mut Record) -> Option<u8> {
        let half = self.0.take()?;
        if half.kind != kind {
            record.flag(Violation::MixedNibbles);
        }
        Some(half.nibble)
    }

    /// Takes a written nibble. The second one completes a byte, first nibble on top.
    pub fn write(&mut self, ram: bool, nibble: u8, record: &mut Record) -> Option<u8> {
        let kind = (ram, false);
        let byte = self.finish(kind, record).map(|first| first << 4 | nibble);
        if byte.is_none() {
            self.0 = Some(Half { nibble, kind });
        }
        byte
    }

    /// The nibble that a read strobe gets if it is the second of its pair.
    pub fn finish_read(&mut self, ram: bool, record: &mut Record) -> Option<u8> {
        self.finish((ram, true), record)
    }

    /// The top nibble of `byte`; the other one waits for the next strobe.
    pub fn begin_read(&mut self, ram: bool, byte: u8) -> u8 {
        self.0 = Some(Half { nibble: byte & 0x0f, kind: (ram, true) });
        byte >> 4
    }
}
