//! `--diagnose`: says what it finds on the board, and tries the likely mistakes on the display.
//!
//! It states only what it has established. For the rest, it lists the suspects.

pub(crate) mod addresses;
mod attempts;
mod shown;
pub(crate) mod suspects;
mod trial;

pub use attempts::Attempt;
pub(crate) use shown::Response;
pub use trial::{Console, Verdict, try_display};

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;

use lcdbus_driver::devices::{self, Hardware, Linux, OpenError};
use lcdbus_driver::wiring::Wiring;

use crate::config::DisplayConfig;
use crate::error::DaemonError;

const HOW_TO_STOP_THE_SERVICE: &str = "\
If that is the service, keep it stopped while this runs. Any client would start it again, so mask it:
    sudo systemctl mask --runtime --now lcdbusd";
const HOW_TO_START_THE_SERVICE: &str = "\
When you are done, start the service:
    sudo systemctl unmask --runtime lcdbusd
    sudo systemctl start lcdbusd";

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

    // These may be for HDMI or the firmware, so they do not show that the header's bus is enabled.
    for (bus, prefix) in [("I2C", "i2c-"), ("SPI", "spidev")] {
        let files = device_files(prefix);
        let list = if files.is_empty() { "none".to_owned() } else { files.join(", ") };
        writeln!(out, "{bus} devices: {list}")?;
    }
    Ok(())
}

/// What keeps the display's GPIO lines from being taken.
fn line_problems(config: &DisplayConfig) -> Vec<OpenError> {
    let pins: Vec<_> = config.gpio_pins().collect();
    if pins.is_empty() {
        return Vec::new();
    }
    devices::inspect_lines(&pins, devices::AllowedHolder::Nobody).unwrap_or_else(|| {
        let problem = "It needs GPIO lines, and this machine has no GPIO chip.";
        vec![OpenError::Unavailable(problem.to_owned())]
    })
}

/// The display's bus device, if it cannot be opened.
fn bus_problem(config: &DisplayConfig, hardware: &dyn Hardware) -> Option<OpenError> {
    match &config.panel.wiring {
        Wiring::Gpio(_) => None,
        Wiring::I2c(i2c) => hardware.i2c(i2c).err(),
        Wiring::Spi(spi) => hardware.spi(spi).err(),
    }
}

/// What keeps the display from being opened.
pub(crate) fn problems(config: &DisplayConfig, hardware: &dyn Hardware) -> Vec<OpenError> {
    let mut problems = line_problems(config);
    problems.extend(bus_problem(config, hardware));
    problems
}

fn diagnose(config: &DisplayConfig, console: &mut Console) -> Result<Verdict, DaemonError> {
    writeln!(console.out, "\nDisplay {}: {}", config.name, config.panel.module.name)?;
    let hardware: Arc<dyn Hardware> = Arc::new(Linux::new(&config.name));

    let problems = problems(config, hardware.as_ref());
    if problems.is_empty() {
        writeln!(console.out, "Its lines and devices are there, and nothing holds them.")?;
        return try_display(config, &hardware, console);
    }

    for problem in &problems {
        writeln!(console.out, "{problem}")?;
    }
    if problems.iter().any(|problem| matches!(problem, OpenError::InUse(_))) {
        writeln!(console.out, "{HOW_TO_STOP_THE_SERVICE}")?;
    }
    Ok(Verdict::FaultFound)
}

pub(crate) fn run(configs: &[Arc<DisplayConfig>]) -> Result<(), DaemonError> {
    let mut out = io::stdout();
    describe_board(&mut out)?;
    if configs.is_empty() {
        writeln!(out, "No display is configured. Run `sudo lcdbusd --setup`.")?;
        return Ok(());
    }

    let mut keyboard = io::stdin().lock();
    let mut console = Console { out: &mut out, keyboard: None };
    if io::stdin().is_terminal() && io::stdout().is_terminal() {
        console.keyboard = Some(&mut keyboard);
    }

    let mut verdicts = Vec::new();
    for config in configs {
        verdicts.push(diagnose(config, &mut console)?);
    }

    writeln!(out, "\n{HOW_TO_START_THE_SERVICE}")?;
    if verdicts.contains(&Verdict::FaultFound) {
        return Err(DaemonError::Unavailable(
            "mend what is named above, and run this again".to_owned(),
        ));
    }
    Ok(())
}
