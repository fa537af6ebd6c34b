//! The `gpio`, `i2c` and `spi` tables.

pub(super) mod gpio;
pub(super) mod i2c;
pub(super) mod spi;

use lcdbus_driver::catalogue::Module;
use lcdbus_driver::wiring::{Reads, Wiring};
use lcdbus_files::{FileError, Item, Result, Table};

use super::pins::Pins;

fn not_offered(item: &Item, module: &Module) -> FileError {
    let description = module.describe();
    let tables = [
        description.parallel.map(|_| "gpio"),
        description.i2c.map(|_| "i2c"),
        description.spi.map(|_| "spi"),
    ];

    let tables: Vec<&str> = tables.into_iter().flatten().collect();
    item.error(format!(
        "the {} is driven over {}; use that table",
        module.name,
        tables.join(" or ")
    ))
}

pub(super) fn read(
    display: &Table,
    module: &Module,
    reads: Reads,
    pins: &mut Pins,
) -> Result<Wiring> {
    let description = module.describe();
    match ["gpio", "i2c", "spi"].map(|key| display.get(key)) {
        [Some(item), None, None] => {
            let parallel = description.parallel.ok_or_else(|| not_offered(item, module))?;
            gpio::read(item, module, parallel, reads, pins).map(Wiring::Gpio)
        }
        [None, Some(item), None] => {
            let wiring = description.i2c.ok_or_else(|| not_offered(item, module))?;
            let i2c = i2c::read(item, module, wiring, pins)?;
            pins.buses.claim_i2c(item, &i2c)?;
            Ok(Wiring::I2c(i2c))
        }
        [None, None, Some(item)] => {
            let serial = description.spi.ok_or_else(|| not_offered(item, module))?;
            let spi = spi::read(item, module, serial, pins)?;
            pins.buses.claim_spi(item, &spi)?;
            Ok(Wiring::Spi(spi))
        }
        _ => Err(display.item.error("a display needs exactly one of the tables gpio, i2c and spi")),
    }
}
