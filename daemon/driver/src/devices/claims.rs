//! Keeps two lcdbusd processes, such as the service and `--diagnose`, off the same panel.
//!
//! The kernel lets any number of programs write to one I2C address or SPI device. It keeps GPIO
//! lines to one, but only while they are held. So each process also locks one byte of the device
//! file for each address or line that it uses, and keeps the lock while it reopens the device.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, fcntl};
use nix::libc;

use super::OpenError;

/// The locks end when this is dropped.
#[derive(Default)]
pub(super) struct Claims(BTreeMap<PathBuf, File>);

impl Claims {
    /// The open file for `path`. A USB adapter that was plugged in again has a new one.
    fn file(&mut self, path: &Path) -> io::Result<&File> {
        let inode = fs::metadata(path)?.ino();
        let is_current = |file: &File| file.metadata().is_ok_and(|old| old.ino() == inode);
        let file = match self.0.remove(path).filter(is_current) {
            Some(file) => file,
            None => File::options().write(true).open(path)?,
        };
        Ok(self.0.entry(path.to_owned()).or_insert(file))
    }

    /// Claims address or line `number` of a device, which `what` names for the user.
    ///
    /// It fails only if another has it. Any other error comes again, with its remedy, when the
    /// device is opened.
    pub fn claim(&mut self, path: &Path, number: u32, what: &str) -> Result<(), OpenError> {
        let Ok(file) = self.file(path) else { return Ok(()) };
        let lock = libc::flock {
            l_type: libc::F_WRLCK as _,
            l_whence: libc::SEEK_SET as _,
            l_start: number as _,
            l_len: 1,
            l_pid: 0,
        };

        match fcntl(file, FcntlArg::F_OFD_SETLK(&lock)) {
            Err(Errno::EAGAIN | Errno::EACCES) => Err(OpenError::InUse(format!(
                "{what} of {} is in use by the lcdbusd service or by `lcdbusd --diagnose`; only one can have it at a time",
                path.display()
            ))),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_keeps_others_off_one_address_until_it_is_dropped() {
        let folder = tempfile::tempdir().unwrap();
        let device = folder.path().join("i2c-1");
        let mut first = Claims::default();
        let mut second = Claims::default();

        // The second round is an adapter that has been plugged in again.
        for _ in 0..2 {
            let _ = fs::remove_file(&device);
            File::create(&device).unwrap();
            assert!(first.claim(&device, 0x3c, "").is_ok());
            assert!(first.claim(&device, 0x3c, "").is_ok());
            assert!(second.claim(&device, 0x3d, "").is_ok());
            assert!(matches!(second.claim(&device, 0x3c, ""), Err(OpenError::InUse(_))));
        }

        drop(first);
        assert!(second.claim(&device, 0x3c, "").is_ok());
    }
}
