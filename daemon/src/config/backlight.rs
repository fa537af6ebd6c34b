//! The `backlight` table: how the light is wired.

use lcdbus_driver::catalogue::{Light, LightChip};
use lcdbus_driver::wiring::{Backlight, I2c, Panel, Pinout, Role, Wiring};
use lcdbus_files::{FileError, Item, Result, Table};

use super::pins::Pins;

pub(super) const KEYS: &[&str] = &[
    "line",
    "chip",
    "active-low",
    "pwm",
    "hertz",
    "device",
    "address",
    "level",
    "idle-seconds",
    "idle-level",
    "off-seconds",
    "night",
    "night-level",
    "colour",
    "color",
    "goodbye-level",
];

pub(super) const USUAL_PWM_HERTZ: u32 = 1000;

pub(super) fn read_colour(light: &Table, panel: &mut Panel) -> Result<()> {
    let has_light_chips = !panel.module.describe().light_chips.is_empty();
    let is_wired_apart = ["line", "pwm", "device"].iter().any(|key| light.get(key).is_some());
    let colour = match &mut panel.wiring {
        Wiring::I2c(I2c { pinout: Some(Pinout::AdafruitPlate), colour, .. }) => colour,
        // A table that lacks the chip's address gets its error later.
        Wiring::I2c(I2c { colour, .. }) if has_light_chips && !is_wired_apart => colour,
        _ => {
            let because =
                "only the adafruit-plate and the light chip of an aip31068-16x2 have colours";
            return light.forbid(&["colour", "color"], because);
        }
    };

    let names = ["red", "green", "yellow", "blue", "magenta", "cyan", "white"];
    let colours: Vec<(&str, u8)> = names.into_iter().zip(1..).collect();
    if let Some(item) = light.get("colour").or(light.get("color")) {
        let bits = item.choice(&colours)?;
        *colour = [0, 1, 2].map(|bit| bits >> bit & 1 == 1);
    }
    Ok(())
}

fn light_addresses(chips: &[LightChip]) -> String {
    let describe = |chip: &LightChip| format!("{:#04x} ({})", chip.address, chip.boards);
    chips.iter().map(describe).collect::<Vec<_>>().join(", ")
}

fn light_chip(item: &Item, panel: &Panel) -> Result<Backlight> {
    let chips = panel.module.describe().light_chips;
    let (Wiring::I2c(module), [_, ..]) = (&panel.wiring, chips) else {
        return Err(item.error(format!(
            "the {} has no chip for its light; a Grove, Waveshare or DFRobot 16x2 is module = \"aip31068-16x2\", and for any other, remove this key",
            panel.module.name
        )));
    };

    let address = item.integer(0..=0x7f).ok();
    let chip = chips.iter().find(|chip| address == Some(chip.address.into())).ok_or_else(|| {
        item.must_be(format!(
            "one of {}, with no quotes (a board that is marked 0xC4 has 0x62)",
            light_addresses(chips)
        ))
    })?;
    Ok(Backlight::Chip { chip, i2c: I2c { address: chip.address, ..module.clone() } })
}

fn needs_wiring(table: &Table, panel: &Panel) -> FileError {
    match panel.module.describe().light_chips {
        [] => table.item.error("a backlight needs exactly one of line, pwm and device"),
        chips => table.item.error(format!(
            "this backlight needs the address of its chip, and no other wiring: {}",
            light_addresses(chips)
        )),
    }
}

/// A name that stays inside its sysfs class.
fn is_device_name(name: &str) -> bool {
    !name.is_empty() && !name.contains('/') && !name.starts_with('.')
}

pub(super) fn pwm_channel(item: &Item, example: &str) -> Result<(String, u32)> {
    if let Some((chip, channel)) = item.text()?.trim().split_once('/')
        && is_device_name(chip)
        && let Ok(channel) = channel.parse()
    {
        return Ok((chip.to_owned(), channel));
    }
    Err(item.must_be(format!("a chip and a channel, such as {example:?}")))
}

fn device_name(item: &Item) -> Result<String> {
    let name = item.text()?.trim();
    if !is_device_name(name) {
        return Err(item.must_be("a name in /sys/class/backlight or /sys/class/leds"));
    }
    Ok(name.to_owned())
}

/// Gives `None` for a table that only sets the levels of a backpack's or an OLED's own light.
pub(super) fn read(table: &Table, panel: &Panel, pins: &mut Pins) -> Result<Option<Backlight>> {
    if panel.module.describe().light == Light::OwnDimmable {
        table.forbid(&["line", "pwm", "device"], "an OLED makes its own light")?;
    }
    let active_low = table.flag("active-low")?.unwrap_or(false);

    match ["line", "pwm", "device", "address"].map(|key| table.get(key)) {
        [Some(line), None, None, None] => {
            table.forbid(&["hertz"], "a plain line is only switched")?;
            Ok(Some(Backlight::Line { pin: pins.read(table, line, Role::Backlight)?, active_low }))
        }
        [None, Some(pwm), None, None] => {
            table.forbid(&["chip"], "pwm names its own chip")?;
            let (chip, channel) = pwm_channel(pwm, "pwmchip0/0")?;
            pins.buses.claim_light(pwm, &chip, channel)?;
            let hertz = table.integer("hertz", 50..=1_000_000)?.unwrap_or(USUAL_PWM_HERTZ);
            Ok(Some(Backlight::Pwm { chip, channel, hertz, active_low }))
        }
        [None, None, Some(device), None] => {
            table.forbid(&["chip", "hertz", "active-low"], "the device's driver sees to this")?;
            Ok(Some(Backlight::Device(device_name(device)?)))
        }
        [None, None, None, Some(address)] => {
            table.forbid(
                &["chip", "hertz", "active-low"],
                "a light that has an address needs no other wiring",
            )?;
            light_chip(address, panel).map(Some)
        }
        [None, None, None, None] if panel.has_own_light() => {
            table.forbid(&["chip", "hertz", "active-low"], "this light takes no wiring")?;
            Ok(None)
        }
        _ => Err(needs_wiring(table, panel)),
    }
}
