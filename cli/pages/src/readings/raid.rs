//! `raid(NAME)`: the health of a software RAID array. With no name, that of the one in the worst state.

use anyhow::{Context, Result, ensure};
use minijinja::Value;

use super::{Argument, Kind, Machine, Part, Reading, fields, file_name, read, slow};

pub(super) static KIND: Kind = Kind {
    name: "raid",
    argument: Argument::Optional(names),
    parts: &[Part { fields: &["degraded", "action", "percent"], new }],
};

/// What the array's own file says of it.
fn read_of(machine: &Machine, name: &str, file: &str) -> Result<String> {
    read(&machine.path("sys/block").join(name).join("md").join(file))
}

fn names(machine: &Machine) -> Vec<String> {
    // A container of a main board's RAID is never active. Its arrays are named `external:/md127/0`.
    let is_container = |name: &String| {
        let metadata = read_of(machine, name, "metadata_version").unwrap_or_default();
        metadata.strip_prefix("external:").is_some_and(|format| !format.starts_with(['/', '-']))
    };
    let is_array =
        |name: &String| read_of(machine, name, "array_state").is_ok_and(|state| state != "clear");

    let devices = machine.entries("sys/block").into_iter().map(|device| file_name(&device));
    devices.filter(|name| is_array(name) && !is_container(name)).collect()
}

/// Reads `done / total`. The file may also say `none` or `delayed`.
fn percent(progress: &str) -> Option<u64> {
    let (done, total) = progress.split_once('/')?;
    let done: u64 = done.trim().parse().ok()?;
    done.saturating_mul(100).checked_div(total.trim().parse().ok()?)
}

struct Health {
    missing_members: u32,
    action: String,
    percent: Option<u64>,
}

fn health(machine: &Machine, name: &str) -> Result<Health> {
    let file = |file| read_of(machine, name, file);
    let state =
        file("array_state").ok().context("there is no such array; `lcdctl readings` lists them")?;
    ensure!(state != "clear", "the array has been stopped");

    // RAID 0 has none of these files, and neither has an array that could not be started.
    let counted = file("degraded").map_or(Ok(0), |count| count.parse())?;
    let is_down = ["broken", "inactive"].contains(&state.as_str());
    Ok(Health {
        missing_members: if is_down { u32::max(counted, 1) } else { counted },
        action: if is_down { state } else { file("sync_action").unwrap_or("idle".to_owned()) },
        percent: percent(&file("sync_completed").unwrap_or_default()),
    })
}

fn worst(machine: &Machine) -> Result<Health> {
    // Of equals, the first is taken.
    let arrays = names(machine).into_iter().rev().filter_map(|name| health(machine, &name).ok());
    let worst = arrays.max_by_key(|health| (health.missing_members, health.action != "idle"));
    worst.context("this machine has no RAID array")
}

fn take(machine: &Machine, name: &str) -> Result<Value> {
    let health = match name.trim_start_matches("/dev/") {
        "" => worst(machine)?,
        name => health(machine, name)?,
    };
    Ok(fields([
        ("degraded", Some(health.missing_members.into())),
        ("action", Some(health.action.into())),
        ("percent", health.percent.map(Value::from)),
    ]))
}

fn new(machine: Machine, name: &str) -> Box<dyn Reading> {
    let name = name.to_owned();
    slow(move || take(&machine, &name))
}
