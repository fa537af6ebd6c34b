//! The SSD1306, SSD1309 and SH1106. They have no reset but their pin, and are never read.

use std::time::Duration;

use lcdbus_frame::Frame;

use super::pages::{self, DISPLAY_OFF, DISPLAY_ON, END_READ_MODIFY_WRITE, command};
use super::{Controller, Layout, Result, bit};
use crate::catalogue::{OledChip, OledSettings};
use crate::transport::Transport;

const ADDRESSING: u8 = 0x20;
const HORIZONTAL: u8 = 0x00;
const BY_PAGE: u8 = 0x02;
const WHOLE_WINDOW: [u8; 6] = [0x21, 0, 127, 0x22, 0, 7];
const SCROLL_OFF: u8 = 0x2e;
const BRIGHTNESS: u8 = 0x81;
const LAST_ROW: u8 = 0xa8;
const ROW_OFFSET: u8 = 0xd3;
const CLOCK: u8 = 0xd5;
const CHARGE_TIMES: u8 = 0xd9;
const COM_PINS: u8 = 0xda;
const COM_BASE: u8 = 0x02;
const COM_INTERLEAVED: u8 = 0x10;
const COM_HALVES_SWAPPED: u8 = 0x20;
const DESELECT_LEVEL: u8 = 0xdb;
const NO_OPERATION: u8 = 0xe3;

const SSD1306_PUMP_ON: [u8; 2] = [0x8d, 0x14];
/// The larger of the two currents that the chip can set by itself.
const SSD1306_INTERNAL_REFERENCE: [u8; 2] = [0xad, 0x30];
const SSD1309_UNLOCK: [u8; 2] = [0xfd, 0x12];
/// It is taken only while the display is off.
const SH1106_PUMP_ON: [u8; 2] = [0xad, 0x8b];
const SH1106_PUMP_8_VOLTS: u8 = 0x32;

/// The most that any command awaits.
const MAX_ARGUMENTS: usize = 7;
/// After power or a reset, as public drivers have it.
const SETTLING_TIME: Duration = Duration::from_millis(100);

pub(super) struct Oled {
    settings: OledSettings,
    contrast: u8,
    light: u8,
}

impl Oled {
    pub fn new(settings: OledSettings) -> Self {
        Self { settings, contrast: 0, light: 0 }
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

    fn scan(&self) -> [u8; 12] {
        let (clock, charge_times, deselect_level) = match self.settings.chip {
            OledChip::Ssd1306 => (0x80, 0xf1, 0x40),
            OledChip::Ssd1309 => (0xa0, 0xd3, 0x34),
            OledChip::Sh1106 => (0x50, 0x22, 0x35),
        };

        let com_pins = COM_BASE
            | bit(self.settings.com_pins.interleaved, COM_INTERLEAVED)
            | bit(self.settings.com_pins.halves_swapped, COM_HALVES_SWAPPED);
        let last_row = self.settings.glass.height as u8 - 1;

        [
            LAST_ROW,
            last_row,
            ROW_OFFSET,
            0,
            COM_PINS,
            com_pins,
            CLOCK,
            clock,
            CHARGE_TIMES,
            charge_times,
            DESELECT_LEVEL,
            deselect_level,
        ]
    }
}

impl Controller for Oled {
    fn layout(&self) -> Layout {
        pages::layout(self.settings.glass)
    }

    fn stages(&self, frame: &Frame, held: &[u8]) -> Vec<Vec<u8>> {
        vec![pages::contents(frame, self.settings.glass.width, held.len())]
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

    fn reset(&mut self, bus: &mut Transport) -> Result {
        bus.pulse_reset()?;
        bus.timer.wait(SETTLING_TIME);
        Ok(())
    }

    fn resynchronise(&mut self, bus: &mut Transport) -> Result {
        self.get_in_step(bus)?;

        let mut commands = Vec::new();
        if self.settings.chip == OledChip::Sh1106 {
            commands.extend([END_READ_MODIFY_WRITE, SH1106_PUMP_8_VOLTS]);
        } else {
            // The window can be set only in a mode that uses it.
            commands.extend([SCROLL_OFF, ADDRESSING, HORIZONTAL]);
            commands.extend(WHOLE_WINDOW);
            commands.extend([ADDRESSING, BY_PAGE]);
        }
        if self.settings.chip == OledChip::Ssd1306 {
            commands.extend(SSD1306_PUMP_ON);
        }
        if self.settings.needs_internal_reference {
            commands.extend(SSD1306_INTERNAL_REFERENCE);
        }

        commands.extend(self.scan());
        commands.extend(pages::mapping(self.settings.glass));
        command(bus, &commands)
    }

    /// The lowest brightness still shows, so no light at all switches the display off.
    fn switch_on(&mut self, bus: &mut Transport) -> Result {
        let brightness =
            u32::from(u8::MAX) * u32::from(self.contrast) * u32::from(self.light) / (100 * 100);
        // Some glass is dark at zero.
        let brightness = brightness.max(1) as u8;
        command(
            bus,
            &[BRIGHTNESS, brightness, if self.light == 0 { DISPLAY_OFF } else { DISPLAY_ON }],
        )
    }

    fn switch_off(&mut self, bus: &mut Transport) -> Result {
        self.get_in_step(bus)?;
        command(bus, &[DISPLAY_OFF])
    }

    fn set_levels(&mut self, contrast: u8, light: u8) -> bool {
        let is_news = (self.contrast, self.light) != (contrast, light);
        self.contrast = contrast;
        self.light = light;
        is_news
    }

    fn write(&mut self, bus: &mut Transport, offset: usize, bytes: &[u8]) -> Result {
        pages::write(bus, self.settings.glass, offset, bytes)
    }
}
