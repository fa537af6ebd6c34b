//! Keeps one panel showing the newest update, through whatever happens to it.

use std::sync::Arc;
use std::time::Duration;

use super::health::Health;
use super::levels::Levels;
use super::ram_copy::RamCopy;
use super::recovery::{Recovery, Remedy};
use super::schedule::{Schedule, Upkeep};
use super::{Report, Update};
use crate::clock::{Timer, Urgency};
use crate::controller::{self, PanelError, Result};
use crate::counters::Counters;
use crate::devices::{Hardware, OpenError};
use crate::transport::{Reading, Transport};
use crate::wiring::Panel;

/// Upkeep that is due gets this long after each frame, so that a flood cannot starve it.
const UPKEEP_AFTER_FRAME: Duration = Duration::from_millis(3);

enum Phase {
    /// The controller's state is unknown.
    Lost(Recovery),
    /// The display works. It has no schedule if idle checking is off.
    Showing(Option<Schedule>),
    Off {
        repeat_at: Option<Duration>,
    },
}

/// A panel whose devices are held.
struct Opened {
    bus: Transport,
    ram: RamCopy,
}

pub struct PanelDriver {
    panel: Panel,
    hardware: Arc<dyn Hardware>,
    pub(super) timer: Arc<Timer>,
    pub(super) health: Health,
    /// The open bus. After an error it is `None` until the devices open again.
    opened: Option<Opened>,
    levels: Levels,
    phase: Phase,
    update: Update,
    has_started: bool,
    /// The bus has failed since the panel was last set up.
    may_have_lost_power: bool,
    /// A bus that fails and returns still leads to the same odd panel.
    reopens_distrusted: bool,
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
            timer: Arc::new(Timer::new(hardware.clock())),
            health: Health::new(name, counters),
            panel,
            hardware,
            opened: None,
            levels: Levels::default(),
            phase: Phase::Lost(Recovery::default()),
            update,
            has_started: false,
            may_have_lost_power: false,
            reopens_distrusted: false,
        };

        driver.opened = Some(driver.open_devices()?);
        driver.levels = Levels::open(&driver.panel, driver.hardware.as_ref(), &driver.update)?;
        Ok(driver)
    }

    fn open_devices(&self) -> std::result::Result<Opened, OpenError> {
        let timer = self.timer.clone();
        let counters = self.health.counters.clone();
        let lit = self.update.backlight > 0;
        let mut bus = Transport::open(&self.panel, self.hardware.as_ref(), timer, counters, lit)?;
        if self.reopens_distrusted {
            bus.reading = Reading::Distrusted;
        }
        Ok(Opened { bus, ram: RamCopy::new(controller::new(&self.panel, self.timer.now())) })
    }

    pub fn submit(&mut self, update: Update) {
        self.update = update;
    }

    pub fn report(&self) -> Report {
        self.health.report
    }

    fn is_behind(&self) -> bool {
        self.health.report.shown != Some(self.update.serial)
    }

    /// When [`PanelDriver::work`] next has something to do, on the hardware's clock.
    pub fn due(&self) -> Option<Duration> {
        match &self.phase {
            Phase::Lost(recovery) => Some(recovery.retry_at),
            _ if self.is_behind() => Some(Duration::ZERO),
            Phase::Showing(schedule) => schedule.as_ref().map(Schedule::due),
            Phase::Off { repeat_at } => *repeat_at,
        }
    }

    /// Does one piece of work: a frame, a step of upkeep or a try at recovery.
    pub fn work(&mut self) {
        self.set_levels();
        let is_awaited = self.health.report.shown < Some(self.update.awaited);
        self.timer.set_urgency(if is_awaited { Urgency::High } else { Urgency::Low });
        let now = self.timer.now();
        let power = self.update.power;

        let result = match &self.phase {
            Phase::Lost(recovery) if now < recovery.retry_at => Ok(()),
            Phase::Lost(_) => self.establish(),
            Phase::Off { repeat_at } if power || repeat_at.is_some_and(|at| now >= at) => {
                self.establish()
            }
            Phase::Off { .. } => self.finish_update(),
            Phase::Showing(_) if !power => self.establish(),
            Phase::Showing(_) if self.is_behind() => self.show(),
            Phase::Showing(_) => self.do_upkeep().map(drop),
        };

        let deselected = self.opened.as_mut().map_or(Ok(()), |opened| opened.bus.deselect());
        if let Err(error) = result.and(deselected.map_err(PanelError::Bus)) {
            self.fail(error);
        }

        // A light that is away with its module is no second fault.
        if !matches!(self.phase, Phase::Lost(_)) {
            self.levels.report(&self.health);
        }
    }

    /// Shows `update` if the panel will have it, and leaves the lines at safe levels.
    pub fn close(mut self, update: Option<Update>) {
        if let Some(update) = update {
            self.submit(update);
            self.work();
        }
        if let Some(opened) = &mut self.opened {
            // Lines that cannot be set any more cannot be made safe either.
            let _ = opened.bus.make_safe();
        }
    }

    fn opened(&mut self) -> Result<&mut Opened> {
        let opened = match self.opened.take() {
            Some(opened) => opened,
            None => self.open_devices().map_err(std::io::Error::other)?,
        };
        Ok(self.opened.insert(opened))
    }

    fn set_levels(&mut self) {
        self.levels.set(self.hardware.as_ref(), &self.update);
    }

    fn finish_update(&mut self) -> Result {
        let lit = self.update.backlight > 0;
        if self.levels.switches_bus_to(lit) {
            self.opened()?.bus.set_backlight(lit)?;
        }
        self.health.report.shown = Some(self.update.serial);
        Ok(())
    }

    /// Brings the panel to the update's state from any other.
    fn establish(&mut self) -> Result {
        self.timer.set_urgency(Urgency::High);
        let update = self.update.clone();
        let has_started = self.has_started;
        let may_have_lost_power = self.may_have_lost_power;
        let refresh = self.panel.refresh;
        let Opened { bus, ram } = self.opened()?;

        ram.controller.set_levels(update.contrast, update.backlight);
        if may_have_lost_power {
            ram.controller.restart(bus)?;
            // The wait counts only once the module is known to be there.
            bus.knock()?;
            bus.timer.wait(ram.controller.power_up_time());
        }
        if !has_started {
            ram.controller.start(bus)?;
        }

        let began = bus.timer.now();
        let phase = if update.power {
            ram.restore(bus, &update.frame)?;
            ram.controller.check(bus)?;
            ram.audit_doubted(bus)?;
            let reads = bus.reading == Reading::Works;
            let now = bus.timer.now();
            Phase::Showing(
                refresh.map(|refresh| Schedule::new(refresh, reads, &ram.slices, began, now)),
            )
        } else {
            if has_started {
                ram.controller.switch_off(bus)?;
            }
            Phase::Off { repeat_at: refresh.map(|refresh| began + refresh * 9 / 10) }
        };

        let reading = bus.reading;
        self.levels.forget();
        self.set_levels();
        self.finish_update()?;
        self.has_started = true;
        self.may_have_lost_power = false;
        if let Phase::Lost(Recovery { cause: Some(cause), .. }) = &self.phase {
            self.health.note_recovery(cause, self.timer.now());
        }

        self.phase = phase;
        self.health.note_working(reading);
        Ok(())
    }

    fn show(&mut self) -> Result {
        let update = self.update.clone();
        let Opened { bus, ram } = self.opened()?;
        // This check cannot follow the frame, which would wipe out the sign of a lost power.
        ram.controller.check(bus)?;

        let last_word = ram.show(bus, &update.frame)?;
        let levels_changed = ram.controller.set_levels(update.contrast, update.backlight);
        if levels_changed {
            ram.controller.switch_on(bus)?;
        }

        ram.controller.check(bus)?;
        if let Some(word) = last_word {
            ram.confirm(bus, word)?;
        }
        self.finish_update()?;

        let now = self.timer.now();
        if last_word.is_some() {
            self.health.counters.frames.add(1);
            if let Phase::Showing(Some(schedule)) = &mut self.phase {
                schedule.start_ageing(now);
            }
        }

        while self.timer.now() < now + UPKEEP_AFTER_FRAME {
            let had_work = self.do_upkeep()?;
            if !had_work {
                break;
            }
        }
        Ok(())
    }

    /// Does one step, and says whether there was one to do.
    fn do_upkeep(&mut self) -> Result<bool> {
        let (Phase::Showing(Some(schedule)), Some(Opened { bus, ram })) =
            (&mut self.phase, &mut self.opened)
        else {
            return Ok(false);
        };

        let now = self.timer.now();
        if schedule.take_ageing(now) {
            ram.age().into_iter().for_each(|slice| schedule.audit_now(slice));
            if ram.has_young_bytes() {
                schedule.start_ageing(now);
            }
        }

        let Some(upkeep) = schedule.take_upkeep(now) else { return Ok(false) };
        let was_reading = bus.reading;
        let mut mended = None;
        ram.controller.check(bus)?;

        match upkeep {
            Upkeep::Audit(slice) => {
                if ram.audit(bus, slice)? {
                    schedule.doubt_all_but(slice);
                    mended = Some(ram.slices[slice].ram);
                }
            }
            Upkeep::Resynchronise => {
                self.health.counters.refreshes.add(1);
                self.levels.forget();
                if bus.reading == Reading::Distrusted && !bus.is_answered()? {
                    return Err(PanelError::LostPower);
                }
                ram.controller.resynchronise(bus)?;
            }
            Upkeep::Rewrite(slice) => ram.rewrite(bus, slice)?,
            Upkeep::SwitchOn => ram.controller.switch_on(bus)?,
        }

        ram.controller.check(bus)?;
        if bus.reading != was_reading {
            self.establish()?;
        }
        if let Some(ram) = mended {
            self.health.note_mended(ram, self.timer.now());
        }
        Ok(true)
    }

    fn fail(&mut self, error: PanelError) {
        if matches!(error, PanelError::Bus(_))
            && let Some(Opened { bus, .. }) = self.opened.take()
        {
            self.reopens_distrusted = bus.reading == Reading::Distrusted;
            self.may_have_lost_power = true;
        }

        if let Some(Opened { bus, .. }) = &mut self.opened
            && bus.reading == Reading::Distrusted
        {
            // What comes back may be another panel.
            bus.reading = Reading::Works;
        }

        let Phase::Lost(recovery) = &mut self.phase else {
            self.phase = Phase::Lost(Recovery::after(error));
            return;
        };
        let is_believed = self.health.has_read_well && recovery.believes(&error);
        let answers = |opened: &mut Opened| opened.bus.is_answered().unwrap_or(false);
        let disagreed = !is_believed && self.opened.as_mut().is_some_and(answers);
        let remedy = recovery.note_failure(disagreed, self.timer.now());

        if remedy == Remedy::ResetAndReport {
            self.health.note_outage(&error, &self.panel);
        }

        match (remedy, &mut self.opened) {
            (Remedy::StopReading, Some(Opened { bus, .. })) => {
                self.health.note_odd_answers(&error);
                bus.reading = Reading::Distrusted;
                *recovery = Recovery::default();
                return;
            }
            (Remedy::Reset | Remedy::ResetAndReport, Some(Opened { bus, ram }))
                if self.has_started =>
            {
                // If this fails, so will the next try, which reports it.
                let _ = ram.controller.reset(bus);
            }
            _ => {}
        }
        recovery.cause.get_or_insert(error);
    }
}
