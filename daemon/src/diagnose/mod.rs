//! `--diagnose`: says what it finds on the board, and tries the likely mistakes on the glass.

mod attempts;

pub use attempts::Attempt;

use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::sync::Arc;

use lcdbus_driver::catalogue::Family;
use lcdbus_driver::devices::{self, Hardware, Linux, OpenError};
use lcdbus_driver::wiring::{I2c, Wiring};

use crate::config::{DEFAULT_PATH, DisplayConfig};
use crate::failure::Failure;

/// The files in `/dev` whose names start with `prefix`.
fn device_files(prefix: &str) -> Vec<String> {
    let entries = std::fs::read_dir("/dev").into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let mut files: Vec<_> =
        names.filter(|name| name.starts_with(prefix)).map(|name| format!("/dev/{name}")).collect();
    files.sort();
    files
}

fn describe_board(out: &mut impl Write) -> io::Result<()> {
    let chips = devices::gpio_chips();
    writeln!(out, "GPIO chips:{}", if chips.is_empty() { " none" } else { "" })?;
    for chip in chips {
        writeln!(out, "  {chip}")?;
    }
    for (bus, prefix) in [("I2C", "i2c-"), ("SPI", "spidev")] {
        match &device_files(prefix)[..] {
            [] => writeln!(
                out,
                "{bus} is not enabled. If the module needs it, run `sudo raspi-config nonint do_{} 0` and reboot.",
                bus.to_lowercase()
            )?,
            files => writeln!(out, "{bus} is enabled: {}", files.join(", "))?,
        }
    }
    Ok(())
}

/// Says whether all of the lines can be had.
fn check_lines(config: &DisplayConfig, out: &mut impl Write) -> io::Result<bool> {
    let pins: Vec<_> = config.gpio_pins().collect();
    if pins.is_empty() {
        return Ok(true);
    }
    let Some(problems) = devices::inspect_lines(&pins, false) else {
        writeln!(out, "It needs GPIO lines, and this machine has no GPIO chip.")?;
        return Ok(false);
    };
    for problem in &problems {
        writeln!(out, "{problem}")?;
    }
    if problems.is_empty() {
        writeln!(out, "All {} of its GPIO lines are there, and nothing holds them.", pins.len())?;
    }
    Ok(problems.is_empty())
}

/// Some OLEDs refuse a read, and an empty run of commands does nothing to them.
fn answers(hardware: &dyn Hardware, i2c: &I2c) -> Result<bool, OpenError> {
    let mut port = hardware.i2c(i2c)?;
    Ok(if i2c.pinout.is_some() { port.read().is_ok() } else { port.send(&[0]).is_ok() })
}

/// The first attempt, at an address that answers. `None` if there is no sense in trying.
fn find_address(
    config: &DisplayConfig,
    hardware: &dyn Hardware,
    out: &mut impl Write,
) -> Result<Option<Attempt>, Failure> {
    let attempt = Attempt::as_configured(config);
    let Wiring::I2c(i2c) = &config.panel.wiring else { return Ok(Some(attempt)) };
    if answers(hardware, i2c)? {
        writeln!(out, "Address {:#04x} answers.", i2c.address)?;
        return Ok(Some(attempt));
    }
    let usual =
        I2c::usual_addresses(i2c.pinout).into_iter().map(|address| I2c { address, ..i2c.clone() });
    let found: Vec<I2c> = usual.filter(|other| answers(hardware, other).unwrap_or(false)).collect();
    let names: Vec<String> = found.iter().map(|other| format!("{:#04x}", other.address)).collect();
    write!(out, "Address {:#04x} does not answer", i2c.address)?;
    if found.is_empty() {
        writeln!(
            out,
            ", nor does any other that this module can have. Check its power, and that SDA and SCL are not swapped."
        )?;
    } else {
        // It may be a clock or a sensor, which the attempts would upset.
        writeln!(
            out,
            ", but {} does. If that is the module, put this in the file and run this again:",
            names.join(" or ")
        )?;
        writeln!(out, "    [display.{}.i2c]\n    address = {}", config.name, names[0])?;
    }
    Ok(None)
}

fn last_advice(config: &DisplayConfig) -> &'static str {
    match config.panel.module.family {
        Family::Hd44780(layout) if !layout.is_oled => {
            "If none showed, turn the contrast potentiometer from end to end: a row of blocks means power and contrast, but no data. Check that R/W is on ground."
        }
        Family::Uc1608(_) => {
            "If none showed, check the capacitors, and the order of the data lines by eye: a wrong order could raise the LCD voltage, so it is not tried."
        }
        Family::Paged(_) if !config.panel.module.family.is_dot_oled() => {
            "If none showed, check the reset and D/C lines, and then try contrast in steps of 10. No voltage is changed here."
        }
        _ => "If none showed, check the module's power, and its reset pin if it has one.",
    }
}

/// Says whether the attempts could be made.
pub fn try_display(
    config: &DisplayConfig,
    hardware: &Arc<dyn Hardware>,
    out: &mut impl Write,
) -> Result<bool, Failure> {
    let Some(first) = find_address(config, hardware.as_ref(), out)? else { return Ok(false) };
    let what = if config.geometry.has_dots() { "in a clean border" } else { "on the top row" };
    writeln!(
        out,
        "Watch the display. Each attempt shows its own number {what}. The first that you can read is your fix."
    )?;
    for (number, attempt) in (1..).zip(first.and_variations()) {
        writeln!(
            out,
            "No. {number}:{}",
            if attempt.lines.is_empty() { " the file as it is" } else { "" }
        )?;
        for (table, lines) in &attempt.lines {
            writeln!(
                out,
                "    [display.{}{table}]\n    {}",
                config.name,
                lines.replace('\n', "\n    ")
            )?;
        }
        let picture =
            attempt.picture(number).map_err(|refusal| Failure::Config(refusal.message))?;
        attempt.show(&picture, hardware.clone())?;
    }
    writeln!(
        out,
        "Put that number's lines into their tables, and run `sudo systemctl start lcdbusd`."
    )?;
    writeln!(out, "{}", last_advice(config))?;
    Ok(true)
}

pub(crate) fn run(configs: &[Arc<DisplayConfig>]) -> Result<(), Failure> {
    let out = &mut io::stdout();
    describe_board(out)?;
    if configs.is_empty() {
        writeln!(
            out,
            "No display is configured. Find yours with `lcdbusd --list-modules`, and run"
        )?;
        writeln!(out, "    lcdbusd --example MODULE | sudo tee {DEFAULT_PATH}")?;
        return Ok(());
    }
    // Nothing else would show that the daemon is using an I2C or SPI device.
    let is_active = ["--quiet", "is-active", "lcdbusd"];
    let is_running = Command::new("systemctl")
        .args(is_active)
        .stderr(Stdio::null())
        .status()
        .is_ok_and(|status| status.success());
    let mut has_tried_all = true;
    for config in configs {
        writeln!(out, "\nDisplay {}: {}", config.name, config.panel.module.name)?;
        let hardware: Arc<dyn Hardware> = Arc::new(Linux::new(&config.name));
        let has_lines = check_lines(config, out)?;
        has_tried_all &= has_lines && !is_running && try_display(config, &hardware, out)?;
    }
    if is_running {
        writeln!(out, "The service is running. Stop it with `sudo systemctl stop lcdbusd`.")?;
    }
    if has_tried_all {
        Ok(())
    } else {
        Err(Failure::Unavailable("mend what is named above, and run this again".to_owned()))
    }
}
