//! Keeps clients' content across restarts, in `$RUNTIME_DIRECTORY/state.json`.

use std::collections::BTreeMap;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;

use lcdbus_content::scene::Saved;
use serde::{Deserialize, Serialize};
use tracing::warn;

/// Each version only adds, so a file of an earlier one is a file that uses none of the additions.
const VERSION: u32 = 3;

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
pub(super) struct StateFile(PathBuf);

impl StateFile {
    /// Finds the file. Gives `None` if the environment names no directory for it.
    pub fn from_environment() -> Option<Self> {
        let folder = std::env::split_paths(&std::env::var_os("RUNTIME_DIRECTORY")?).next()?;
        folder.is_absolute().then(|| Self(folder.join("state.json")))
    }

    fn read(&self) -> io::Result<State> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }

        let bytes = fs::read(&self.0)?;
        match serde_json::from_slice::<Versioned>(&bytes)?.version {
            1..=VERSION => Ok(serde_json::from_slice(&bytes)?),
            version => Err(io::Error::other(format!(
                "it has format version {version}, and this release reads 1 to {VERSION}"
            ))),
        }
    }

    pub fn load(&self) -> State {
        self.read().unwrap_or_else(|error| {
            if error.kind() != io::ErrorKind::NotFound {
                let cause = error.to_string();
                let aside = self.0.with_extension("json.damaged");
                let kept = fs::rename(&self.0, &aside).map_or(String::new(), |()| {
                    format!("; it is set aside as {}", aside.display())
                });
                warn!(
                    "cannot use {} ({}), so the displays start empty{kept}",
                    self.0.display(),
                    cause.escape_debug()
                );
            }
            State::default()
        })
    }

    /// Replaces the file in one step. It is in memory, so there is nothing to sync.
    pub fn store(&self, state: &State) -> io::Result<()> {
        let partial = self.0.with_extension("json.partial");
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
        fs::rename(partial, &self.0)
    }
}
