//! dbus-broker in place of dbus-daemon, for a run with `LCDBUS_BROKER=1`. It needs root.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixDatagram;
use std::path::Path;
use std::process::Command;

use crate::process::Process;

/// Its launcher takes its socket from systemd, and does not start without a journal.
const LAUNCH: &str = r#"
mount -t tmpfs run /run
mkdir -p /run/systemd/journal
ln -s "$1/journal" /run/systemd/journal/socket
exec systemd-socket-activate --listen "$1/bus" --setenv "DBUS_SESSION_BUS_ADDRESS=unix:path=$1/bus" \
    --setenv LD_PRELOAD --setenv NSS_WRAPPER_PASSWD --setenv NSS_WRAPPER_GROUP \
    dbus-broker-launch --scope user --config-file "$2"
"#;

pub fn is_broker() -> bool {
    std::env::var_os("LCDBUS_BROKER").is_some()
}

pub(crate) fn start(folder: &Path, config: &Path, adjust: impl FnOnce(&mut Command)) -> Process {
    let journal = UnixDatagram::bind(folder.join("journal")).unwrap();
    std::thread::spawn(move || while journal.recv(&mut []).is_ok() {});

    let mut command = Command::new("unshare");
    adjust(command.args(["--mount", "sh", "-ec", LAUNCH, "sh"]).args([folder, config]));
    let process = Process::start(&mut command);
    process.says("Listening on");

    fs::set_permissions(folder.join("bus"), Permissions::from_mode(0o666)).unwrap();
    process
}
