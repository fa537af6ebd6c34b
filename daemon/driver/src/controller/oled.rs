//! The SSD1305, SSD1306, SSD1309 and SH1106. They have no reset but their pin, and are never read.

use std::time::Duration;

use lcdbus_frame::Frame;

use super::glow::Glow;
use super::pages::{self, DISPLAY_OFF, END_READ_MODIFY_WRITE, command};
use super::{Controller, Layout, Result, bit};
use crate::catalogue::{OledChip, OledSettings};
use crate::transport::Transport;

const ADDRESSING: u8 = 0x20;
const HORIZONTAL: u8 = 0x00;
const BY_PAGE: u8 = 0x02;
const COLUMN_WINDOW: u8 = 0x21;
const ALL_PAGES: [u8; 3] = [0x22, 0, 7];
const SCROLL_OFF: u8 = 0x2e;
pub(super) const BRIGHTNESS: u8 = 0x81;
pub(super) const LAST_ROW: u8 = 0xa8;
pub(super) const ROW_OFFSET: u8 = 0xd3;
pub(super) const CLOCK: u8 = 0xd5;
pub(super) const CHARGE_TIMES: u8 = 0xd9;
const COM_PINS: u8 = 0xda;
const COM_BASE: u8 = 0x02;
const COM_INTERLEAVED: u8 = 0x10;
const COM_HALVES_SWAPPED: u8 = 0x20;
pub(super) const DESELECT_LEVEL: u8 = 0xdb;
pub(super) const NO_OPERATION: u8 = 0xe3;

const SSD1305_OUTSIDE_SUPPLY: [u8; 2] = [0xad, 0x8e];
const SSD1305_ONE_COLOUR_LOW_POWER: [u8; 2] = [0xd8, 0x05];
const SSD1305_COLOUR_BRIGHTNESS: [u8; 2] = [0x82, 0x80];
const SSD1305_WIDEST_PULSES: [u8; 5] = [0x91, 0x3f, 0x3f, 0x3f, 0x3f];
const SSD1306_PUMP_ON: [u8; 2] = [0x8d, 0x14];
/// The larger of the two currents that the chip can set by itself.
const SSD1306_INTERNAL_REFERENCE: [u8; 2] = [0xad, 0x30];
const SSD1309_UNLOCK: [u8; 2] = [0xfd, 0x12];
/// It is taken only while the display is off.
pub(super) const SH1106_PUMP_ON: [u8; 2] = [0xad, 0x8b];
const SH1106_PUMP_8_VOLTS: u8 = 0x32;

/// The most that any command awaits.
const MAX_ARGUMENTS: usize = 7;
/// After power or a reset, as public drivers have it.
pub(super) const SETTLING_TIME: Duration = Duration::from_millis(100);

pub(super) struct Oled {
    settings: OledSettings,
    glow: Glow,
}

impl Oled {
    pub fn new(settings: OledSettings) -> Self {
        Self { settings, glow: Glow::default() }
    }

    /// Ends a command that is half received. Whatever that sets is set again afterwards.
    fn get_in_step(&self, bus: &mut Transport) -> Result {
        bus.realign()?;
        command(bus, &[NO_OPERATION; MAX_ARGUMENTS])?;
        if self.settings.chip == OledChip::Ssd1309 {
            command(bus, &SSD1309_UNLOCK)?;
        }
        Ok(())
    }

    /// The window can be set only in a mode that uses it.
    fn addressing(last_column: u8) -> Vec<u8> {
        let mut commands = vec![SCROLL_OFF, ADDRESSING, HORIZONTAL, COLUMN_WINDOW, 0, last_column];
        commands.extend(ALL_PAGES);
        commands.extend([ADDRESSING, BY_PAGE]);
        commands
    }

    /// The commands that only some of these chips have.
    fn own_settings(&self) -> Vec<u8> {
        match self.settings.chip {
            OledChip::Sh1106 => vec![END_READ_MODIFY_WRITE, SH1106_PUMP_8_VOLTS],
            OledChip::Ssd1309 => Self::addressing(127),
            OledChip::Ssd1306 => [&Self::addressing(127)[..], &SSD1306_PUMP_ON].concat(),
            OledChip::Ssd1305 => [
                &[END_READ_MODIFY_WRITE][..],
                &Self::addressing(131),
                &SSD1305_OUTSIDE_SUPPLY,
                &SSD1305_ONE_COLOUR_LOW_POWER,
                &SSD1305_COLOUR_BRIGHTNESS,
                &SSD1305_WIDEST_PULSES,
            ]
            .concat(),
        }
    }

