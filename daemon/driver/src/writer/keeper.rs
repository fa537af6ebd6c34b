//! Keeps one panel showing the newest order, through whatever happens to it.

use std::sync::Arc;
use std::time::Duration;

use tracing::{info, warn};

use super::care::{Care, Chore};
use super::light::Light;
use super::mirror::Mirror;
use super::{Order, Report, State};
use crate::clock::Clock;
use crate::controller::{self, Ram, Reading, Result, Trouble};
use crate::counters::Counters;
use crate::lines::{Hardware, OpenError};
use crate::wire;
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
    Showing(Option<Care>),
    Off {
        repeat_at: Option<Duration>,
    },
}

impl Phase {
    fn lost(cause: Option<Trouble>) -> Self {
        Self::Lost { tries: 0, disagreements: 0, retry_at: Duration::ZERO, cause }
    }
}

pub struct Keeper {
    name: String,
    panel: Panel,
    hardware: Arc<dyn Hardware>,
    clock: Arc<dyn Clock>,
    counters: Arc<Counters>,
    /// `None` after a bus error, until the devices open again.
    mirror: Option<Mirror>,
    light: Light,
    phase: Phase,
    order: Order,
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

impl Keeper {
    /// Takes the panel's devices, but sends nothing yet.
    pub fn open(
        name: &str,
        panel: Panel,
        hardware: Arc<dyn Hardware>,
        counters: Arc<Counters>,
        order: Order,
    ) -> std::result::Result<Self, OpenError> {
        let mut keeper = Self {
            name: name.to_owned(),
            light: Light::default(),
            clock: hardware.clock(),
            panel,
            hardware,
            counters,
            mirror: None,
            phase: Phase::lost(None),
            contrast_shown: order.contrast,
            order,
            has_started: false,
            reading: None,
            has_read_well: false,
            distrusts_reads: false,
            has_warned_of_reads: false,
            report: Report::default(),
            repair_logged: None,
        };
        keeper.mirror = Some(keeper.open_mirror()?);
        keeper.light =
            Light::open(&keeper.panel, keeper.hardware.as_ref(), keeper.order.backlight)?;
        Ok(keeper)
    }

    fn open_mirror(&self) -> std::result::Result<Mirror, OpenError> {
        let wire = wire::open(&self.panel, self.hardware.as_ref(), self.order.backlight > 0)?;
        Ok(Mirror::new(controller::new(
            &self.panel,
            wire,
            self.clock.clone(),
            self.counters.clone(),
        )))
    }

