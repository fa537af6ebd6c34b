//! The commands that print something, or read the configuration, and exit.

use std::io::{self, Write};
use std::sync::Arc;

use lcdbus_driver::catalogue::MODULES;
use lcdbus_driver::devices;
use lcdbus_driver::wiring::Wiring;
use lcdbus_files::{drop_ins, printable};
use tracing::warn;

use super::source::Loaded;
use crate::config::{self, DisplayConfig};
use crate::error::DaemonError;
use crate::font_files::FontFiles;
use crate::inputs::{self, InputKey};

fn wiring(config: &DisplayConfig) -> String {
    match &config.panel.wiring {
        Wiring::Gpio(gpio) => {
            let waiting = if gpio.can_read() { "busy flag" } else { "timed waits" };
            let lines: Vec<String> =
                gpio.control.iter().chain(&gpio.data).map(|pin| pin.line.to_string()).collect();
            format!("{}-bit GPIO (lines {}), {waiting}", gpio.data.len(), lines.join(" "))
        }
        Wiring::I2c(i2c) => {
            let kind = if i2c.pinout.is_some() { "I2C backpack" } else { "I2C" };
            format!("{kind} at {:#04x} on {:?}", i2c.address, i2c.device)
        }
        Wiring::Spi(spi) => format!("SPI on {:?} at {} Hz", spi.device, spi.hertz),
    }
}

/// Only warns, since a file may be checked on another board than its own.
fn check_lines(configs: &[Arc<DisplayConfig>], out: &mut impl Write) -> io::Result<()> {
    let pins: Vec<_> = configs.iter().flat_map(|config| config.gpio_pins()).collect();
    if pins.is_empty() {
        return Ok(());
    }

    let Some(problems) = devices::inspect_lines(&pins, devices::AllowedHolder::Daemon) else {
        return writeln!(out, "This machine has no GPIO chip, so the lines were not looked for.");
    };
    for problem in problems {
        warn!("{problem}");
    }
    Ok(())
}

/// It warns only on a board. Before a reload it fails, since the daemon would refuse the file unseen.
fn check_pwm(configs: &[Arc<DisplayConfig>], is_before_reload: bool) -> Result<(), DaemonError> {
    let wirings =
        configs.iter().flat_map(|config| [&config.panel.backlight, &config.panel.contrast_pwm]);

    for problem in wirings.flatten().filter_map(devices::inspect_pwm) {
        if is_before_reload {
            return Err(DaemonError::Unavailable(problem));
        }
        if !devices::gpio_chips().is_empty() {
            warn!("{problem}");
        }
    }
    Ok(())
}

fn input_keys(configs: &[Arc<DisplayConfig>]) -> Vec<&InputKey> {
    configs.iter().flat_map(|config| &config.input_keys).collect()
}

pub(super) fn check(loaded: &Loaded, is_before_reload: bool) -> Result<(), DaemonError> {
    let Loaded { configs, paths } = loaded;
    let mut out = io::stdout();
    for config in configs {
        let module = config.panel.module.name;
        let geometry = config.geometry;
        writeln!(
            out,
            "{}: {module}, {}x{} characters, {}",
            config.name,
            geometry.columns(),
            geometry.rows(),
            wiring(config)
        )?;
        if let Some(hazard) = &config.hazard {
            warn!("only --simulate will run this: {}", hazard.message);
        }

        // Opening the fonts warns of any that cannot be used. A reload opens them itself.
        if !is_before_reload {
            FontFiles::open(&config.fonts);
        }
    }

    check_lines(configs, &mut out)?;
    check_pwm(configs, is_before_reload)?;
    for warning in inputs::check::warnings(&input_keys(configs)) {
        warn!("{warning}");
    }

    for path in paths {
        if let Err(doubt) = drop_ins::check_service_can_read(path)
            && drop_ins::is_of_system(path)
        {
            warn!("{}", doubt.in_file(path));
        }
        writeln!(out, "Read {}", printable(path))?;
    }
    Ok(writeln!(
        out,
        "The configuration is valid{}.",
        if configs.is_empty() { ", and has no display" } else { "" }
    )?)
}

pub(super) fn list_modules() -> Result<(), DaemonError> {
    for module in MODULES {
        let description = module.describe();
        let (across, down) = description.size;
        let unit = if description.has_dots() { "dots" } else { "characters" };
        let size = format!("{across}x{down} {unit}");
        let wirings = config::wirings_of(module).join(", ");

        writeln!(io::stdout(), "{:21}{:10}{size:17}{wirings}", module.name, module.controller)?;
    }
    Ok(())
}

pub(super) fn print_example(module: &str, wiring: Option<&str>) -> Result<(), DaemonError> {
    Ok(write!(io::stdout(), "{}", config::example(module, wiring).map_err(DaemonError::Config)?)?)
}
