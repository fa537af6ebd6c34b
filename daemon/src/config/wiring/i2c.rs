//! The `i2c` table: a backpack, or a controller that is itself on I2C.

use lcdbus_driver::catalogue::{AIP31068_ADDRESS, I2cWiring, Module, Need, pin};
use lcdbus_driver::wiring::{I2c, Panel, Pinout, Role, Wiring};
use lcdbus_files::{FileError, Item, Result, Table};

use crate::config::pins::Pins;

pub(in crate::config) const KEYS: &[&str] =
    &["device", "address", "pinout", "hertz", "chip", "rst"];

fn address(item: &Item, wiring: I2cWiring) -> Result<u8> {
    if let Ok(address) = item.integer(0..=0x7f)
        && wiring.addresses().contains(&(address as u8))
    {
        return Ok(address as u8);
    }

    let addresses = match wiring {
        I2cWiring::Backpack => "0x20 to 0x27, or 0x38 to 0x3f",
        I2cWiring::Direct { in_words, .. } => in_words,
    };
    Err(item.must_be(format!("{addresses}, with no quotes (i2cdetect prints it without the 0x)")))
}

pub(super) fn read(
    item: &Item,
    module: &Module,
    wiring: I2cWiring,
    pins: &mut Pins,
) -> Result<I2c> {
    let table = item.table(KEYS)?;
    pins.set_default_chip(&table)?;
    if !module.describe().has_reset_pin {
        table.forbid(&["rst"], &format!("the {} has no reset pin", module.name))?;
    }

    let pinout = match wiring {
        I2cWiring::Backpack => {
            Some(table.choice("pinout", &Pinout::NAMES)?.unwrap_or(Pinout::Common))
        }
        I2cWiring::Direct { .. } => {
            table.forbid(&["pinout"], &format!("the {} has no backpack", module.name))?;
            None
        }
    };

    Ok(I2c {
        address: address(table.require("address")?, wiring)?,
        device: table.require("device")?.text()?.trim().into(),
        hertz: table.integer("hertz", 10_000..=1_000_000)?,
        control: pins.read_all(&table, &[pin("rst", Role::Rst, Need::Optional)])?,
        colour: [true; 3],
        pinout,
    })
}

/// A backpack can have the address of a Grove-type module, but seldom does.
pub(in crate::config) fn doubt(display: &Table, panel: &Panel) -> Option<FileError> {
    let Wiring::I2c(I2c { address: AIP31068_ADDRESS, pinout: Some(_), .. }) = panel.wiring else {
        return None;
    };
    if panel.module.describe().size != (16, 2) {
        return None;
    }

    let table = display.get("i2c")?.table(KEYS).ok()?;
    Some(table.get("address")?.error(
        "a backpack seldom has 0x3e; if this is a Grove, Waveshare or DFRobot 16x2, set module = \"aip31068-16x2\" and remove any pinout",
    ))
}
