//! Where the configuration comes from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lcdbus_files::FileError;
use tracing::warn;

use crate::args::Args;
use crate::config::{DEFAULT_PATH, DisplayConfig, Files};
use crate::error::DaemonError;
use crate::simulate;

pub(super) enum Source {
    Files {
        /// What `--config` names.
        path: Option<PathBuf>,
        is_for_devices: bool,
        warns: bool,
    },
    /// `--simulate` with no file.
    Module(String),
}

pub(super) struct Loaded {
    pub configs: Vec<Arc<DisplayConfig>>,
    pub paths: Vec<PathBuf>,
}

fn explain(error: &FileError) -> String {
    error.in_file(Path::new(DEFAULT_PATH))
}

fn load_files(path: Option<&Path>, is_for_devices: bool) -> lcdbus_files::Result<Loaded> {
    let files = path.map_or_else(Files::of_system, Files::beside)?;
    let configs = files.load()?;
    if is_for_devices && let Some(hazard) = configs.iter().find_map(|config| config.hazard.clone())
    {
        return Err(hazard);
    }
    Ok(Loaded { configs: configs.into_iter().map(Arc::new).collect(), paths: files.0 })
}

impl Source {
    pub fn new(args: &Args) -> Result<Self, DaemonError> {
        let is_for_devices = args.simulate.is_none() && !args.check;
        // The system runs these just before or after the daemon, which warns of the same file.
        let warns = args.grant.is_none() && !args.before_reload && !args.halted;

        match (&args.config, &args.simulate) {
            (Some(_), Some(Some(_))) => Err(DaemonError::Config(
                "with --config, --simulate emulates the configured modules; give it none"
                    .to_owned(),
            )),
            (None, Some(module)) => {
                Ok(Self::Module(module.as_deref().unwrap_or(simulate::DEFAULT_MODULE).to_owned()))
            }
            (path, _) => Ok(Self::Files { path: path.clone(), is_for_devices, warns }),
        }
    }

    /// A machine that has not been set up yet is no failure here.
    pub fn load_at_start(&self) -> Result<Loaded, DaemonError> {
        match self {
            Self::Files { path, is_for_devices, warns } => {
                let loaded = load_files(path.as_deref(), *is_for_devices)
                    .map_err(|error| DaemonError::Config(explain(&error)))?;
                if *warns {
                    let doubts = loaded.configs.iter().flat_map(|config| &config.doubts);
                    doubts.for_each(|doubt| warn!("{}", explain(doubt)));
                }
                Ok(loaded)
            }
            Self::Module(name) => {
                let configs = simulate::configuration(name).map_err(DaemonError::Config)?;
                Ok(Loaded {
                    configs: configs.into_iter().map(Arc::new).collect(),
                    paths: Vec::new(),
                })
            }
        }
    }

    pub fn load(&self) -> Result<Loaded, DaemonError> {
        let loaded = self.load_at_start()?;
        if loaded.paths.is_empty() && matches!(self, Self::Files { .. }) {
            return Err(DaemonError::Config(format!(
                "there is no {DEFAULT_PATH}; run `sudo lcdbusd --setup`, name a readable file with --config, or try --simulate"
            )));
        }
        Ok(loaded)
    }
}
