//! `temperature`: that of the processor, in whole °C.

use anyhow::{Context, Result};
use minijinja::Value;

use super::sensor::{self, Sensor};
use super::{Argument, Kind, Machine, Part, Reading};

pub(super) static KIND: Kind = Kind {
    name: "temperature",
    argument: Argument::None,
    parts: &[Part { fields: &[], new: |machine, _| Box::new(Processor { machine, sensor: None }) }],
};

/// The sensors that are the processor's, the best first. The first zone often is something else.
const NAMES: [&str; 15] = [
    "cpu-thermal",
    "cpu0-thermal",
    "package-thermal",
    "soc-thermal",
    "bigcore0-thermal",
    "Package id 0",
    "x86_pkg_temp",
    "Tdie",
    "Tctl",
    "k10temp",
    "coretemp",
    "cpu",
    "CPU-therm",
    "bcm2835_thermal",
    "scpi_sensors",
];

struct Processor {
    machine: Machine,
    /// It is looked for again after a read has failed.
    sensor: Option<Sensor>,
}

fn find(machine: &Machine) -> Result<Sensor> {
    let sensors = sensor::all(machine);
    let best = NAMES.iter().find_map(|name| sensors.iter().find(|sensor| sensor.has_name(name)));
    best.cloned().context("no sensor is known as the processor's; name one with sensor()")
}

impl Reading for Processor {
    fn take(&mut self) -> Result<Value> {
        let sensor = self.sensor.take().map_or_else(|| find(&self.machine), Ok)?;
        let celsius = sensor.celsius()?;
        self.sensor = Some(sensor);
        Ok((celsius.round() as i64).into())
    }

    /// A search that has found nothing is not worth repeating each second.
    fn min_interval(&self) -> std::time::Duration {
        std::time::Duration::from_secs(if self.sensor.is_some() { 0 } else { 10 })
    }
}
