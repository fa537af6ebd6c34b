//! Applies a changed configuration, or none of it.

use std::sync::Arc;

use tracing::{error, info};

use super::Service;
use super::running::{Devices, RunningDisplay};
use crate::config::DisplayConfig;
use crate::display::Display;
use crate::error::DaemonError;

/// A display of the new configuration, with its devices unless the running ones stay.
type Planned = (Arc<DisplayConfig>, Arc<Display>, Option<Devices>);

fn keeps_devices(running: &RunningDisplay, configs: &[Arc<DisplayConfig>]) -> bool {
    let old = running.display.config();
    configs.iter().any(|new| {
        new.name == old.name
            && new.panel == old.panel
            && new.geometry.rom() == old.geometry.rom()
            && new.keys == old.keys
            && new.input_keys == old.input_keys
    })
}

impl Service {
    /// Fails only if the daemon cannot go on with either configuration.
    pub(super) async fn reload(&mut self) -> Result<(), DaemonError> {
        let refuse = |failure| error!("the configuration in force stays: {failure}");
        let configs = match self.source.load() {
            Ok(loaded) => loaded.configs,
            Err(failure) => {
                refuse(failure);
                return Ok(());
            }
        };

        // Lines may move between displays, so all that change are freed before any is taken.
        for running in self.running.iter_mut().filter(|running| !keeps_devices(running, &configs)) {
            running.detach(Some(running.display.farewell())).await;
        }

        match self.plan(&configs) {
            Ok(plan) => self.commit(plan).await,
            Err(failure) => {
                refuse(failure);
                for running in
                    self.running.iter_mut().filter(|running| !keeps_devices(running, &configs))
                {
                    let display = running.display.clone();
                    let devices =
                        Devices::open(&display.config(), &display, self.simulator.as_ref());
                    running.attach(
                        devices.map_err(|failure| DaemonError::Unavailable(failure.to_string()))?,
                    )?;
                }
                Ok(())
            }
        }
    }

    fn plan(&self, configs: &[Arc<DisplayConfig>]) -> Result<Vec<Planned>, DaemonError> {
        let plan_one = |config: &Arc<DisplayConfig>| {
            let running = self.running.iter().find(|running| running.display.name == config.name);
            let display = running
                .map_or_else(|| self.new_display(config, None), |running| running.display.clone());
            let needs_devices = running.is_none_or(|running| !keeps_devices(running, configs));
            let devices = needs_devices
                .then(|| Devices::open(config, &display, self.simulator.as_ref()))
                .transpose()?;
            Ok((config.clone(), display, devices))
        };
        configs.iter().map(plan_one).collect()
    }

    async fn commit(&mut self, plan: Vec<Planned>) -> Result<(), DaemonError> {
        let is_planned = |running: &RunningDisplay| {
            plan.iter().any(|(config, ..)| config.name == running.display.name)
        };
        let removed: Vec<RunningDisplay> =
            self.running.extract_if(.., |running| !is_planned(running)).collect();

        for running in removed {
            self.bus.withdraw(&running.export).await?;
            if let Some(simulator) = &self.simulator {
                simulator.remove(&running.display.name);
            }
            running.stop().await;
        }

        for (config, display, devices) in plan {
            if let Some(running) =
                self.running.iter_mut().find(|running| running.display.name == config.name)
            {
                running.reconfigure(config);
                if let Some(devices) = devices {
                    running.attach(devices)?;
                }
                self.bus.update(&mut running.export, &display).await?;
            } else if let Some(devices) = devices {
                self.running.push(RunningDisplay::start(display, devices, &self.bus).await?);
            }
        }

        self.unsaved.notify_one();
        info!("reloaded the configuration");
        Ok(())
    }
}
