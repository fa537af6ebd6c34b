//! `undervoltage`: whether a Raspberry Pi's supply has dipped since the program started.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use minijinja::Value;

use super::{Argument, Kind, Machine, Part, Reading, number};

pub(super) static KIND: Kind = Kind {
    name: "undervoltage",
    argument: Argument::None,
    parts: &[Part {
        fields: &[],
        new: |machine, _| Box::new(Supply { machine, has_dipped: None }),
    }],
};

/// The kernel shows a dip for about two seconds.
const WATCH_INTERVAL: Duration = Duration::from_secs(1);

struct Supply {
    machine: Machine,
    /// `None` until a thread watches the alarm.
    has_dipped: Option<Arc<AtomicBool>>,
}

/// Ends at the first dip, or when the reading has gone.
fn watch(alarm: &Path, has_dipped: &Arc<AtomicBool>) {
    while Arc::strong_count(has_dipped) > 1 && !has_dipped.load(Ordering::Relaxed) {
        std::thread::sleep(WATCH_INTERVAL);
        has_dipped.fetch_or(number(alarm).is_ok_and(|alarm: u8| alarm != 0), Ordering::Relaxed);
    }
}

impl Reading for Supply {
    fn take(&mut self) -> Result<Value> {
        if let Some(has_dipped) = &self.has_dipped {
            return Ok(has_dipped.load(Ordering::Relaxed).into());
        }

        let chip =
            self.machine.hwmon("rpi_volt").context("only a Raspberry Pi reports its supply")?;
        let alarm = chip.join("in0_lcrit_alarm");
        let is_low = number::<u8>(&alarm)? != 0;

        let has_dipped = Arc::new(AtomicBool::new(is_low));
        let watched = has_dipped.clone();
        std::thread::Builder::new().spawn(move || watch(&alarm, &watched))?;
        self.has_dipped = Some(has_dipped);
        Ok(is_low.into())
    }
}