    pub fn submit(&mut self, order: Order) {
        self.order = order;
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

    /// When [`Keeper::work`] next has something to do, on the hardware's clock.
    pub fn due(&self) -> Option<Duration> {
        match &self.phase {
            Phase::Lost { retry_at, .. } => Some(*retry_at),
            _ if self.report.shown != Some(self.order.serial) => Some(Duration::ZERO),
            Phase::Showing(care) => care.as_ref().map(Care::due),
            Phase::Off { repeat_at } => *repeat_at,
        }
    }

    /// Does one piece of work: a frame, a chore or a try at recovery.
    pub fn work(&mut self) {
        self.light.set(&self.name, &self.panel, self.hardware.as_ref(), self.order.backlight);
        let now = self.clock.now();
        let result = match self.phase {
            Phase::Lost { retry_at, .. } if now < retry_at => Ok(()),
            Phase::Lost { .. } => self.establish(),
            Phase::Off { repeat_at }
                if self.order.power || repeat_at.is_some_and(|at| now >= at) =>
            {
                self.establish()
            }
            Phase::Off { .. } => self.finish_order(),
            Phase::Showing(_) if !self.order.power => self.establish(),
            Phase::Showing(_) if self.report.shown != Some(self.order.serial) => self.show(),
            Phase::Showing(_) => self.do_chore().map(drop),
        };
        let deselect = |mirror: &mut Mirror| Ok(mirror.controller.wire().deselect()?);
        if let Err(trouble) = result.and(self.mirror.as_mut().map_or(Ok(()), deselect)) {
            self.fail(trouble);
        }
    }

    /// Shows `order` if the panel will have it, and leaves the lines at safe levels.
    pub fn close(mut self, order: Option<Order>) {
        if let Some(order) = order {
            self.submit(order);
            self.work();
        }
        if let Some(mirror) = &mut self.mirror {
            // Lines that cannot be set any more cannot be made safe either.
            let _ = mirror.controller.wire().make_safe();
        }
    }

    fn mirror(&mut self) -> Result<&mut Mirror> {
        let mirror = match self.mirror.take() {
            Some(mirror) => mirror,
            None => self.open_mirror().map_err(std::io::Error::other)?,
        };
        Ok(self.mirror.insert(mirror))
    }

    fn finish_order(&mut self) -> Result {
        let lit = self.order.backlight > 0;
        if self.light.switches_wire_to(lit) {
            self.mirror()?.controller.wire().set_backlight(lit)?;
        }
        self.report.shown = Some(self.order.serial);
        Ok(())
    }

    /// Brings the panel to the order's state from any other.
    fn establish(&mut self) -> Result {
        let (order, has_started, clock) =
            (self.order.clone(), self.has_started, self.clock.clone());
        let refresh = self.panel.refresh;
        let mirror = self.mirror()?;
        mirror.controller.set_contrast(order.contrast);
        if !has_started {
            mirror.controller.start()?;
        }
        let began = clock.now();
        let phase = if order.power {
            mirror.restore(&order.frame)?;
            mirror.controller.check()?;
            mirror.audit_doubted()?;
            let reads = mirror.controller.reading() == Reading::Works;
            Phase::Showing(
                refresh
                    .map(|refresh| Care::new(refresh, reads, &mirror.slices, began, clock.now())),
            )
        } else {
            if has_started {
                mirror.controller.switch_off()?;
            }
            Phase::Off { repeat_at: refresh.map(|refresh| began + refresh * 9 / 10) }
        };
        let reading = mirror.controller.reading();
        self.light.forget();
        self.light.set(&self.name, &self.panel, self.hardware.as_ref(), order.backlight);
        self.finish_order()?;
        (self.has_started, self.contrast_shown) = (true, order.contrast);
        if let Phase::Lost { cause: Some(cause), .. } = std::mem::replace(&mut self.phase, phase) {
            self.note_recovery(&cause);
        }
        self.note_reading(reading);
        Ok(())
    }

    fn show(&mut self) -> Result {
        let order = self.order.clone();
        let contrast_changed =
            std::mem::replace(&mut self.contrast_shown, order.contrast) != order.contrast;
        let mirror = self.mirror()?;
        mirror.controller.check()?;
        let written = mirror.show(&order.frame)?;
        if contrast_changed {
            mirror.controller.set_contrast(order.contrast);
            mirror.controller.switch_on()?;
        }
        mirror.controller.check()?;
        self.finish_order()?;
        self.counters.frames.add(usize::from(!written.is_empty()));
        let now = self.clock.now();
        if let Phase::Showing(Some(care)) = &mut self.phase {
            written.iter().for_each(|run| care.doubt(run, now));
        }
        while self.clock.now() < now + UPKEEP_AFTER_FRAME && self.do_chore()? {}
        Ok(())
    }

    /// Says whether there was one to do.
    fn do_chore(&mut self) -> Result<bool> {
        let (Phase::Showing(Some(care)), Some(mirror)) = (&mut self.phase, &mut self.mirror) else {
            return Ok(false);
        };
        let Some(chore) = care.take_chore(self.clock.now()) else { return Ok(false) };
        let (was_reading, mut mended) = (mirror.controller.reading(), None);
        mirror.controller.check()?;
        match chore {
            Chore::Audit(slice) => {
                if mirror.audit(slice)? {
                    care.doubt_all_but(slice);
                    mended = Some(mirror.slices[slice].ram);
                }
            }
            Chore::Resynchronise => {
                self.counters.refreshes.add(1);
                self.light.forget();
                if self.distrusts_reads && !mirror.controller.wire().is_answered()? {
                    return Err(Trouble::LostPower);
                }
                mirror.controller.resynchronise()?;
            }
            Chore::Rewrite(slice) => mirror.rewrite(slice)?,
            Chore::Probe | Chore::SwitchOn => mirror.controller.switch_on()?,
        }
        mirror.controller.check()?;
        if mirror.controller.reading() != was_reading {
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
        if let Some(mirror) = &mut self.mirror {
            mirror.controller.wire().trust_reads(trusted);
        }
    }

    /// Whether the panel is there, and `trouble` may be only in how it answers. A busy flag that
    /// has worked before means what it says.
    fn merely_disagrees(&mut self, trouble: &Trouble) -> bool {
        let is_stuck = matches!(trouble, Trouble::StuckBusy) && self.has_read_well;
        let Some(mirror) = self.mirror.as_mut().filter(|_| !is_stuck) else { return false };
        mirror.controller.wire().is_answered().unwrap_or(false)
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
            self.mirror = None;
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
        if let Some(mirror) = self.mirror.as_mut().filter(|_| self.has_started && is_overdue) {
            // If this fails, so will the next try, which reports it.
            let _ = mirror.controller.reset();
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
