//! Backlights on a GPIO line, on kernel PWM, and on backlight and LED class devices.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{Hardware, Lamp, Lines, OpenError, backlight_on_chip};
use crate::wiring::{Backlight, Pin};

pub(super) const SYSFS_CLASSES: &str = "/sys/class";
/// A backlight class device is dark, whatever its brightness, unless this file holds 0.
const POWER_FILE: &str = "bl_power";
const PWM_FILES: [&str; 3] = ["period", "duty_cycle", "enable"];

struct Switched {
    line: Box<dyn Lines>,
    active_low: bool,
}

impl Lamp for Switched {
    fn set(&mut self, level: u8) -> io::Result<()> {
        let is_on = level > 0;
        let is_high = if self.active_low { !is_on } else { is_on };
        self.line.write(u8::from(is_high))
    }
}

/// A sysfs file that takes a number from 0 to `full`.
struct Dimmed {
    file: PathBuf,
    full: u64,
    active_low: bool,
}

impl Lamp for Dimmed {
    fn set(&mut self, level: u8) -> io::Result<()> {
        // Rounding up keeps level 1 lit on a device with few steps.
        let lit = (self.full * u64::from(level)).div_ceil(100).min(self.full);
        fs::write(&self.file, if self.active_low { self.full - lit } else { lit }.to_string())
    }
}

fn read_number(file: &Path) -> io::Result<u64> {
    fs::read_to_string(file)?.trim().parse::<u32>().map(u64::from).map_err(io::Error::other)
}

/// Each PWM chip, with the name of its device. Unlike its number, that is the same in each kernel.
fn pwm_chips(classes: &Path) -> Vec<(String, String)> {
    let chip = |entry: fs::DirEntry| {
        let device = fs::read_link(entry.path().join("device")).unwrap_or_default();
        let device = device.file_name().unwrap_or_default().to_string_lossy().into_owned();
        (entry.file_name().to_string_lossy().into_owned(), device)
    };
    let mut chips: Vec<_> =
        fs::read_dir(classes.join("pwm")).into_iter().flatten().flatten().map(chip).collect();
    chips.sort();
    chips
}

fn pwm_remedy(classes: &Path) -> String {
    let chips: Vec<String> =
        pwm_chips(classes).iter().map(|(chip, device)| format!("{chip} ({device})")).collect();
    format!(
        "choose a chip in /sys/class/pwm, which has {}. A Raspberry Pi needs dtoverlay=pwm for GPIO18, or pwm-2chan for GPIO19 too; they are channels 0 and 1, but 2 and 3 of 1f00098000.pwm on a Pi 5",
        if chips.is_empty() { "none".to_owned() } else { chips.join(", ") }
    )
}

/// The name in `/sys/class/pwm` of a chip that may be given by its device.
fn chip_name(classes: &Path, chip: &str) -> String {
    let by_device = pwm_chips(classes).into_iter().find(|(_, device)| device == chip);
    by_device.map_or_else(|| chip.to_owned(), |(name, _)| name)
}

/// The same for any two names of one chip of this machine.
pub fn pwm_chip_name(chip: &str) -> String {
    chip_name(Path::new(SYSFS_CLASSES), chip)
}

/// The folder of a chip that has `channel`.
fn pwm_chip_with(classes: &Path, chip: &str, channel: u32) -> io::Result<PathBuf> {
    let folder = classes.join("pwm").join(chip_name(classes, chip));
    if !folder.exists() {
        return Err(io::Error::other("there is no such chip"));
    }

    match read_number(&folder.join("npwm")) {
        Ok(count) if u64::from(channel) >= count => Err(io::Error::other(format!(
            "the last channel of that chip is {}",
            count.saturating_sub(1)
        ))),
        _ => Ok(folder),
    }
}

fn exported_pwm(classes: &Path, chip: &str, channel: u32) -> io::Result<PathBuf> {
    let chip = pwm_chip_with(classes, chip, channel)?;
    let folder = chip.join(format!("pwm{channel}"));
    if !folder.exists() {
        fs::write(chip.join("export"), channel.to_string())?;
    }
    Ok(folder)
}

/// Why a PWM channel could not be used, as far as that shows without touching it.
pub fn inspect_pwm(wiring: &Backlight) -> Option<String> {
    let Backlight::Pwm { chip, channel, .. } = wiring else { return None };
    let classes = Path::new(SYSFS_CLASSES);
    let error = pwm_chip_with(classes, chip, *channel).err()?;
    Some(format!(
        "cannot use {}: {error}; {}",
        channel_in_words(chip, *channel),
        pwm_remedy(classes)
    ))
}

