//! Replaces the configuration, and keeps a copy of the old one.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use lcdbus_files::{MAX_FILE_BYTES, printable};

use super::stop::{Result, Stop};

/// The daemon's user must be able to read it.
const FILE_MODE: u32 = 0o644;

pub struct ConfigFile {
    /// With any link followed, so that the link stays.
    path: PathBuf,
    /// Its lock keeps a second setup away.
    folder: File,
    is_replaced: bool,
    pub copy: Option<PathBuf>,
}

fn with_ending(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

impl ConfigFile {
    /// Fails now for what would keep the file from being written at the end.
    pub fn claim(path: &Path) -> Result<Self> {
        let refusal =
            |reason: String| Stop::failed(format!("cannot write {}: {reason}", printable(path)));
        let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        if path.metadata().is_ok_and(|file| !file.is_file()) {
            return Err(refusal("it is no plain file; name one".to_owned()));
        }

        let parent = path.parent().unwrap_or(&path);
        let folder = File::open(parent)
            .map_err(|error| refusal(format!("{error}; make its folder first")))?;
        nix::unistd::access(parent, nix::unistd::AccessFlags::W_OK).map_err(|error| {
            refusal(format!("{}; use sudo, on a file system that can be written", error.desc()))
        })?;
        if matches!(folder.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            return Err(refusal("another `lcdbusd --setup` is running; let it finish".to_owned()));
        }
        Ok(Self { path, folder, is_replaced: false, copy: None })
    }

    /// No earlier copy is lost.
    fn keep_copy(&mut self) -> io::Result<()> {
        let mut names = (1..).map(|number| with_ending(&self.path, &format!(".old-{number}")));
        let copy = names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default();

        self.copy = Some(copy.clone());
        fs::copy(&self.path, &copy)?;
        File::open(copy)?.sync_all()
    }

    fn write_whole(&self, partial: &Path, text: &str) -> io::Result<()> {
        let mut file = File::create_new(partial)?;
        file.set_permissions(Permissions::from_mode(FILE_MODE))?;
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        fs::rename(partial, &self.path)
    }

    /// A power cut leaves the old file or the new.
    pub fn replace(&mut self, text: &str) -> io::Result<()> {
        if let Ok(old) = self.path.metadata() {
            if old.len() <= MAX_FILE_BYTES as u64 && fs::read(&self.path)? == text.as_bytes() {
                return Ok(());
            }
            self.keep_copy()?;
        }

        let partial = with_ending(&self.path, ".partial");
        let _ = fs::remove_file(&partial);
        self.write_whole(&partial, text).inspect_err(|_| drop(fs::remove_file(&partial)))?;
        self.is_replaced = true;
        self.folder.sync_all()
    }

    pub fn restore(&mut self) -> io::Result<()> {
        let restored = match (std::mem::take(&mut self.is_replaced), self.copy.take()) {
            (true, Some(copy)) => fs::rename(copy, &self.path),
            (true, None) => fs::remove_file(&self.path),
            (false, Some(copy)) => fs::remove_file(copy),
            (false, None) => Ok(()),
        };
        restored
            .or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
    }
}
