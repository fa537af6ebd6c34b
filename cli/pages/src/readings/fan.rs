//! `fan`: the turns in a minute of the processor's fan. 0 is normal while it is cool.

use anyhow::{Context, Result};
use minijinja::Value;

use super::{Argument, Kind, Machine, Part, number, slow};

pub(super) static KIND: Kind = Kind {
    name: "fan",
    argument: Argument::None,
    parts: &[Part { fields: &[], new: |machine, _| slow(move || take(&machine)) }],
};

fn take(machine: &Machine) -> Result<Value> {
    let chips = machine.hwmon("pwmfan").into_iter().chain(machine.entries("sys/class/hwmon"));
    let input = chips.map(|chip| chip.join("fan1_input")).find(|input| input.exists());
    Ok(number::<u32>(&input.context("this machine reports no fan")?)?.into())
}
