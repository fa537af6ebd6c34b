//! A bus of the simulation's own, for a machine with no session bus.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::error::DaemonError;

const EXIT_LIMIT: Duration = Duration::from_secs(1);

pub struct PrivateBus {
    daemon: Child,
    pub address: String,
}

impl PrivateBus {
    pub fn start() -> Result<Self, DaemonError> {
        let failure = |cause: &dyn std::fmt::Display| {
            DaemonError::Unavailable(format!(
                "there is no session bus, and dbus-daemon does not start ({cause}); install it with `apt install dbus`"
            ))
        };

        let daemon = Command::new("dbus-daemon")
            .args(["--session", "--nofork", "--print-address", "--address=unix:dir=/tmp"])
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            // Ctrl-C must reach lcdbusd alone, so that it can say goodbye first.
            .process_group(0)
            .spawn()
            .map_err(|error| failure(&error))?;

        let mut bus = Self { daemon, address: String::new() };
        let line =
            bus.daemon.stdout.take().and_then(|output| BufReader::new(output).lines().next()?.ok());
        let line = line.ok_or_else(|| failure(&"it gave no address"))?;
        line.split(",guid=").next().unwrap_or_default().clone_into(&mut bus.address);
        Ok(bus)
    }
}

impl Drop for PrivateBus {
    /// SIGTERM, so that it removes its socket.
    fn drop(&mut self) {
        let _ = nix::sys::signal::kill(
            nix::unistd::Pid::from_raw(self.daemon.id() as i32),
            nix::sys::signal::SIGTERM,
        );
        let give_up = Instant::now() + EXIT_LIMIT;
        while matches!(self.daemon.try_wait(), Ok(None)) && Instant::now() < give_up {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
