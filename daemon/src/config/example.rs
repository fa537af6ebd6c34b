//! Working configurations, for the pins of the wiring page.

use lcdbus_driver::catalogue::{self, Family, Mapping, Module};

use super::display::SAFE_VOLTS;
use super::unknown_module;

const FOUR_BITS: &str =
    r#"data = ["GPIO5", "GPIO6", "GPIO12", "GPIO13"]  # DB4 to DB7: pins 29, 31, 32 and 33"#;
const EIGHT_BITS: &str = r#"# D0 to D7: pins 36, 11, 38, 40, 29, 31, 32 and 33
data = ["GPIO16", "GPIO17", "GPIO20", "GPIO21", "GPIO5", "GPIO6", "GPIO12", "GPIO13"]"#;
const BACKLIGHT: &str = r#"
[display.main.backlight]
line = "GPIO18"  # pin 12, through a transistor; leave this table out if the light is always on
"#;
const I2C_BUS: &str = r#"[display.main.i2c]
device = "/dev/i2c-1"  # SDA on pin 3, SCL on pin 5; enable I2C in raspi-config"#;
const SPI_BUS: &str = r#"[display.main.spi]
device = "/dev/spidev0.0"  # data on pin 19, clock on pin 23; enable SPI in raspi-config"#;

/// The usual one comes first.
pub fn wirings_of(module: &Module) -> &'static [&'static str] {
    match module.family {
        Family::Hd44780(layout) if layout.mapping == Mapping::TwoChips => &["gpio"],
        Family::Hd44780(_) => &["gpio", "i2c", "adafruit", "adafruit-plate"],
        _ if ["AMG12832AR-B-Y6WFDY", "AGG240064A04-DIW-R"].contains(&module.name) => &["gpio"],
        Family::St7920 { .. } | Family::Uc1608(_) => &["gpio", "spi"],
        family if family.is_dot_oled() => &["i2c", "spi"],
        Family::Paged(_) => &["spi"],
    }
}

fn gpio(module: &Module) -> String {
    let read_line = if module.volts > SAFE_VOLTS {
        "# Tie R/W to ground: a read would put 5 V on the board's pins."
    } else {
        r#"rw = "GPIO24"  # pin 18"#
    };
    let strobed = format!("rs = \"GPIO25\"  # pin 22\ne = \"GPIO23\"  # pin 16\n{read_line}");
    let pins = match module.family {
        Family::Hd44780(layout) if layout.mapping == Mapping::TwoChips => {
            format!("{strobed}\ne2 = \"GPIO22\"  # pin 15\n{FOUR_BITS}")
        }
        Family::Hd44780(_) => format!("{strobed}\n{FOUR_BITS}"),
        Family::St7920 { .. } => {
            format!("# At 5 V, every line needs a level shifter.\n{strobed}\n{EIGHT_BITS}")
        }
        _ => format!(
            r#"mode = "8080"  # BM1 high, BM0 low
cd = "GPIO25"  # pin 22
wr0 = "GPIO24"  # pin 18
wr1 = "GPIO23"  # pin 16
cs = "GPIO22"  # pin 15
rst = "GPIO27"  # pin 13
{EIGHT_BITS}"#
        ),
    };
    format!("[display.main.gpio]\n{pins}")
}

fn i2c(module: &Module, wiring: &str) -> String {
    let settings = match wiring {
        _ if module.family.is_dot_oled() => {
            "address = 0x3c  # or 0x3d\n# rst = \"GPIO27\"  # pin 13, if the board has a reset pin"
        }
        "i2c" => {
            "address = 0x27  # or often 0x3f\npinout = \"common\"  # `lcdbusd --diagnose` tries the others"
        }
        "adafruit" => "address = 0x20\npinout = \"adafruit\"",
        _ => {
            "address = 0x20\npinout = \"adafruit-plate\"  # its keys are select, up, down, left and right"
        }
    };
    format!("{I2C_BUS}\n{settings}")
}

fn spi(module: &Module) -> String {
    let pins = match module.family {
        Family::St7920 { .. } => {
            "cs = \"GPIO25\"  # pin 22, to RS; tie PSB to ground\nrst = \"GPIO27\"  # pin 13"
        }
        Family::Uc1608(_) => {
            "cd = \"GPIO25\"  # pin 22\ncs = \"GPIO22\"  # pin 15\nrst = \"GPIO27\"  # pin 13"
        }
        _ if module.name == "st7567-gfxhat" => "dc = \"GPIO6\"\nrst = \"GPIO5\"",
        _ => {
            "# CS goes to CE0, pin 24.\ndc = \"GPIO25\"  # pin 22; also marked CD, RS or A0\nrst = \"GPIO27\"  # pin 13"
        }
    };
    format!("{SPI_BUS}\n{pins}")
}

pub fn example(name: &str, wiring: Option<&str>) -> Result<String, String> {
    let module = catalogue::find(name).ok_or_else(|| unknown_module(name))?;
    let (name, wirings) = (module.name, wirings_of(module));
    let wiring = wiring.map_or(wirings[0].to_owned(), str::to_lowercase);
    if !wirings.contains(&wiring.as_str()) {
        return Err(format!(
            "the {name} has no wiring {wiring:?}; give one of {}",
            wirings.join(", ")
        ));
    }
    let bus = match wiring.as_str() {
        "gpio" => gpio(module),
        "spi" => spi(module),
        _ => i2c(module, &wiring),
    };
    let is_on_gpio = ["gpio", "spi"].contains(&wiring.as_str()) && name != "st7567-gfxhat";
    let (settings, light) = if module.family.is_dot_oled() {
        (
            "shift-seconds = 60  # moves the picture by a dot, against burn-in\n",
            "\n# To dim it after ten minutes with no key or message, and switch it off after twenty:\n# [display.main.backlight]\n# idle-seconds = 600\n",
        )
    } else {
        ("", if is_on_gpio && !module.family.is_character_oled() { BACKLIGHT } else { "" })
    };
    Ok(format!(
        r#"# For /etc/lcdbus/lcdbus.toml. Pins are those of a Raspberry Pi's header; see wiring.md in
# /usr/share/doc/lcdbus. If nothing shows, see troubleshooting.md there.
[display.main]
module = "{name}"
hello = "Hello"  # shows until something is written
{settings}
{bus}
{light}"#
    ))
}
