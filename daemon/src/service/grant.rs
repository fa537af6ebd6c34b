//! `--grant`: gives the daemon's user the configured devices, whatever udev's rules have made of them.

use std::fs::DirBuilder;
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, chown};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use lcdbus_content::base::ROOT;
use lcdbus_driver::devices;
use lcdbus_driver::wiring::Wiring;
use lcdbus_files::printable;
use nix::libc::{S_IFCHR, S_IFMT};
use nix::unistd::User;

use super::kept_file;
use crate::config::DisplayConfig;
use crate::error::DaemonError;
use crate::inputs;

/// The classes in sysfs of all that a configuration may name as a bus or a chip.
const SUBSYSTEMS: [&str; 3] = ["gpio", "i2c-dev", "spidev"];

fn bus_and_chips(config: &DisplayConfig) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = config.gpio_pins().filter_map(devices::chip_of).collect();
    match &config.panel.wiring {
        Wiring::Gpio(_) => {}
        Wiring::I2c(i2c) => paths.push(i2c.device.clone()),
        Wiring::Spi(spi) => paths.push(spi.device.clone()),
    }

    paths.sort();
    paths.dedup();
    paths
}

/// A slip in the configuration must not give a disk or a terminal away.
fn is_bus_or_chip(file: &std::fs::Metadata) -> bool {
    let [major, minor] =
        [nix::sys::stat::major, nix::sys::stat::minor].map(|part| part(file.rdev()));
    let subsystem = std::fs::read_link(format!("/sys/dev/char/{major}:{minor}/subsystem"));

    file.mode() & S_IFMT == S_IFCHR
        && subsystem.is_ok_and(|path| SUBSYSTEMS.iter().any(|name| path.ends_with(name)))
}

/// Nobody else loses the device. One that is missing is left for the daemon to report.
fn share_device(path: &Path, user: &User) -> io::Result<()> {
    let Ok(file) = path.metadata() else { return Ok(()) };
    let user = user.uid.as_raw();
    if file.uid() == user || !is_bus_or_chip(&file) {
        return Ok(());
    }
    if file.uid() == ROOT {
        return chown(path, Some(user), None);
    }

    let entry = format!("user:{user}:rw");
    match Command::new("setfacl").args(["--modify", &entry, "--"]).arg(path).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(io::Error::other(format!("setfacl: {status}"))),
        Err(_) => Err(io::Error::other("it is another user's, so install the package acl")),
    }
}

/// systemd makes it by itself. Where it cannot be made, the daemon says so at its first write.
fn make_folder_for_settings(user: &User) {
    let folder = kept_file::USUAL_FOLDER;
    if DirBuilder::new().mode(0o700).create(folder).is_ok() {
        let _ = chown(folder, Some(user.uid.as_raw()), Some(user.gid.as_raw()));
    }
}

fn refusal(what: impl std::fmt::Display, error: &io::Error) -> DaemonError {
    DaemonError::Unavailable(format!("cannot grant {what}: {error}; this needs root"))
}

pub(super) fn grant(configs: &[Arc<DisplayConfig>], user: &str) -> Result<(), DaemonError> {
    let user = User::from_name(user).ok().flatten().ok_or_else(|| {
        DaemonError::Config(format!("there is no user {user:?}; name the one that lcdbusd runs as"))
    })?;

    make_folder_for_settings(&user);

    // A fault in one device must not leave the others out.
    let mut results = Vec::new();
    for config in configs {
        for path in bus_and_chips(config) {
            results.push(
                share_device(&path, &user).map_err(|error| refusal(printable(&path), &error)),
            );
        }

        let panel = &config.panel;
        for (what, wiring) in
            [("backlight", &panel.backlight), ("contrast-pwm", &panel.contrast_pwm)]
        {
            let Some(wiring) = wiring else { continue };
            results.push(devices::grant_backlight(wiring, user.uid.as_raw()).map_err(|error| {
                DaemonError::Unavailable(format!(
                    "cannot grant the {what} of display {}: {error}; check its name, and run this as root",
                    config.name
                ))
            }));
        }
    }

    let keys = configs.iter().flat_map(|config| &config.input_keys);
    let input_devices: Vec<_> = keys.map(|key| &key.device).collect();
    let granted = inputs::access::grant(&input_devices, &user);
    results.push(granted.map_err(|error| refusal("the input devices", &error)));
    results.into_iter().collect()
}
