//! Paces the HD44780 and ST7920: by the busy flag where it can be read, or else by the clock.

use std::sync::Arc;
use std::time::Duration;

use super::{Reading, Result, Trouble};
use crate::catalogue::{Execution, Wait};
use crate::clock::Clock;
use crate::counters::Counters;
use crate::transport::{Pace, Register, Transport};

const BUSY_FLAG: u8 = 0x80;
pub(super) const SET_TEXT_ADDRESS: u8 = 0x80;
/// Where the address counter rests. It is not 0, which a reset gives, and its nibbles differ,
/// so that a slipped nibble shows.
const PARKING_ADDRESS: u8 = 0x12;
const EIGHT_BIT_NIBBLE: u8 = 0x3;
const FOUR_BIT_NIBBLE: u8 = 0x2;
/// They mean nothing in a basic function set. Out of step, a second nibble without them could be
/// taken for Home or display-on.
const SPARE_BITS: u8 = 0x3;

const POWER_UP: Duration = Duration::from_millis(50);
/// Shorter than the 10 ms that a power-on reset is busy for, so that one is noticed.
const BUSY_TIMEOUT: Duration = Duration::from_millis(3);
/// A host that was held up past the timeout must still get a fair look.
const FEWEST_POLLS: u32 = 4;
/// Between polls of a controller that is busy for longer than any healthy one.
const OVERDUE_POLL_PAUSE: Duration = Duration::from_micros(500);

/// What a controller is, or may be, still doing.
#[derive(Clone, Copy)]
struct Work {
    since: Duration,
    takes: Wait,
    steps_counter: bool,
}

pub(super) struct Pacer {
    pub transport: Box<dyn Transport>,
    clock: Arc<dyn Clock>,
    counters: Arc<Counters>,
    pub execution: Execution,
    wait_percent: u32,
    /// How long after busy ends a RAM access steps the address counter, at a 190 kHz clock.
    counter_delay: Duration,
    reading: Reading,
    has_answered: bool,
    /// False during the wake-up sequence, when the busy flag means nothing.
    polls: bool,
    chip: usize,
    work: [Work; 2],
    parked: [bool; 2],
    /// The status has just been read as ready, with nothing sent since.
    known_ready: bool,
}

impl Pacer {
    pub fn new(
        transport: Box<dyn Transport>,
        clock: Arc<dyn Clock>,
        counters: Arc<Counters>,
        execution: Execution,
        wait_percent: u32,
    ) -> Self {
        Self {
            reading: if transport.can_read() { Reading::Works } else { Reading::NotWired },
            work: [Work { since: clock.now(), takes: execution.instruction, steps_counter: false };
                2],
            transport,
            clock,
            counters,
            execution,
            wait_percent,
            counter_delay: Duration::ZERO,
            has_answered: false,
            polls: false,
            chip: 0,
            parked: [false; 2],
            known_ready: false,
        }
    }

    pub fn with_counter_delay(self, counter_delay: Duration) -> Self {
        Self { counter_delay: counter_delay * self.wait_percent.max(100) / 100, ..self }
    }

    pub fn reading(&self) -> Reading {
        self.reading
    }

    pub fn choose_chip(&mut self, chip: usize) {
        if chip != self.chip {
            (self.chip, self.known_ready) = (chip, false);
            self.transport.choose_chip(chip);
        }
    }

    pub fn wait_for_power(&self) {
        self.clock.wait(POWER_UP);
    }

    fn blind(&self, wait: Wait) -> Duration {
        wait.worst * self.wait_percent / 100
    }

    fn begin(&mut self, takes: Wait, steps_counter: bool) {
        self.work[self.chip] = Work { since: self.clock.now(), takes, steps_counter };
        (self.parked[self.chip], self.known_ready) = (false, false);
    }

    fn status(&mut self) -> Result<u8> {
        self.counters.busy_polls.add(1);
        Ok(self.transport.read(Register::Control)?)
    }

    /// Polls until the busy flag is clear. Returns when the address counter will have settled.
    fn poll(&mut self) -> Result<Duration> {
        let Work { since, takes, steps_counter } = self.work[self.chip];
        let mut asked = self.clock.now().max(since + takes.nominal);
        let overdue = asked + self.blind(takes);
        for polls in 1.. {
            self.counters.busy_polls.add(1);
            let (busy, sampled) = self.transport.poll_busy(asked)?;
            if !busy {
                // A late answer may be from an oscillator below 190 kHz, and the delay is counted
                // in its clocks.
                let is_late = sampled > since + takes.nominal * 5 / 4;
                let counter_delay = self.counter_delay * if is_late { 2 } else { 1 };
                // The ST7066U wants half a clock after any instruction: a third of that delay.
                self.clock.wait_until(sampled + counter_delay / 3);
                return Ok(if steps_counter { sampled + counter_delay } else { sampled });
            }
            if asked > overdue + BUSY_TIMEOUT && polls >= FEWEST_POLLS {
                break;
            }
            if asked > overdue {
                self.clock.wait(OVERDUE_POLL_PAUSE);
            }
            asked = self.clock.now();
        }
        Err(Trouble::StuckBusy)
    }