    /// The clock, the charge times and the deselect level.
    ///
    /// Public drivers differ on the smallest glasses, so each value is one that two of them have.
    /// For the 64x48 that is luma.oled and SparkFun, and for the 96x16 luma.oled and Adafruit. For the
    /// 72x40, ESPHome has the charge times of OneBitDisplay, and the deselect level of u8g2.
    fn drive(&self) -> [u8; 3] {
        let glass = self.settings.glass;
        match (self.settings.chip, glass.width, glass.height) {
            (OledChip::Ssd1305, _, 32) => [0x80, 0xf1, 0x34],
            (OledChip::Ssd1305, ..) => [0xf0, 0xf1, 0x34],
            (OledChip::Ssd1306, 72, 40) => [0x80, 0xf1, 0x20],
            (OledChip::Ssd1306, ..) => [0x80, 0xf1, 0x40],
            (OledChip::Ssd1309, ..) => [0xa0, 0xd3, 0x34],
            (OledChip::Sh1106, ..) => [0x50, 0x22, 0x35],
        }
    }

    fn scan(&self) -> [[u8; 2]; 6] {
        let [clock, charge_times, deselect_level] = self.drive();
        let com_pins = COM_BASE
            | bit(self.settings.com_pins.interleaved, COM_INTERLEAVED)
            | bit(self.settings.com_pins.halves_swapped, COM_HALVES_SWAPPED);

        [
            [LAST_ROW, self.settings.glass.height as u8 - 1],
            [ROW_OFFSET, 0],
            [COM_PINS, com_pins],
            [CLOCK, clock],
            [CHARGE_TIMES, charge_times],
            [DESELECT_LEVEL, deselect_level],
        ]
    }
}

impl Controller for Oled {
    fn layout(&self) -> Layout {
        pages::layout(self.settings.glass)
    }

    fn stages(&self, frame: &Frame, held: &[u8]) -> Vec<Vec<u8>> {
        vec![pages::contents(&frame.dots, self.settings.glass.width, held.len())]
    }

    fn start(&mut self, bus: &mut Transport) -> Result {
        self.reset(bus)?;
        self.switch_off(bus)?;
        if self.settings.chip == OledChip::Sh1106 {
            command(bus, &SH1106_PUMP_ON)?;
            bus.timer.wait(SETTLING_TIME);
        }
        Ok(())
    }

    fn power_up_time(&self) -> Duration {
        SETTLING_TIME
    }

    fn resynchronise(&mut self, bus: &mut Transport) -> Result {
        self.get_in_step(bus)?;

        let mut commands = self.own_settings();
        if self.settings.needs_internal_reference {
            commands.extend(SSD1306_INTERNAL_REFERENCE);
        }

        commands.extend(self.scan().as_flattened());
        commands.push(pages::START_LINE);
        commands.extend(pages::mapping(self.settings.glass.mirrors));
        command(bus, &commands)
    }

    fn switch_on(&mut self, bus: &mut Transport) -> Result {
        command(bus, &[BRIGHTNESS, self.glow.brightness(), self.glow.on_or_off()])
    }

    fn switch_off(&mut self, bus: &mut Transport) -> Result {
        self.get_in_step(bus)?;
        command(bus, &[DISPLAY_OFF])
    }

    fn set_levels(&mut self, contrast: u8, light: u8) -> bool {
        self.glow.set(contrast, light)
    }

    fn write(&mut self, bus: &mut Transport, offset: usize, bytes: &[u8]) -> Result {
        pages::write(bus, self.settings.glass, offset, bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::{self, Family};

    /// The emulator's glass looks the same at any of these levels.
    #[test]
    fn the_smallest_glasses_get_the_levels_that_outside_drivers_agree_on() {
        for (name, levels) in [
            ("ssd1306-64x48", [0xf1, 0x40]),
            ("ssd1306-72x40", [0xf1, 0x20]),
            ("ssd1306-96x16", [0xf1, 0x40]),
        ] {
            let Family::Oled(settings) = catalogue::find(name).unwrap().family else { panic!() };
            let [.., charge_times, deselect_level] = Oled::new(settings).scan();

            assert_eq!(charge_times, [CHARGE_TIMES, levels[0]], "{name}");
            assert_eq!(deselect_level, [DESELECT_LEVEL, levels[1]], "{name}");
        }
    }
}
