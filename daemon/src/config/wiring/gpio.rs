//! The `gpio` table: a parallel bus.

use lcdbus_driver::catalogue::{MODULES, Module, Parallel, ParallelMode};
use lcdbus_driver::wiring::{Gpio, Pin, Reads, Role, Strobing};
use lcdbus_files::{Item, Result, Table};

use crate::config::pins::Pins;

const COMMON_KEYS: [&str; 3] = ["chip", "data", "strobe-ns"];
const MAX_STROBE_NS: u32 = 50_000;

fn own_keys(parallel: Parallel) -> Vec<&'static str> {
    let pins = parallel.modes.iter().flat_map(|mode| mode.pins).map(|pin| pin.key);
    pins.chain(parallel.settings.iter().copied()).collect()
}

/// The keys that any module takes, each once.
pub(in crate::config) fn all_keys() -> Vec<&'static str> {
    let buses = MODULES.iter().filter_map(|module| module.describe().parallel);
    let mut keys: Vec<&str> = buses.flat_map(own_keys).chain(COMMON_KEYS).collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

fn forbid_keys_of_others(table: &Table, module: &Module, parallel: Parallel) -> Result {
    let own = own_keys(parallel);
    let mut others = all_keys();
    others.retain(|key| !own.contains(key) && !COMMON_KEYS.contains(key));

    let pins: Vec<&str> = parallel.modes[0].pins.iter().map(|pin| pin.key).collect();
    let because =
        format!("the {} does not have this; its control pins are {}", module.name, pins.join(", "));
    table.forbid(&others, &because)
}

fn mode(table: &Table, parallel: Parallel) -> Result<ParallelMode> {
    if let [only] = parallel.modes {
        return Ok(*only);
    }
    let names: Vec<_> = parallel.modes.iter().map(|mode| (mode.name, *mode)).collect();
    table.require("mode")?.choice(&names)
}

fn strobing(table: &Table, mode: ParallelMode) -> Result<Strobing> {
    match mode.strobing {
        Strobing::Separate => {
            table.forbid(&["read-level"], "only 6800 mode has an R/W level")?;
            Ok(Strobing::Separate)
        }
        Strobing::Enable { reads_on_high } => {
            let level = table.choice("read-level", &[("high", true), ("low", false)])?;
            Ok(Strobing::Enable { reads_on_high: level.unwrap_or(reads_on_high) })
        }
    }
}

fn data(table: &Table, parallel: Parallel, pins: &mut Pins) -> Result<Vec<Pin>> {
    let list = table.require("data")?;
    let lines = list.list()?;
    let first_pin = match lines.len() {
        4 => parallel.first_of_four,
        8 => 0,
        count => {
            return Err(
                list.error(format!("it has {count} lines; give four or eight, lowest bit first"))
            );
        }
    };

    let numbered = lines.iter().zip(first_pin..);
    numbered.map(|(line, number)| pins.read(table, line, Role::Data(number))).collect()
}

pub(super) fn read(
    item: &Item,
    module: &Module,
    parallel: Parallel,
    reads: Reads,
    pins: &mut Pins,
) -> Result<Gpio> {
    let table = item.table(&all_keys())?;
    forbid_keys_of_others(&table, module, parallel)?;
    pins.set_default_chip(&table)?;

    let mode = mode(&table, parallel)?;
    let strobe_ns = table.integer("strobe-ns", 0..=MAX_STROBE_NS)?;
    let nibble_order =
        table.choice("nibble-order", &[("high-first", true), ("low-first", false)])?;
    Ok(Gpio {
        control: pins.read_all(&table, mode.pins)?,
        data: data(&table, parallel, pins)?,
        strobing: strobing(&table, mode)?,
        reads: if parallel.may_be_read { reads } else { Reads::Forbidden },
        settling: strobe_ns.unwrap_or(parallel.default_strobe_ns).into(),
        high_nibble_first: nibble_order.unwrap_or(true),
    })
}
