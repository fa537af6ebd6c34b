//! The HD44780U and its clones, and the WS0010 of character OLEDs.

use fastrand::Rng;

use super::nibbles::Nibbles;
use super::ws0010::Ws0010;
use super::{Access, Busy, Chip, corrupt, noise};
use crate::fault::Upset;
use crate::glass::{CELL_HEIGHT, CELL_WIDTH, Glass};
use crate::model::{CharacterGlass, Execution, Model, Part};
use crate::record::{Record, Violation};
use crate::time::Nanos;

/// One and a half clocks at 270 kHz: the address counter steps this long after busy ends.
const COUNTER_DELAY: Nanos = 5_556;
const HALF_CLOCK: Nanos = 1_852;
const WAKE_UP_WRITES: u8 = 3;
const SECOND_LINE: u8 = 0x40;

pub(crate) struct Hd44780 {
    model: Model,
    glass: CharacterGlass,
    /// The first glass row that this chip scans: 2 for the second chip of a 40x4.
    first_row: usize,
    execution: Execution,
    ddram: [u8; 128],
    cgram: [u8; 64],
    counter: u8,
    in_cgram: bool,
    /// What the status shows for the counter until `settles_at`.
    unsettled_counter: u8,
    settles_at: Nanos,
    latch_is_fresh: bool,
    eight_bit: bool,
    two_lines: bool,
    on: bool,
    cursor: bool,
    blink: bool,
    counts_up: bool,
    shifts_on_write: bool,
    /// Cells that the display has moved to the left, modulo 80.
    shift: usize,
    writes_since_power: u8,
    accessed_at: Option<Nanos>,
    busy: Busy,
    nibbles: Nibbles,
    /// Only a WS0010 has it.
    oled: Option<Ws0010>,
    has_four_bit_mode: bool,
}

impl Hd44780 {
    pub fn power_on(
        model: &Model,
        glass: CharacterGlass,
        part: Part,
        first_row: usize,
        now: Nanos,
        rng: &mut Rng,
    ) -> Self {
        let execution = part.execution();
        Self {
            model: model.clone(),
            glass,
            first_row,
            busy: Busy::until(now + execution.power_on),
            execution,
            // The internal reset clears DDRAM only when the supply rises at the right speed.
            ddram: noise(rng),
            cgram: noise(rng),
            counter: 0,
            in_cgram: false,
            unsettled_counter: 0,
            settles_at: 0,
            latch_is_fresh: false,
            eight_bit: true,
            two_lines: false,
            on: false,
            cursor: false,
            blink: false,
            counts_up: part != Part::Ws0010,
            oled: (part == Part::Ws0010).then(Ws0010::default),
            has_four_bit_mode: part != Part::Aip31068,
            shifts_on_write: false,
            shift: 0,
            writes_since_power: 0,
            accessed_at: None,
            nibbles: Nibbles::default(),
        }
    }

    fn instruct(&mut self, byte: u8, record: &mut Record) -> Nanos {
        let bit = |n: u8| byte >> n & 1 == 1;
        if self.oled.as_mut().is_some_and(|oled| oled.takes(byte)) {
            return self.execution.instruction;
        }

        match byte {
            0x00 => record.flag(Violation::UndefinedInstruction(byte)),
            0x01..=0x03 => {
                if byte == 0x01 {
                    self.ddram = [b' '; 128];
                    self.counts_up = true;
                    record.tally.clears += 1;
                }
                self.counter = 0;
                self.in_cgram = false;
                self.shift = 0;
                return self.execution.home;
            }
            0x04..=0x07 => (self.counts_up, self.shifts_on_write) = (bit(1), bit(0)),
            0x08..=0x0f => (self.on, self.cursor, self.blink) = (bit(2), bit(1), bit(0)),
            0x10..=0x17 => {
                self.step(bit(2));
                self.latch_is_fresh = !self.in_cgram;
            }
            0x18..=0x1f => self.shift_display(!bit(2)),
            0x20..=0x3f => {
                self.eight_bit = bit(4) || !self.has_four_bit_mode;
                self.two_lines = bit(3);
            }
            0x40..=0x7f => {
                self.counter = byte & 0x3f;
                self.in_cgram = true;
                self.latch_is_fresh = true;
            }
            0x80..=0xff => {
                self.counter = byte & 0x7f;
                self.in_cgram = false;
                self.latch_is_fresh = true;
            }
        }
        self.execution.instruction
    }

