//! `cpu`: the percentage of all cores that was busy since the last take.

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use minijinja::Value;

use super::{Argument, FIRST_SAMPLE_TIME, Kind, MAX_SAMPLE_AGE, Machine, Part, Reading};

pub(super) static KIND: Kind = Kind {
    name: "cpu",
    argument: Argument::None,
    parts: &[Part { fields: &[], new: |machine, _| Box::new(Cpu { machine, last: None }) }],
};

/// The times of guests follow these, and are counted in them already.
const OWN_FIELDS: usize = 8;
const IDLE: usize = 3;
const IOWAIT: usize = 4;

/// Ticks since the machine started. Time that was stolen by other guests counts as busy.
#[derive(Clone, Copy)]
pub(super) struct Ticks {
    busy: u64,
    idle: u64,
}

impl Ticks {
    pub fn parse(stat: &str) -> Result<Self> {
        let line = stat
            .lines()
            .find_map(|line| line.strip_prefix("cpu "))
            .context("/proc/stat has no cpu line")?;
        let fields = line.split_whitespace().take(OWN_FIELDS).map(str::parse::<u64>);
        let fields: Vec<u64> = fields.collect::<Result<_, _>>()?;
        ensure!(fields.len() > IOWAIT, "the cpu line of /proc/stat is too short");

        let all = fields.iter().fold(0_u64, |sum, ticks| sum.saturating_add(*ticks));
        let idle = fields[IDLE].saturating_add(fields[IOWAIT]);
        Ok(Self { busy: all - idle, idle })
    }

    pub fn percent_since(self, earlier: Self) -> Result<u64> {
        // The count of iowait can fall.
        let busy = self.busy.saturating_sub(earlier.busy) as f64;
        let idle = self.idle.saturating_sub(earlier.idle) as f64;
        ensure!(busy + idle > 0.0, "the times in /proc/stat stand still");
        Ok((100.0 * busy / (busy + idle)).round() as u64)
    }
}

struct Cpu {
    machine: Machine,
    last: Option<(Ticks, Instant)>,
}

impl Cpu {
    fn sample(&self) -> Result<Ticks> {
        Ticks::parse(&self.machine.read("proc/stat")?)
    }

    fn recent(&self) -> Option<Ticks> {
        let (ticks, at) = self.last?;
        (at.elapsed() < MAX_SAMPLE_AGE).then_some(ticks)
    }
}

impl Reading for Cpu {
    fn take(&mut self) -> Result<Value> {
        let earlier = match self.recent() {
            Some(ticks) => ticks,
            None => {
                let first = self.sample()?;
                std::thread::sleep(FIRST_SAMPLE_TIME);
                first
            }
        };

        let ticks = self.sample()?;
        self.last = Some((ticks, Instant::now()));
        Ok(ticks.percent_since(earlier)?.into())
    }

    fn may_block(&self) -> bool {
        self.recent().is_none()
    }
}
