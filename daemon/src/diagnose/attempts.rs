//! The likely mistakes in a wiring, each as the configuration that would make up for it.

use std::sync::Arc;
use std::time::Duration;

use lcdbus_content::render::{Picture, Renderer};
use lcdbus_content::scene::{Caller, Content, Options, ROOT, Result, Scene, Time, Value};
use lcdbus_driver::catalogue::{self, ComPins, Family, OledChip, PagedChip};
use lcdbus_driver::devices::{Hardware, OpenError};
use lcdbus_driver::wiring::{Panel, Pinout, Reads, Role, Wiring};
use lcdbus_driver::writer::{PanelDriver, Update};

use crate::config::{DisplayConfig, FontChoice};
use crate::font_files::FontFiles;

const SLOW_STROBE_NS: u64 = 10_000;
const SLOW_WAIT_PERCENT: u32 = 400;
const SLOW_SPI_HERTZ: u32 = 100_000;
/// Time to read a number.
const HOLD: Duration = Duration::from_secs(4);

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
        let others = Pinout::NAMES
            .into_iter()
            .filter(|(_, pinout)| i2c.pinout.is_some_and(|own| own != *pinout));
        let attempt = |(name, pinout): (&str, Pinout)| {
            let mut other = i2c.clone();
            other.pinout = Some(pinout);
            other.colour = [true; 3];
            self.with_wiring(format!("pinout = {name:?}"), Wiring::I2c(other))
        };
        others.map(attempt).collect()
    }

    fn other_oleds(&self) -> Vec<Self> {
        let Family::Paged(mut settings) = self.config.panel.module.family else {
            return Vec::new();
        };
        let PagedChip::Oled(chip, com_pins) = settings.chip else { return Vec::new() };
        let (name, com_pins) = if com_pins.interleaved {
            ("sequential", ComPins::SEQUENTIAL)
        } else {
            ("interleaved", ComPins::INTERLEAVED)
        };
        settings.chip = PagedChip::Oled(chip, com_pins);
        let rewired = self.with("", format!("com-pins = {name:?}"), |panel| {
            panel.module.family = Family::Paged(settings)
        });
        let twin = if chip == OledChip::Ssd1306 { "sh1106-128x64" } else { "ssd1306-128x64" };
        let twin = catalogue::find(twin).filter(|_| settings.height == 64);
        let twin = twin.map(|module| {
            self.with("", format!("module = {:?}", module.name), |panel| panel.module = *module)
        });
        twin.into_iter().chain([rewired]).collect()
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

    /// On dots the number stands in a border, which shows a wrong first column.
    pub fn picture(&self, number: usize) -> Result<Picture> {
        let (geometry, now) = (self.config.geometry, Time::ZERO);
        let mut scene = Scene::new(geometry, self.config.levels, None, now);
        let (root, text) = (
            Caller { user: ROOT, connection: String::new() },
            Content::text(&format!("No. {number}"))?,
        );
        if geometry.has_dots() {
            let (width, height) = (geometry.width as u32, geometry.height as u32);
            let in_dots = |key: &str, value| {
                Options::from([
                    ("unit".to_owned(), Value::Text("dots".to_owned())),
                    (key.to_owned(), value),
                ])
            };
            scene.define_region(
                &root,
                "border",
                [0, 0, width, height],
                &in_dots("frame", Value::Flag(true)),
                now,
            )?;
            let big = in_dots("font", Value::Text("big".to_owned()));
            scene.define_region(&root, "number", [8, 4, width - 16, height - 8], &big, now)?;
            scene.set(&root, vec![("border", Content::graph(&[0.0])?), ("number", text)], now)?;
        } else {
            scene.set(&root, vec![("screen", text)], now)?;
        }
        Ok(Renderer::new(Arc::new(FontFiles::open(&FontChoice::Files(Vec::new()))))
            .render(&scene, now))
    }

    /// Returns after the time that it takes to read it. The contrast is the configured one.
    pub fn show(
        &self,
        picture: &Picture,
        hardware: Arc<dyn Hardware>,
    ) -> std::result::Result<(), OpenError> {
        let contrast = self.config.levels.contrast.unwrap_or(0);
        let update = Update {
            serial: 1,
            frame: picture.frame.clone(),
            backlight: 100,
            contrast,
            power: true,
        };
        let (clock, panel) = (hardware.clock(), self.config.panel.clone());
        let mut driver =
            PanelDriver::open(&self.config.name, panel, hardware, Arc::default(), update)?;
        driver.work();
        let end = Duration::from_nanos(clock.nanos()) + HOLD;
        while let Some(due) =
            driver.due().filter(|&due| due.max(Duration::from_nanos(clock.nanos())) < end)
        {
            clock.sleep_until(due.as_nanos() as u64);
            driver.work();
        }
        clock.sleep_until(end.as_nanos() as u64);
        driver.close(None);
        Ok(())
    }
}
