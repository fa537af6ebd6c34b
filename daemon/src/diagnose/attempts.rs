//! The likely mistakes in a wiring, each as the configuration that would make up for it.

use std::ops::RangeInclusive;

use lcdbus_content::font::Font;
use lcdbus_content::geometry::Kind;
use lcdbus_driver::catalogue::{self, ComPins, Family, Module, PagedChip};
use lcdbus_driver::wiring::{I2c, Panel, Pinout, Reads, Role, Wiring};

use crate::config::DisplayConfig;

const SLOW_STROBE_NS: u64 = 10_000;
const SLOW_WAIT_PERCENT: u32 = 400;
const SLOW_SPI_HERTZ: u32 = 100_000;
const ADAFRUIT_ADDRESSES: RangeInclusive<u8> = 0x20..=0x27;
/// Shops sell these under each other's names. An SSD1309 works as an SSD1306 too.
const LOOKALIKE_OLEDS: [&str; 3] = ["ssd1306-128x64", "sh1106-128x64", "ssd1306-128x32"];

#[derive(Clone)]
pub struct Attempt {
    pub config: DisplayConfig,
    /// What it changes: each with its table after `display.NAME`, and the line for that table.
    pub lines: Vec<(&'static str, String)>,
}

impl Attempt {
    pub fn as_configured(config: &DisplayConfig) -> Self {
        Self { config: config.clone(), lines: Vec::new() }
    }

    fn with(&self, table: &'static str, line: String, change: impl FnOnce(&mut Panel)) -> Self {
        let mut attempt = self.clone();
        attempt.lines.push((table, line));
        change(&mut attempt.config.panel);
        attempt
    }

    fn with_wiring(&self, line: String, wiring: Wiring) -> Self {
        let table = match wiring {
            Wiring::Gpio(_) => ".gpio",
            Wiring::I2c(_) => ".i2c",
            Wiring::Spi(_) => ".spi",
        };
        self.with(table, line, |panel| panel.wiring = wiring)
    }

    fn slower(&self) -> Option<Self> {
        let (mut wiring, percent) =
            (self.config.panel.wiring.clone(), self.config.panel.wait_percent);
        let slowed = match &mut wiring {
            Wiring::Gpio(gpio) => {
                gpio.settling = gpio.settling.max(SLOW_STROBE_NS);
                self.with_wiring(format!("strobe-ns = {}", gpio.settling), wiring)
            }
            Wiring::Spi(spi) => {
                spi.hertz = SLOW_SPI_HERTZ;
                self.with_wiring(format!("hertz = {SLOW_SPI_HERTZ}"), wiring)
            }
            Wiring::I2c(i2c) => i2c.pinout.map(|_| self.clone())?,
        };
        if !matches!(self.config.panel.module.family, Family::Hd44780(_) | Family::St7920 { .. }) {
            return Some(slowed);
        }
        let percent = percent.max(SLOW_WAIT_PERCENT);
        Some(
            slowed.with("", format!("wait-percent = {percent}"), |panel| {
                panel.wait_percent = percent
            }),
        )
    }

    /// None on a UC1608, where bytes that arrive wrongly could raise the LCD voltage.
    fn rewired(&self) -> Vec<Self> {
        let panel = &self.config.panel;
        let (Wiring::Gpio(gpio), false) =
            (&panel.wiring, matches!(panel.module.family, Family::Uc1608(_)))
        else {
            return Vec::new();
        };
        let mut reversed = gpio.clone();
        for (pin, other) in reversed.data.iter_mut().zip(gpio.data.iter().rev()) {
            pin.line = other.line.clone();
        }
        let lines: Vec<String> = reversed.data.iter().map(|pin| pin.line.to_string()).collect();
        let reversed =
            self.with_wiring(format!("data = [{}]", lines.join(", ")), Wiring::Gpio(reversed));
        let mut swapped = gpio.clone();
        let mut settings = Vec::new();
        for (key, role, other) in [("rs", Role::Rs, Role::E), ("e", Role::E, Role::Rs)] {
            let other = gpio.control.iter().find(|pin| pin.role == other);
            if let Some((pin, other)) =
                swapped.control.iter_mut().find(|pin| pin.role == role).zip(other)
            {
                pin.line = other.line.clone();
                settings.push(format!("{key} = {}", pin.line));
            }
        }
        let swapped = self.with_wiring(settings.join("\n"), Wiring::Gpio(swapped));
        let both = reversed.slower();
        [swapped, reversed].into_iter().chain(both).collect()
    }

