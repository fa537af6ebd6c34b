//! The ST7920: a text layer and a dot layer, which it combines by XOR.
//!
//! One function set may change only one of the bus width, the instruction set and the graphics
//! bit. Where the chip's state is in doubt, each is sent once for every bit that may be wrong.

use std::ops::Range;

use lcdbus_frame::{Frame, WORD_SLOTS, Word};

use super::pacer::{POWER_UP, Pacer, SET_TEXT_ADDRESS};
use super::slots::{self, Content};
use super::{Controller, Layout, PanelError, Ram, ReadRam, Result, Span, bit};
use crate::catalogue::{ST7920_WIDTH, Wait};
use crate::transport::Transport;

const FUNCTION_SET: u8 = 0x20;
const EIGHT_BIT: u8 = 0x10;
const EXTENDED: u8 = 0x04;
const GRAPHICS: u8 = 0x02;

// The basic instruction set.
const CLEAR: u8 = 0x01;
const HOME: u8 = 0x02;
const ENTRY_MODE: u8 = 0x04;
const COUNT_UP: u8 = 0x02;
const DISPLAY_CONTROL: u8 = 0x08;
const DISPLAY_ON: u8 = 0x04;
const SET_GLYPH_ADDRESS: u8 = 0x40;

// The extended instruction set.
const SELECT_GLYPH_ADDRESS: u8 = 0x02;
const SELECT_SCROLL: u8 = 0x03;
const SET_SCROLL: u8 = 0x40;
const SET_DOT_ADDRESS: u8 = 0x80;

/// A Clear made of noise, on the slowest clock.
const STRAY_CLEAR: Wait = Wait::micros(1600, 1840);
const SHAPE_BYTES: usize = 32;
const GLYPH_BYTES: usize = WORD_SLOTS * SHAPE_BYTES;
const WORDS_PER_LINE: usize = 16;
/// The chip scans two lines of text and 32 rows. A taller glass continues them to the right.
const SCANNED_LINES: usize = 2;
const SCANNED_ROWS: usize = 32;
const GLASS_ROW_BYTES: usize = ST7920_WIDTH / 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum InstructionSet {
    Basic,
    Extended,
}
use InstructionSet::{Basic, Extended};

pub(super) struct St7920 {
    pacer: Pacer,
    /// The bytes of each text line and dot row that reach the glass.
    row_bytes: usize,
    set: InstructionSet,
    graphics: bool,
}

impl St7920 {
    pub fn new(pacer: Pacer, height: usize) -> Self {
        // A display that is already showing must keep its dots if the lines are only reopened.
        Self {
            pacer,
            row_bytes: GLASS_ROW_BYTES * height / SCANNED_ROWS,
            set: Basic,
            graphics: true,
        }
    }

    fn dots_start(&self) -> usize {
        GLYPH_BYTES + SCANNED_LINES * self.row_bytes
    }

    fn function_set(&self, bus: &Transport, set: InstructionSet) -> u8 {
        FUNCTION_SET
            | bit(!bus.is_four_bit(), EIGHT_BIT)
            | bit(set == Extended, EXTENDED)
            | bit(self.graphics, GRAPHICS)
    }

    fn choose_set(&mut self, bus: &mut Transport, set: InstructionSet) -> Result {
        if self.set != set {
            self.pacer.instruct(bus, &[self.function_set(bus, set)])?;
            self.set = set;
        }
        Ok(())
    }

    fn wake_once(&mut self, bus: &mut Transport) -> Result {
        let basic = self.function_set(bus, Basic);
        self.pacer.wake(bus, basic | EIGHT_BIT, STRAY_CLEAR)?;
        self.pacer.instruct(bus, &[basic; 2])?;
        self.set = Basic;
        self.pacer.greet(bus)
    }

    /// The nibble toggle may run in 8-bit mode too. If so, only an odd strobe brings it back.
    fn wake(&mut self, bus: &mut Transport) -> Result {
        match self.wake_once(bus) {
            Err(PanelError::OutOfStep | PanelError::StuckBusy) if bus.is_four_bit() => {
                self.pacer.skip_nibble(bus)?;
                self.wake_once(bus)
            }
            result => result,
        }
    }

    fn seek(&mut self, bus: &mut Transport, offset: usize) -> Result {
        let row_and_word = |start: usize| {
            ((offset - start) / self.row_bytes, (offset - start) % self.row_bytes / 2)
        };

        if offset >= self.dots_start() {
            let (row, word) = row_and_word(self.dots_start());
            self.choose_set(bus, Extended)?;
            return self
                .pacer
                .set_address(bus, &[SET_DOT_ADDRESS | row as u8, SET_DOT_ADDRESS | word as u8]);
        }

        let instruction = if offset >= GLYPH_BYTES {
            let (line, word) = row_and_word(GLYPH_BYTES);
            SET_TEXT_ADDRESS | (line * WORDS_PER_LINE + word) as u8
        } else {
            SET_GLYPH_ADDRESS | (offset / 2) as u8
        };

        self.choose_set(bus, Basic)?;
        self.pacer.set_address(bus, &[instruction])
    }

