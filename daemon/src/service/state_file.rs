//! Keeps clients' content across restarts, in `$RUNTIME_DIRECTORY/state.json` or a folder like it.

use std::collections::BTreeMap;
use std::env;
use std::fs::DirBuilder;
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use lcdbus_content::scene::Saved;
use nix::unistd::geteuid;
use serde::{Deserialize, Serialize};
use tracing::warn;

use super::json_file::{JsonFile, Medium};

const VERSION: u32 = 4;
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
    file: JsonFile,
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

fn at(path: PathBuf) -> JsonFile {
    JsonFile { path, newest_version: VERSION, medium: Medium::Memory }
}

impl StateFile {
    /// Without systemd, a daemon that is `lasting` looks for a folder by itself.
    pub fn find(address: &str, is_lasting: bool) -> Option<Self> {
        if let Some(folders) = env::var_os("RUNTIME_DIRECTORY") {
            let folder = env::split_paths(&folders).next().filter(|folder| folder.is_absolute())?;
            return Some(Self { file: at(folder.join(FILE_NAME)), is_for_one_bus: false });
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
        Some(Self { file: at(folder.join(name_for(address))), is_for_one_bus: true })
    }

    /// `bus` is the id of the present one.
    pub fn load(&self, bus: &str) -> State {
        let state: State = self.file.read_or_set_aside("the displays start empty");
        if self.is_for_one_bus && state.bus != bus { State::default() } else { state }
    }

    pub fn store(&self, state: &State) -> io::Result<()> {
        self.file.store(state)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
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
        let file = StateFile {
            file: at(root.path().join(name_for("unix:path=/a"))),
            is_for_one_bus: true,
        };
        file.store(&State::new("first".to_owned(), BTreeMap::new())).unwrap();

        assert_eq!(file.load("first").bus, "first");
        assert_eq!(file.load("second").bus, "");
        assert_ne!(name_for("unix:path=/a"), name_for("unix:path=/b"));
    }
}