    fn shift_display(&mut self, left: bool) {
        self.shift = (self.shift + if left { 1 } else { 79 }) % 80;
    }

    /// Past the end of a RAM the counter runs on into addresses that no driver may use.
    fn step(&mut self, up: bool) {
        let between_lines = self.two_lines && !self.in_cgram && self.oled.is_none();
        self.counter = match (self.counter, up) {
            (0x27, true) if between_lines => SECOND_LINE,
            (SECOND_LINE, false) if between_lines => 0x27,
            (counter, true) => (counter + 1) & 0x7f,
            (counter, false) => counter.wrapping_sub(1) & 0x7f,
        };
    }

    /// The byte of RAM at the counter, which then steps.
    fn access_ram(&mut self, now: Nanos, record: &mut Record) -> &mut u8 {
        let address = self.counter;
        let defined = match (self.in_cgram, self.two_lines) {
            (true, _) => address < 0x40,
            (false, true) => address & 0x3f < 0x28,
            (false, false) => address < 0x50,
        };

        if !defined {
            record.flag(Violation::UndefinedAddress(address));
        }

        self.busy.until = now + self.model.scaled(self.execution.ram);
        self.settles_at = self.busy.until + self.model.scaled(COUNTER_DELAY);
        self.unsettled_counter = address;
        self.step(self.counts_up);

        if self.in_cgram {
            &mut self.cgram[usize::from(address & 0x3f)]
        } else {
            &mut self.ddram[usize::from(address)]
        }
    }

    fn read_byte(&mut self, access: Access, record: &mut Record) -> u8 {
        let byte = self.documented_answer(access, record);
        self.model.answers.distort(access.ram, byte)
    }

    fn documented_answer(&mut self, Access { now, ram }: Access, record: &mut Record) -> u8 {
        if !ram {
            if self.writes_since_power < WAKE_UP_WRITES {
                record.flag(Violation::PolledBeforeWakeUp);
            }
            let pause = self.execution.status_pause;
            record.require(self.accessed_at, pause, now, Violation::PolledTooSoon);
            let counter = if now < self.settles_at { self.unsettled_counter } else { self.counter };
            return u8::from(self.busy.poll(now, record)) << 7 | counter;
        }
        if self.busy.drops(now, record) {
            return 0xff;
        }
        record.tally.data_reads += 1;
        self.accessed_at = Some(now);
        let byte = *self.access_ram(now, record);
        if self.latch_is_fresh {
            return byte;
        }
        self.latch_is_fresh = true;
        record.flag(Violation::StaleRead);
        !byte
    }

    /// The DDRAM address under a cell of this chip's part of the glass.
    fn address_at(&self, column: usize, row: usize) -> Option<usize> {
        let columns = self.glass.columns;
        let (line, position) = if self.glass.split {
            (column / 8, column % 8)
        } else {
            (row % 2, row / 2 * columns + column)
        };

        match (self.two_lines, line) {
            (true, _) => Some(line * usize::from(SECOND_LINE) + (position + self.shift) % 40),
            (false, 0) => Some((position + self.shift) % 80),
            (false, _) => None,
        }
    }
}

