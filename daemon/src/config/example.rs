//! Working configurations, for the pins of the wiring page.

use lcdbus_driver::catalogue::{
    self, Connector, I2cWiring, Light, LightChip, Module, Need, Parallel, PinKey,
};
use lcdbus_driver::wiring::Role;

use super::display::SAFE_VOLTS;
use super::unknown_module;

const HEADING: &str = "\
# For /etc/lcdbus/lcdbus.toml. Pins are those of a Raspberry Pi's header; see wiring.md in
# /usr/share/doc/lcdbus. If nothing shows, see troubleshooting.md there.
";
const FOUR_BITS: &str =
    r#"data = ["GPIO5", "GPIO6", "GPIO12", "GPIO13"]  # DB4 to DB7: pins 29, 31, 32 and 33"#;
const EIGHT_BITS: &str = r#"# D0 to D7: pins 36, 11, 38, 40, 29, 31, 32 and 33
data = ["GPIO16", "GPIO17", "GPIO20", "GPIO21", "GPIO5", "GPIO6", "GPIO12", "GPIO13"]"#;
const BACKLIGHT: &str = r#"
[display.main.backlight]
line = "GPIO18"  # pin 12, through a transistor; leave this table out if the light is always on
"#;
pub const LIGHT_CHIP_START: &str = "
# If the light stays dark, it has a chip of its own; `lcdbusd --diagnose` finds its address.
# Then remove the # before the next line, and before one address.
# [display.main.backlight]
";
const I2C_BUS: &str = r#"[display.main.i2c]
device = "/dev/i2c-1"  # SDA on pin 3, SCL on pin 5; enable I2C in raspi-config"#;
const SPI_BUS: &str = r#"[display.main.spi]
device = "/dev/spidev0.0"  # data on pin 19, clock on pin 23; enable SPI in raspi-config"#;
const I2C_RESET: &str = r#"# rst = "GPIO27"  # pin 13, if the board has a reset pin"#;
const SMALL_FONT: &str = "font = \"sans-12\"  # or sans-16, or 6x8 for the most text\n";
const LARGE_FONT: &str = "font = \"sans-16\"  # or sans-21, or sans-12 for more text\n";
/// With this many dots, the large font has eight rows, and each holds an address and a reading.
const ROOMY: usize = 240 * 128;
const SHIFT: &str = "shift-seconds = 60  # moves the picture by a dot, against burn-in\n";
const OLED_IDLE: &str = "
# To dim it after ten minutes with no key or message, and switch it off after twenty:
# [display.main.backlight]
# idle-seconds = 600
";

/// The GPIO number and the header pin for each role, in the order of an example.
const CONTROL_PINS: [(Role, u8, u8); 6] = [
    (Role::Rs, 25, 22),
    (Role::E, 23, 16),
    (Role::Rw, 24, 18),
    (Role::E2, 22, 15),
    (Role::Cs, 22, 15),
    (Role::Rst, 27, 13),
];

/// Each kind of backpack: its name for `--wiring`, and its settings.
const BACKPACKS: [(&str, &str); 3] = [
    (
        "i2c",
        "address = 0x27  # or often 0x3f\npinout = \"common\"  # `lcdbusd --diagnose` tries the others",
    ),
    ("adafruit", "address = 0x20\npinout = \"adafruit\""),
    (
        "adafruit-plate",
        "address = 0x20\npinout = \"adafruit-plate\"  # its keys are select, up, down, left and right",
    ),
];

struct Example {
    /// Its name for `--wiring`.
    wiring: &'static str,
    /// Lines for the display's own table.
    settings: &'static str,
    table: String,
    /// Whether the user also wires the light, if the module has one.
    has_loose_light: bool,
}

fn gpio(module: &Module, parallel: Parallel) -> Example {
    let mut table = format!("[display.main.gpio]\n{}", parallel.example_start);
    for (role, gpio, header_pin) in CONTROL_PINS {
        let is_wired = |pin: &&PinKey| pin.role == role && pin.need != Need::Optional;
        let Some(pin) = parallel.modes[0].pins.iter().find(is_wired) else { continue };

        if role == Role::Rw && module.volts > SAFE_VOLTS {
            table += "# Tie R/W to ground: a read would put 5 V on the board's pins.\n";
        } else {
            table += &format!("{} = \"GPIO{gpio}\"  # pin {header_pin}\n", pin.key);
        }
    }

    table += if parallel.example_width == 4 { FOUR_BITS } else { EIGHT_BITS };
    Example { wiring: "gpio", settings: "", table, has_loose_light: true }
}

