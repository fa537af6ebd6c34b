//! Paces the HD44780 and ST7920: by the busy flag where it can be read, or else by the clock.

use std::time::Duration;

use super::{PanelError, Result, reader};
use crate::catalogue::{Execution, Wait};
use crate::transport::{Pace, Reading, Register, Transport};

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

pub(super) const POWER_UP: Duration = Duration::from_millis(50);
/// Shorter than the 10 ms that a power-on reset is busy for, so that one is noticed.
const BUSY_TIMEOUT: Duration = Duration::from_millis(3);
/// With the timeout it is shorter than that reset too, so work that is spared its polls notices one.
const LONGEST_WITHOUT_POLL: Duration = Duration::from_millis(4);
/// A host that was held up past the timeout must still get a fair look.
const MIN_POLLS: u32 = 4;
/// Between polls of a controller that is busy for longer than any healthy one.
const OVERDUE_POLL_PAUSE: Duration = Duration::from_micros(500);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    /// Some take a clone much longer than its sheet says.
    Instruction,
    Address,
    /// It also steps the address counter.
    Ram,
}

/// What a controller is, or may be, still doing.
#[derive(Clone, Copy)]
struct Work {
    since: Duration,
    takes: Wait,
    task: Task,
}

/// What the polls after RAM accesses have shown of the controller's clock.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Speed {
    Unknown,
    /// It has been ready in about its nominal time, and never late.
    Prompt,
    Slow,
}

pub(super) struct Pacer {
    pub execution: Execution,
    wait_percent: u32,
    /// How long after busy ends a RAM access steps the address counter, at a 190 kHz clock.
    counter_delay: Duration,
    has_answered: bool,
    speed: Speed,
    polled_at: Duration,
    /// False during the wake-up sequence, when the busy flag means nothing.
    polls: bool,
    chip: usize,
    work: [Work; 2],
    parked: [bool; 2],
    /// The status has just been read as ready, with nothing sent since.
    known_ready: bool,
}

impl Pacer {
    pub fn new(execution: Execution, wait_percent: u32, now: Duration) -> Self {
        Self {
            work: [Work { since: now, takes: execution.instruction, task: Task::Instruction }; 2],
            execution,
            wait_percent,
            counter_delay: Duration::ZERO,
            has_answered: false,
            speed: Speed::Unknown,
            polled_at: now,
            polls: false,
            chip: 0,
            parked: [false; 2],
            known_ready: false,
        }
    }

    pub fn with_counter_delay(self, counter_delay: Duration) -> Self {
        Self { counter_delay: counter_delay * self.wait_percent.max(100) / 100, ..self }
    }

    /// Whether the status can be believed, and is read before each byte.
    pub fn polls(&self) -> bool {
        self.polls
    }

    pub fn choose_chip(&mut self, bus: &mut Transport, chip: usize) {
        if chip != self.chip {
            self.chip = chip;
            self.known_ready = false;
            bus.choose_chip(chip);
        }
    }

    fn blind(&self, wait: Wait) -> Duration {
        wait.worst * self.wait_percent / 100
    }

    fn begin(&mut self, bus: &Transport, takes: Wait, task: Task) {
        self.work[self.chip] = Work { since: bus.timer.now(), takes, task };
        self.parked[self.chip] = false;
        self.known_ready = false;
    }

    fn note_speed(&mut self, is_busy: bool, is_late: bool) {
        match (self.speed, is_busy, is_late) {
            (_, true, true) => self.speed = Speed::Slow,
            (Speed::Unknown, false, false) => self.speed = Speed::Prompt,
            _ => {}
        }
    }

    /// Sleeps until the latest task must be over, which costs less than a poll, and says whether it
    /// did. That is only for a controller that has proved prompt, and while nobody is waiting.
    fn sleep_out(&self, bus: &Transport) -> bool {
        let Work { since, takes, task } = self.work[self.chip];
        if task == Task::Instruction || self.speed != Speed::Prompt || bus.timer.is_urgent() {
            return false;
        }

        let ample = self.blind(takes).max(takes.nominal * 3 / 2) + self.counter_delay;
        if since + ample > self.polled_at + LONGEST_WITHOUT_POLL {
            return false;
        }

        bus.timer.wait_until(since + ample);
        true
    }

    /// Polls until the busy flag is clear. Returns when the address counter will have settled.
    fn poll(&mut self, bus: &mut Transport) -> Result<Duration> {
        let Work { since, takes, task } = self.work[self.chip];
        let steps_counter = task == Task::Ram;
        let mut asked = bus.timer.now().max(since + takes.nominal);
        let overdue = asked + self.blind(takes);

        for polls in 1.. {
            let (busy, sampled) = reader(bus)?.poll_busy(asked)?;
            let is_late = sampled > since + takes.nominal * 5 / 4;
            self.polled_at = sampled;
            if steps_counter {
                self.note_speed(busy, is_late);
            }

            if !busy {
                // A late answer may be from an oscillator below 190 kHz, and the delay is counted
                // in its clocks.
                let counter_delay = self.counter_delay * if is_late { 2 } else { 1 };
                // The ST7066U wants half a clock after any instruction: a third of that delay.
                bus.timer.wait_until(sampled + counter_delay / 3);
                return Ok(if steps_counter { sampled + counter_delay } else { sampled });
            }

            if asked > overdue + BUSY_TIMEOUT && polls >= MIN_POLLS {
                break;
            }
            if asked > overdue {
                bus.timer.wait(OVERDUE_POLL_PAUSE);
            }
            asked = bus.timer.now();
        }
        Err(PanelError::StuckBusy)
    }

