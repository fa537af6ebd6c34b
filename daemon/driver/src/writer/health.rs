//! How a panel is doing, as the properties, the counters and the log tell it.

use std::sync::Arc;
use std::time::Duration;

use tracing::{info, warn};

use super::{Report, State};
use crate::controller::{Ram, Trouble};
use crate::counters::Counters;
use crate::transport::Reading;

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

    pub fn note_outage(&mut self, trouble: &Trouble) {
        if self.report.state == State::Unresponsive {
            return;
        }
        warn!(
            display = self.name,
            "the panel does not respond ({trouble}); check its power and wiring, and that a configured read line is connected. A very slow clone needs a higher wait-percent. The newest content will appear when it is back"
        );
        self.report.state = State::Unresponsive;
        self.counters.outages.add(1);
    }

    pub fn note_odd_answers(&mut self, trouble: &Trouble) {
        if self.has_warned_of_answers {
            return;
        }
        warn!(
            display = self.name,
            "the panel answers, but not as its datasheet says ({trouble}); carrying on write-only with timed waits. If the picture is right, set read = false. If not, check the data lines, and for a slow clone raise wait-percent"
        );
        self.has_warned_of_answers = true;
    }

    pub fn note_recovery(&mut self, cause: &Trouble, now: Duration) {
        let counter = match cause {
            Trouble::Bus(_) => &self.counters.bus_error,
            Trouble::StuckBusy => &self.counters.stuck_busy,
            Trouble::LostPower => &self.counters.lost_power,
            Trouble::OutOfStep | Trouble::RamDiffers => &self.counters.out_of_step,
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
                "reads come back as all ones, so R/W seems to be grounded on the module; using timed waits. Wire R/W, or set read = false"
            );
        }
        self.reading = Some(reading);
        self.report.polls = reading == Reading::Works;
        self.has_read_well |= self.report.polls;
        self.report.state = if self.report.polls { State::Ok } else { State::Unverified };
    }
}
