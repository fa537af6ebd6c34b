//! The WS0010 of character OLEDs: an HD44780 but for its wake-up and its hazards.
//!
//! Five nibbles of zero in a row put it in step, so none may be sent by chance. It is never read.

use std::ops::Range;
use std::time::Duration;

use lcdbus_frame::{CELL_SLOTS, Frame};

use super::hd44780::{
    CLEAR, COUNT_UP, DISPLAY_CONTROL, DISPLAY_ON, EIGHT_BIT, ENTRY_MODE, FUNCTION_SET, HOME,
    Hd44780, TWO_LINES,
};
use super::{Controller, Layout, Result};
use crate::transport::Transport;

const TEXT_MODE_POWER_ON: u8 = 0x17;
const ZEROS_TO_RESYNCHRONISE: usize = 5;
/// They do not show.
const SPARE_GLYPH_BITS: u8 = 0xe0;
/// Codes 08 to 0F show the same glyphs as 00 to 07.
const SECOND_GLYPH_CODES: u8 = 0x08;
const POWER_UP: Duration = Duration::from_millis(500);

pub(super) struct Ws0010(pub Hd44780);

impl Ws0010 {
    fn function_set(bus: &Transport) -> u8 {
        FUNCTION_SET | TWO_LINES | if bus.is_four_bit() { 0 } else { EIGHT_BIT }
    }

    fn wake(&mut self, bus: &mut Transport) -> Result {
        let pacer = &mut self.0.pacer;
        let quick = pacer.execution.instruction;
        let slow = pacer.execution.clear;
        bus.realign()?;
        // Noise may have sent a Clear.
        bus.timer.wait(slow.worst);

        if bus.is_four_bit() {
            for _ in 0..ZEROS_TO_RESYNCHRONISE {
                pacer.nibble(bus, 0, quick)?;
            }
            // This completes a Home, or on eight bits chooses four.
            pacer.nibble(bus, FUNCTION_SET >> 4, slow)?;
        } else {
            // Noise may have chosen four bits, and then only the top half of each byte counts.
            // The halves make a Home and a function set. On eight bits, these bytes do no harm.
            let function_set = Self::function_set(bus);
            pacer.instruct(bus, &[0; ZEROS_TO_RESYNCHRONISE])?;
            pacer.instruct_slowly(bus, function_set)?;
            pacer.instruct(bus, &[function_set, function_set << 4])?;
        }
        pacer.instruct(bus, &[Self::function_set(bus)])
    }
}

impl Controller for Ws0010 {
    fn layout(&self) -> Layout {
        self.0.layout()
    }

    fn stages(&self, frame: &Frame, held: &[u8]) -> Vec<Vec<u8>> {
        self.0.stages(frame, held)
    }

    fn unshown(&self, held: &[u8]) -> Vec<Range<usize>> {
        self.0.unshown(held)
    }

    /// The font table can be chosen only while the display is off.
    fn start(&mut self, bus: &mut Transport) -> Result {
        bus.timer.wait(POWER_UP);
        self.switch_off(bus)?;
        self.0.pacer.instruct(bus, &[Self::function_set(bus), TEXT_MODE_POWER_ON])?;
        self.0.pacer.instruct_slowly(bus, CLEAR)
    }

    fn reset(&mut self, _: &mut Transport) -> Result {
        Ok(())
    }

    fn power_up_time(&self) -> Duration {
        POWER_UP
    }

    fn resynchronise(&mut self, bus: &mut Transport) -> Result {
        self.wake(bus)?;
        self.0.pacer.instruct(bus, &[TEXT_MODE_POWER_ON, ENTRY_MODE | COUNT_UP])?;
        self.0.pacer.instruct_slowly(bus, HOME)
    }

    fn switch_on(&mut self, bus: &mut Transport) -> Result {
        self.0.pacer.instruct(bus, &[DISPLAY_CONTROL | DISPLAY_ON])
    }

    fn switch_off(&mut self, bus: &mut Transport) -> Result {
        self.wake(bus)?;
        self.0.pacer.instruct(bus, &[DISPLAY_CONTROL])?;
        self.0.pacer.finish(bus)
    }

    fn write(&mut self, bus: &mut Transport, offset: usize, bytes: &[u8]) -> Result {
        let is_text = self.0.is_text(offset);
        let without_zeros = |&byte: &u8| match is_text {
            true if usize::from(byte) < CELL_SLOTS => byte | SECOND_GLYPH_CODES,
            true => byte,
            false => byte | SPARE_GLYPH_BITS,
        };
        self.0.write(bus, offset, &bytes.iter().map(without_zeros).collect::<Vec<u8>>())
    }
}