impl Chip for Hd44780 {
    fn write_strobe(&mut self, access: Access, bus: u8, record: &mut Record) {
        if self.busy.drops(access.now, record) {
            return;
        }

        let completes_byte = self.eight_bit || self.nibbles.is_pending();
        if access.now < self.busy.until + self.model.scaled(HALF_CLOCK)
            || (completes_byte && access.now < self.settles_at)
        {
            record.flag(Violation::TooSoonAfterBusy);
        }

        let byte = if self.eight_bit {
            Some(bus)
        } else {
            self.nibbles.write(access.ram, bus >> 4, record)
        };

        if let Some(byte) = byte {
            self.write_byte(access, byte, record);
        }

        if !self.eight_bit
            && let Some(oled) = &mut self.oled
            && oled.ends_zeros(access.ram, bus >> 4, record)
        {
            self.nibbles.clear();
            self.nibbles.write(false, 0, record);
        }
    }

    fn read_strobe(&mut self, access: Access, record: &mut Record) -> u8 {
        if self.eight_bit {
            return self.read_byte(access, record);
        }
        let nibble = self.nibbles.finish_read(access.ram, record).unwrap_or_else(|| {
            let byte = self.read_byte(access, record);
            self.nibbles.begin_read(access.ram, byte)
        });
        nibble << 4 | 0x0f
    }

    fn write_byte(&mut self, Access { now, ram }: Access, byte: u8, record: &mut Record) {
        self.writes_since_power = self.writes_since_power.saturating_add(1);
        self.accessed_at = Some(now);
        if !ram {
            record.tally.instructions += 1;
            let duration = self.instruct(byte, record);
            self.busy.until = now + self.model.scaled(duration);
            return;
        }
        *self.access_ram(now, record) = byte;
        self.latch_is_fresh = false;
        if self.shifts_on_write && !self.in_cgram {
            self.shift_display(self.counts_up);
        }
        if self.model.busy_until_polled {
            self.busy.hold_until_polled(now);
        }
        record.tally.data_writes += 1;
        record.tally.ram_written_at = self.busy.until;
    }

    fn slip(&mut self, rng: &mut Rng) {
        if !self.eight_bit {
            self.nibbles.slip(rng);
        }
    }

    fn upset(&mut self, upset: Upset, rng: &mut Rng) {
        match upset {
            Upset::TextRam => corrupt(&mut self.ddram, rng),
            Upset::GlyphRam => corrupt(&mut self.cgram, rng),
            Upset::DisplayOff => self.on = false,
            Upset::CursorOn => (self.cursor, self.blink) = (true, rng.bool()),
            Upset::Shift => self.shift = rng.usize(1..40),
            Upset::EntryMode => (self.counts_up, self.shifts_on_write) = (rng.bool(), true),
            Upset::Mapping => self.two_lines ^= true,
            Upset::BusWidth => self.eight_bit ^= self.has_four_bit_mode,
            Upset::Inversion if self.oled.is_some() => self.oled = Some(Ws0010::in_graphics_mode()),
            Upset::DotRam | Upset::Scroll | Upset::Inversion | Upset::Contrast => {}
        }
    }

    fn busy(&mut self) -> &mut Busy {
        &mut self.busy
    }

    fn draw(&self, glass: &mut Glass) {
        if !self.on || self.oled.as_ref().is_some_and(|oled| !oled.shows_text()) {
            return;
        }

        let rows = self.glass.rows.min(80 / self.glass.columns);
        for (row, column) in
            (0..rows).flat_map(|row| (0..self.glass.columns).map(move |column| (row, column)))
        {
            let Some(address) = self.address_at(column, row) else { continue };
            let x = column * CELL_WIDTH;
            let y = (self.first_row + row) * CELL_HEIGHT;
            let mut shape = [0; CELL_HEIGHT];

            match self.ddram[address] {
                code @ 0x00..=0x0f => {
                    shape.copy_from_slice(&self.cgram[usize::from(code & 7) * 8..][..8])
                }
                code => glass.add_letter(x, y, self.model.rom.character(code)),
            }

            if !self.in_cgram && address == usize::from(self.counter) {
                if self.blink {
                    shape = [0x1f; CELL_HEIGHT];
                } else if self.cursor {
                    shape[7] = 0x1f;
                }
            }

            for (line, bits) in shape.into_iter().enumerate() {
                glass.dots.flip_row(x, y + line, CELL_WIDTH, bits.into());
            }
        }
    }
}
