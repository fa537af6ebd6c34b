//! The UC1701 and ST7567, which have the commands of the ST7565. They cannot be read.

use std::time::Duration;

use lcdbus_frame::Frame;

use super::pages::{
    self, COLUMN_LOW, DISPLAY_OFF, DISPLAY_ON, END_READ_MODIFY_WRITE, SHOW_RAM, command,
};
use super::{Controller, Layout, Result};
use crate::catalogue::St7565Settings;
use crate::transport::Transport;

const COARSE_VOLTAGE: u8 = 0x20;
const SUPPLIES: u8 = 0x28;
const BOOSTER: u8 = 0x04;
const REGULATOR: u8 = 0x02;
const FOLLOWER: u8 = 0x01;
const FINE_VOLTAGE: u8 = 0x81;
const HIGHEST_FINE_VOLTAGE: u32 = 0x3f;
const BIAS: u8 = 0xa2;
/// With the display off, this is sleep.
const ALL_DOTS_ON: u8 = SHOW_RAM | 1;
const RESET: u8 = 0xe2;
const LOWEST_BOOST: [u8; 2] = [0xf8, 0x00];

const RESET_TIME: Duration = Duration::from_millis(6);
const SUPPLY_RISE_TIME: Duration = Duration::from_millis(50);

pub(super) struct St7565 {
    settings: St7565Settings,
    fine_voltage: u8,
    /// The supplies have been brought up, one after another.
    is_supplied: bool,
}

impl St7565 {
    pub fn new(settings: St7565Settings) -> Self {
        Self { settings, fine_voltage: 0, is_supplied: false }
    }

    /// A command that awaits a voltage or a boost gets the lowest.
    fn get_in_step(bus: &mut Transport) -> Result {
        bus.realign()?;
        command(bus, &[COLUMN_LOW])
    }
}

impl Controller for St7565 {
    fn layout(&self) -> Layout {
        pages::layout(self.settings.glass)
    }

    fn stages(&self, frame: &Frame, held: &[u8]) -> Vec<Vec<u8>> {
        vec![pages::contents(&frame.dots, self.settings.glass.width, held.len())]
    }

    fn start(&mut self, bus: &mut Transport) -> Result {
        self.reset(bus)?;
        Self::get_in_step(bus)?;

        // On I2C, an ST7567 may reset before it acknowledges. A real failure recurs just below.
        let _ = command(bus, &[RESET]);
        bus.timer.wait(RESET_TIME);
        self.switch_off(bus)
    }

    fn reset(&mut self, bus: &mut Transport) -> Result {
        bus.pulse_reset()?;
        bus.timer.wait(RESET_TIME);
        Ok(())
    }

    /// Starts anew, since the reset command works even with no reset line.
    fn restart(&mut self, bus: &mut Transport) -> Result {
        self.start(bus)
    }

    /// It sends no reset, which would jolt the contrast. The voltage is set before it is made.
    fn resynchronise(&mut self, bus: &mut Transport) -> Result {
        Self::get_in_step(bus)?;
        let voltage = [
            BIAS | u8::from(self.settings.bias_of_seven),
            COARSE_VOLTAGE | self.settings.gain,
            FINE_VOLTAGE,
            self.fine_voltage,
        ];
        let mut commands = vec![END_READ_MODIFY_WRITE];
        commands.extend(LOWEST_BOOST);
        commands.extend(voltage);
        commands.push(pages::START_LINE);
        commands.extend(pages::mapping(self.settings.glass.mirrors));
        command(bus, &commands)?;

        if !self.is_supplied {
            for supplies in [BOOSTER, BOOSTER | REGULATOR, BOOSTER | REGULATOR | FOLLOWER] {
                command(bus, &[SUPPLIES | supplies])?;
                bus.timer.wait(SUPPLY_RISE_TIME);
            }
            self.is_supplied = true;
        }
        command(bus, &[SUPPLIES | BOOSTER | REGULATOR | FOLLOWER])
    }

    fn switch_on(&mut self, bus: &mut Transport) -> Result {
        command(bus, &[FINE_VOLTAGE, self.fine_voltage, DISPLAY_ON])
    }

    fn switch_off(&mut self, bus: &mut Transport) -> Result {
        Self::get_in_step(bus)?;
        command(bus, &[DISPLAY_OFF, ALL_DOTS_ON])
    }

    fn set_levels(&mut self, contrast: u8, _light: u8) -> bool {
        let before = self.fine_voltage;
        self.fine_voltage =
            ((u32::from(contrast.min(100)) * HIGHEST_FINE_VOLTAGE + 50) / 100) as u8;
        self.fine_voltage != before
    }

    fn write(&mut self, bus: &mut Transport, offset: usize, bytes: &[u8]) -> Result {
        pages::write(bus, self.settings.glass, offset, bytes)
    }
}
