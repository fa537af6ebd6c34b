//! The HD44780 and its clones, such as the SPLC780D, ST7066U and AiP31068.

use std::ops::Range;
use std::time::Duration;

use lcdbus_frame::{CELL_HEIGHT, CELL_SLOTS, Cell, Frame};

use super::pacer::{POWER_UP, Pacer, SET_TEXT_ADDRESS};
use super::slots::{self, Content};
use super::{Controller, Layout, Ram, ReadRam, Result, Span};
use crate::catalogue::{CharacterLayout, Mapping};
use crate::transport::Transport;

pub(super) const CLEAR: u8 = 0x01;
pub(super) const HOME: u8 = 0x02;
pub(super) const ENTRY_MODE: u8 = 0x04;
pub(super) const COUNT_UP: u8 = 0x02;
pub(super) const DISPLAY_CONTROL: u8 = 0x08;
pub(super) const DISPLAY_ON: u8 = 0x04;
pub(super) const FUNCTION_SET: u8 = 0x20;
pub(super) const EIGHT_BIT: u8 = 0x10;
pub(super) const TWO_LINES: u8 = 0x08;
const SET_GLYPH_ADDRESS: u8 = 0x40;

const COUNTER_DELAY: Duration = Duration::from_micros(8);
const GLYPH_BYTES: usize = CELL_SLOTS * CELL_HEIGHT;
/// Some clones keep only the five bits that show.
const GLYPH_ROW_MASK: u8 = 0x1f;
const FIRST_LINE_END: u8 = 0x27;
const SECOND_LINE: u8 = 0x40;
const SECOND_LINE_END: u8 = 0x67;

/// Where one byte of RAM is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    is_text: bool,
    chip: usize,
    address: u8,
}

impl Place {
    /// Where the address counter goes next. No datasheet says where that is at the end of a RAM.
    fn next(self) -> Option<Self> {
        let address = match (self.is_text, self.address) {
            (true, FIRST_LINE_END) => SECOND_LINE,
            (true, SECOND_LINE_END) => return None,
            (false, address) if usize::from(address) == GLYPH_BYTES - 1 => return None,
            (_, address) => address + 1,
        };
        Some(Self { address, ..self })
    }

    fn of_cell(layout: CharacterLayout, cell: usize) -> Self {
        let row = cell / layout.columns;
        let column = cell % layout.columns;
        let (chip, line, position) = match layout.mapping {
            Mapping::Rows | Mapping::OneLine => (0, row % 2, row / 2 * layout.columns + column),
            Mapping::SplitRow => (0, column / (layout.columns / 2), column % (layout.columns / 2)),
            Mapping::TwoChips => (row / 2, row % 2, column),
        };
        Self { is_text: true, chip, address: line as u8 * SECOND_LINE + position as u8 }
    }
}

pub(super) struct Hd44780 {
    pub pacer: Pacer,
    /// The address counter goes from the end of the first line to the start of the second.
    joins_lines: bool,
    chips: usize,
    lines: u8,
    /// Each chip's glyph RAM, and then the cells in the order of their addresses.
    places: Vec<Place>,
    /// The frame's cell for each byte of text RAM.
    cells: Vec<usize>,
}

impl Hd44780 {
    pub fn new(pacer: Pacer, layout: CharacterLayout) -> Self {
        let chips = if layout.mapping == Mapping::TwoChips { 2 } else { 1 };
        let mut cells: Vec<usize> = (0..layout.columns * layout.rows).collect();
        cells.sort_by_key(|&cell| Place::of_cell(layout, cell));

        let glyphs = (0..chips).flat_map(|chip| {
            (0..GLYPH_BYTES as u8).map(move |address| Place { is_text: false, chip, address })
        });

        Self {
            pacer: pacer.with_counter_delay(COUNTER_DELAY),
            joins_lines: true,
            chips,
            lines: if layout.mapping == Mapping::OneLine { 0 } else { TWO_LINES },
            places: glyphs.chain(cells.iter().map(|&cell| Place::of_cell(layout, cell))).collect(),
            cells,
        }
    }

    /// Adapts it to a chip whose address counter does not go on from one line to the next.
    pub fn with_separate_lines(self) -> Self {
        Self { joins_lines: false, ..self }
    }

    pub fn is_text(&self, offset: usize) -> bool {
        self.places[offset].is_text
    }

    fn on_each_chip(
        &mut self,
        bus: &mut Transport,
        act: impl Fn(&mut Self, &mut Transport) -> Result,
    ) -> Result {
        (0..self.chips).try_for_each(|chip| {
            self.pacer.choose_chip(bus, chip);
            act(self, bus)
        })
    }

    fn function_set(&self, bus: &Transport) -> u8 {
        FUNCTION_SET | self.lines | if bus.is_four_bit() { 0 } else { EIGHT_BIT }
    }

    fn wake(&mut self, bus: &mut Transport) -> Result {
        self.pacer.wake(bus, FUNCTION_SET | EIGHT_BIT | self.lines, self.pacer.execution.clear)?;
        self.pacer.instruct(bus, &[self.function_set(bus)])?;
        self.pacer.greet(bus)
    }

