//! `sensor(NAME)`: any temperature sensor, in °C to one decimal. `sensors`: all of them.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use minijinja::Value;

use super::{Argument, Kind, Machine, Names, Part, Reading, entries, file_name, number, read};

pub(super) static KIND: Kind = Kind {
    name: "sensor",
    argument: Argument::Required(unique_names),
    parts: &[Part { fields: &[], new }],
};

pub(super) static LIST: Kind = Kind {
    name: "sensors",
    argument: Argument::None,
    parts: &[Part {
        fields: &[],
        new: |machine, _| Box::new(Names(machine, |machine| Ok(unique_names(machine)))),
    }],
};

/// Each read restarts the timer after which a disk spins down. This lets it sleep after half an hour.
const DISK_INTERVAL: Duration = Duration::from_secs(61 * 60);
/// What a 1-wire sensor holds after it has lost power.
const POWER_ON_VALUE: i32 = 85_000;
/// From here on, it had too little power to measure.
const MIN_UNPOWERED_VALUE: i32 = 127_000;
/// Some bits of a true scratchpad are always set.
const ZEROS: &str = "00 00 00 00 00 00 00 00";
/// The families of 1-wire thermometers.
const THERMOMETERS: [&str; 5] = ["10-", "22-", "28-", "3b-", "42-"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Board,
    Disk,
    OneWire,
}

#[derive(Clone)]
pub(super) struct Sensor {
    /// All that it answers to, the most usual first.
    names: Vec<String>,
    /// For 1-wire, its folder.
    path: PathBuf,
    place: Place,
}

/// The kernel writes a zone's type with `_` in its hwmon twin.
fn is_same_name(one: &str, other: &str) -> bool {
    one.replace('_', "-").eq_ignore_ascii_case(&other.replace('_', "-"))
}

fn zones(machine: &Machine) -> Vec<Sensor> {
    let zone = |folder: PathBuf| {
        let names = vec![read(&folder.join("type")).ok()?, file_name(&folder)];
        names[1].starts_with("thermal_zone").then(|| Sensor {
            names,
            path: folder.join("temp"),
            place: Place::Board,
        })
    };
    machine.entries("sys/class/thermal").into_iter().filter_map(zone).collect()
}

/// The name of what a chip measures, such as `sda` or `nvme0`.
fn device_name(chip: &Path) -> Option<String> {
    let device = chip.join("device").canonicalize().ok()?;
    Some(file_name(entries(&device.join("block")).first().unwrap_or(&device)))
}

fn sensors_of_chip(chip: &Path, chip_name: &str) -> Vec<Sensor> {
    let device = device_name(chip);
    let place = if chip_name == "drivetemp" { Place::Disk } else { Place::Board };
    let mut sensors = Vec::new();

    for path in entries(chip) {
        let file = file_name(&path);
        let Some(input) = file.strip_suffix("_input").filter(|input| input.starts_with("temp"))
        else {
            continue;
        };

        let mut names = Vec::new();
        if sensors.is_empty() {
            names.push(chip_name.to_owned());
            names.extend(device.clone());
        }
        let label = read(&chip.join(format!("{input}_label"))).ok();
        names.extend(label.clone());
        let label = label.unwrap_or(input.to_owned());
        names.push(format!("{chip_name}/{label}"));
        names.extend(device.as_ref().map(|device| format!("{device}/{label}")));
        sensors.push(Sensor { names, path, place });
    }
    sensors
}

/// Finds the sensors without reading any, since that could take long or keep a disk awake.
pub(super) fn all(machine: &Machine) -> Vec<Sensor> {
    let mut sensors = zones(machine);
    let zone_count = sensors.len();

    for chip in machine.entries("sys/class/hwmon") {
        let Ok(name) = read(&chip.join("name")) else { continue };
        let is_twin = name == "w1_slave_temp"
            || sensors[..zone_count].iter().any(|zone| zone.has_name(&name));
        if !is_twin {
            sensors.extend(sensors_of_chip(&chip, &name));
        }
    }

    for path in machine.entries("sys/bus/w1/devices") {
        let id = file_name(&path);
        if THERMOMETERS.iter().any(|family| id.starts_with(family)) {
            sensors.push(Sensor { names: vec![id], path, place: Place::OneWire });
        }
    }
    sensors
}

