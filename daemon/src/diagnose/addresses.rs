//! Looks for a module on I2C. No chip is sent any data here.

use std::io::Write;
use std::time::Duration;

use lcdbus_driver::catalogue::{AIP31068_ADDRESS, I2cWiring, LightChip, Module};
use lcdbus_driver::devices::{Hardware, Lines, OpenError, Presence};
use lcdbus_driver::wiring::{Backlight, I2c};

use crate::config::DisplayConfig;
use crate::error::DaemonError;

const RESET_PULSE: Duration = Duration::from_millis(10);
const RESET_RECOVERY: Duration = Duration::from_millis(100);
const MULTIPLEXER_ADDRESS: u8 = 0x70;

/// What a chip at `address` most often is.
pub fn likely_chip(address: u8) -> &'static str {
    match address {
        0x20 => "Adafruit's backpack or plate, or another port expander",
        0x21..=0x26 => "a port expander, a light sensor, or a backpack with bridged jumpers",
        0x27 => "the backpack of a character module",
        0x3f => "the backpack of a character module, or an ST7567",
        0x38..=0x3b => "a sensor, a port expander, or a backpack with bridged jumpers",
        0x3c => "an OLED",
        0x3d => "an OLED, a port expander, or a backpack with a bridged jumper",
        AIP31068_ADDRESS => "a Grove, Waveshare or DFRobot character module: aip31068-16x2",
        MULTIPLEXER_ADDRESS => {
            "the light of a Grove-type module, or a multiplexer; install.md says how to reach a module behind one"
        }
        _ => "no display",
    }
}

/// Pulses the reset line, if there is one. It stays high for as long as the result is kept.
pub fn reset(i2c: &I2c, hardware: &dyn Hardware) -> Result<Option<Box<dyn Lines>>, DaemonError> {
    if i2c.control.is_empty() {
        return Ok(None);
    }
    let clock = hardware.clock();
    let sleep = |time: Duration| clock.sleep_until(clock.nanos() + time.as_nanos() as u64);

    let mut line = hardware.outputs(&i2c.control, 0)?;
    sleep(RESET_PULSE);
    line.write(1)?;
    sleep(RESET_RECOVERY);
    Ok(Some(line))
}

pub fn probe(i2c: &I2c, address: u8, hardware: &dyn Hardware) -> Result<Presence, OpenError> {
    Ok(hardware.i2c(&I2c { address, ..i2c.clone() })?.probe())
}

/// The addresses that displays have, and that of a multiplexer. No others are asked.
pub fn of_displays() -> impl Iterator<Item = u8> {
    (0x20..=0x27).chain(0x38..=0x3f).chain([MULTIPLEXER_ADDRESS])
}

/// The others at which something answers.
fn others_that_answer(i2c: &I2c, hardware: &dyn Hardware) -> Vec<u8> {
    let answers = |&address: &u8| matches!(probe(i2c, address, hardware), Ok(Presence::Answers));
    of_displays().filter(|&address| address != i2c.address).filter(answers).collect()
}

fn print_others(
    config: &DisplayConfig,
    others: &[u8],
    out: &mut dyn Write,
) -> Result<(), DaemonError> {
    for &address in others {
        writeln!(
            out,
            "Something answers at {address:#04x}. It is probably {}.",
            likely_chip(address)
        )?;
    }

    let is_possible = |address: &u8| others.contains(address) && *address != AIP31068_ADDRESS;
    let addresses = config.panel.module.describe().i2c.map(I2cWiring::addresses);
    if let Some(address) = addresses.into_iter().flatten().find(is_possible) {
        writeln!(
            out,
            "If {address:#04x} is this module, put that in the file and run this again:"
        )?;
        writeln!(out, "    [display.{}.i2c]\n    address = {address:#04x}", config.name)?;
    }
    Ok(())
}

/// The chips that may drive the light of `module`, and at whose addresses something answers.
pub fn lights_that_answer(
    module: &Module,
    i2c: &I2c,
    hardware: &dyn Hardware,
) -> Vec<&'static LightChip> {
    let answers =
        |chip: &&LightChip| matches!(probe(i2c, chip.address, hardware), Ok(Presence::Answers));
    module.describe().light_chips.iter().filter(answers).collect()
}

/// Asks at the light's configured address. If there is none, or it is silent, it asks at the others.
pub(super) fn look_for_light(
    config: &DisplayConfig,
    i2c: &I2c,
    hardware: &dyn Hardware,
    out: &mut dyn Write,
) -> Result<Presence, DaemonError> {
    let presence = match &config.panel.backlight {
        None => Presence::Unknown,
        Some(Backlight::Chip { chip, .. }) => match probe(i2c, chip.address, hardware)? {
            Presence::Silent => {
                writeln!(
                    out,
                    "Nothing answers at the backlight's address, {:#04x}.",
                    chip.address
                )?;
                Presence::Silent
            }
            presence => return Ok(presence),
        },
        Some(_) => return Ok(Presence::Unknown),
    };

    for LightChip { address, boards, .. } in lights_that_answer(&config.panel.module, i2c, hardware)
    {
        writeln!(
            out,
            "Something answers at {address:#04x}, as the light does on these boards: {boards}."
        )?;
        writeln!(out, "If no other chip on the bus has that address, put this in the file:")?;
        writeln!(out, "    [display.{}.backlight]\n    address = {address:#04x}", config.name)?;
    }
    Ok(presence)
}

/// Asks at the configured address, and if that does not answer, at the others.
pub(super) fn look_for_module(
    config: &DisplayConfig,
    i2c: &I2c,
    hardware: &dyn Hardware,
    out: &mut dyn Write,
) -> Result<Presence, DaemonError> {
    let _reset_line = reset(i2c, hardware)?;
    let address = i2c.address;
    let presence = probe(i2c, address, hardware)?;

    match presence {
        Presence::Answers => writeln!(out, "Something answers at address {address:#04x}.")?,
        Presence::Silent => writeln!(out, "Nothing answers at address {address:#04x}.")?,
        Presence::Unknown => {
            writeln!(out, "This adapter cannot tell whether a chip is at address {address:#04x}.")?;
        }
    }
    if presence != Presence::Answers {
        print_others(config, &others_that_answer(i2c, hardware), out)?;
    } else if address == AIP31068_ADDRESS && config.panel.module.describe().light_chips.is_empty() {
        writeln!(out, "It is probably {}.", likely_chip(address))?;
    }
    Ok(presence)
}
