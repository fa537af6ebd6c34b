//! A display joined to its hardware and to the bus.

use std::sync::Arc;

use lcdbus_driver::devices::{Hardware, Linux};
use lcdbus_driver::writer::{PanelDriver, State, Update};
use tokio::task::JoinSet;
use tracing::warn;

use super::kept_file::{Keeper, KeptFile};
use crate::api::{Bus, Export};
use crate::config::DisplayConfig;
use crate::display::Display;
use crate::error::DaemonError;
use crate::inputs;
use crate::keys::Listener;
use crate::night;
use crate::simulate::Simulator;

/// A display's devices, held but not yet in use.
pub(super) struct Devices {
    hardware: Arc<dyn Hardware>,
    driver: PanelDriver,
    listeners: Vec<Listener>,
    /// A simulation leaves the machine's input devices alone.
    is_real: bool,
}

impl Devices {
    pub fn open(
        config: &DisplayConfig,
        display: &Arc<Display>,
        simulator: Option<&Simulator>,
    ) -> Result<Self, DaemonError> {
        let hardware: Arc<dyn Hardware> = match simulator {
            Some(simulator) => simulator.add(config, display)?,
            None => Arc::new(Linux::new(&config.name)),
        };
        let listeners = Listener::open_all(config, hardware.as_ref())?;

        display.refresh();
        let driver = PanelDriver::open(
            &config.name,
            config.panel.clone(),
            hardware.clone(),
            display.counters.clone(),
            display.update(),
        )?;

        if config.panel.must_not_read() {
            warn!(
                display = config.name,
                "holding R/W low and using timed waits, since a read would put 5 V on the board's pins. To poll the busy flag, fit a level shifter and set logic-volts = 3.3"
            );
        }
        Ok(Self { hardware, driver, listeners, is_real: simulator.is_none() })
    }
}

pub(super) struct RunningDisplay {
    pub display: Arc<Display>,
    pub export: Export,
    listeners: JoinSet<()>,
    renderer: JoinSet<()>,
    night: JoinSet<()>,
    keeper: Keeper,
}

impl RunningDisplay {
    pub async fn start(
        display: Arc<Display>,
        devices: Devices,
        bus: &Bus,
    ) -> Result<Self, DaemonError> {
        let keeper = KeptFile::of(&display.name, !devices.is_real).follow(display.kept.subscribe());
        let mut renderer = JoinSet::new();
        renderer.spawn(display.clone().run());
        let mut running = Self {
            export: bus.export(&display).await?,
            display,
            listeners: JoinSet::new(),
            renderer,
            night: JoinSet::new(),
            keeper,
        };
        running.follow_night();
        running.attach(devices)?;
        Ok(running)
    }

    pub fn reconfigure(&mut self, config: Arc<DisplayConfig>) {
        self.display.reconfigure(config);
        self.follow_night();
    }

    fn follow_night(&mut self) {
        // Dropping the set ends the task that had the earlier hours.
        self.night = JoinSet::new();
        if let Some(hours) = self.display.config().night.clone() {
            self.night.spawn(night::follow(hours, self.display.clone()));
        }
    }

    pub fn attach(
        &mut self,
        Devices { hardware, driver, listeners, is_real }: Devices,
    ) -> Result<(), DaemonError> {
        self.display.attach(driver)?;
        for listener in listeners {
            self.listeners.spawn(listener.run(self.display.clone(), hardware.clone()));
        }

        let input_keys = self.display.config().input_keys.clone();
        if is_real && !input_keys.is_empty() {
            self.listeners.spawn(inputs::listen(input_keys, self.display.clone()));
        }
        Ok(())
    }

    /// Frees the lines, after showing `last`.
    pub async fn detach(&mut self, last: Option<Update>) {
        self.listeners.shutdown().await;
        if let Some(mut writer) = self.display.detach() {
            if let Some(update) = last {
                writer.submit(update);
            }
            // If the task dies, the thread has too.
            let _ = tokio::task::spawn_blocking(|| writer.stop()).await;
        }
    }

    pub async fn stop(mut self) {
        self.renderer.shutdown().await;
        self.detach(Some(self.display.farewell())).await;
        // Lets go of any caller that still waits in Flush.
        self.display.reports.send_modify(|report| report.state = State::Unresponsive);
        self.keeper.finish().await;
    }
}
