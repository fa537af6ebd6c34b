//! The SH1107. Its commands are like the SH1106's, but a column of its RAM is a common line.

use std::time::Duration;

use lcdbus_frame::Frame;

use super::glow::Glow;
use super::oled::{
    BRIGHTNESS, CHARGE_TIMES, CLOCK, DESELECT_LEVEL, LAST_ROW, NO_OPERATION, ROW_OFFSET,
    SETTLING_TIME, SH1106_PUMP_ON,
};
use super::pages::{self, DISPLAY_OFF, END_READ_MODIFY_WRITE, command};
use super::{Controller, Layout, Result};
use crate::catalogue::{Mirrors, PagedGlass, SH1107_COMMONS, Sh1107Settings};
use crate::transport::Transport;

const BY_PAGE: u8 = 0x20;
const START_LINE: u8 = 0xdc;
const SEGMENTS: usize = 128;
/// Ends a command that is half received. None awaits more than one argument.
const GET_IN_STEP: [u8; 2] = [NO_OPERATION, END_READ_MODIFY_WRITE];

pub(super) struct Sh1107 {
    settings: Sh1107Settings,
    /// The glass as RAM has it, with the commons across. Its mirrors are the chip's commands.
    ram: PagedGlass,
    glow: Glow,
}

impl Sh1107 {
    pub fn new(settings: Sh1107Settings) -> Self {
        let (_, commons) = settings.size();
        let Mirrors { x, y } = settings.mirrors;
        // The command for `x` mirrors the segments, and the one for `y` the commons.
        let mirrors = if settings.is_landscape { Mirrors { x, y } } else { Mirrors { x: y, y: x } };

        let ram = PagedGlass { width: commons, height: SEGMENTS, first_column: 0, mirrors };
        Self { settings, ram, glow: Glow::default() }
    }

    fn scan(&self) -> [[u8; 2]; 6] {
        // A mirrored scan counts its offset the other way.
        let offset = if self.ram.mirrors.y {
            (SH1107_COMMONS - self.settings.offset) % SH1107_COMMONS
        } else {
            self.settings.offset
        };

        // Half as many lines get half the clock, for the same frame rate.
        let clock = if self.settings.is_landscape { 0x51 } else { 0x50 };
        [
            [LAST_ROW, self.ram.width as u8 - 1],
            [ROW_OFFSET, offset],
            [START_LINE, 0],
            [CLOCK, clock],
            [CHARGE_TIMES, 0x22],
            [DESELECT_LEVEL, 0x35],
        ]
    }
}

impl Controller for Sh1107 {
    fn layout(&self) -> Layout {
        pages::layout(self.ram)
    }

    fn stages(&self, frame: &Frame, held: &[u8]) -> Vec<Vec<u8>> {
        let turned = self.settings.is_landscape.then(|| frame.dots.turned_clockwise());
        let dots = turned.as_ref().unwrap_or(&frame.dots);
        vec![pages::contents(dots, self.ram.width, held.len())]
    }

    /// The chip's converter is left on, as after a reset. Boards with their own do not mind.
    fn start(&mut self, bus: &mut Transport) -> Result {
        self.reset(bus)?;
        self.switch_off(bus)?;
        command(bus, &SH1106_PUMP_ON)?;
        bus.timer.wait(SETTLING_TIME);
        Ok(())
    }

    fn power_up_time(&self) -> Duration {
        SETTLING_TIME
    }

    fn resynchronise(&mut self, bus: &mut Transport) -> Result {
        let mut commands = Vec::from(GET_IN_STEP);
        commands.push(BY_PAGE);
        commands.extend(self.scan().as_flattened());
        commands.extend(pages::mapping(self.ram.mirrors));

        bus.realign()?;
        command(bus, &commands)
    }

    fn switch_on(&mut self, bus: &mut Transport) -> Result {
        command(bus, &[BRIGHTNESS, self.glow.brightness(), self.glow.on_or_off()])
    }

    fn switch_off(&mut self, bus: &mut Transport) -> Result {
        bus.realign()?;
        command(bus, &GET_IN_STEP)?;
        command(bus, &[DISPLAY_OFF])
    }

    fn set_levels(&mut self, contrast: u8, light: u8) -> bool {
        self.glow.set(contrast, light)
    }

    fn write(&mut self, bus: &mut Transport, offset: usize, bytes: &[u8]) -> Result {
        pages::write(bus, self.ram, offset, bytes)
    }
}
