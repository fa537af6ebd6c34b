//! The changes that a setup makes to the machine, each with the way to undo it.

use std::io::{self, ErrorKind};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

use super::stop::{Result, Stop};

const DAEMON: &str = "lcdbusd.service";
const PAGES: &str = "lcdbus-pages.service";
const GROUP: &str = "lcdbus";

type Words = Vec<String>;

pub struct Host {
    /// With `--config`, nothing is changed.
    pub may_change: bool,
    has_stopped_service: bool,
    /// These undo the start of the services, and so come before the file is put back.
    undo_start: Vec<Words>,
    undo_stop: Vec<Words>,
    undo_buses: Vec<Words>,
}

fn owned(words: &[&str]) -> Words {
    words.iter().map(|word| (*word).to_owned()).collect()
}

/// Gives its output, or its complaint.
fn run(words: &[impl AsRef<str>]) -> io::Result<String> {
    let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    let mut command = Command::new(words[0]);
    // In a group of its own, so that Ctrl-C does not end it half way.
    let output = command.args(&words[1..]).stdin(Stdio::null()).process_group(0).output()?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned());
    }

    let complaint = String::from_utf8_lossy(&output.stderr);
    Err(io::Error::other(format!("`{}` failed: {}", words.join(" "), complaint.trim())))
}

fn must_run(words: &[&str]) -> Result {
    run(words).map(drop).map_err(|error| Stop::failed(error.to_string()))
}

pub fn has_program(name: &str) -> bool {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&folders).any(|folder| folder.join(name).is_file())
}

fn property(unit: &str, name: &str) -> String {
    run(&["systemctl", "show", "--value", "--property", name, unit]).unwrap_or_default()
}

fn is_running(unit: &str) -> bool {
    matches!(property(unit, "ActiveState").as_str(), "active" | "activating" | "reloading")
}

/// Runs the last first, and gives what has failed.
fn undo(commands: &mut Vec<Words>) -> Vec<io::Error> {
    commands.drain(..).rev().filter_map(|words| run(&words).err()).collect()
}

impl Host {
    pub fn new(may_change: bool) -> Self {
        Self {
            may_change,
            has_stopped_service: false,
            undo_start: Vec::new(),
            undo_stop: Vec::new(),
            undo_buses: Vec::new(),
        }
    }

    /// Whether systemd runs here, and knows the daemon's unit.
    pub fn has_service(&self) -> bool {
        self.may_change
            && Path::new("/run/systemd/system").is_dir()
            && matches!(property(DAEMON, "LoadState").as_str(), "loaded" | "masked")
    }

    /// Stops the daemon, and keeps its clients from starting it again.
    pub fn free_devices(&mut self) -> Result {
        if std::mem::replace(&mut self.has_stopped_service, true) || !self.has_service() {
            return Ok(());
        }
        if property(DAEMON, "LoadState") == "masked" {
            return must_run(&["systemctl", "stop", DAEMON]);
        }

        if is_running(DAEMON) {
            self.undo_stop.push(owned(&["systemctl", "start", DAEMON]));
        }
        self.undo_stop.push(owned(&["systemctl", "unmask", "--runtime", DAEMON]));
        must_run(&["systemctl", "mask", "--runtime", "--now", DAEMON])
    }

    pub fn can_enable_buses(&self) -> bool {
        self.may_change && has_program("raspi-config")
    }

    /// `bus` is `i2c` or `spi`.
    pub fn enable_bus(&mut self, bus: &str) -> Result {
        // It takes and gives 0 for on, and 1 for off.
        let was_on =
            run(&["raspi-config", "nonint", &format!("get_{bus}")]).is_ok_and(|is| is == "0");
        let switch = format!("do_{bus}");
        if !was_on {
            self.undo_buses.push(owned(&["raspi-config", "nonint", &switch, "1"]));
        }

        must_run(&["raspi-config", "nonint", &switch, "0"])?;
        let _ = run(&["udevadm", "settle"]);
        Ok(())
    }

    pub fn keep_buses(&mut self) {
        self.undo_buses.clear();
    }

    /// Has the daemon and the status pages start at each boot. It works in a system's image too.
    pub fn enable_services(&mut self) -> Result<bool> {
        if !self.may_change {
            return Ok(false);
        }
        if self.has_service() {
            must_run(&["systemctl", "unmask", "--runtime", DAEMON])?;
        }

        for unit in [DAEMON, PAGES] {
            if run(&["systemctl", "is-enabled", unit]).is_ok() {
                continue;
            }
            match run(&["systemctl", "enable", unit]) {
                Ok(_) => self.undo_start.push(owned(&["systemctl", "disable", unit])),
                Err(error) if self.has_service() => return Err(Stop::failed(error.to_string())),
                Err(_) => return Ok(false),
            }
        }
        Ok(true)
    }

    pub fn start_services(&mut self) -> Result {
        for unit in [DAEMON, PAGES] {
            if !is_running(unit) {
                self.undo_start.push(owned(&["systemctl", "stop", unit]));
            }

            let _ = run(&["systemctl", "reset-failed", unit]);
            if run(&["systemctl", "start", unit]).is_err() {
                let message = format!("{unit} did not start; `journalctl -u {unit}` says why");
                return Err(Stop::failed(message));
            }
        }
        Ok(())
    }

    /// Their service counts as started before it has read its files.
    pub fn mistakes_in_pages(&self) -> Option<io::Error> {
        let failure = run(&["lcdctl", "page", "run", "--check"]).err();
        failure.filter(|error| error.kind() != io::ErrorKind::NotFound)
    }

    /// Gives whether `user` is new to the group.
    pub fn add_to_group(&mut self, user: &str) -> io::Result<bool> {
        let group = nix::unistd::Group::from_name(GROUP)?.ok_or(ErrorKind::NotFound)?;
        if group.mem.iter().any(|member| member == user) {
            return Ok(false);
        }

        run(&["gpasswd", "--add", user, GROUP])?;
        self.undo_start.push(owned(&["gpasswd", "--delete", user, GROUP]));
        Ok(true)
    }

    /// Undoes all, with `restore_file` while the daemon is stopped. Gives what could not be undone.
    pub fn undo(&mut self, restore_file: impl FnOnce() -> io::Result<()>) -> Vec<io::Error> {
        let mut failures = undo(&mut self.undo_start);
        failures.extend(restore_file().err());
        failures.extend(undo(&mut self.undo_buses));
        failures.extend(undo(&mut self.undo_stop));
        failures
    }
}
