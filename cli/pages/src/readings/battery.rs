//! `battery`: the machine's own battery, or a UPS that the kernel drives.

use std::path::PathBuf;

use anyhow::{Context, Result};
use minijinja::Value;

use super::{Argument, Kind, Machine, Part, fields, number, read, slow};

pub(super) static KIND: Kind = Kind {
    name: "battery",
    argument: Argument::None,
    parts: &[Part {
        fields: &["percent", "status"],
        new: |machine, _| slow(move || take(&machine)),
    }],
};

fn take(machine: &Machine) -> Result<Value> {
    let is_own_battery = |supply: &PathBuf| {
        let says = |file: &str, word: &str| read(&supply.join(file)).is_ok_and(|text| text == word);
        // That of a mouse or a keyboard has the scope Device.
        (says("type", "Battery") || says("type", "UPS"))
            && !says("scope", "Device")
            && !says("present", "0")
    };
    let supply = machine.entries("sys/class/power_supply").into_iter().find(is_own_battery);
    let supply = supply.context(
        "this machine reports no battery; for a UPS on USB, make `upsc NAME` a source with format = \"keys\"",
    )?;

    let percent =
        number::<u32>(&supply.join("capacity")).ok().map(|percent| percent.min(100).into());
    Ok(fields([
        ("percent", percent),
        ("status", read(&supply.join("status")).ok().map(Value::from)),
    ]))
}