    fn unread(&self) -> Option<Self> {
        let Wiring::Gpio(gpio) = &self.config.panel.wiring else { return None };
        let mut unread = gpio.clone();
        unread.reads = Reads::Forbidden;
        gpio.can_read().then(|| {
            self.with("", "read = false".to_owned(), |panel| panel.wiring = Wiring::Gpio(unread))
        })
    }

    fn other_pinouts(&self) -> Vec<Self> {
        let Wiring::I2c(i2c) = &self.config.panel.wiring else { return Vec::new() };
        let Some(configured) = i2c.pinout else { return Vec::new() };

        let mut attempts = Vec::new();
        for (name, pinout) in Pinout::NAMES {
            let is_adafruit = matches!(pinout, Pinout::Adafruit | Pinout::AdafruitPlate);
            if pinout == configured || (is_adafruit && !ADAFRUIT_ADDRESSES.contains(&i2c.address)) {
                continue;
            }
            let other = I2c { pinout: Some(pinout), colour: [true; 3], ..i2c.clone() };
            attempts.push(self.with_wiring(format!("pinout = {name:?}"), Wiring::I2c(other)));
        }
        attempts
    }

    /// The same display with another OLED from the catalogue in place of its own.
    fn as_oled(&self, mut module: Module) -> Self {
        let own = self.config.panel.module;
        let mut line = format!("module = {:?}", module.name);
        if catalogue::find(own.name).is_some_and(|listed| listed.family != own.family) {
            line += "\n# Remove any com-pins, first-column and mirrors.";
        }
        module.negative = own.negative;

        let mut attempt = self.with("", line, |panel| panel.module = module);
        let geometry = &mut attempt.config.geometry;
        (geometry.width, geometry.height) = module.family.size();
        if let Kind::Dots { font, .. } = &mut geometry.kind {
            *font = Font::SMALLEST;
        }
        attempt
    }

    /// The other modules come before `com-pins`. With that key, a picture of the wrong height can
    /// fill half of the display and still be read.
    fn other_oleds(&self) -> Vec<Self> {
        let Family::Paged(mut settings) = self.config.panel.module.family else {
            return Vec::new();
        };
        let PagedChip::Oled(chip, com_pins) = settings.chip else { return Vec::new() };

        let names =
            LOOKALIKE_OLEDS.into_iter().filter(|name| *name != self.config.panel.module.name);
        let mut attempts: Vec<Self> =
            names.filter_map(catalogue::find).map(|module| self.as_oled(*module)).collect();

        let (name, com_pins) = if com_pins.interleaved {
            ("sequential", ComPins::SEQUENTIAL)
        } else {
            ("interleaved", ComPins::INTERLEAVED)
        };
        settings.chip = PagedChip::Oled(chip, com_pins);
        attempts.push(self.with("", format!("com-pins = {name:?}"), |panel| {
            panel.module.family = Family::Paged(settings)
        }));
        attempts
    }

    /// People fit these in place of an HD44780 of the same size.
    fn as_character_oled(&self) -> Option<Self> {
        let Family::Hd44780(layout) = self.config.panel.module.family else { return None };
        let module = catalogue::find(&format!("ws0010-{}x{}", layout.columns, layout.rows))?;
        let change = |panel: &mut Panel| {
            panel.module = *module;
            if let Wiring::Gpio(gpio) = &mut panel.wiring {
                gpio.reads = Reads::Forbidden;
            }
        };
        (!layout.is_oled).then(|| self.with("", format!("module = {:?}", module.name), change))
    }

    /// This one, and then each of the others.
    pub fn and_variations(self) -> Vec<Self> {
        let others = [
            Vec::from_iter(self.unread()),
            self.other_pinouts(),
            self.other_oleds(),
            Vec::from_iter(self.slower()),
            self.rewired(),
            Vec::from_iter(self.as_character_oled()),
        ];
        std::iter::once(self).chain(others.into_iter().flatten()).collect()
    }
}
