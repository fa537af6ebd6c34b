//! Backlight, contrast and power, and what holds the backlight down: idling and the night.

use std::time::Duration;

use crate::base::Time;
use crate::base::error::{ErrorKind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Idle {
    pub after: Duration,
    pub level: u8,
    /// The time, counted from the same moment, after which the light goes out.
    pub off_after: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Night {
    /// The most light that there is at night.
    pub level: u8,
    /// How long a key or a message lifts that limit.
    pub wakes_for: Duration,
}

/// The configuration's levels. `None` stands for a display that has no such thing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConfiguredLevels {
    pub backlight: Option<u8>,
    pub contrast: Option<u8>,
    /// The contrast comes from PWM, and so reaches from blank to black.
    pub contrast_can_hide: bool,
    pub idle: Option<Idle>,
    pub night: Option<Night>,
    /// Nothing can be read with the light out, as on an OLED.
    pub needs_light: bool,
}

pub struct Levels {
    pub(super) configured: ConfiguredLevels,
    pub backlight: u8,
    pub contrast: u8,
    pub power: bool,
    pub is_night: bool,
    active_at: Time,
    roused_until: Time,
    /// The menu has put the light out, until somebody is meant to look again.
    pub(super) is_asleep: bool,
    /// A message or an alarm shows, so no idle time passes.
    pub(super) stays_awake: bool,
}

fn level(what: &str, value: u32, configured: Option<u8>, remedy: &str) -> Result<u8> {
    if configured.is_none() {
        return Err(ErrorKind::NotSupported
            .because(format!("this display has no {what} control; {remedy}")));
    }
    let level = u8::try_from(value).ok().filter(|&level| level <= 100);
    level.ok_or_else(|| {
        ErrorKind::InvalidArgs
            .because(format!("the {what} level is {value}; it must be from 0 to 100"))
    })
}

impl Levels {
    pub(super) fn new(configured: ConfiguredLevels, now: Time) -> Self {
        let ConfiguredLevels { backlight, contrast, .. } = configured;
        Self {
            configured,
            backlight: backlight.unwrap_or(0),
            contrast: contrast.unwrap_or(0),
            power: true,
            is_night: false,
            active_at: now,
            roused_until: Time::ZERO,
            is_asleep: false,
            stays_awake: false,
        }
    }

    pub fn set_backlight(&mut self, value: u32, now: Time) -> Result {
        self.backlight = level(
            "backlight",
            value,
            self.configured.backlight,
            "add a backlight table to its configuration",
        )?;
        self.is_asleep = false;
        self.wake(now);
        Ok(())
    }

    pub fn set_contrast(&mut self, value: u32) -> Result {
        self.contrast = level(
            "contrast",
            value,
            self.configured.contrast,
            "only an HD44780 or ST7920 has a pin for it: turn the potentiometer there, or use contrast-pwm",
        )?;
        Ok(())
    }

    pub fn set_power(&mut self, on: bool, now: Time) {
        self.power = on;
        self.wake(now);
    }

    /// Whether a person can read the display, once a key has woken it.
    pub(super) fn can_be_read(&self) -> bool {
        self.power && (self.backlight > 0 || !self.configured.needs_light)
    }

    pub(super) fn wake(&mut self, now: Time) {
        self.active_at = now;
    }

    /// Wakes the light even at night, since somebody is meant to look.
    pub(super) fn rouse(&mut self, now: Time) {
        self.wake(now);
        self.is_asleep = false;
        self.roused_until = self.configured.night.map_or(now, |night| now + night.wakes_for);
    }

    pub(super) fn next_night_drop(&self, now: Time) -> Option<Time> {
        (self.is_night && self.roused_until > now).then_some(self.roused_until)
    }

    fn idling(&self) -> Option<Idle> {
        if self.stays_awake { None } else { self.configured.idle }
    }

    pub(super) fn next_idle_drop(&self, now: Time) -> Option<Time> {
        let idle = self.idling()?;
        let drops = [Some(idle.after), idle.off_after].into_iter().flatten();
        drops.map(|after| self.active_at + after).filter(|&drop| drop > now).min()
    }

    /// As much of `level` as the night allows.
    pub fn within_night(&self, level: u8, now: Time) -> u8 {
        match self.configured.night {
            Some(night) if self.is_night && self.roused_until <= now => level.min(night.level),
            _ => level,
        }
    }

    /// The level that the light has, apart from what a page or an alarm does to it.
    pub fn light(&self, now: Time) -> u8 {
        self.within_night(self.light_by_day(now), now)
    }

    fn light_by_day(&self, now: Time) -> u8 {
        let has_passed = |after: Duration| self.active_at + after <= now;
        match self.idling() {
            _ if !self.power || self.is_asleep => 0,
            Some(idle) if idle.off_after.is_some_and(has_passed) => 0,
            Some(idle) if has_passed(idle.after) => idle.level.min(self.backlight),
            _ => self.backlight,
        }
    }
}
