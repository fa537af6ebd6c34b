//! The UC1608: pages of vertical bytes, and a charge pump for the LCD voltage.
//!
//! Its commands take no time, so bytes are streamed and the status is read around each burst.

use std::time::Duration;

use lcdbus_frame::Frame;

use super::{Controller, Layout, PanelError, Ram, ReadRam, Result, Span, bit, reader};
use crate::catalogue::{UC1608_WIDTH, Uc1608Settings};
use crate::transport::{Pace, Register, Transport};

const COLUMN_LOW: u8 = 0x00;
const COLUMN_HIGH: u8 = 0x10;
const MUX_AND_COMPENSATION: u8 = 0x20;
const MUX_128: u8 = 0x04;
const INTERNAL_PUMP_LARGEST_LOAD: u8 = 0x2f;
const START_LINE_0: u8 = 0x40;
const GAIN_AND_POTENTIOMETER: u8 = 0x81;
const WRAP_TO_NEXT_PAGE: u8 = 0x89;
const ALL_DOTS_NORMAL: u8 = 0xa4;
const NOT_INVERSE: u8 = 0xa6;
const DISPLAY_ON: u8 = 0xaf;
const PAGE: u8 = 0xb0;
const MAPPING: u8 = 0xc0;
const MIRROR_Y: u8 = 0x08;
const MIRROR_X: u8 = 0x04;
const SYSTEM_RESET: u8 = 0xe2;
const BIAS: u8 = 0xe8;
const CURSOR_MODE_OFF: u8 = 0xee;
/// Harmless as a command, and the lowest voltage if the chip is waiting for a second byte.
const ANY_SECOND_BYTE: u8 = 0x00;

const STATUS_BUSY: u8 = 0x80;
const STATUS_MIRROR_X: u8 = 0x40;
const STATUS_ENABLED: u8 = 0x20;
const STATUS_RESETTING: u8 = 0x10;

const PIN_RESET_TIME: Duration = Duration::from_millis(10);
const SYSTEM_RESET_TIME: Duration = Duration::from_millis(200);
const PUMP_START_TIME: Duration = Duration::from_millis(50);
const DRAIN_TIME: Duration = Duration::from_millis(5);
const BUSY_TIMEOUT: Duration = Duration::from_millis(5);
const POLL_PAUSE: Duration = Duration::from_micros(20);
const HIGHEST_POTENTIOMETER: u16 = 63;
/// No floating or shifted bus gives these two in a row.
const READ_TEST: [u8; 2] = [0x1c, 0x72];

pub(super) struct Uc1608 {
    settings: Uc1608Settings,
    enabled: bool,
    reset_ends: Duration,
    pump_ready: Duration,
    /// The reads to discard after an address set. The sheets do not say, so it is measured.
    dummy_reads: Option<usize>,
}

impl Uc1608 {
    pub fn new(settings: Uc1608Settings) -> Self {
        Self {
            settings,
            enabled: false,
            reset_ends: Duration::ZERO,
            pump_ready: Duration::ZERO,
            dummy_reads: None,
        }
    }

    fn send(&mut self, bus: &mut Transport, register: Register, bytes: &[u8]) -> Result {
        bus.timer.wait_until(self.reset_ends);
        Ok(bus.write(register, bytes, Pace::default())?)
    }

    /// Sends every setting, with `last` in the same burst.
    fn restate(&mut self, bus: &mut Transport, last: &[u8]) -> Result {
        let settings = self.settings;
        let potentiometer = (u16::from(settings.contrast) * HIGHEST_POTENTIOMETER + 50) / 100;
        let settings = [
            ANY_SECOND_BYTE,
            MUX_AND_COMPENSATION
                | bit(settings.mux == 128, MUX_128)
                | settings.temperature_compensation,
            MAPPING | bit(settings.mirrors.y, MIRROR_Y) | bit(settings.mirrors.x, MIRROR_X),
            BIAS | settings.bias,
            GAIN_AND_POTENTIOMETER,
            settings.gain << 6 | potentiometer as u8,
            INTERNAL_PUMP_LARGEST_LOAD,
            START_LINE_0,
            WRAP_TO_NEXT_PAGE,
            CURSOR_MODE_OFF,
            ALL_DOTS_NORMAL,
            NOT_INVERSE,
        ];

        bus.realign()?;
        self.send(bus, Register::Control, &[&settings, last].concat())
    }

    fn seek(&mut self, bus: &mut Transport, offset: usize) -> Result {
        let page = (self.settings.offset + offset / UC1608_WIDTH) as u8;
        let column = (offset % UC1608_WIDTH) as u8;
        // The low column goes first: of the three, it does least harm as a stray second byte.
        self.send(
            bus,
            Register::Control,
            &[COLUMN_LOW | column & 0x0f, COLUMN_HIGH | column >> 4, PAGE | page],
        )
    }

