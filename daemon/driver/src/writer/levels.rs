//! Keeps the backlight, and a contrast from PWM, at their levels. A failure here never stops the picture.

use tracing::warn;

use super::Update;
use super::health::Health;
use crate::devices::{Hardware, Lamp, OpenError};
use crate::wiring::{Backlight, Panel};

/// A device that takes a level from 0 to 100.
struct Output {
    purpose: &'static str,
    wiring: Backlight,
    level_in: fn(&Update) -> u8,
    lamp: Option<Box<dyn Lamp>>,
    level: Option<u8>,
    /// Why the latest level could not be set.
    failure: Option<String>,
    has_warned: bool,
}

impl Output {
    fn new(purpose: &'static str, wiring: &Backlight, level_in: fn(&Update) -> u8) -> Self {
        Self {
            purpose,
            wiring: wiring.clone(),
            level_in,
            lamp: None,
            level: None,
            failure: None,
            has_warned: false,
        }
    }

    fn set(&mut self, hardware: &dyn Hardware, level: u8) {
        if self.level == Some(level) {
            return;
        }

        self.level = Some(level);
        let is_set = self.lamp.as_mut().is_some_and(|lamp| lamp.set(level).is_ok());
        self.failure = if is_set { None } else { self.reopen(hardware, level).err() };
    }

    fn reopen(&mut self, hardware: &dyn Hardware, level: u8) -> Result<(), String> {
        // The old handle must go first, or it would hold the line against the new one.
        self.lamp = None;
        let lamp = hardware.backlight(&self.wiring, level).map_err(|error| error.to_string())?;

        let result = self.lamp.insert(lamp).set(level);
        result.map_err(|error| format!("cannot set the {}: {error}", self.purpose))
    }
}

#[derive(Default)]
pub(super) struct Levels {
    outputs: Vec<Output>,
    /// The state of a backlight that the transport itself switches.
    bus_is_lit: Option<bool>,
}

impl Levels {
    pub fn open(
        panel: &Panel,
        hardware: &dyn Hardware,
        update: &Update,
    ) -> Result<Self, OpenError> {
        let mut outputs = Vec::new();
        if let Some(wiring) = &panel.backlight {
            outputs.push(Output::new("backlight", wiring, |update| update.backlight));
        }
        if let Some(wiring) = &panel.contrast_pwm {
            outputs.push(Output::new("contrast", wiring, |update| update.contrast));
        }

        for output in &mut outputs {
            let level = (output.level_in)(update);
            output.lamp = Some(hardware.backlight(&output.wiring, level)?);
            output.level = Some(level);
        }
        Ok(Self { outputs, bus_is_lit: None })
    }

    /// Makes the next `set` write the levels even if they have not changed.
    pub fn forget(&mut self) {
        self.outputs.iter_mut().for_each(|output| output.level = None);
        self.bus_is_lit = None;
    }

    /// Notes that the transport's own backlight is to be `lit`, and says whether that is news.
    pub fn switches_bus_to(&mut self, lit: bool) -> bool {
        let is_news = self.bus_is_lit != Some(lit);
        self.bus_is_lit = Some(lit);
        is_news
    }

    pub fn set(&mut self, hardware: &dyn Hardware, update: &Update) {
        for output in &mut self.outputs {
            output.set(hardware, (output.level_in)(update));
        }
    }

    /// Logs and counts each failure once, however long it lasts.
    pub fn report(&mut self, health: &Health) {
        for output in &mut self.outputs {
            if let Some(failure) = &output.failure
                && !output.has_warned
            {
                warn!(display = health.name, "{failure}");
                health.counters.level_failures.add(1);
            }
            output.has_warned = output.failure.is_some();
        }
    }
}
