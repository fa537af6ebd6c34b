//! A file in JSON that has a format version, and is replaced in one step.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tracing::warn;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Medium {
    Memory,
    /// After a power cut, it must hold the old file or the new.
    Disk,
}

#[derive(Clone)]
pub(super) struct JsonFile {
    pub path: PathBuf,
    /// Each version only adds, so a file of an earlier one uses none of the additions.
    pub newest_version: u32,
    pub medium: Medium,
}

impl JsonFile {
    pub fn read<T: DeserializeOwned>(&self) -> io::Result<T> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }

        let bytes = fs::read(&self.path)?;
        let version = serde_json::from_slice::<Versioned>(&bytes)?.version;
        if !(1..=self.newest_version).contains(&version) {
            return Err(io::Error::other(format!(
                "it has format version {version}, and this release reads 1 to {}",
                self.newest_version
            )));
        }
        Ok(serde_json::from_slice(&bytes)?)
    }

    /// `loss` says what follows if the file is there but cannot be used.
    pub fn read_or_set_aside<T: DeserializeOwned + Default>(&self, loss: &str) -> T {
        self.read().unwrap_or_else(|error| {
            if error.kind() != io::ErrorKind::NotFound {
                let cause = error.to_string();
                let aside = self.path.with_extension("json.damaged");
                let kept = fs::rename(&self.path, &aside).map_or(String::new(), |()| {
                    format!("; it is set aside as {}", aside.display())
                });
                warn!(
                    "cannot use {} ({}), so {loss}{kept}",
                    self.path.display(),
                    cause.escape_debug()
                );
            }
            T::default()
        })
    }

    pub fn store(&self, content: &impl Serialize) -> io::Result<()> {
        let partial = self.path.with_extension("json.partial");
        let file =
            File::options().write(true).create(true).truncate(true).mode(0o600).open(&partial)?;
        let mut writer = io::BufWriter::new(file);
        serde_json::to_writer(&mut writer, content)?;
        writer.flush()?;

        if self.medium == Medium::Memory {
            return fs::rename(partial, &self.path);
        }
        writer.get_ref().sync_all()?;
        fs::rename(partial, &self.path)?;
        File::open(self.path.parent().unwrap_or(Path::new("/")))?.sync_all()
    }
}
