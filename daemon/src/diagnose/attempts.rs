//! The likely mistakes in a wiring, each as the configuration that would make up for it.

use std::ops::RangeInclusive;

use lcdbus_content::font::Font;
use lcdbus_content::geometry::Kind;
use lcdbus_driver::catalogue::{self, Family, Module};
use lcdbus_driver::wiring::{Gpio, I2c, Panel, Pinout, Reads, Role, Wiring};

use crate::config::DisplayConfig;

const SLOW_STROBE_NS: u64 = 10_000;
const SLOW_WAIT_PERCENT: u32 = 400;
const SLOW_SPI_HERTZ: u32 = 100_000;
/// The settings that still hold when another module takes the place of the configured one.
const OF_ANY_GLASS: [&str; 2] = ["contrast", "shift-seconds"];
const ADAFRUIT_ADDRESSES: RangeInclusive<u8> = 0x20..=0x27;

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

    fn gpio(&self) -> Option<&Gpio> {
        match &self.config.panel.wiring {
            Wiring::Gpio(gpio) => Some(gpio),
            Wiring::I2c(_) | Wiring::Spi(_) => None,
        }
    }

    fn slower(&self) -> Option<Self> {
        let panel = &self.config.panel;
        let mut wiring = panel.wiring.clone();
        let slowed = match &mut wiring {
            Wiring::Gpio(gpio) => {
                gpio.settling = gpio.settling.max(SLOW_STROBE_NS);
                self.with_wiring(format!("strobe-ns = {}", gpio.settling), wiring)
            }
            Wiring::Spi(spi) => {
                spi.hertz = SLOW_SPI_HERTZ;
                self.with_wiring(format!("hertz = {SLOW_SPI_HERTZ}"), wiring)
            }
            Wiring::I2c(_) if panel.module.describe().needs_waits => self.clone(),
            Wiring::I2c(_) => return None,
        };
        if !panel.module.describe().needs_waits {
            return Some(slowed);
        }

        let percent = panel.wait_percent.max(SLOW_WAIT_PERCENT);
        let line = format!("wait-percent = {percent}");
        Some(slowed.with("", line, |panel| panel.wait_percent = percent))
    }

    fn with_data_reversed(&self, gpio: &Gpio) -> Self {
        let mut reversed = gpio.clone();
        for (pin, other) in reversed.data.iter_mut().zip(gpio.data.iter().rev()) {
            pin.line = other.line.clone();
        }

        let lines: Vec<String> = reversed.data.iter().map(|pin| pin.line.to_string()).collect();
        self.with_wiring(format!("data = [{}]", lines.join(", ")), Wiring::Gpio(reversed))
    }

    fn with_rs_and_e_swapped(&self, gpio: &Gpio) -> Self {
        let mut swapped = gpio.clone();
        let mut settings = Vec::new();
        for (key, role, other) in [("rs", Role::Rs, Role::E), ("e", Role::E, Role::Rs)] {
            let pin = swapped.control.iter_mut().find(|pin| pin.role == role);
            let other = gpio.control.iter().find(|pin| pin.role == other);
            if let Some((pin, other)) = pin.zip(other) {
                pin.line = other.line.clone();
                settings.push(format!("{key} = {}", pin.line));
            }
        }

        self.with_wiring(settings.join("\n"), Wiring::Gpio(swapped))
    }

    fn rewired(&self) -> Vec<Self> {
        let Some(gpio) = self.gpio() else { return Vec::new() };
        let parallel = self.config.panel.module.describe().parallel;
        if !parallel.is_some_and(|parallel| parallel.survives_wrong_bytes) {
            return Vec::new();
        }

        let reversed = self.with_data_reversed(gpio);
        let reversed_and_slower = reversed.slower();
        [self.with_rs_and_e_swapped(gpio), reversed]
            .into_iter()
            .chain(reversed_and_slower)
            .collect()
    }

    fn unread(&self) -> Option<Self> {
        let gpio = self.gpio().filter(|gpio| gpio.can_read())?;
        let unread = Wiring::Gpio(Gpio { reads: Reads::Forbidden, ..gpio.clone() });
        Some(self.with("", "read = false".to_owned(), |panel| panel.wiring = unread))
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

    /// Tries another module from the catalogue in place of the configured one.
    fn as_module(&self, module: &Module) -> Self {
        let own = self.config.panel.module;
        let description = module.describe();
        let mut line = format!("module = {:?}", module.name);
        if catalogue::find(own.name).is_some_and(|listed| listed.family != own.family) {
            let keys = own.describe().settings.iter().filter(|key| !OF_ANY_GLASS.contains(key));
            line += &format!(
                "\n# Remove any of these: {}.",
                keys.copied().collect::<Vec<_>>().join(", ")
            );
        }

        let module = Module { negative: own.negative, ..*module };
        let mut attempt = self.with("", line, |panel| panel.module = module);
        if let Wiring::Gpio(gpio) = &mut attempt.config.panel.wiring
            && description.parallel.is_some_and(|parallel| !parallel.may_be_read)
        {
            gpio.reads = Reads::Forbidden;
        }

        let geometry = &mut attempt.config.geometry;
        if let Kind::Dots { font, rotation, .. } = &mut geometry.kind {
            *font = Font::SMALLEST;
            (geometry.width, geometry.height) = rotation.size(description.size);
        }
        attempt
    }

    /// Tries other modules, and then other settings. In the other order, a picture of the wrong
    /// height could fill half of the display and still be read.
    fn other_modules_and_settings(&self) -> Vec<Self> {
        let own = self.config.panel.module;
        let description = own.describe();
        let with_settings = |(line, family): (String, Family)| {
            self.with("", line, |panel| panel.module.family = family)
        };

        let others = description.lookalikes.into_iter().filter(|other| other.name != own.name);
        let others = others.map(|other| self.as_module(other));
        others.chain(description.variations.into_iter().map(with_settings)).collect()
    }

    /// Lists this attempt, and then all that differ from it.
    pub fn and_variations(self) -> Vec<Self> {
        let mut attempts = vec![self.clone()];
        attempts.extend(self.unread());
        attempts.extend(self.other_pinouts());
        attempts.extend(self.slower());
        attempts.extend(self.rewired());
        attempts.extend(self.other_modules_and_settings());
        attempts
    }
}
