//! `load`: the average over one minute.

use super::{Argument, Kind, Machine, Part, Reading, number, quick};

pub(super) static KIND: Kind =
    Kind { name: "load", argument: Argument::None, parts: &[Part { fields: &[], new }] };

fn new(machine: Machine, _: &str) -> Box<dyn Reading> {
    quick(move || Ok(number::<f64>(&machine.path("proc/loadavg"))?.into()))
}
