//! What a page does to the backlight while it shows.

use std::time::Duration;

use lcdbus_contract::Lighting;

use super::Scene;
use crate::base::Time;

/// A reason for the light to be below the level that it is set to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimming {
    Idle,
    Night,
    Page,
}

impl Dimming {
    pub fn name(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Night => "night",
            Self::Page => "page",
        }
    }
}

/// Whether the light is on, and when that next changes. It is dark for the end of each period.
fn pulse(lighting: Lighting, now: Time) -> (bool, Option<Time>) {
    let (period, dark) = match lighting {
        Lighting::On => return (true, None),
        Lighting::Off => return (false, None),
        Lighting::Blink => (Duration::from_secs(2), Duration::from_millis(250)),
        Lighting::Flash => (Duration::from_secs(1), Duration::from_millis(125)),
    };

    let start = now - Duration::from_nanos((now.as_nanos() % period.as_nanos()) as u64);
    let dark_at = start + period - dark;
    if now < dark_at { (true, Some(dark_at)) } else { (false, Some(start + period)) }
}

impl Scene {
    fn lighting(&self) -> Lighting {
        if self.is_covered() { Lighting::On } else { self.pages.lighting() }
    }

    /// The level that the light has, unless a page puts it out. An alarm lifts idling and the night.
    pub(super) fn allowed_light(&self, now: Time) -> u8 {
        let levels = &self.levels;
        if self.has_alarm && levels.power { levels.backlight } else { levels.light(now) }
    }

    /// Why the light is below its level while the power is on. A blink does not count.
    pub fn dimming(&self, now: Time) -> Option<Dimming> {
        let levels = &self.levels;
        if !levels.power || levels.backlight == 0 {
            return None;
        }
        if self.lighting() == Lighting::Off {
            return Some(Dimming::Page);
        }

        match self.allowed_light(now) {
            light if light == levels.backlight => None,
            light if light == levels.within_night(levels.backlight, now) => Some(Dimming::Night),
            _ => Some(Dimming::Idle),
        }
    }

    /// The level of the backlight, apart from the dark moments of a blink.
    pub fn steady_light(&self, now: Time) -> u8 {
        if self.lighting() == Lighting::Off { 0 } else { self.allowed_light(now) }
    }

    /// The level that the backlight really has.
    pub fn light(&self, now: Time) -> u8 {
        let (is_on, _) = pulse(self.lighting(), now);
        if is_on { self.allowed_light(now) } else { 0 }
    }

    pub(super) fn next_pulse(&self, now: Time) -> Option<Time> {
        let (_, next_change) = pulse(self.lighting(), now);
        if self.allowed_light(now) > 0 { next_change } else { None }
    }
}
