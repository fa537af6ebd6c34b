//! The `gpio`, `i2c`, `spi` and `backlight` tables.

use lcdbus_driver::catalogue::{Family, Mapping, Module};
use lcdbus_driver::wiring::{
    Backlight, Framing, Gpio, I2c, Panel, Pinout, Reads, Role, Select, Spi, Strobing, Wiring,
};
use lcdbus_files::{Item, Result, Table};

use super::pins::Pins;

pub(super) const GPIO_KEYS: &[&str] = &[
    "chip",
    "data",
    "rs",
    "rw",
    "e",
    "e2",
    "rst",
    "mode",
    "cd",
    "wr0",
    "wr1",
    "cs",
    "read-level",
    "nibble-order",
    "strobe-ns",
];
pub(super) const I2C_KEYS: &[&str] = &["device", "address", "pinout", "hertz", "chip", "rst"];
pub(super) const SPI_KEYS: &[&str] =
    &["device", "hertz", "mode", "chip", "cd", "dc", "cs", "cs-tied", "rst"];
/// About what a line takes behind a level shifter, on a ribbon cable, or from 3.3 V into 5 V logic.
const USUAL_STROBE_NS: u32 = 1000;
const MOST_STROBE_NS: u32 = 50_000;
pub(super) const BACKLIGHT_KEYS: &[&str] = &[
    "line",
    "chip",
    "active-low",
    "pwm",
    "hertz",
    "device",
    "level",
    "idle-seconds",
    "idle-level",
    "off-seconds",
    "colour",
    "color",
    "goodbye-level",
];

fn has_two_chips(module: &Module) -> bool {
    matches!(module.family, Family::Hd44780(layout) if layout.mapping == Mapping::TwoChips)
}

pub(super) fn read(
    display: &Table,
    module: &Module,
    reads: Reads,
    pins: &mut Pins,
) -> Result<Wiring> {
    pins.chip = None;
    match ["gpio", "i2c", "spi"].map(|key| display.get(key)) {
        [Some(item), None, None] => gpio(item, module, reads, pins).map(Wiring::Gpio),
        [None, Some(item), None] => {
            let i2c = i2c(item, module, pins)?;
            pins.buses.claim_i2c(item, &i2c)?;
            Ok(Wiring::I2c(i2c))
        }
        [None, None, Some(item)] => {
            let spi = spi(item, module, pins)?;
            pins.buses.claim_spi(item, &spi)?;
            Ok(Wiring::Spi(spi))
        }
        _ => Err(display.item.error("a display needs exactly one of the tables gpio, i2c and spi")),
    }
}

fn gpio(item: &Item, module: &Module, reads: Reads, pins: &mut Pins) -> Result<Gpio> {
    if matches!(module.family, Family::Paged(_)) {
        let tables = if module.family.is_dot_oled() { "i2c or spi" } else { "spi" };
        return Err(
            item.error(format!("the {} is driven over {tables}; use that table", module.name))
        );
    }
    let table = item.table(GPIO_KEYS)?;
    pins.chip = table.text("chip")?.map(|chip| chip.trim().to_owned());
    let is_uc1608 = matches!(module.family, Family::Uc1608(_));
    let (control, strobing) = if is_uc1608 {
        table.forbid(
            &["rs", "rw", "e", "e2"],
            "the UC1608 has cd, wr0 and wr1 in place of rs, rw and e",
        )?;
        let is_8080 = table.require("mode")?.choice(&[("8080", true), ("6800", false)])?;
        let reads_on_high =
            table.choice("read-level", &[("high", true), ("low", false)])?.unwrap_or(true);
        let wanted = [
            ("cd", Role::Rs, true),
            ("wr0", Role::Rw, is_8080),
            ("wr1", Role::E, !is_8080),
            ("cs", Role::Cs, false),
            ("rst", Role::Rst, false),
        ];
        let control = pins.read_all(&table, &wanted)?;
        if is_8080 {
            table.forbid(&["read-level"], "only 6800 mode has an R/W level")?;
            (control, Strobing::Separate)
        } else {
            (control, Strobing::Enable { reads_on_high })
        }
    } else {
        table.forbid(
            &["mode", "cd", "wr0", "wr1", "cs", "read-level", "nibble-order"],
            "this is for the UC1608 only",
        )?;
        if !has_two_chips(module) {
            table.forbid(&["e2"], "only a 40x4 has a second enable")?;
        }
        if matches!(module.family, Family::Hd44780(_)) {
            table.forbid(&["rst"], "a character module has no reset pin")?;
        }
        let wanted = [
            ("rs", Role::Rs, true),
            ("rw", Role::Rw, false),
            ("e", Role::E, true),
            ("e2", Role::E2, has_two_chips(module)),
            ("rst", Role::Rst, false),
        ];
        (pins.read_all(&table, &wanted)?, Strobing::Enable { reads_on_high: true })
    };
    let list = table.require("data")?;
    let lines = list.list()?;
    let first_pin = match lines.len() {
        4 if !is_uc1608 => 4,
        4 | 8 => 0,
        count => {
            return Err(
                list.error(format!("it has {count} lines; give four or eight, lowest bit first"))
            );
        }
    };
    // The UC1608 shares the board's 3.3 V, and its frames are fifty times as long.
    let usual_strobe = if is_uc1608 { 0 } else { USUAL_STROBE_NS };
    Ok(Gpio {
        data: lines
            .iter()
            .zip(first_pin..)
            .map(|(line, number)| pins.read(&table, line, Role::Data(number)))
            .collect::<Result<_>>()?,
        reads,
        settling: table.integer("strobe-ns", 0..=MOST_STROBE_NS)?.unwrap_or(usual_strobe).into(),
        high_nibble_first: table
            .choice("nibble-order", &[("high-first", true), ("low-first", false)])?
            .unwrap_or(true),
        control,
        strobing,
    })
}

