//! `now(FORMAT)`: the local time.

use std::time::SystemTime;

use anyhow::{Result, anyhow};
use jiff::Zoned;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};

#[derive(Default)]
pub struct Clock {
    /// When the link or file for the time zone was last changed.
    zone_set_at: Option<SystemTime>,
}

fn format(format: &str, time: &Zoned) -> Result<String> {
    let config = Config::new().custom(PosixCustom::new());
    let text = BrokenDownTime::from(time).to_string_with_config(&config, format);
    text.map_err(|error| anyhow!("{error}; write a time as in %H:%M"))
}

pub fn check_format(text: &str) -> Result<()> {
    format(text, &Zoned::default()).map(drop)
}

impl Clock {
    pub fn now(&mut self, text: &str) -> Result<String> {
        // jiff would notice a new zone only after five minutes.
        let set_at =
            std::fs::symlink_metadata("/etc/localtime").and_then(|file| file.modified()).ok();
        if self.zone_set_at != set_at {
            self.zone_set_at = set_at;
            jiff::tz::reset_system_time_zone_cache();
        }
        format(text, &Zoned::now())
    }
}