    fn read_after_seek(
        &mut self,
        bus: &mut Transport,
        offset: usize,
        dummy_reads: usize,
        bytes: &mut [u8],
    ) -> Result {
        self.seek(bus, offset)?;
        for _ in 0..dummy_reads {
            reader(bus)?.read(Register::Ram)?;
        }
        for byte in bytes {
            *byte = reader(bus)?.read(Register::Ram)?;
        }
        Ok(())
    }

    /// The status once it is not busy, or else the last before the time is up. A reset is not
    /// waited out, since the caller must learn that what it sent was lost.
    fn poll(&mut self, bus: &mut Transport) -> Result<u8> {
        let give_up = bus.timer.now() + BUSY_TIMEOUT;
        loop {
            // A host that was held up past the timeout must still get a look.
            let is_last = bus.timer.now() > give_up;
            let status = reader(bus)?.read(Register::Control)?;
            if status & STATUS_BUSY == 0 || status & STATUS_RESETTING != 0 || is_last {
                return Ok(status);
            }
            bus.timer.wait(POLL_PAUSE);
        }
    }

    fn measure_dummy_reads(&mut self, bus: &mut Transport) -> Result<usize> {
        let mut read = [0; READ_TEST.len() + 1];
        self.write(bus, 0, &READ_TEST)?;
        self.read_after_seek(bus, 0, 0, &mut read)?;
        read.windows(READ_TEST.len())
            .position(|bytes| bytes == READ_TEST)
            .ok_or(PanelError::OutOfStep)
    }
}

impl Controller for Uc1608 {
    fn layout(&self) -> Layout {
        let all = Span { ram: Ram::Dot, bytes: 0..UC1608_WIDTH * self.settings.height / 8 };
        Layout { spans: vec![all], word: 1, bridge: 2, slice: 60 }
    }

    fn stages(&self, frame: &Frame, held: &[u8]) -> Vec<Vec<u8>> {
        vec![super::pages::contents(&frame.dots, UC1608_WIDTH, held.len())]
    }

    fn start(&mut self, bus: &mut Transport) -> Result {
        self.reset(bus)
    }

    fn reset(&mut self, bus: &mut Transport) -> Result {
        bus.pulse_reset()?;
        bus.timer.wait(PIN_RESET_TIME);
        self.switch_off(bus)
    }

    fn resynchronise(&mut self, bus: &mut Transport) -> Result {
        self.restate(bus, &[])?;
        if !self.enabled {
            self.pump_ready = bus.timer.now() + PUMP_START_TIME;
        }
        self.check(bus)?;
        if bus.reader().is_some() && self.dummy_reads.is_none() {
            self.dummy_reads = Some(self.measure_dummy_reads(bus)?);
        }
        Ok(())
    }

    /// The voltage after a reset is not the module's, so it is set in the burst that enables.
    fn switch_on(&mut self, bus: &mut Transport) -> Result {
        bus.timer.wait_until(self.pump_ready);
        self.enabled = true;
        self.restate(bus, &[DISPLAY_ON])
    }

    /// Only a reset drains the pump's capacitors, whose charge would harm the glass in time.
    fn switch_off(&mut self, bus: &mut Transport) -> Result {
        self.enabled = false;
        bus.realign()?;
        // In S9 a burst is filled up to eight words, and nothing may follow the reset.
        let mut burst = [ANY_SECOND_BYTE; 8];
        burst[7] = SYSTEM_RESET;
        self.send(bus, Register::Control, &burst)?;
        self.reset_ends = bus.timer.now() + SYSTEM_RESET_TIME;
        bus.timer.wait(DRAIN_TIME);
        Ok(())
    }

    fn set_levels(&mut self, contrast: u8, _light: u8) -> bool {
        let before = self.settings.contrast;
        self.settings.contrast = contrast.min(100);
        self.settings.contrast != before
    }

    fn write(&mut self, bus: &mut Transport, offset: usize, bytes: &[u8]) -> Result {
        self.seek(bus, offset)?;
        self.send(bus, Register::Ram, bytes)
    }

    fn check(&mut self, bus: &mut Transport) -> Result {
        bus.realign()?;
        if bus.reader().is_none() {
            return Ok(());
        }

        let status = self.poll(bus)?;
        let is_set = |bit: u8| status & bit != 0;
        if self.enabled && !is_set(STATUS_ENABLED) {
            self.enabled = false;
            Err(PanelError::LostPower)
        } else if is_set(STATUS_BUSY | STATUS_RESETTING) {
            Err(PanelError::StuckBusy)
        } else if is_set(STATUS_MIRROR_X) != self.settings.mirrors.x {
            Err(PanelError::OutOfStep)
        } else {
            Ok(())
        }
    }

    fn readable(&mut self) -> Option<&mut dyn ReadRam> {
        Some(self)
    }
}

impl ReadRam for Uc1608 {
    fn read(&mut self, bus: &mut Transport, offset: usize, bytes: &mut [u8]) -> Result {
        self.read_after_seek(bus, offset, self.dummy_reads.unwrap_or_default(), bytes)
    }
}