fn i2c(item: &Item, module: &Module, pins: &mut Pins) -> Result<I2c> {
    let is_oled = module.family.is_dot_oled();
    if !is_oled && (!matches!(module.family, Family::Hd44780(_)) || has_two_chips(module)) {
        let other = if matches!(module.family, Family::Paged(_)) { "spi" } else { "gpio" };
        return Err(item.error(format!(
            "an I2C backpack cannot drive the {}; wire it to {other}",
            module.name
        )));
    }
    let table = item.table(I2C_KEYS)?;
    pins.chip = table.text("chip")?.map(|chip| chip.trim().to_owned());
    let (pinout, addresses) = if is_oled {
        table.forbid(&["pinout"], "an OLED has no backpack")?;
        (None, "0x3c or 0x3d (a board that is marked 0x78 has 0x3c)")
    } else {
        table.forbid(&["rst"], "a character module has no reset pin")?;
        (
            Some(table.choice("pinout", &Pinout::NAMES)?.unwrap_or(Pinout::Common)),
            "0x20 to 0x27, or 0x38 to 0x3f",
        )
    };
    let address = table.require("address")?;
    let known = address.integer(0..=0x7f).ok().map(|address| address as u8);
    let known = known.filter(|address| I2c::usual_addresses(pinout).contains(address));
    Ok(I2c {
        device: table.require("device")?.text()?.trim().into(),
        address: known.ok_or_else(|| {
            address.must_be(format!(
                "{addresses}, with no quotes (i2cdetect prints it without the 0x)"
            ))
        })?,
        hertz: table.integer("hertz", 10_000..=1_000_000)?,
        control: pins.read_all(&table, &[("rst", Role::Rst, false)])?,
        colour: [true; 3],
        pinout,
    })
}

pub(super) fn read_colour(light: &Table, wiring: &mut Wiring) -> Result<()> {
    let Wiring::I2c(I2c { pinout: Some(Pinout::AdafruitPlate), colour, .. }) = wiring else {
        return light.forbid(&["colour", "color"], "only the adafruit-plate has colours");
    };
    let names = ["red", "green", "yellow", "blue", "magenta", "cyan", "white"];
    let colours: Vec<(&str, u8)> = names.into_iter().zip(1..).collect();
    if let Some(item) = light.get("colour").or(light.get("color")) {
        let bits = item.choice(&colours)?;
        *colour = [0, 1, 2].map(|bit| bits >> bit & 1 == 1);
    }
    Ok(())
}

