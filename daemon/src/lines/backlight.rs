//! Backlights on a GPIO line, on kernel PWM, and on backlight and LED class devices.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{Hardware, Lamp, Lines, OpenError};
use crate::wiring::Backlight;

pub(super) const SYSFS_CLASSES: &str = "/sys/class";
const PWM_FILES: [&str; 3] = ["period", "duty_cycle", "enable"];

struct Switched {
    line: Box<dyn Lines>,
    active_low: bool,
}

impl Lamp for Switched {
    fn set(&mut self, level: u8) -> io::Result<()> {
        self.line.write(u8::from((level > 0) != self.active_low))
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

fn exported_pwm(classes: &Path, chip: &str, channel: u32) -> io::Result<PathBuf> {
    let chip = classes.join("pwm").join(chip);
    let folder = chip.join(format!("pwm{channel}"));
    if !folder.exists() {
        fs::write(chip.join("export"), channel.to_string())?;
    }
    Ok(folder)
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
    let mut lamp = Dimmed { file: duty_cycle, full, active_low };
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
    Ok(lamp)
}

pub(super) fn open(
    hardware: &dyn Hardware,
    classes: &Path,
    wiring: &Backlight,
    level: u8,
) -> Result<Box<dyn Lamp>, OpenError> {
    let (opened, device, listed_in) = match wiring {
        Backlight::Line { pin, active_low } => {
            let line = hardware
                .outputs(std::slice::from_ref(pin), u8::from((level > 0) != *active_low))?;
            return Ok(Box::new(Switched { line, active_low: *active_low }));
        }
        Backlight::Pwm { chip, channel, hertz, active_low } => (
            exported_pwm(classes, chip, *channel)
                .and_then(|folder| open_pwm(&folder, *hertz, *active_low, level)),
            format!("{chip}/{channel}"),
            "/sys/class/pwm (a Raspberry Pi needs dtoverlay=pwm)",
        ),
        Backlight::Device(name) => (
            class_device(classes, name).and_then(|folder| open_class_device(&folder, level)),
            name.clone(),
            "/sys/class/backlight and /sys/class/leds",
        ),
    };
    opened.map(|lamp| Box::new(lamp) as Box<dyn Lamp>).map_err(|error| {
        let remedy = match error.kind() {
            io::ErrorKind::PermissionDenied => {
                "run `lcdbusd --grant-backlight USER` as root first, as the packaged service does"
                    .to_owned()
            }
            _ => format!("choose one of those in {listed_in}"),
        };
        OpenError::Unavailable(format!("cannot use the backlight {device:?}: {error}; {remedy}"))
    })
}

/// Gives a user the sysfs files of this backlight, and no others. It needs root.
pub fn grant_backlight(wiring: &Backlight, user: u32) -> io::Result<()> {
    let classes = Path::new(SYSFS_CLASSES);
    let (folder, files): (_, &[&str]) = match wiring {
        Backlight::Line { .. } => return Ok(()),
        Backlight::Pwm { chip, channel, .. } => {
            (exported_pwm(classes, chip, *channel)?, &PWM_FILES)
        }
        Backlight::Device(name) => (class_device(classes, name)?, &["brightness"]),
    };
    files.iter().try_for_each(|file| std::os::unix::fs::chown(folder.join(file), Some(user), None))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lines::Linux;

    fn sysfs(files: &[(&str, &str)]) -> tempfile::TempDir {
        let root = tempfile::tempdir().unwrap();
        for (file, content) in files {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        root
    }

    #[test]
    fn pwm_sets_period_duty_cycle_and_enable() {
        for (active_low, duty_cycle) in [(false, 250_000), (true, 750_000)] {
            let root = sysfs(&[("pwm/pwmchip0/pwm1/duty_cycle", "5000000\n")]);
            let wiring =
                Backlight::Pwm { chip: "pwmchip0".to_owned(), channel: 1, hertz: 1000, active_low };
            open(&Linux::new("main"), root.path(), &wiring, 25).unwrap();
            let written = PWM_FILES.map(|file| {
                read_number(&root.path().join("pwm/pwmchip0/pwm1").join(file)).unwrap()
            });
            assert_eq!(written, [1_000_000, duty_cycle, 1]);
        }
    }

    #[test]
    fn a_class_device_is_scaled_and_any_level_above_zero_is_lit() {
        for class in ["backlight", "leds"] {
            let root = sysfs(&[(&format!("{class}/lcd/max_brightness"), "7\n")]);
            let mut lamp =
                open(&Linux::new("main"), root.path(), &Backlight::Device("lcd".to_owned()), 0)
                    .unwrap();
            for (level, brightness) in [(0, 0), (1, 1), (50, 4), (100, 7)] {
                lamp.set(level).unwrap();
                assert_eq!(
                    read_number(&root.path().join(class).join("lcd/brightness")).unwrap(),
                    brightness
                );
            }
        }
    }

    #[test]
    fn a_missing_device_is_named() {
        let error =
            open(&Linux::new("main"), sysfs(&[]).path(), &Backlight::Device("lcd".to_owned()), 0)
                .err()
                .unwrap();
        assert_eq!(
            error.to_string(),
            "cannot use the backlight \"lcd\": entity not found; choose one of those in /sys/class/backlight and /sys/class/leds"
        );
    }
}