    /// Gives each byte of `scanned` lines or rows in RAM its index in a picture of the glass.
    fn glass_order(&self, scanned: usize) -> impl Iterator<Item = usize> {
        let row_bytes = self.row_bytes;
        (0..scanned * row_bytes).map(move |index| {
            let row = index / row_bytes;
            let byte = index % row_bytes;
            (byte / GLASS_ROW_BYTES * scanned + row) * GLASS_ROW_BYTES + byte % GLASS_ROW_BYTES
        })
    }
}

impl Controller for St7920 {
    fn layout(&self) -> Layout {
        let rows = (0..SCANNED_LINES + SCANNED_ROWS).map(|row| {
            let start = GLYPH_BYTES + row * self.row_bytes;
            Span {
                ram: if row < SCANNED_LINES { Ram::Text } else { Ram::Dot },
                bytes: start..start + self.row_bytes,
            }
        });
        let spans =
            std::iter::once(Span { ram: Ram::Glyph, bytes: 0..GLYPH_BYTES }).chain(rows).collect();
        Layout { spans, word: 2, bridge: 0, slice: 32 }
    }

    fn stages(&self, frame: &Frame, held: &[u8]) -> Vec<Vec<u8>> {
        let content = |byte: usize| match frame.words.get(byte / 2) {
            Some(Word::Rom(codes)) => Content::Code(*codes),
            Some(Word::Shape(shape)) => Content::Shape(shape),
            None => Content::Code(*b"  "),
        };

        let wanted: Vec<_> = self.glass_order(SCANNED_LINES).step_by(2).map(content).collect();
        let slots: Vec<&[u8]> = held[..GLYPH_BYTES].chunks(SHAPE_BYTES).collect();
        let mut stages = slots::stages(&slots, &held[GLYPH_BYTES..self.dots_start()], &wanted);

        if let Some((last, earlier)) = stages.split_last_mut() {
            for stage in earlier {
                stage.extend(&held[self.dots_start()..]);
            }
            last.extend(
                self.glass_order(SCANNED_ROWS)
                    .map(|index| frame.dots.bytes().get(index).unwrap_or(&0)),
            );
        }
        stages
    }

    fn unshown(&self, held: &[u8]) -> Vec<Range<usize>> {
        let text = &held[GLYPH_BYTES..self.dots_start()];
        (0..WORD_SLOTS)
            .filter(|&slot| !slots::is_shown::<2>(slot, text))
            .map(|slot| slot * SHAPE_BYTES..(slot + 1) * SHAPE_BYTES)
            .collect()
    }

    fn start(&mut self, bus: &mut Transport) -> Result {
        self.reset(bus)?;
        self.switch_off(bus)?;
        self.pacer.instruct_slowly(bus, CLEAR)
    }

    fn reset(&mut self, bus: &mut Transport) -> Result {
        bus.pulse_reset()?;
        bus.timer.wait(POWER_UP);
        self.graphics = false;
        Ok(())
    }

    fn resynchronise(&mut self, bus: &mut Transport) -> Result {
        self.wake(bus)?;
        let basic = self.function_set(bus, Basic);
        let extended = self.function_set(bus, Extended);
        self.pacer.instruct(
            bus,
            &[extended, extended, SELECT_SCROLL, SET_SCROLL, SELECT_GLYPH_ADDRESS],
        )?;
        // Twice, because in the extended set the entry mode would invert a line for good.
        self.pacer.instruct(bus, &[basic, basic, ENTRY_MODE | COUNT_UP, HOME])
    }

    fn switch_on(&mut self, bus: &mut Transport) -> Result {
        self.choose_set(bus, Extended)?;
        self.graphics = true;
        self.pacer.instruct(bus, &[self.function_set(bus, Extended)])?;
        self.choose_set(bus, Basic)?;
        // Home undoes a shift, which a slipped nibble can cause and leave no other sign of.
        self.pacer.instruct(bus, &[DISPLAY_CONTROL | DISPLAY_ON, HOME])
    }

    /// The datasheet does not say that display-off hides the dot layer, so that goes off too.
    fn switch_off(&mut self, bus: &mut Transport) -> Result {
        self.graphics = false;
        self.wake(bus)?;
        let basic = self.function_set(bus, Basic);
        let extended = self.function_set(bus, Extended);
        self.pacer.instruct(bus, &[DISPLAY_CONTROL, extended, extended, basic])?;
        self.pacer.finish(bus)
    }

    fn write(&mut self, bus: &mut Transport, offset: usize, bytes: &[u8]) -> Result {
        self.seek(bus, offset)?;
        self.pacer.write(bus, bytes)
    }

    /// The counter is specified only for text RAM. Resting in the basic set also keeps noise
    /// from inverting a line.
    fn check(&mut self, bus: &mut Transport) -> Result {
        self.choose_set(bus, Basic)?;
        self.pacer.park(bus)
    }

    fn readable(&mut self) -> Option<&mut dyn ReadRam> {
        Some(self)
    }
}

impl ReadRam for St7920 {
    fn read(&mut self, bus: &mut Transport, offset: usize, bytes: &mut [u8]) -> Result {
        self.seek(bus, offset)?;
        let _dummy = self.pacer.read(bus)?;
        for byte in bytes {
            *byte = self.pacer.read(bus)?;
        }
        Ok(())
    }
}
