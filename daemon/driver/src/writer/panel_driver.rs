//! Keeps one panel showing the newest update, through whatever happens to it.

use std::sync::Arc;
use std::time::Duration;

use tracing::{info, warn};

use super::backlight::BacklightDriver;
use super::ram_copy::RamCopy;
use super::schedule::{Schedule, Upkeep};
use super::{Report, State, Update};
use crate::clock::Clock;
use crate::controller::{self, Ram, Reading, Result, Trouble};
use crate::counters::Counters;
use crate::devices::{Hardware, OpenError};
use crate::transport;
use crate::wiring::Panel;

const FIRST_RETRY: Duration = Duration::from_millis(20);
const SLOWEST_RETRY: Duration = Duration::from_secs(1);
/// By then a controller that only lost power for a moment has come back.
const TRIES_BEFORE_UNRESPONSIVE: u32 = 4;
/// Wrong answers in a row, the last of them after a reset, before reading is given up.
const MOST_DISAGREEMENTS: u32 = TRIES_BEFORE_UNRESPONSIVE + 1;
/// Upkeep that is due gets this long after each frame, so that a flood cannot starve it.
const UPKEEP_AFTER_FRAME: Duration = Duration::from_millis(3);
const REPAIR_LOG_INTERVAL: Duration = Duration::from_secs(60);

enum Phase {
    /// The controller's state is unknown.
    Lost {
        tries: u32,
        /// The latest tries in a row at which something answered, but wrongly.
        disagreements: u32,
        retry_at: Duration,
        cause: Option<Trouble>,
    },
    Showing(Option<Schedule>),
    Off {
        repeat_at: Option<Duration>,
    },
}

impl Phase {
    fn lost(cause: Option<Trouble>) -> Self {
        Self::Lost { tries: 0, disagreements: 0, retry_at: Duration::ZERO, cause }
    }
}

pub struct PanelDriver {
    name: String,
    panel: Panel,
    hardware: Arc<dyn Hardware>,
    clock: Arc<dyn Clock>,
    counters: Arc<Counters>,
    /// `None` after a bus error, until the devices open again.
    ram: Option<RamCopy>,
    backlight: BacklightDriver,
    phase: Phase,
    update: Update,
    contrast_shown: u8,
    has_started: bool,
    reading: Option<Reading>,
    has_read_well: bool,
    /// The panel answers, but so oddly that it is only written.
    distrusts_reads: bool,
    has_warned_of_reads: bool,
    report: Report,
    repair_logged: Option<Duration>,
}

impl PanelDriver {
    /// Takes the panel's devices, but sends nothing yet.
    pub fn open(
        name: &str,
        panel: Panel,
        hardware: Arc<dyn Hardware>,
        counters: Arc<Counters>,
        update: Update,
    ) -> std::result::Result<Self, OpenError> {
        let mut driver = Self {
            name: name.to_owned(),
            backlight: BacklightDriver::default(),
            clock: hardware.clock(),
            panel,
            hardware,
            counters,
            ram: None,
            phase: Phase::lost(None),
            contrast_shown: update.contrast,
            update,
            has_started: false,
            reading: None,
            has_read_well: false,
            distrusts_reads: false,
            has_warned_of_reads: false,
            report: Report::default(),
            repair_logged: None,
        };
        driver.ram = Some(driver.open_ram()?);
        driver.backlight = BacklightDriver::open(
            &driver.panel,
            driver.hardware.as_ref(),
            driver.update.backlight,
        )?;
        Ok(driver)
    }

    fn open_ram(&self) -> std::result::Result<RamCopy, OpenError> {
        let transport =
            transport::open(&self.panel, self.hardware.as_ref(), self.update.backlight > 0)?;
        Ok(RamCopy::new(controller::new(
            &self.panel,
            transport,
            self.clock.clone(),
            self.counters.clone(),
        )))
    }

    pub fn submit(&mut self, update: Update) {
        self.update = update;
    }

    pub(super) fn counters(&self) -> Arc<Counters> {
        self.counters.clone()
    }

    pub(super) fn clock(&self) -> Arc<dyn Clock> {
        self.clock.clone()
    }

    pub fn report(&self) -> Report {
        self.report
    }

    /// When [`PanelDriver::work`] next has something to do, on the hardware's clock.
    pub fn due(&self) -> Option<Duration> {
        match &self.phase {
            Phase::Lost { retry_at, .. } => Some(*retry_at),
            _ if self.report.shown != Some(self.update.serial) => Some(Duration::ZERO),
            Phase::Showing(schedule) => schedule.as_ref().map(Schedule::due),
            Phase::Off { repeat_at } => *repeat_at,
        }
    }

