//! What the `Statistics` property counts.

use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Debug, Default)]
pub struct Counter(AtomicU64);

impl Counter {
    pub fn add(&self, amount: usize) {
        self.0.fetch_add(amount as u64, Ordering::Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Debug, Default)]
pub struct Counters {
    pub frames: Counter,
    pub bytes: Counter,
    pub busy_polls: Counter,
    pub refreshes: Counter,
    pub outages: Counter,
    /// The times that a backlight or a contrast from PWM has stopped taking its level.
    pub level_failures: Counter,
    pub out_of_step: Counter,
    pub lost_power: Counter,
    pub stuck_busy: Counter,
    pub bus_error: Counter,
    pub text_ram: Counter,
    pub glyph_ram: Counter,
    pub dot_ram: Counter,
}

impl Counters {
    fn repairs_by_cause(&self) -> [(&'static str, u64); 7] {
        [
            ("repairs-out-of-step", self.out_of_step.get()),
            ("repairs-lost-power", self.lost_power.get()),
            ("repairs-stuck-busy", self.stuck_busy.get()),
            ("repairs-bus-error", self.bus_error.get()),
            ("repairs-text-ram", self.text_ram.get()),
            ("repairs-glyph-ram", self.glyph_ram.get()),
            ("repairs-dot-ram", self.dot_ram.get()),
        ]
    }

    pub fn repairs(&self) -> u64 {
        self.repairs_by_cause().iter().map(|(_, count)| count).sum()
    }

    pub fn named(&self) -> Vec<(&'static str, u64)> {
        let totals = [
            ("frames", self.frames.get()),
            ("bytes", self.bytes.get()),
            ("busy-polls", self.busy_polls.get()),
            ("refreshes", self.refreshes.get()),
            ("outages", self.outages.get()),
            ("level-failures", self.level_failures.get()),
            ("repairs", self.repairs()),
        ];
        totals.into_iter().chain(self.repairs_by_cause()).collect()
    }
}
