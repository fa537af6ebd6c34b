//! Applies a changed configuration, or none of it.

use std::sync::Arc;

use tracing::{error, info};

use super::Service;
use super::station::{Devices, Station};
use crate::config::DisplayConfig;
use crate::display::Display;
use crate::failure::Failure;

/// A display of the new configuration, with its devices unless the running ones stay.
type Planned = (Arc<DisplayConfig>, Arc<Display>, Option<Devices>);

fn keeps_devices(station: &Station, configs: &[Arc<DisplayConfig>]) -> bool {
    let old = station.display.config();
    configs.iter().any(|new| {
        new.name == old.name
            && new.panel == old.panel
            && new.screen.rom() == old.screen.rom()
            && new.keys == old.keys
    })
}

impl Service {
    /// Fails only if the daemon cannot go on with either configuration.
    pub(super) async fn reload(&mut self) -> Result<(), Failure> {
        let refuse = |failure| error!("the configuration in force stays: {failure}");
        let configs = match self.source.load() {
            Ok(configs) => configs,
            Err(failure) => {
                refuse(failure);
                return Ok(());
            }
        };
        // Lines may move between displays, so all that change are freed before any is taken.
        for station in self.stations.iter_mut().filter(|station| !keeps_devices(station, &configs))
        {
            station.detach(Some(station.display.farewell())).await;
        }
        match self.plan(&configs) {
            Ok(plan) => self.commit(plan).await,
            Err(failure) => {
                refuse(failure);
                for station in
                    self.stations.iter_mut().filter(|station| !keeps_devices(station, &configs))
                {
                    let display = station.display.clone();
                    let devices =
                        Devices::open(&display.config(), &display, self.simulator.as_ref());
                    station.attach(
                        devices.map_err(|failure| Failure::Unavailable(failure.to_string()))?,
                    )?;
                }
                Ok(())
            }
        }
    }

    fn plan(&self, configs: &[Arc<DisplayConfig>]) -> Result<Vec<Planned>, Failure> {
        let plan_one = |config: &Arc<DisplayConfig>| {
            let station = self.stations.iter().find(|station| station.display.name == config.name);
            let display = station.map_or_else(
                || Display::new(config.clone(), None, self.timeline, self.unsaved.clone()),
                |station| station.display.clone(),
            );
            let needs_devices = station.is_none_or(|station| !keeps_devices(station, configs));
            let devices = needs_devices
                .then(|| Devices::open(config, &display, self.simulator.as_ref()))
                .transpose()?;
            Ok((config.clone(), display, devices))
        };
        configs.iter().map(plan_one).collect()
    }

    async fn commit(&mut self, plan: Vec<Planned>) -> Result<(), Failure> {
        let is_planned =
            |station: &Station| plan.iter().any(|(config, ..)| config.name == station.display.name);
        let removed: Vec<Station> =
            self.stations.extract_if(.., |station| !is_planned(station)).collect();
        for station in removed {
            self.bus.withdraw(&station.export).await?;
            self.simulator.iter().for_each(|simulator| simulator.remove(&station.display.name));
            station.stop().await;
        }
        for (config, display, devices) in plan {
            if let Some(station) =
                self.stations.iter_mut().find(|station| station.display.name == config.name)
            {
                display.reconfigure(config);
                devices.map_or(Ok(()), |devices| station.attach(devices))?;
                self.bus.update(&mut station.export, &display).await?;
            } else if let Some(devices) = devices {
                self.stations.push(Station::start(display, devices, &self.bus).await?);
            }
        }
        self.unsaved.notify_one();
        info!("reloaded the configuration");
        Ok(())
    }
}