fn unique_name(sensor: &Sensor, all: &[Sensor]) -> Option<String> {
    let is_unique = |name: &&String| all.iter().filter(|other| other.has_name(name)).count() == 1;
    sensor.names.iter().find(is_unique).cloned()
}

fn unique_names(machine: &Machine) -> Vec<String> {
    let all = all(machine);
    all.iter().filter_map(|sensor| unique_name(sensor, &all)).collect()
}

fn one_wire_millidegrees(folder: &Path) -> Result<i32> {
    let millidegrees = if folder.join("temperature").exists() {
        number(&folder.join("temperature"))?
    } else {
        let text = read(&folder.join("w1_slave"))?;
        ensure!(text.contains("YES"), "its checksum is wrong; check its wires");
        text.rsplit_once("t=").context("it gives no temperature")?.1.parse()?
    };

    // With its data line held low it gives only zeros, and their checksum is right.
    let is_all_zeros = || read(&folder.join("w1_slave")).is_ok_and(|text| text.starts_with(ZEROS));
    ensure!(
        millidegrees != 0 || !is_all_zeros(),
        "it gives only zeros; check its wires and its pull-up"
    );

    let is_false = millidegrees == POWER_ON_VALUE || millidegrees >= MIN_UNPOWERED_VALUE;
    ensure!(!is_false, "it has too little power; check its supply and its pull-up");
    Ok(millidegrees)
}

impl Sensor {
    pub fn has_name(&self, name: &str) -> bool {
        self.names.iter().any(|own| is_same_name(own, name))
    }

    pub fn celsius(&self) -> Result<f64> {
        let millidegrees = match self.place {
            Place::Board | Place::Disk => number(&self.path)?,
            Place::OneWire => one_wire_millidegrees(&self.path)?,
        };
        Ok(f64::from(millidegrees) / 1000.0)
    }
}

fn find(machine: &Machine, name: &str) -> Result<Sensor> {
    let all = all(machine);
    let found: Vec<&Sensor> = all.iter().filter(|sensor| sensor.has_name(name)).collect();
    match found[..] {
        [only] => Ok(only.clone()),
        [] if name.starts_with("sd") => bail!(
            "there is no such sensor; a SATA disk has one only after `modprobe drivetemp`, and /etc/modules makes that last"
        ),
        [] => bail!("there is no such sensor; `lcdctl readings` lists the names"),
        _ => {
            let names: Vec<String> =
                found.iter().filter_map(|sensor| unique_name(sensor, &all)).collect();
            bail!("several sensors have that name; use one of {}", names.join(", "))
        }
    }
}

struct Named {
    machine: Machine,
    name: String,
    has_read_disk: bool,
}

fn new(machine: Machine, name: &str) -> Box<dyn Reading> {
    Box::new(Named {
        machine,
        name: name.trim_start_matches("/dev/").to_owned(),
        has_read_disk: false,
    })
}

impl Reading for Named {
    fn take(&mut self) -> Result<Value> {
        // It is found anew each time, since a chip that is plugged in again gets another number.
        self.has_read_disk = false;
        let sensor = find(&self.machine, &self.name)?;
        let celsius = sensor.celsius()?;

        self.has_read_disk = sensor.place == Place::Disk;
        Ok(((celsius * 10.0).round() / 10.0).into())
    }

    fn may_block(&self) -> bool {
        true
    }

    fn min_interval(&self) -> Duration {
        if self.has_read_disk { DISK_INTERVAL } else { Duration::ZERO }
    }
}
