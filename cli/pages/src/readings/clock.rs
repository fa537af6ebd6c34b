//! `now(FORMAT)`: the local time.

use std::time::SystemTime;

use anyhow::{Result, anyhow};
use jiff::Zoned;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};

use super::Locale;

#[derive(Default)]
pub struct Clock {
    locale: Locale,
    /// When the link or file for the time zone was last changed.
    zone_set_at: Option<SystemTime>,
}

pub fn check_format(format: &str) -> Result<()> {
    Clock::default().print(&Zoned::default(), format).map(drop)
}

impl Clock {
    pub fn in_locale(locale: Locale) -> Self {
        Self { locale, zone_set_at: None }
    }

    pub fn print(&self, time: &Zoned, format: &str) -> Result<String> {
        let config = Config::new().custom(PosixCustom::new());
        let format = self.locale.spelled(format, time);
        let text = BrokenDownTime::from(time).to_string_with_config(&config, format);
        text.map_err(|error| anyhow!("{error}; write a time as in %H:%M"))
    }

    pub fn now(&mut self, format: &str) -> Result<String> {
        // jiff would notice a new zone only after five minutes.
        let set_at =
            std::fs::symlink_metadata("/etc/localtime").and_then(|file| file.modified()).ok();
        if self.zone_set_at != set_at {
            self.zone_set_at = set_at;
            jiff::tz::reset_system_time_zone_cache();
        }
        self.print(&Zoned::now(), format)
    }
}