    /// Does one piece of work: a frame, a step of upkeep or a try at recovery.
    pub fn work(&mut self) {
        self.backlight.set(&self.name, &self.panel, self.hardware.as_ref(), self.update.backlight);
        let now = self.clock.now();
        let result = match self.phase {
            Phase::Lost { retry_at, .. } if now < retry_at => Ok(()),
            Phase::Lost { .. } => self.establish(),
            Phase::Off { repeat_at }
                if self.update.power || repeat_at.is_some_and(|at| now >= at) =>
            {
                self.establish()
            }
            Phase::Off { .. } => self.finish_update(),
            Phase::Showing(_) if !self.update.power => self.establish(),
            Phase::Showing(_) if self.report.shown != Some(self.update.serial) => self.show(),
            Phase::Showing(_) => self.do_upkeep().map(drop),
        };
        let deselect = |ram: &mut RamCopy| Ok(ram.controller.transport().deselect()?);
        if let Err(trouble) = result.and(self.ram.as_mut().map_or(Ok(()), deselect)) {
            self.fail(trouble);
        }
    }

    /// Shows `update` if the panel will have it, and leaves the lines at safe levels.
    pub fn close(mut self, update: Option<Update>) {
        if let Some(update) = update {
            self.submit(update);
            self.work();
        }
        if let Some(ram) = &mut self.ram {
            // Lines that cannot be set any more cannot be made safe either.
            let _ = ram.controller.transport().make_safe();
        }
    }

    fn ram(&mut self) -> Result<&mut RamCopy> {
        let ram = match self.ram.take() {
            Some(ram) => ram,
            None => self.open_ram().map_err(std::io::Error::other)?,
        };
        Ok(self.ram.insert(ram))
    }

    fn finish_update(&mut self) -> Result {
        let lit = self.update.backlight > 0;
        if self.backlight.switches_wire_to(lit) {
            self.ram()?.controller.transport().set_backlight(lit)?;
        }
        self.report.shown = Some(self.update.serial);
        Ok(())
    }

    /// Brings the panel to the update's state from any other.
    fn establish(&mut self) -> Result {
        let (update, has_started, clock) =
            (self.update.clone(), self.has_started, self.clock.clone());
        let refresh = self.panel.refresh;
        let ram = self.ram()?;
        ram.controller.set_contrast(update.contrast);
        if !has_started {
            ram.controller.start()?;
        }
        let began = clock.now();
        let phase = if update.power {
            ram.restore(&update.frame)?;
            ram.controller.check()?;
            ram.audit_doubted()?;
            let reads = ram.controller.reading() == Reading::Works;
            Phase::Showing(
                refresh
                    .map(|refresh| Schedule::new(refresh, reads, &ram.slices, began, clock.now())),
            )
        } else {
            if has_started {
                ram.controller.switch_off()?;
            }
            Phase::Off { repeat_at: refresh.map(|refresh| began + refresh * 9 / 10) }
        };
        let reading = ram.controller.reading();
        self.backlight.forget();
        self.backlight.set(&self.name, &self.panel, self.hardware.as_ref(), update.backlight);
        self.finish_update()?;
        (self.has_started, self.contrast_shown) = (true, update.contrast);
        if let Phase::Lost { cause: Some(cause), .. } = std::mem::replace(&mut self.phase, phase) {
            self.note_recovery(&cause);
        }
        self.note_reading(reading);
        Ok(())
    }

    fn show(&mut self) -> Result {
        let update = self.update.clone();
        let contrast_changed =
            std::mem::replace(&mut self.contrast_shown, update.contrast) != update.contrast;
        let ram = self.ram()?;
        ram.controller.check()?;
        let written = ram.show(&update.frame)?;
        if contrast_changed {
            ram.controller.set_contrast(update.contrast);
            ram.controller.switch_on()?;
        }
        ram.controller.check()?;
        self.finish_update()?;
        self.counters.frames.add(usize::from(!written.is_empty()));
        let now = self.clock.now();
        if let Phase::Showing(Some(schedule)) = &mut self.phase {
            written.iter().for_each(|run| schedule.doubt(run, now));
        }
        while self.clock.now() < now + UPKEEP_AFTER_FRAME && self.do_upkeep()? {}
        Ok(())
    }

    /// Says whether there was one to do.
    fn do_upkeep(&mut self) -> Result<bool> {
        let (Phase::Showing(Some(schedule)), Some(ram)) = (&mut self.phase, &mut self.ram) else {
            return Ok(false);
        };
        let Some(upkeep) = schedule.take_upkeep(self.clock.now()) else { return Ok(false) };
        let (was_reading, mut mended) = (ram.controller.reading(), None);
        ram.controller.check()?;
        match upkeep {
            Upkeep::Audit(slice) => {
                if ram.audit(slice)? {
                    schedule.doubt_all_but(slice);
                    mended = Some(ram.slices[slice].ram);
                }
            }
            Upkeep::Resynchronise => {
                self.counters.refreshes.add(1);
                self.backlight.forget();
                if self.distrusts_reads && !ram.controller.transport().is_answered()? {
                    return Err(Trouble::LostPower);
                }
                ram.controller.resynchronise()?;
            }
            Upkeep::Rewrite(slice) => ram.rewrite(slice)?,
            Upkeep::Probe | Upkeep::SwitchOn => ram.controller.switch_on()?,
        }
        ram.controller.check()?;
        if ram.controller.reading() != was_reading {
            self.establish()?;
        }
        if let Some(ram) = mended {
            let (counter, cause) = match ram {
                Ram::Text => (&self.counters.text_ram, "text RAM was corrupt"),
                Ram::Glyph => (&self.counters.glyph_ram, "glyph RAM was corrupt"),
                Ram::Dot => (&self.counters.dot_ram, "dot RAM was corrupt"),
            };
            counter.add(1);
            self.log_repair(&cause);
        }
        Ok(true)
    }

