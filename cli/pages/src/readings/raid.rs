//! `raid(NAME)`: the health of a software RAID array. With no name, that of the first.

use anyhow::{Context, Result, ensure};
use minijinja::Value;

use super::{Argument, Kind, Machine, Part, Reading, fields, file_name, number, read, slow};

pub(super) static KIND: Kind = Kind {
    name: "raid",
    argument: Argument::Optional(names),
    parts: &[Part { fields: &["degraded", "action", "percent"], new }],
};

fn names(machine: &Machine) -> Vec<String> {
    let devices = machine.entries("sys/block");
    devices
        .iter()
        .filter(|device| device.join("md").is_dir())
        .map(|device| file_name(device))
        .collect()
}

/// Reads `done / total`. The file may also say `none` or `delayed`.
fn percent(progress: &str) -> Option<u64> {
    let (done, total) = progress.split_once('/')?;
    let done: u64 = done.trim().parse().ok()?;
    done.saturating_mul(100).checked_div(total.trim().parse().ok()?)
}

fn take(machine: &Machine, name: &str) -> Result<Value> {
    let name = match name.trim_start_matches("/dev/") {
        "" => names(machine).into_iter().next().context("this machine has no RAID array")?,
        name => name.to_owned(),
    };
    let folder = machine.path("sys/block").join(name).join("md");
    let state = read(&folder.join("array_state")).context("there is no such array")?;
    ensure!(!["inactive", "clear"].contains(&state.as_str()), "the array is not running");

    // RAID 0 has none of these files. A member that it loses makes it broken.
    let missing_members =
        if folder.join("degraded").exists() { number(&folder.join("degraded"))? } else { 0_u32 };
    let action = read(&folder.join("sync_action")).unwrap_or("idle".to_owned());
    let progress = read(&folder.join("sync_completed")).unwrap_or_default();
    Ok(fields([
        ("degraded", Some(missing_members.max((state == "broken").into()).into())),
        ("action", Some(action.into())),
        ("percent", percent(&progress).map(Value::from)),
    ]))
}

fn new(machine: Machine, name: &str) -> Box<dyn Reading> {
    let name = name.to_owned();
    slow(move || take(&machine, &name))
}
