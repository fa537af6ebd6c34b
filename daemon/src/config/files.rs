//! The files that together are the configuration.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use lcdbus_files::{FileError, MAX_FILE_BYTES, Result, Source, drop_ins};

use super::DisplayConfig;

pub const DEFAULT_PATH: &str = "/etc/lcdbus/lcdbus.toml";

/// In the order in which they are merged.
pub struct Files(pub Vec<PathBuf>);

fn source(path: &Path) -> Result<Source> {
    let is_drop_in = path.parent().and_then(Path::extension).is_some_and(|ending| ending == "d");
    let remedy = if is_drop_in {
        "make this drop-in readable, or remove it"
    } else {
        "name a readable file with --config, or try --simulate"
    };

    let unreadable = |error| FileError::in_whole_file(format!("{error}; {remedy}")).of(path);
    let file = File::open(path).map_err(unreadable)?;

    // One byte more shows a file that is too large.
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    Source::decode_file(path, &bytes)
}

impl Files {
    /// Those of this machine. There are none before it has been set up.
    pub fn of_system() -> Result<Self> {
        let drop_ins = drop_ins::in_folders(&drop_ins::system_folders("lcdbus"))?;
        let (mut paths, local): (Vec<_>, Vec<_>) =
            drop_ins.into_iter().partition(|path| path.starts_with(drop_ins::VENDOR_FOLDER));

        if !matches!(Path::new(DEFAULT_PATH).try_exists(), Ok(false)) {
            paths.push(DEFAULT_PATH.into());
        }
        paths.extend(local);
        Ok(Self(paths))
    }

    /// `NAME.toml`, and those in `NAME.d` beside it.
    pub fn beside(path: &Path) -> Result<Self> {
        let mut paths = vec![path.to_owned()];
        if path.extension().is_some_and(|extension| extension == "toml") {
            paths.extend(drop_ins::in_folders(&[path.with_extension("d")])?);
        }
        Ok(Self(paths))
    }

    /// Whether each is TOML that the service can read, whatever it says.
    pub fn check_each(&self) -> Result {
        self.0.iter().try_for_each(|path| {
            source(path)?.parse()?;
            drop_ins::check_service_can_read(path)
        })
    }

    /// Each error and each doubt names its file.
    pub fn load(&self) -> Result<Vec<DisplayConfig>> {
        let sources: Vec<Source> = self.0.iter().map(|path| source(path)).collect::<Result<_>>()?;
        let Some((first, later)) = sources.split_first() else { return Ok(Vec::new()) };

        let mut document = first.parse()?;
        for source in later {
            document.merge(source)?;
        }
        super::read(document)
    }
}
