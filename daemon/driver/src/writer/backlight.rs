//! Keeps the backlight at its level. A failure here never stops the picture.

use tracing::warn;

use crate::devices::{Hardware, Lamp, OpenError};
use crate::wiring::Panel;

#[derive(Default)]
pub(super) struct BacklightDriver {
    lamp: Option<Box<dyn Lamp>>,
    level: Option<u8>,
    /// The state of a backlight that the transport itself switches.
    bus_is_lit: Option<bool>,
    has_warned: bool,
}

impl BacklightDriver {
    pub fn open(panel: &Panel, hardware: &dyn Hardware, level: u8) -> Result<Self, OpenError> {
        let lamp =
            panel.backlight.as_ref().map(|wiring| hardware.backlight(wiring, level)).transpose()?;
        Ok(Self { lamp, level: Some(level), ..Self::default() })
    }

    /// Makes the next `set` write the level even if it has not changed.
    pub fn forget(&mut self) {
        self.level = None;
        self.bus_is_lit = None;
    }

    /// Notes that the transport's own backlight is to be `lit`, and says whether that is news.
    pub fn switches_bus_to(&mut self, lit: bool) -> bool {
        let is_news = self.bus_is_lit != Some(lit);
        self.bus_is_lit = Some(lit);
        is_news
    }

    pub fn set(&mut self, name: &str, panel: &Panel, hardware: &dyn Hardware, level: u8) {
        let Some(wiring) = &panel.backlight else { return };
        if self.level == Some(level) {
            return;
        }

        self.level = Some(level);
        let result = self.lamp.as_mut().map(|lamp| lamp.set(level));
        if let Some(Ok(())) = result {
            return;
        }
        // The old handle must go first, or it would hold the line against the new one.
        self.lamp = None;
        let reopened = hardware.backlight(wiring, level);
        if let Err(error) = &reopened
            && !self.has_warned
        {
            warn!(display = name, "{error}");
        }
        self.has_warned = reopened.is_err();
        self.lamp = reopened.ok();
    }
}
