//! Adafruit's boards: an MCP23008 or MCP23017 in front of a character module.

use crate::backpack::WIRED;
use crate::board::Bench;
use crate::pin::{E, Pins, RS, RW};
use crate::time::Nanos;

const IODIR: usize = 0;
const IPOL: usize = 1;
const IOCON: usize = 5;
const GPPU: usize = 6;
const GPIO: usize = 9;
const OLAT: usize = 10;
const REGISTERS: usize = 11;
const BANK: u8 = 0x80;
const SEQOP: u8 = 0x20;
const BUTTONS: u8 = 0x1f;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expander {
    Backpack,
    Plate,
}

pub(crate) struct ExpanderState {
    /// Ports A and B.
    registers: [[u8; REGISTERS]; 2],
    pointer: u8,
}

impl Default for ExpanderState {
    fn default() -> Self {
        let mut port = [0; REGISTERS];
        port[IODIR] = u8::MAX;
        Self { registers: [port; 2], pointer: 0 }
    }
}

impl ExpanderState {
    /// The bits of a port that are outputs with this level.
    fn outputs_at(&self, port: usize, high: bool) -> u8 {
        let registers = self.registers[port];
        !registers[IODIR] & if high { registers[OLAT] } else { !registers[OLAT] }
    }
}

impl Expander {
    /// Whether the registers of the two ports take turns in the address space.
    fn is_paired(self, state: &ExpanderState) -> bool {
        self == Self::Plate && state.registers[0][IOCON] & BANK == 0
    }

    /// The port and register at the pointer, which then steps.
    fn access(self, state: &mut ExpanderState) -> Option<(usize, usize)> {
        let address = usize::from(state.pointer);
        let is_paired = self.is_paired(state);
        let (port, register) =
            if is_paired { (address % 2, address / 2) } else { (address >> 4, address & 0x0f) };

        let end = if is_paired {
            2 * REGISTERS
        } else if self == Self::Plate {
            0x10 + REGISTERS
        } else {
            REGISTERS
        };

        state.pointer = match (state.registers[0][IOCON] & SEQOP != 0, is_paired) {
            (true, true) => state.pointer ^ 1,
            (true, false) => state.pointer,
            (false, _) => ((address + 1) % end) as u8,
        };
        (address < end && register < REGISTERS)
            .then_some((if register == IOCON { 0 } else { port }, register))
    }

    fn pins(self, state: &ExpanderState) -> Pins {
        let [d4, d5, d6, d7] = [4, 5, 6, 7].map(|bit| 1 << bit);
        let (port, wires) = match self {
            Self::Backpack => (0, [0, RS, E, d4, d5, d6, d7, 0]),
            Self::Plate => (1, [0, d7, d6, d5, d4, E, RW, RS]),
        };

        let reached = |bits: u8| {
            (0..8).filter(|bit| bits >> bit & 1 == 1).fold(0, |pins, bit| pins | wires[bit])
        };
        let grounded = if self == Self::Backpack { RW } else { 0 };
        Pins {
            levels: reached(state.outputs_at(port, true)),
            driven: reached(!state.registers[port][IODIR]) | grounded,
        }
    }

    /// Takes the first byte of a write, which names a register.
    pub(crate) fn point(state: &mut ExpanderState, register: u8) {
        state.pointer = register;
    }

    pub(crate) fn write(self, state: &mut ExpanderState, bench: &mut Bench, now: Nanos, byte: u8) {
        if let Some((port, register)) = self.access(state) {
            let register = if register == GPIO { OLAT } else { register };
            state.registers[port][register] = byte;
        }
        bench.edge(now, WIRED, self.pins(state));
    }

    /// `buttons` are those of the plate that are held down.
    pub(crate) fn read(self, state: &mut ExpanderState, buttons: u8) -> u8 {
        let Some((port, register)) = self.access(state) else { return 0 };
        let registers = state.registers[port];
        if register != GPIO {
            return registers[register];
        }

        // An input with no pull-up floats, and here reads as low.
        let pressed = if port == 0 { buttons & BUTTONS } else { 0 };
        let inputs = (registers[GPPU] & !pressed ^ registers[IPOL]) & registers[IODIR];
        inputs | state.outputs_at(port, true)
    }

    pub(crate) fn light(self, state: &ExpanderState) -> [bool; 3] {
        let is_at = |port, bit: u8, high| state.outputs_at(port, high) >> bit & 1 == 1;
        match self {
            Self::Backpack => [is_at(0, 7, true); 3],
            Self::Plate => [is_at(0, 6, false), is_at(0, 7, false), is_at(1, 0, false)],
        }
    }
}
