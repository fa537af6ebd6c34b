//! How a panel is doing, as the properties, the counters and the log tell it.

use std::sync::Arc;
use std::time::Duration;

use tracing::{info, warn};

use super::{Report, State};
use crate::controller::{PanelError, Ram};
use crate::counters::Counters;
use crate::transport::Reading;
use crate::wiring::{Panel, Wiring};

const REPAIR_LOG_INTERVAL: Duration = Duration::from_secs(60);

pub(super) struct Health {
    pub name: String,
    pub counters: Arc<Counters>,
    pub report: Report,
    /// Reads have agreed with what was written, at some time.
    pub has_read_well: bool,
    reading: Option<Reading>,
    has_warned_of_answers: bool,
    repair_logged: Option<Duration>,
}

/// What to check on a panel that does not respond.
fn remedy_for(error: &PanelError, panel: &Panel) -> &'static str {
    match (error, &panel.wiring) {
        (PanelError::Bus(_), Wiring::I2c(_)) if !panel.module.describe().has_reset_pin => {
            "check its address (`lcdbusd --diagnose` finds it), its power, and SDA and SCL"
        }
        (PanelError::Bus(_), Wiring::I2c(_)) => {
            "check its address (`lcdbusd --diagnose` finds it), its power, SDA and SCL, and RES if it has that pin"
        }
        (PanelError::Bus(_), Wiring::Spi(_)) => "check that the SPI device is still there",
        (PanelError::Bus(_), Wiring::Gpio(_)) => "check that the GPIO chip is still there",
        (
            PanelError::StuckBusy
            | PanelError::LostPower
            | PanelError::OutOfStep
            | PanelError::RamDiffers,
            _,
        ) => {
            "check its power and wiring, and that the read line is connected. A very slow clone needs a higher wait-percent"
        }
    }
}

impl Health {
    pub fn new(name: &str, counters: Arc<Counters>) -> Self {
        Self {
            name: name.to_owned(),
            counters,
            report: Report::default(),
            has_read_well: false,
            reading: None,
            has_warned_of_answers: false,
            repair_logged: None,
        }
    }

    pub fn note_outage(&mut self, error: &PanelError, panel: &Panel) {
        if self.report.state == State::Unresponsive {
            return;
        }

        let remedy = remedy_for(error, panel);
        warn!(
            display = self.name,
            "the panel does not respond ({error}); {remedy}. The newest content will appear when it is back"
        );
        self.report.state = State::Unresponsive;
        self.counters.outages.add(1);
    }

    pub fn note_odd_answers(&mut self, error: &PanelError) {
        if self.has_warned_of_answers {
            return;
        }
        warn!(
            display = self.name,
            "the panel answers, but not as its datasheet says ({error}); carrying on write-only with timed waits. If the picture is right, set read = false. If not, check the data lines, and for a slow clone raise wait-percent"
        );
        self.has_warned_of_answers = true;
    }

    pub fn note_recovery(&mut self, cause: &PanelError, now: Duration) {
        let counter = match cause {
            PanelError::Bus(_) => &self.counters.bus_error,
            PanelError::StuckBusy => &self.counters.stuck_busy,
            PanelError::LostPower => &self.counters.lost_power,
            PanelError::OutOfStep | PanelError::RamDiffers => &self.counters.out_of_step,
        };

        counter.add(1);
        if self.report.state == State::Unresponsive {
            info!(display = self.name, "the panel responds again");
        } else {
            self.log_repair(cause, now);
        }
    }

    pub fn note_mended(&mut self, ram: Ram, now: Duration) {
        let (counter, cause) = match ram {
            Ram::Text => (&self.counters.text_ram, "text RAM was corrupt"),
            Ram::Glyph => (&self.counters.glyph_ram, "glyph RAM was corrupt"),
            Ram::Dot => (&self.counters.dot_ram, "dot RAM was corrupt"),
        };
        counter.add(1);
        self.log_repair(&cause, now);
    }

    fn log_repair(&mut self, cause: &dyn std::fmt::Display, now: Duration) {
        if self.repair_logged.is_none_or(|logged| now >= logged + REPAIR_LOG_INTERVAL) {
            info!(display = self.name, "repaired the panel: {cause}");
            self.repair_logged = Some(now);
        }
    }

    /// The panel has been set up, and is read in this way.
    pub fn note_working(&mut self, reading: Reading) {
        if reading == Reading::Grounded && self.reading != Some(reading) {
            warn!(
                display = self.name,
                "reads come back as all ones; using timed waits. If the picture is right, R/W is probably grounded on the module: wire it, or set read = false. If not, E may be loose, or swapped with RS"
            );
        }
        self.reading = Some(reading);
        self.report.polls = reading == Reading::Works;
        if self.report.polls {
            self.has_read_well = true;
        }
        self.report.state = if self.report.polls { State::Ok } else { State::Unverified };
    }
}
