//! Keeps clients' content across restarts, in `$RUNTIME_DIRECTORY/state.json` or a folder like it.

use std::collections::BTreeMap;
use std::env;
use std::fs::{self, DirBuilder, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use lcdbus_content::scene::Saved;
use nix::unistd::geteuid;
use serde::{Deserialize, Serialize};
use tracing::warn;

/// Each version only adds, so a file of an earlier one is a file that uses none of the additions.
const VERSION: u32 = 3;
const FILE_NAME: &str = "state.json";
const MAX_NAME_BYTES: usize = 200;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct State {
    version: u32,
    /// The bus that the names of bound connections belong to.
    pub bus: String,
    pub displays: BTreeMap<String, Saved>,
}

impl State {
    pub fn new(bus: String, displays: BTreeMap<String, Saved>) -> Self {
        Self { version: VERSION, bus, displays }
    }
}

#[derive(Clone)]
pub(super) struct StateFile {
    path: PathBuf,
    /// Only systemd's folder is sure to be emptied at a reboot. Any other counts for one run of the bus.
    is_for_one_bus: bool,
}

/// Makes it if it is missing. Others can write to the folders that it is in, and could have been first.
fn is_own_folder(folder: &Path) -> bool {
    let _ = DirBuilder::new().mode(0o700).create(folder);
    folder.symlink_metadata().is_ok_and(|found| {
        found.is_dir() && found.uid() == geteuid().as_raw() && found.mode() & 0o077 == 0
    })
}

/// The daemons of two buses must not share a file.
fn name_for(address: &str) -> String {
    let place = address.split(",guid=").next().unwrap_or(address);
    if place.ends_with("/run/dbus/system_bus_socket") {
        return FILE_NAME.to_owned();
    }

    let plain = place.replace(|character: char| !character.is_ascii_alphanumeric(), "-");
    format!("{}.json", &plain[plain.len().saturating_sub(MAX_NAME_BYTES)..])
}

impl StateFile {
    /// Without systemd, a daemon that is `lasting` looks for a folder by itself.
    pub fn find(address: &str, is_lasting: bool) -> Option<Self> {
        if let Some(folders) = env::var_os("RUNTIME_DIRECTORY") {
            let folder = env::split_paths(&folders).next().filter(|folder| folder.is_absolute())?;
            return Some(Self { path: folder.join(FILE_NAME), is_for_one_bus: false });
        }
        if !is_lasting {
            return None;
        }

        let own = format!("lcdbus-{}", geteuid());
        let folders =
            ["/run/lcdbus".into(), Path::new("/dev/shm").join(&own), env::temp_dir().join(&own)];
        let Some(folder) = folders.into_iter().find(|folder| is_own_folder(folder)) else {
            warn!(
                "there is no folder for the state file, so a restart would lose the content; set RUNTIME_DIRECTORY to one in memory"
            );
            return None;
        };
        Some(Self { path: folder.join(name_for(address)), is_for_one_bus: true })
    }

    fn read(&self) -> io::Result<State> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }

        let bytes = fs::read(&self.path)?;
        match serde_json::from_slice::<Versioned>(&bytes)?.version {
            1..=VERSION => Ok(serde_json::from_slice(&bytes)?),
            version => Err(io::Error::other(format!(
                "it has format version {version}, and this release reads 1 to {VERSION}"
            ))),
        }
    }

    /// `bus` is the id of the present one.
    pub fn load(&self, bus: &str) -> State {
        let state = self.read_or_set_aside();
        if self.is_for_one_bus && state.bus != bus { State::default() } else { state }
    }

    fn read_or_set_aside(&self) -> State {
        self.read().unwrap_or_else(|error| {
            if error.kind() != io::ErrorKind::NotFound {
                let cause = error.to_string();
                let aside = self.path.with_extension("json.damaged");
                let kept = fs::rename(&self.path, &aside).map_or(String::new(), |()| {
                    format!("; it is set aside as {}", aside.display())
                });
                warn!(
                    "cannot use {} ({}), so the displays start empty{kept}",
                    self.path.display(),
                    cause.escape_debug()
                );
            }
            State::default()
        })
    }

    /// Replaces the file in one step. It is in memory, so there is nothing to sync.
    pub fn store(&self, state: &State) -> io::Result<()> {
        let partial = self.path.with_extension("json.partial");
        let mut file = io::BufWriter::new(
            OpenOptions::new()
                .write(true)
                .create(true)
                .truncate(true)
                .mode(0o600)
                .open(&partial)?,
        );

        serde_json::to_writer(&mut file, state)?;
        file.flush()?;
        fs::rename(partial, &self.path)
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_folder_that_others_could_change_is_not_used() {
        let root = tempfile::tempdir().unwrap();
        let [folder, link] = ["folder", "link"].map(|name| root.path().join(name));
        assert!(is_own_folder(&folder));

        symlink(&folder, &link).unwrap();
        assert!(!is_own_folder(&link));
        fs::set_permissions(&folder, PermissionsExt::from_mode(0o777)).unwrap();
        assert!(!is_own_folder(&folder));
    }

    #[test]
    fn without_systemd_the_content_of_an_earlier_boot_is_dropped() {
        let root = tempfile::tempdir().unwrap();
        let file =
            StateFile { path: root.path().join(name_for("unix:path=/a")), is_for_one_bus: true };
        file.store(&State::new("first".to_owned(), BTreeMap::new())).unwrap();

        assert_eq!(file.load("first").bus, "first");
        assert_eq!(file.load("second").bus, "");
        assert_ne!(name_for("unix:path=/a"), name_for("unix:path=/b"));
    }
}
