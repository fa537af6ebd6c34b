use std::io::{Write, stdout};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use lcdbus::Display;

#[derive(Debug, Args)]
pub struct Level {
    /// From 0 to 100, or on or off
    #[arg(value_parser = level)]
    level: Option<u32>,
}

fn level(word: &str) -> Result<u32, &'static str> {
    match word {
        "on" => Ok(100),
        "off" => Ok(0),
        _ => word
            .trim_end_matches('%')
            .parse()
            .map_err(|_| "give a whole number from 0 to 100, or on or off"),
    }
}

impl Level {
    pub async fn backlight(self, lcd: &Display) -> Result<()> {
        match self.level {
            Some(level) => Ok(lcd.set_backlight(level).await?),
            None => Ok(writeln!(stdout(), "{}", lcd.status().await?.backlight)?),
        }
    }

    pub async fn contrast(self, lcd: &Display) -> Result<()> {
        match self.level {
            Some(level) => Ok(lcd.set_contrast(level).await?),
            None => {
                let status = lcd.status().await?;
                ensure!(
                    status.has("contrast"),
                    "the {} has no contrast that software can set; only an HD44780 or ST7920 has a pin for it: turn the potentiometer there, or use contrast-pwm",
                    status.module
                );
                Ok(writeln!(stdout(), "{}", status.contrast)?)
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Switch {
    On,
    Off,
}

#[derive(Debug, Args)]
pub struct Power {
    state: Option<Switch>,
}

pub fn on_or_off(on: bool) -> &'static str {
    if on { "on" } else { "off" }
}

impl Power {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        match self.state {
            Some(state) => Ok(lcd.set_power(state == Switch::On).await?),
            None => Ok(writeln!(stdout(), "{}", on_or_off(lcd.status().await?.power))?),
        }
    }
}
