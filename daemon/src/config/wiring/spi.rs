//! The `spi` table.

use lcdbus_driver::catalogue::{Module, Need, Serial, pin};
use lcdbus_driver::wiring::{Framing, Role, Select, Spi};
use lcdbus_files::{Item, Result, Table};

use crate::config::pins::Pins;

pub(in crate::config) const KEYS: &[&str] =
    &["device", "hertz", "mode", "chip", "cd", "dc", "cs", "cs-tied", "rst"];

/// The key of the pin that tells commands from data. Boards print either name on it.
fn cd_key(table: &Table, serial: Serial) -> Result<&'static str> {
    if table.get("dc").is_some() {
        table.forbid(&["cd"], "dc is the same pin")?;
        return Ok("dc");
    }

    // If both are missing, the error names the one that the example has.
    let is_cd = table.get("cd").is_some() || serial.modes[0].1 != Framing::FourWire;
    Ok(if is_cd { "cd" } else { "dc" })
}

fn framing(table: &Table, module: &Module, serial: Serial, cd_key: &str) -> Result<Framing> {
    if serial.modes.len() == 1 {
        table.forbid(&["mode"], &format!("the {} has only one serial mode", module.controller))?;
    }
    if let Some(named) = table.choice("mode", serial.modes)? {
        return Ok(named);
    }

    let has_cd_line = table.get(cd_key).is_some();
    let fitting = serial.modes.iter().find(|(_, framing)| framing.has_cd_line() == has_cd_line);
    Ok(fitting.unwrap_or(&serial.modes[0]).1)
}

fn select(table: &Table, framing: Framing) -> Result<Select> {
    if framing.needs_select() {
        let because =
            "in this mode only chip select restarts the count of bits, so it cannot be tied";
        table.forbid(&["cs-tied"], because)?;
    }

    if table.flag("cs-tied")? == Some(true) {
        table.forbid(&["cs"], "chip select is tied high")?;
        Ok(Select::Tied)
    } else if table.get("cs").is_some() {
        Ok(Select::Gpio)
    } else {
        Ok(Select::Controller)
    }
}

pub(super) fn read(item: &Item, module: &Module, serial: Serial, pins: &mut Pins) -> Result<Spi> {
    let table = item.table(KEYS)?;
    pins.set_default_chip(&table)?;

    let cd_key = cd_key(&table, serial)?;
    let framing = framing(&table, module, serial, cd_key)?;
    let mut control =
        vec![pin("cs", Role::Cs, Need::Optional), pin("rst", Role::Rst, Need::Optional)];
    if framing.has_cd_line() {
        control.insert(0, pin(cd_key, Role::Rs, Need::Required));
    } else {
        table.forbid(&[cd_key], "this serial mode has no CD line")?;
    }

    Ok(Spi {
        select: select(&table, framing)?,
        device: table.require("device")?.text()?.trim().into(),
        hertz: table.integer("hertz", 100_000..=serial.max_hertz)?.unwrap_or(serial.default_hertz),
        control: pins.read_all(&table, &control)?,
        framing,
    })
}
