//! The file that holds the menu's PIN. No message here quotes what is in it.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::PathBuf;

use lcdbus_content::menu::PinSource;
use lcdbus_contract::limits::MAX_PIN_DIGITS;
use lcdbus_files::{encoding, printable};
use nix::unistd::{User, geteuid};
use tracing::warn;

const MAX_BYTES: u64 = 1024;
const SERVICE_USER: &str = "lcdbusd";
const OWNER_READS: u32 = 0o400;
const GROUP_READS: u32 = 0o040;
const OTHERS_READ: u32 = 0o004;

#[derive(Debug)]
pub(super) struct PinFile(pub PathBuf);

/// Root can read any file, so its own success says nothing of the service.
fn is_closed_to_service(file: &Metadata) -> bool {
    let Ok(Some(service)) = User::from_name(SERVICE_USER) else { return false };
    let needed = match (file.uid() == service.uid.as_raw(), file.gid() == service.gid.as_raw()) {
        (true, _) => OWNER_READS,
        (false, true) => GROUP_READS,
        (false, false) => OTHERS_READ,
    };
    geteuid().is_root() && file.mode() & needed == 0
}

impl PinFile {
    fn bytes(&self) -> io::Result<Vec<u8>> {
        // A pipe in its place must not hold the daemon up.
        let file = File::options().read(true).custom_flags(nix::libc::O_NONBLOCK).open(&self.0)?;
        if !file.metadata()?.is_file() {
            return Err(io::Error::other("it is not a plain file"));
        }

        let mut bytes = Vec::new();
        file.take(MAX_BYTES).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn trouble(&self, cause: &str) -> String {
        let path = printable(&self.0);
        format!(
            "the menu's lock stays shut, since {path} {cause}; put 1 to {MAX_PIN_DIGITS} digits in it, with the group {SERVICE_USER} and the mode 640"
        )
    }

    fn read(&self) -> Result<String, String> {
        let bytes =
            self.bytes().map_err(|error| self.trouble(&format!("cannot be read ({error})")))?;
        let pin = encoding::decode(&bytes).trim().to_owned();

        let is_digits = pin.bytes().all(|byte| byte.is_ascii_digit());
        let is_valid = is_digits && (1..=MAX_PIN_DIGITS).contains(&pin.len());
        is_valid.then_some(pin).ok_or_else(|| self.trouble("holds no PIN"))
    }

    /// What would keep the lock shut.
    pub fn doubt(&self) -> Option<String> {
        let is_closed = self.0.metadata().is_ok_and(|file| is_closed_to_service(&file));
        let closed = || is_closed.then(|| self.trouble("cannot be read by the service"));
        self.read().err().or_else(closed)
    }
}

impl PinSource for PinFile {
    fn pin(&self) -> Option<String> {
        self.read().inspect_err(|trouble| warn!("{trouble}")).ok()
    }
}

/// Stands in where the configuration names no file.
#[derive(Debug)]
pub(super) struct NoPinFile;

pub(super) const NO_PIN_FILE: &str =
    "nothing can open the menu's lock, since there is no PIN; add pin-file to the menu table";

impl PinSource for NoPinFile {
    fn pin(&self) -> Option<String> {
        warn!("{NO_PIN_FILE}");
        None
    }
}