    /// Returns when a write may start, with the earliest time for its first byte to be complete.
    fn ready(&mut self, bus: &mut Transport) -> Result<Duration> {
        if !self.polls {
            let Work { since, takes, .. } = self.work[self.chip];
            bus.timer.wait_until(since + self.blind(takes).saturating_sub(bus.lead_time()));
        } else if !self.known_ready && !self.sleep_out(bus) {
            return self.poll(bus);
        }
        Ok(Duration::ZERO)
    }

    /// Waits until the latest access is over in every respect.
    pub fn finish(&mut self, bus: &mut Transport) -> Result {
        let Work { since, takes, .. } = self.work[self.chip];
        let settled = if self.polls { self.ready(bus)? } else { since + self.blind(takes) };
        bus.timer.wait_until(settled);
        Ok(())
    }

    fn send(&mut self, bus: &mut Transport, task: Task, bytes: &[u8], takes: Wait) -> Result {
        let run = if self.polls { 1 } else { bytes.len().max(1) };
        let gap = self.blind(takes);
        let register = if task == Task::Ram { Register::Ram } else { Register::Control };

        for bytes in bytes.chunks(run) {
            let earliest = self.ready(bus)?;
            bus.write(register, bytes, Pace { earliest, gap })?;
            self.begin(bus, takes, task);
        }
        Ok(())
    }

    pub fn instruct(&mut self, bus: &mut Transport, instructions: &[u8]) -> Result {
        self.send(bus, Task::Instruction, instructions, self.execution.instruction)
    }

    pub fn set_address(&mut self, bus: &mut Transport, instructions: &[u8]) -> Result {
        self.send(bus, Task::Address, instructions, self.execution.instruction)
    }

    /// Sends one of the slow instructions: Clear, or the HD44780's Home.
    pub fn instruct_slowly(&mut self, bus: &mut Transport, instruction: u8) -> Result {
        self.send(bus, Task::Instruction, &[instruction], self.execution.clear)
    }

    pub fn write(&mut self, bus: &mut Transport, bytes: &[u8]) -> Result {
        self.send(bus, Task::Ram, bytes, self.execution.ram)
    }

    pub fn read(&mut self, bus: &mut Transport) -> Result<u8> {
        self.finish(bus)?;
        let byte = reader(bus)?.read(Register::Ram)?;
        self.begin(bus, self.execution.ram, Task::Ram);
        Ok(byte)
    }

    /// Fails unless the address counter is `expected`. Does nothing where it cannot be read.
    pub fn expect_counter(&mut self, bus: &mut Transport, expected: u8) -> Result {
        if !self.polls {
            return Ok(());
        }

        let settled = self.poll(bus)?;
        bus.timer.wait_until(settled);
        let counter = reader(bus)?.read(Register::Control)?;
        self.known_ready = true;

        match counter {
            _ if counter == expected => Ok(()),
            0 => Err(PanelError::LostPower),
            _ => Err(PanelError::OutOfStep),
        }
    }

    /// Leaves the address counter where a later call can tell whether it has been disturbed.
    pub fn park(&mut self, bus: &mut Transport) -> Result {
        if self.polls && !self.parked[self.chip] {
            self.instruct(bus, &[SET_TEXT_ADDRESS | PARKING_ADDRESS])?;
        }
        self.expect_counter(bus, PARKING_ADDRESS)?;
        self.parked[self.chip] = true;
        Ok(())
    }

    /// Brings the controller into step and to the width of the bus, from any state.
    ///
    /// `function_set` is the 8-bit instruction that changes nothing else on a healthy display.
    /// It leads the usual nibbles 3, 3, 3, 2, because a controller that is in step would pair
    /// those into a function set of their own. The count stays even for the ST7920's sake.
    /// `slowest` is the longest that a stray instruction, or the first nibble, may keep it busy.
    pub fn wake(&mut self, bus: &mut Transport, function_set: u8, slowest: Wait) -> Result {
        self.polls = false;
        self.work[self.chip].takes.worst = self.work[self.chip].takes.worst.max(slowest.worst);
        bus.realign()?;
        if !bus.is_four_bit() {
            self.send(bus, Task::Instruction, &[function_set], slowest)?;
            return self.instruct(bus, &[function_set; 2]);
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
            self.nibble(
                bus,
                nibble,
                if index == 0 { slowest } else { self.execution.instruction },
            )?;
        }
        Ok(())
    }

    pub fn nibble(&mut self, bus: &mut Transport, nibble: u8, takes: Wait) -> Result {
        self.ready(bus)?;
        if let Some(nibbles) = bus.nibbles() {
            nibbles.write_nibble(nibble)?;
        }
        self.begin(bus, takes, Task::Instruction);
        Ok(())
    }

    /// One strobe more, for a controller that wakes up out of step.
    pub fn skip_nibble(&mut self, bus: &mut Transport) -> Result {
        self.nibble(bus, EIGHT_BIT_NIBBLE, self.execution.instruction)
    }

    /// After waking, finds out whether the controller answers, and starts polling if so.
    pub fn greet(&mut self, bus: &mut Transport) -> Result {
        if bus.reader().is_none() {
            return Ok(());
        }

        self.instruct(bus, &[SET_TEXT_ADDRESS | PARKING_ADDRESS])?;
        self.ready(bus)?;
        let status = reader(bus)?.read(Register::Control)?;
        // With R/W grounded that read was a write.
        self.begin(bus, self.execution.instruction, Task::Instruction);

        if status == PARKING_ADDRESS {
            bus.reading = Reading::Works;
            self.has_answered = true;
            self.polls = true;
            Ok(())
        } else if status == u8::MAX && !self.has_answered && reader(bus)?.has_pull_ups()? {
            bus.reading = Reading::Grounded;
            Ok(())
        } else if status & BUSY_FLAG != 0 {
            Err(PanelError::StuckBusy)
        } else {
            Err(PanelError::OutOfStep)
        }
    }
}
