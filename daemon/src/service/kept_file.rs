//! Writes what outlasts a reboot, in a file for each display, and only when that has changed.

use std::env;
use std::path::PathBuf;
use std::sync::Arc;

use lcdbus_content::menu::Kept;
use serde::{Deserialize, Serialize};
use tokio::sync::{oneshot, watch};
use tokio::task::{JoinHandle, spawn_blocking};
use tracing::warn;

use super::json_file::{JsonFile, Medium};

pub(super) const USUAL_FOLDER: &str = "/var/lib/lcdbus";
const VERSION: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
struct Content {
    version: u32,
    settings: Arc<Kept>,
}

/// It has no file where nothing is to be kept.
#[derive(Clone)]
pub(super) struct KeptFile(Option<JsonFile>);

/// Writes each change until it is finished.
pub(super) struct Keeper {
    stop: oneshot::Sender<()>,
    task: JoinHandle<()>,
}

impl KeptFile {
    /// A simulation must not touch the settings of the real display.
    pub fn of(display: &str, is_simulated: bool) -> Self {
        let folder = match env::var_os("STATE_DIRECTORY") {
            Some(folders) => env::split_paths(&folders).next().filter(|path| path.is_absolute()),
            None => (!is_simulated).then(|| PathBuf::from(USUAL_FOLDER)),
        };

        let path = folder.map(|folder| folder.join(format!("{display}.json")));
        Self(path.map(|path| JsonFile { path, newest_version: VERSION, medium: Medium::Disk }))
    }

    pub fn load(&self) -> Arc<Kept> {
        let read = |file: &JsonFile| file.read_or_set_aside::<Content>("its settings are lost");
        self.0.as_ref().map(read).unwrap_or_default().settings
    }

    /// Changes nothing, and says nothing of a file that cannot be used.
    pub fn peek(&self) -> Arc<Kept> {
        self.0.as_ref().and_then(|file| file.read::<Content>().ok()).unwrap_or_default().settings
    }

    fn store(&self, settings: Arc<Kept>) {
        let Some(file) = &self.0 else { return };
        if let Err(error) = file.store(&Content { version: VERSION, settings }) {
            warn!(
                "cannot write {}, so a reboot will lose what was set at the panel: {error}; give this user that folder, or set STATE_DIRECTORY",
                file.path.display()
            );
        }
    }

    pub fn follow(self, mut kept: watch::Receiver<Arc<Kept>>) -> Keeper {
        let (stop, mut stopped) = oneshot::channel();
        let task = tokio::spawn(async move {
            loop {
                tokio::select! {
                    // The last change is written before the stop is heard.
                    biased;
                    Ok(()) = kept.changed() => {}
                    _ = &mut stopped => return,
                }

                let file = self.clone();
                let settings = kept.borrow_and_update().clone();
                let _ = spawn_blocking(move || file.store(settings)).await;
            }
        });
        Keeper { stop, task }
    }
}

impl Keeper {
    pub async fn finish(self) {
        drop(self.stop);
        let _ = self.task.await;
    }
}