    fn seek(&mut self, bus: &mut Transport, offset: usize) -> Result<Place> {
        let place = self.places[offset];
        self.pacer.choose_chip(bus, place.chip);
        self.pacer.set_address(
            bus,
            &[if place.is_text { SET_TEXT_ADDRESS } else { SET_GLYPH_ADDRESS } | place.address],
        )?;
        Ok(place)
    }
}

impl Controller for Hd44780 {
    fn layout(&self) -> Layout {
        let mut start = 0;
        let follows = |place: &Place, next: &Place| {
            place.next() == Some(*next) && (self.joins_lines || next.address != SECOND_LINE)
        };

        let spans = self.places.chunk_by(follows).map(|run| {
            start += run.len();
            Span {
                ram: if run[0].is_text { Ram::Text } else { Ram::Glyph },
                bytes: start - run.len()..start,
            }
        });
        Layout { spans: spans.collect(), word: 1, bridge: 0, slice: 20 }
    }

    /// Both chips of a 40x4 hold the same glyphs.
    fn stages(&self, frame: &Frame, held: &[u8]) -> Vec<Vec<u8>> {
        let content = |&cell: &usize| match frame.cells.get(cell).unwrap_or(&Cell::BLANK) {
            Cell::Rom(code) => Content::Code([*code]),
            Cell::Shape(shape) => Content::Shape(shape),
        };
        let slots: Vec<&[u8]> = held[..GLYPH_BYTES].chunks(CELL_HEIGHT).collect();
        let wanted: Vec<_> = self.cells.iter().map(content).collect();
        slots::stages(&slots, &held[self.chips * GLYPH_BYTES..], &wanted)
            .into_iter()
            .map(|stage| [stage[..GLYPH_BYTES].repeat(self.chips - 1), stage].concat())
            .collect()
    }

    fn unshown(&self, held: &[u8]) -> Vec<Range<usize>> {
        let text = &held[self.chips * GLYPH_BYTES..];
        (0..self.chips * CELL_SLOTS)
            .filter(|slot| !slots::is_shown::<1>(slot % CELL_SLOTS, text))
            .map(|slot| slot * CELL_HEIGHT..(slot + 1) * CELL_HEIGHT)
            .collect()
    }

    fn start(&mut self, bus: &mut Transport) -> Result {
        bus.timer.wait(POWER_UP);
        self.switch_off(bus)?;
        self.on_each_chip(bus, |this, bus| this.pacer.instruct_slowly(bus, CLEAR))
    }

    /// It has no reset but its power.
    fn reset(&mut self, _: &mut Transport) -> Result {
        Ok(())
    }

    fn power_up_time(&self) -> Duration {
        POWER_UP
    }

    fn resynchronise(&mut self, bus: &mut Transport) -> Result {
        self.on_each_chip(bus, |this, bus| {
            this.wake(bus)?;
            this.pacer.instruct(bus, &[ENTRY_MODE | COUNT_UP])?;
            // Only Home undoes a shift.
            this.pacer.instruct_slowly(bus, HOME)
        })
    }

    /// Sets the bus width and the line count again, and switches the display on. Noise can change
    /// the line count while leaving the address counter right, so no check would notice.
    fn switch_on(&mut self, bus: &mut Transport) -> Result {
        self.on_each_chip(bus, |this, bus| {
            this.pacer.instruct(bus, &[this.function_set(bus), DISPLAY_CONTROL | DISPLAY_ON])
        })
    }

    fn switch_off(&mut self, bus: &mut Transport) -> Result {
        self.on_each_chip(bus, |this, bus| {
            this.wake(bus)?;
            this.pacer.instruct(bus, &[DISPLAY_CONTROL])?;
            this.pacer.finish(bus)
        })
    }

    fn write(&mut self, bus: &mut Transport, offset: usize, bytes: &[u8]) -> Result {
        let Some((last_byte, leading)) = bytes.split_last() else { return Ok(()) };
        self.seek(bus, offset)?;
        let last = self.places[offset + leading.len()];

        match last.next() {
            None if self.pacer.polls() => {
                self.pacer.write(bus, leading)?;
                self.pacer.expect_counter(bus, last.address)?;
                self.pacer.write(bus, &[*last_byte])
            }
            next => {
                self.pacer.write(bus, bytes)?;
                next.map_or(Ok(()), |next| self.pacer.expect_counter(bus, next.address))
            }
        }
    }

    fn check(&mut self, bus: &mut Transport) -> Result {
        self.on_each_chip(bus, |this, bus| this.pacer.park(bus))
    }

    fn readable(&mut self) -> Option<&mut dyn ReadRam> {
        Some(self)
    }
}

impl ReadRam for Hd44780 {
    fn read(&mut self, bus: &mut Transport, offset: usize, bytes: &mut [u8]) -> Result {
        let mask = if self.seek(bus, offset)?.is_text { u8::MAX } else { GLYPH_ROW_MASK };
        for byte in bytes {
            *byte = self.pacer.read(bus)? & mask;
        }
        Ok(())
    }
}
