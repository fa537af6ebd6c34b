//! Where the configuration comes from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tracing::warn;

use crate::args::Args;
use crate::config::{self, DisplayConfig};
use crate::error::DaemonError;
use crate::simulate;

pub(super) enum Source {
    File {
        path: PathBuf,
        is_for_devices: bool,
        warns: bool,
    },
    /// `--simulate` with no file.
    Module(String),
}

fn load_file(path: &Path, is_for_devices: bool) -> lcdbus_files::Result<Vec<DisplayConfig>> {
    let configs = config::load(path)?;
    if is_for_devices && let Some(hazard) = configs.iter().find_map(|config| config.hazard.clone())
    {
        return Err(hazard);
    }
    Ok(configs)
}

fn log_warnings(configs: &[DisplayConfig], path: &Path) {
    for doubt in configs.iter().flat_map(|config| &config.doubts) {
        warn!("{}", doubt.in_file(path));
    }
}

impl Source {
    pub fn new(args: &Args) -> Result<Self, DaemonError> {
        let is_for_devices = args.simulate.is_none() && !args.check;
        // The unit runs these two just before the daemon loads the same file, and warns of it.
        let warns = args.grant.is_none() && !args.before_reload;
        let file = |path: PathBuf| Self::File { path, is_for_devices, warns };

        match (&args.config, &args.simulate) {
            (Some(_), Some(Some(_))) => Err(DaemonError::Config(
                "with --config, --simulate emulates the configured modules; give it none"
                    .to_owned(),
            )),
            (Some(path), _) => Ok(file(path.clone())),
            (None, Some(module)) => {
                Ok(Self::Module(module.as_deref().unwrap_or(simulate::DEFAULT_MODULE).to_owned()))
            }
            (None, None) => Ok(file(config::DEFAULT_PATH.into())),
        }
    }

    pub fn load(&self) -> Result<Vec<Arc<DisplayConfig>>, DaemonError> {
        let configs = match self {
            Self::File { path, is_for_devices, warns } => {
                let configs = load_file(path, *is_for_devices)
                    .map_err(|error| DaemonError::Config(error.in_file(path)))?;
                if *warns {
                    log_warnings(&configs, path);
                }
                configs
            }
            Self::Module(name) => simulate::configuration(name).map_err(DaemonError::Config)?,
        };
        Ok(configs.into_iter().map(Arc::new).collect())
    }

    /// A machine that has not been set up yet is no failure.
    pub fn load_at_start(&self, args: &Args) -> Result<Vec<Arc<DisplayConfig>>, DaemonError> {
        let is_unset = args.config.is_none()
            && args.simulate.is_none()
            && matches!(Path::new(config::DEFAULT_PATH).try_exists(), Ok(false));
        if is_unset { Ok(Vec::new()) } else { self.load() }
    }
}