fn i2c(wiring: I2cWiring, has_reset_pin: bool) -> Vec<Example> {
    let example = |(wiring, settings): (&'static str, &str)| Example {
        wiring,
        settings: "",
        table: format!("{I2C_BUS}\n{settings}"),
        has_loose_light: false,
    };

    match wiring {
        I2cWiring::Backpack => BACKPACKS.map(example).into(),
        I2cWiring::Direct { example: address, example_settings: settings, .. } => {
            let lines =
                if has_reset_pin { format!("{address}\n{I2C_RESET}") } else { address.to_owned() };
            vec![Example { settings, ..example(("i2c", &lines)) }]
        }
    }
}

fn spi(pins: &str) -> Example {
    Example {
        wiring: "spi",
        settings: "",
        table: format!("{SPI_BUS}\n{pins}"),
        has_loose_light: true,
    }
}

/// Another kind of chip may have any of these addresses, so none is written to unless it is chosen.
fn light_chip_table(chips: &[LightChip]) -> String {
    let mut table = LIGHT_CHIP_START.to_owned();
    for LightChip { address, boards, .. } in chips {
        table += &format!("# address = {address:#04x}  # {boards}\n");
    }
    table + "# colour = \"white\"  # or red, green, blue, yellow, cyan or magenta\n"
}

/// One for each wiring that the module offers. The usual one comes first.
fn examples(module: &Module) -> Vec<Example> {
    let description = module.describe();
    let mut examples = Vec::from_iter(description.parallel.map(|parallel| gpio(module, parallel)));

    match module.connector {
        Connector::ParallelOnly => {}
        Connector::Hat(pins) => examples.push(Example { has_loose_light: false, ..spi(pins) }),
        Connector::AllWirings => {
            let mut serial = description
                .i2c
                .map(|wiring| i2c(wiring, description.has_reset_pin))
                .unwrap_or_default();
            serial.extend(description.spi.map(|serial| spi(serial.example)));
            // Most small OLEDs are sold for I2C, and most small LCDs for SPI.
            if description.spi.is_some() && description.light == Light::Backlight {
                serial.reverse();
            }
            examples.extend(serial);
        }
    }
    examples
}

/// The values of `--wiring`. The usual one comes first.
pub fn wirings_of(module: &Module) -> Vec<&'static str> {
    examples(module).iter().map(|example| example.wiring).collect()
}

fn no_such_wiring(module: &Module, wiring: &str) -> String {
    let offered = wirings_of(module).join(", ");
    format!("the {} has no wiring {wiring:?}; give one of {offered}", module.name)
}

pub fn wiring_named(module: &Module, word: &str) -> Result<&'static str, String> {
    let found = wirings_of(module).into_iter().find(|wiring| wiring.eq_ignore_ascii_case(word));
    found.ok_or_else(|| no_such_wiring(module, word))
}

pub fn example(name: &str, wiring: Option<&str>) -> Result<String, String> {
    let module = catalogue::find(name).ok_or_else(|| unknown_module(name))?;
    Ok(HEADING.to_owned() + &example_tables(module, wiring)?)
}

pub fn example_tables(module: &Module, wiring: Option<&str>) -> Result<String, String> {
    let name = module.name;
    let is_wanted =
        |example: &Example| wiring.is_none_or(|wiring| wiring.eq_ignore_ascii_case(example.wiring));
    let Example { settings, table, has_loose_light, .. } = examples(module)
        .into_iter()
        .find(is_wanted)
        .ok_or_else(|| no_such_wiring(module, wiring.unwrap_or_default()))?;

    let chips = module.describe().light_chips;
    let chip_table = light_chip_table(chips);
    let (shift, light) = match module.describe().light {
        Light::Backlight if has_loose_light => ("", BACKLIGHT),
        Light::Backlight if !chips.is_empty() => ("", &*chip_table),
        Light::Backlight | Light::OwnFixed => ("", ""),
        Light::OwnDimmable => (SHIFT, OLED_IDLE),
    };
    let (width, height) = module.describe().size;
    let font = match width * height {
        _ if !module.describe().has_dots() => "",
        ROOMY.. => LARGE_FONT,
        _ => SMALL_FONT,
    };
    Ok(format!(
        r#"[display.main]
module = "{name}"
hello = "Hello"  # shows until something is written
{font}{shift}{settings}
{table}
{light}"#
    ))
}
