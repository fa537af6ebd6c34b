//! The options of `screen_set`.

use std::time::Duration;

use lcdbus::{Cursor, Lighting};

use super::{Answer, words};
use crate::model::{FRAME, Priority, Screen};

impl Priority {
    fn parse(word: &str) -> Answer<Self> {
        match words::number(word)? {
            1..=64 => Ok(Self::Foreground),
            65..=191 => Ok(Self::Info),
            192.. => Ok(Self::Background),
            _ => words::choice(
                word,
                [
                    ("hidden", Self::Hidden),
                    ("background", Self::Background),
                    ("info", Self::Info),
                    ("foreground", Self::Foreground),
                    ("alert", Self::Alert),
                    ("input", Self::Input),
                ],
            ),
        }
    }
}

/// Reads a state of the backlight. `open` gives `None`, which leaves the light to someone else.
pub(super) fn lighting(word: &str, current: Option<Lighting>) -> Answer<Option<Lighting>> {
    // As in LCDd, there is nothing to toggle before an `on` or an `off`.
    let toggled = match current {
        Some(Lighting::On) => Some(Lighting::Off),
        Some(Lighting::Off) => Some(Lighting::On),
        other => other,
    };

    words::choice(
        word,
        [
            ("on", Some(Lighting::On)),
            ("off", Some(Lighting::Off)),
            ("toggle", toggled),
            ("blink", Some(Lighting::Blink)),
            ("flash", Some(Lighting::Flash)),
            ("open", None),
        ],
    )
}

impl Screen {
    /// Takes the value of `option` from `rest`. Like LCDd, it passes over most values that make
    /// no sense.
    pub(super) fn set<'a>(
        &mut self,
        option: &str,
        rest: &mut impl Iterator<Item = &'a str>,
        shown_for: Duration,
    ) -> Answer {
        let mut value = || rest.next().ok_or_else(|| format!("-{option} needs a value"));
        let positive = |word| words::number(word).map(|number| Some(number).filter(|&n| n > 0));
        let within = |word, size| {
            positive(word)?.filter(|&at| at <= size).ok_or("It is off the screen".to_owned())
        };

        match option {
            "name" => drop(value()?),
            "priority" => self.priority = Priority::parse(value()?)?,
            "wid" => self.width = positive(value()?)?.unwrap_or(self.width),
            "hgt" => {
                if let Some(height) = positive(value()?)? {
                    self.height = height;
                    self.has_own_height = true;
                }
            }
            "duration" => self.duration = positive(value()?)?.unwrap_or(self.duration),
            "timeout" => {
                let timeout = positive(value()?)?.map(|frames| shown_for + FRAME * frames as u32);
                self.timeout = timeout.or(self.timeout);
            }
            "heartbeat" => {
                let states = [("on", true), ("off", false), ("open", false)];
                self.has_heartbeat = words::choice(value()?, states).unwrap_or(self.has_heartbeat);
            }
            "backlight" => self.light = lighting(value()?, self.light)?,
            "cursor" => {
                let shapes = [
                    ("off", Cursor::Off),
                    ("on", Cursor::Block),
                    ("under", Cursor::Underline),
                    ("block", Cursor::Block),
                ];
                self.cursor = words::choice(value()?, shapes).unwrap_or(self.cursor);
            }
            "cursor_x" => self.cursor_x = within(value()?, self.width)?,
            "cursor_y" => self.cursor_y = within(value()?, self.height)?,
            _ => return Err(format!("Unknown option {}", words::quoted(option))),
        }
        Ok(())
    }
}
