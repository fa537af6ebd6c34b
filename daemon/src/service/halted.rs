//! `--halted`: leaves each display's last words on it, with no bus and no file to write.

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use lcdbus_content::base::{Time, UNKNOWN_USER};
use lcdbus_content::menu::Kept;
use lcdbus_content::render::Renderer;
use lcdbus_driver::devices::{Hardware, Linux};
use lcdbus_driver::writer::{PanelDriver, State, Update};
use tracing::error;

use super::kept_file::KeptFile;
use crate::config::DisplayConfig;
use crate::error::DaemonError;
use crate::font_files::FontFiles;

/// For all displays together. The machine waits for this.
const LIMIT: Duration = Duration::from_secs(3);
const TRIES: usize = 3;

/// Somebody waits to read it, so neither the night nor a `goodbye-level` of 0 puts the light out.
fn last_update(config: &DisplayConfig, text: &str, kept: Arc<Kept>) -> Update {
    let mut scene = config.scene(Time::ZERO);
    scene.recall(kept, Time::ZERO);
    let mut renderer = Renderer::new(Arc::new(FontFiles::open(&config.fonts)));

    Update {
        serial: 1,
        awaited: 1,
        frame: renderer.render_notice(&scene, text, UNKNOWN_USER).frame,
        backlight: config
            .goodbye_level
            .filter(|&level| level > 0)
            .unwrap_or(scene.levels.backlight),
        contrast: scene.levels.contrast,
        power: true,
    }
}

/// Sets the panel up, and leaves its `halted` text on it. Without one, it touches nothing.
pub fn show(
    config: &DisplayConfig,
    kept: Arc<Kept>,
    hardware: Arc<dyn Hardware>,
) -> Result<(), DaemonError> {
    let Some(text) = &config.halted else { return Ok(()) };
    let update = last_update(config, text, kept);
    let clock = hardware.clock();
    let mut driver =
        PanelDriver::open(&config.name, config.panel.clone(), hardware, Arc::default(), update)?;

    for _ in 0..TRIES {
        clock.sleep_until(driver.due().unwrap_or_default().as_nanos() as u64);
        driver.work();
        let report = driver.report();
        if report.shown.is_some() && report.state != State::Unresponsive {
            driver.close(None);
            return Ok(());
        }
    }

    driver.close(None);
    Err(DaemonError::Unavailable("the panel does not respond; check its wiring".to_owned()))
}

/// Each display has a thread, so that one that is gone holds no other up.
pub(super) fn run(configs: &[Arc<DisplayConfig>]) -> Result<(), DaemonError> {
    let deadline = Instant::now() + LIMIT;
    let (sender, results) = mpsc::channel();

    for config in configs {
        let config = config.clone();
        let sender = sender.clone();
        std::thread::Builder::new().spawn(move || {
            let kept = KeptFile::of(&config.name, false).peek();
            let result = show(&config, kept, Arc::new(Linux::new(&config.name)));
            if let Err(failure) = &result {
                error!(display = config.name, "{failure}");
            }
            let _ = sender.send(result.is_ok());
        })?;
    }

    let next = || results.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok();
    let shown = std::iter::from_fn(next).take(configs.len()).filter(|&is_shown| is_shown).count();
    if shown < configs.len() {
        return Err(DaemonError::Unavailable(format!(
            "not every display has taken its text within {LIMIT:?}"
        )));
    }
    Ok(())
}
