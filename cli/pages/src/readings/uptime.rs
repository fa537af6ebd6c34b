//! `uptime`: the seconds since the machine started.

use super::{Argument, Kind, Machine, Part, Reading, number, quick};

pub(super) static KIND: Kind =
    Kind { name: "uptime", argument: Argument::None, parts: &[Part { fields: &[], new }] };

fn new(machine: Machine, _: &str) -> Box<dyn Reading> {
    quick(move || Ok((number::<f64>(&machine.path("proc/uptime"))? as u64).into()))
}