fn channel_in_words(chip: &str, channel: u32) -> String {
    format!("the PWM channel {:?}", format!("{chip}/{channel}"))
}

fn class_device(classes: &Path, name: &str) -> io::Result<PathBuf> {
    let folders = ["backlight", "leds"].map(|class| classes.join(class).join(name));
    folders.into_iter().find(|folder| folder.exists()).ok_or_else(|| io::ErrorKind::NotFound.into())
}

fn open_pwm(folder: &Path, hertz: u32, active_low: bool, level: u8) -> io::Result<Dimmed> {
    let [period, duty_cycle, enable] = PWM_FILES.map(|file| folder.join(file));
    let full = 1_000_000_000 / u64::from(hertz.max(1));
    // The kernel refuses a period that is shorter than the duty cycle in force.
    if read_number(&duty_cycle)? > full {
        fs::write(&duty_cycle, "0")?;
    }

    fs::write(period, full.to_string())?;
    // Some controllers have only the inversed polarity, so it is made up for and not changed.
    let is_inversed = fs::read_to_string(folder.join("polarity"))
        .is_ok_and(|polarity| polarity.trim() == "inversed");
    let mut lamp = Dimmed { file: duty_cycle, full, active_low: active_low != is_inversed };

    lamp.set(level)?;
    fs::write(enable, "1")?;
    Ok(lamp)
}

fn open_class_device(folder: &Path, level: u8) -> io::Result<Dimmed> {
    let mut lamp = Dimmed {
        file: folder.join("brightness"),
        full: read_number(&folder.join("max_brightness"))?,
        active_low: false,
    };

    lamp.set(level)?;
    let power = folder.join(POWER_FILE);
    if read_number(&power).is_ok_and(|state| state != 0) {
        fs::write(power, "0")?;
    }
    Ok(lamp)
}

pub fn switched_backlight(
    hardware: &dyn Hardware,
    pin: &Pin,
    active_low: bool,
    level: u8,
) -> Result<Box<dyn Lamp>, OpenError> {
    let line = hardware.outputs(std::slice::from_ref(pin), u8::from((level > 0) != active_low))?;
    Ok(Box::new(Switched { line, active_low }))
}

pub(super) fn open(
    hardware: &dyn Hardware,
    classes: &Path,
    wiring: &Backlight,
    level: u8,
) -> Result<Box<dyn Lamp>, OpenError> {
    let (opened, device, if_absent) = match wiring {
        Backlight::Line { pin, active_low } => {
            return switched_backlight(hardware, pin, *active_low, level);
        }
        Backlight::Chip { chip, i2c } => return backlight_on_chip(hardware, chip, i2c),
        Backlight::Pwm { chip, channel, hertz, active_low } => (
            exported_pwm(classes, chip, *channel)
                .and_then(|folder| open_pwm(&folder, *hertz, *active_low, level)),
            channel_in_words(chip, *channel),
            pwm_remedy(classes),
        ),
        Backlight::Device(name) => (
            class_device(classes, name).and_then(|folder| open_class_device(&folder, level)),
            format!("the backlight {name:?}"),
            "choose one of those in /sys/class/backlight and /sys/class/leds".to_owned(),
        ),
    };

    opened.map(|lamp| Box::new(lamp) as Box<dyn Lamp>).map_err(|error| {
        let remedy = match error.kind() {
            io::ErrorKind::PermissionDenied => {
                "reload the packaged service, or else run `lcdbusd --grant USER` as root".to_owned()
            }
            _ => if_absent,
        };
        OpenError::Unavailable(format!("cannot use {device}: {error}; {remedy}"))
    })
}

/// Gives a user the sysfs files of this backlight, and no others. It needs root.
pub fn grant_backlight(wiring: &Backlight, user: u32) -> io::Result<()> {
    let classes = Path::new(SYSFS_CLASSES);
    let (folder, files): (_, &[&str]) = match wiring {
        Backlight::Line { .. } | Backlight::Chip { .. } => return Ok(()),
        Backlight::Pwm { chip, channel, .. } => {
            (exported_pwm(classes, chip, *channel)?, &PWM_FILES)
        }
        Backlight::Device(name) => (class_device(classes, name)?, &["brightness", POWER_FILE]),
    };
    let mut present = files.iter().map(|file| folder.join(file)).filter(|file| file.exists());
    present.try_for_each(|file| std::os::unix::fs::chown(file, Some(user), None))
}

#[cfg(test)]
mod tests;