    fn trust_reads(&mut self, trusted: bool) {
        self.distrusts_reads = !trusted;
        if let Some(ram) = &mut self.ram {
            ram.controller.transport().trust_reads(trusted);
        }
    }

    /// Whether the panel is there, and `trouble` may be only in how it answers. A busy flag that
    /// has worked before means what it says.
    fn merely_disagrees(&mut self, trouble: &Trouble) -> bool {
        let is_stuck = matches!(trouble, Trouble::StuckBusy) && self.has_read_well;
        let Some(ram) = self.ram.as_mut().filter(|_| !is_stuck) else { return false };
        ram.controller.transport().is_answered().unwrap_or(false)
    }

    fn give_up_reading(&mut self, trouble: &Trouble) {
        if !self.has_warned_of_reads {
            warn!(
                display = self.name,
                "the panel answers, but not as its datasheet says ({trouble}); carrying on write-only with timed waits. If the picture is right, set read = false. If not, check the data lines, and for a slow clone raise wait-percent"
            );
            self.has_warned_of_reads = true;
        }
        self.trust_reads(false);
        self.phase = Phase::lost(None);
    }

    fn fail(&mut self, trouble: Trouble) {
        if matches!(trouble, Trouble::Bus(_)) {
            self.ram = None;
        }
        self.trust_reads(true);
        if !matches!(self.phase, Phase::Lost { .. }) {
            self.phase = Phase::lost(Some(trouble));
            return;
        }
        let disagrees = self.merely_disagrees(&trouble);
        let Phase::Lost { tries, disagreements, retry_at, cause } = &mut self.phase else { return };
        *tries = tries.saturating_add(1);
        *disagreements = if disagrees { *disagreements + 1 } else { 0 };
        if *disagreements >= MOST_DISAGREEMENTS {
            return self.give_up_reading(&trouble);
        }
        let attempt = if disagrees { *disagreements } else { *tries };
        let is_overdue = attempt >= TRIES_BEFORE_UNRESPONSIVE;
        if is_overdue && !disagrees && self.report.state != State::Unresponsive {
            warn!(
                display = self.name,
                "the panel does not respond ({trouble}); check its power and wiring, and that a configured read line is connected. A very slow clone needs a higher wait-percent. The newest content will appear when it is back"
            );
            self.report.state = State::Unresponsive;
            self.counters.outages.add(1);
        }
        *retry_at = self.clock.now()
            + FIRST_RETRY.saturating_mul(2_u32.saturating_pow(attempt - 1)).min(SLOWEST_RETRY);
        cause.get_or_insert(trouble);
        if let Some(ram) = self.ram.as_mut().filter(|_| self.has_started && is_overdue) {
            // If this fails, so will the next try, which reports it.
            let _ = ram.controller.reset();
        }
    }

    fn note_recovery(&mut self, cause: &Trouble) {
        match cause {
            Trouble::Bus(_) => &self.counters.bus_error,
            Trouble::StuckBusy => &self.counters.stuck_busy,
            Trouble::LostPower => &self.counters.lost_power,
            Trouble::OutOfStep => &self.counters.out_of_step,
        }
        .add(1);
        if self.report.state == State::Unresponsive {
            info!(display = self.name, "the panel responds again");
        } else {
            self.log_repair(cause);
        }
    }

    fn log_repair(&mut self, cause: &dyn std::fmt::Display) {
        let now = self.clock.now();
        if self.repair_logged.is_none_or(|logged| now >= logged + REPAIR_LOG_INTERVAL) {
            info!(display = self.name, "repaired the panel: {cause}");
            self.repair_logged = Some(now);
        }
    }

    fn note_reading(&mut self, reading: Reading) {
        if self.reading.replace(reading) != Some(reading) && reading == Reading::Grounded {
            warn!(
                display = self.name,
                "reads come back as all ones, so R/W seems to be grounded on the module; using timed waits. Wire R/W, or set read = false"
            );
        }
        self.report.polls = reading == Reading::Works;
        self.has_read_well |= self.report.polls;
        self.report.state = if self.report.polls { State::Ok } else { State::Unverified };
    }
}
