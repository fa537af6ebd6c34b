//! Decides what to check or refresh, and when. It does no I/O.

use std::time::Duration;

use crate::controller::{Ram, Span};

/// Leaves time within a second for the repair of what a probe finds.
const PROBE_INTERVAL: Duration = Duration::from_millis(680);
/// What is written is read back after two of these at most, and so as soon as a probe would come.
const AGEING_INTERVAL: Duration = Duration::from_millis(340);
/// These run on to the next probe, and end within 5 s and 30 s.
const TEXT_AUDIT_INTERVAL: Duration = Duration::from_millis(4200);
const DOT_AUDIT_INTERVAL: Duration = Duration::from_secs(27);

/// One piece of upkeep, short enough for a frame to wait behind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Upkeep {
    /// Reads a slice back, and mends it.
    Audit(usize),
    /// A refresh is these three in order. Only a wiring that cannot read needs the rewrites.
    Resynchronise,
    Rewrite(usize),
    /// Between its two checks, this alone is also the probe of an idle panel.
    SwitchOn,
}

pub(super) struct Schedule {
    refresh: Duration,
    reads: bool,
    slices: Vec<Span>,
    audit_due: Vec<Duration>,
    probed: Duration,
    /// `None` while no byte is young.
    ageing_due: Option<Duration>,
    refresh_began: Duration,
    refresh_took: Duration,
    /// Damage has come to light, so a refresh follows as soon as RAM has been checked.
    doubts_modes: bool,
    /// The next step of the refresh that is under way.
    refreshing: Option<Upkeep>,
}

fn audit_interval(slice: &Span) -> Duration {
    if slice.ram == Ram::Dot { DOT_AUDIT_INTERVAL } else { TEXT_AUDIT_INTERVAL }
}

impl Schedule {
    /// Plans the checks of a display that was set up in full between `began` and `now`.
    pub fn new(
        refresh: Duration,
        reads: bool,
        slices: &[Span],
        began: Duration,
        now: Duration,
    ) -> Self {
        Self {
            refresh,
            reads,
            slices: slices.to_vec(),
            audit_due: slices.iter().map(|slice| began + audit_interval(slice)).collect(),
            probed: now,
            ageing_due: None,
            refresh_began: began,
            refresh_took: now - began,
            doubts_modes: false,
            refreshing: None,
        }
    }

    /// A fault just after a refresh begins must be gone when the next one ends.
    fn refresh_due(&self) -> Duration {
        if self.doubts_modes && self.overdue_audit().is_none() {
            return Duration::ZERO;
        }

        self.refresh_began
            + (self.refresh * 19 / 20).saturating_sub(self.refresh_took).max(self.refresh / 4)
    }

    /// Audits wait for a probe, so that they cost no wake-up of their own.
    fn overdue_audit(&self) -> Option<usize> {
        let (slice, &due) = self.audit_due.iter().enumerate().min_by_key(|&(_, due)| due)?;
        (self.reads && due <= self.probed).then_some(slice)
    }

    pub fn due(&self) -> Duration {
        if self.refreshing.is_some() || self.overdue_audit().is_some() {
            Duration::ZERO
        } else if self.reads {
            let due = self.refresh_due().min(self.probed + PROBE_INTERVAL);
            due.min(self.ageing_due.unwrap_or(due))
        } else {
            self.refresh_due()
        }
    }

    pub fn take_upkeep(&mut self, now: Duration) -> Option<Upkeep> {
        if let Some(upkeep) = self.refreshing {
            self.refreshing = match upkeep {
                Upkeep::Rewrite(slice) if slice + 1 < self.slices.len() => {
                    Some(Upkeep::Rewrite(slice + 1))
                }
                Upkeep::Rewrite(_) => Some(Upkeep::SwitchOn),
                _ => None,
            };
            self.refresh_took = now - self.refresh_began;
            Some(upkeep)
        } else if self.reads && now >= self.probed + PROBE_INTERVAL {
            self.probed = now;
            Some(Upkeep::SwitchOn)
        } else if now >= self.refresh_due() {
            self.refresh_began = now;
            self.doubts_modes = false;
            self.refreshing = Some(if self.reads { Upkeep::SwitchOn } else { Upkeep::Rewrite(0) });
            Some(Upkeep::Resynchronise)
        } else {
            let slice = self.overdue_audit()?;
            self.audit_due[slice] = now + audit_interval(&self.slices[slice]);
            Some(Upkeep::Audit(slice))
        }
    }

    /// Some bytes are young, and will have to be read back if they stay.
    pub fn start_ageing(&mut self, now: Duration) {
        if self.reads {
            self.ageing_due.get_or_insert(now + AGEING_INTERVAL);
        }
    }

    pub fn take_ageing(&mut self, now: Duration) -> bool {
        self.ageing_due.take_if(|due| *due <= now).is_some()
    }

    pub fn audit_now(&mut self, slice: usize) {
        self.audit_due[slice] = Duration::ZERO;
    }

    /// Damage seldom keeps to one slice, or to RAM: the same noise may have shifted the display.
    pub fn doubt_all_but(&mut self, mended: usize) {
        self.doubts_modes = true;
        for (slice, due) in self.audit_due.iter_mut().enumerate() {
            if slice != mended {
                *due = self.probed.min(*due);
            }
        }
    }
}