    /// Returns when the controller is not busy, with the earliest time for a byte to reach it.
    fn ready(&mut self) -> Result<Duration> {
        if !self.polls {
            let Work { since, takes, .. } = self.work[self.chip];
            self.clock.wait_until(since + self.blind(takes));
        } else if !self.known_ready {
            return self.poll();
        }
        Ok(Duration::ZERO)
    }

    /// Waits until the latest access is over in every respect.
    pub fn finish(&mut self) -> Result {
        let settled = self.ready()?;
        self.clock.wait_until(settled);
        Ok(())
    }

    fn send(&mut self, register: Register, bytes: &[u8], takes: Wait) -> Result {
        let run = if self.polls { 1 } else { bytes.len().max(1) };
        let gap = self.blind(takes);
        for bytes in bytes.chunks(run) {
            let earliest = self.ready()?;
            self.transport.write(register, bytes, Pace { earliest, gap })?;
            self.begin(takes, register == Register::Ram);
        }
        self.counters.bytes.add(bytes.len());
        Ok(())
    }

    pub fn instruct(&mut self, instructions: &[u8]) -> Result {
        self.send(Register::Control, instructions, self.execution.instruction)
    }

    /// For Clear, and the HD44780's Home.
    pub fn instruct_slowly(&mut self, instruction: u8) -> Result {
        self.send(Register::Control, &[instruction], self.execution.clear)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result {
        self.send(Register::Ram, bytes, self.execution.ram)
    }

    pub fn read(&mut self) -> Result<u8> {
        self.finish()?;
        let byte = self.transport.read(Register::Ram)?;
        self.begin(self.execution.ram, true);
        Ok(byte)
    }

    /// Fails unless the address counter is `expected`. Does nothing where it cannot be read.
    pub fn expect_counter(&mut self, expected: u8) -> Result {
        if !self.polls {
            return Ok(());
        }
        self.known_ready = false;
        self.finish()?;
        let counter = self.status()?;
        self.known_ready = true;
        match counter {
            _ if counter == expected => Ok(()),
            0 => Err(Trouble::LostPower),
            _ => Err(Trouble::OutOfStep),
        }
    }

    /// Leaves the address counter where a later call can tell whether it has been disturbed.
    pub fn park(&mut self) -> Result {
        if self.polls && !self.parked[self.chip] {
            self.instruct(&[SET_TEXT_ADDRESS | PARKING_ADDRESS])?;
        }
        self.expect_counter(PARKING_ADDRESS)?;
        self.parked[self.chip] = true;
        Ok(())
    }

    /// Brings the controller into step and to the width of the wire, from any state.
    ///
    /// `function_set` is the 8-bit instruction that changes nothing else on a healthy display.
    /// It leads the usual nibbles 3, 3, 3, 2, because a controller that is in step would pair
    /// those into a function set of their own. The count stays even for the ST7920's sake.
    /// `slowest` is the longest that a stray instruction, or the first nibble, may keep it busy.
    pub fn wake(&mut self, function_set: u8, slowest: Wait) -> Result {
        self.polls = false;
        self.work[self.chip].takes.worst = self.work[self.chip].takes.worst.max(slowest.worst);
        self.transport.realign()?;
        if !self.transport.is_four_bit() {
            self.send(Register::Control, &[function_set], slowest)?;
            return self.instruct(&[function_set; 2]);
        }
        let nibbles = [
            function_set >> 4,
            function_set & 0x0f | SPARE_BITS,
            EIGHT_BIT_NIBBLE,
            EIGHT_BIT_NIBBLE,
            EIGHT_BIT_NIBBLE,
            FOUR_BIT_NIBBLE,
        ];
        for (index, nibble) in nibbles.into_iter().enumerate() {
            self.nibble(nibble, if index == 0 { slowest } else { self.execution.instruction })?;
        }
        Ok(())
    }

    fn nibble(&mut self, nibble: u8, takes: Wait) -> Result {
        self.ready()?;
        self.transport.write_nibble(nibble)?;
        self.begin(takes, false);
        Ok(())
    }

    /// One strobe more, for a controller that wakes up out of step.
    pub fn skip_nibble(&mut self) -> Result {
        self.nibble(EIGHT_BIT_NIBBLE, self.execution.instruction)
    }

    /// After waking, finds out whether the controller answers, and starts polling if so.
    pub fn greet(&mut self) -> Result {
        if !self.transport.can_read() {
            self.reading = Reading::NotWired;
            return Ok(());
        }
        self.instruct(&[SET_TEXT_ADDRESS | PARKING_ADDRESS])?;
        self.ready()?;
        let status = self.status()?;
        // With R/W grounded that read was a write.
        self.begin(self.execution.instruction, false);
        if status == PARKING_ADDRESS {
            (self.reading, self.has_answered, self.polls) = (Reading::Works, true, true);
            Ok(())
        } else if status == u8::MAX && !self.has_answered && self.transport.has_pull_ups()? {
            self.reading = Reading::Grounded;
            Ok(())
        } else if status & BUSY_FLAG != 0 {
            Err(Trouble::StuckBusy)
        } else {
            Err(Trouble::OutOfStep)
        }
    }
}