fn spi(item: &Item, module: &Module, pins: &mut Pins) -> Result<Spi> {
    let table = item.table(SPI_KEYS)?;
    pins.chip = table.text("chip")?.map(|chip| chip.trim().to_owned());
    // Boards print either name on this pin.
    let cd = if table.get("dc").is_some() { "dc" } else { "cd" };
    if cd == "dc" {
        table.forbid(&["cd"], "dc is the same pin")?;
    }
    let (framing, usual_hertz, most_hertz) = match module.family {
        Family::Hd44780(_) => {
            return Err(item.error("a character module has no serial mode; wire it to gpio or i2c"));
        }
        Family::St7920 { .. } => {
            table.forbid(&["mode"], "the ST7920 has only one serial mode")?;
            (Framing::St7920, 500_000, 1_600_000)
        }
        Family::Paged(_) => {
            table.forbid(&["mode"], "this module has only 4-wire SPI")?;
            (Framing::FourWire, 2_000_000, 4_000_000)
        }
        Family::Uc1608(_) => {
            let modes = [("s8", Framing::S8), ("s8uc", Framing::S8uc), ("s9", Framing::S9)];
            let implied = if table.get(cd).is_some() { Framing::S8 } else { Framing::S9 };
            (table.choice("mode", &modes)?.unwrap_or(implied), 2_000_000, 7_000_000)
        }
    };
    let has_cd = matches!(framing, Framing::S8 | Framing::S8uc | Framing::FourWire);
    if !has_cd {
        table.forbid(&[cd], "this serial mode has no CD line")?;
    }
    if matches!(framing, Framing::S8 | Framing::S9 | Framing::FourWire) {
        table.forbid(
            &["cs-tied"],
            "in this mode only chip select restarts the count of bits, so it cannot be tied",
        )?;
    }
    let select = if table.flag("cs-tied")? == Some(true) {
        table.forbid(&["cs"], "chip select is tied high")?;
        Select::Tied
    } else if table.get("cs").is_some() {
        Select::Gpio
    } else {
        Select::Controller
    };
    Ok(Spi {
        device: table.require("device")?.text()?.trim().into(),
        hertz: table.integer("hertz", 100_000..=most_hertz)?.unwrap_or(usual_hertz),
        control: pins.read_all(
            &table,
            &[(cd, Role::Rs, has_cd), ("cs", Role::Cs, false), ("rst", Role::Rst, false)],
        )?,
        framing,
        select,
    })
}

/// A name that stays inside its sysfs class.
fn is_device_name(name: &str) -> bool {
    !name.is_empty() && !name.contains('/') && !name.starts_with('.')
}

/// `None` for a table that only sets the levels of a backpack's or an OLED's own light.
pub(super) fn backlight(
    table: &Table,
    panel: &Panel,
    pins: &mut Pins,
) -> Result<Option<Backlight>> {
    if panel.module.family.is_dot_oled() {
        table.forbid(&["line", "pwm", "device"], "an OLED makes its own light")?;
    }
    let active_low = table.flag("active-low")?.unwrap_or(false);
    match ["line", "pwm", "device"].map(|key| table.get(key)) {
        [Some(line), None, None] => {
            table.forbid(&["hertz"], "a plain line is only switched")?;
            Ok(Some(Backlight::Line { pin: pins.read(table, line, Role::Backlight)?, active_low }))
        }
        [None, Some(pwm), None] => {
            table.forbid(&["chip"], "pwm names its own chip")?;
            let parts = pwm.text()?.trim().split_once('/').filter(|(chip, _)| is_device_name(chip));
            let parsed =
                parts.and_then(|(chip, channel)| Some((chip.to_owned(), channel.parse().ok()?)));
            let (chip, channel) = parsed
                .ok_or_else(|| pwm.must_be("a chip and a channel, such as \"pwmchip0/0\""))?;
            Ok(Some(Backlight::Pwm {
                chip,
                channel,
                hertz: table.integer("hertz", 50..=1_000_000)?.unwrap_or(1000),
                active_low,
            }))
        }
        [None, None, Some(device)] => {
            table.forbid(&["chip", "hertz", "active-low"], "the device's driver sees to this")?;
            let name = Some(device.text()?.trim()).filter(|name| is_device_name(name));
            let name = name.ok_or_else(|| {
                device.must_be("a name in /sys/class/backlight or /sys/class/leds")
            })?;
            Ok(Some(Backlight::Device(name.to_owned())))
        }
        [None, None, None] if panel.has_own_light() => table
            .forbid(&["chip", "hertz", "active-low"], "this light takes no wiring")
            .map(|()| None),
        _ => Err(table.item.error("a backlight needs exactly one of line, pwm and device")),
    }
}
