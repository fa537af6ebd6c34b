//! Every module on every wiring that it has, as configuration text.

use lcdbus_driver::catalogue::{Family, I2cWiring, Light, LightChip, MODULES, Mapping};
use lcdbusd::config::{self, DisplayConfig};

const FOUR: &str = "data = [10, 11, 12, 13]";
const EIGHT: &str = "data = [10, 11, 12, 13, 14, 15, 16, 17]";
const OLED_ON_I2C: &str = "i2c = { device = 'd', address = 0x3c }";
const GROVE_ON_I2C: &str = "i2c = { device = 'd', address = 0x3e }";

pub const AGM2004: &str = "AGM2004A-802";
pub const ST7920: &str = "AMG12832AR-B-Y6WFDY";
pub const SSD1306: &str = "ssd1306-128x64";
pub const SSD1327: &str = "ssd1327-128x128";
pub const GROVE: &str = "aip31068-16x2";
pub const UC1608: &str = "AGM240128W-601";

pub fn module_names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|module| module.name)
}

pub fn gpio(pins: &str) -> String {
    format!("gpio = {{ chip = 'c', {pins} }}")
}

fn is_oled_for_i2c(family: Family) -> bool {
    let description = family.describe();
    description.light == Light::OwnDimmable && description.i2c.is_some()
}

/// The wiring that can read, on four bits for a character module and on eight for the others.
pub fn usual(module: &str) -> String {
    let wiring = match lcdbus_driver::catalogue::find(module).unwrap().family {
        Family::Hd44780(layout) if layout.mapping == Mapping::TwoChips => {
            gpio(&format!("rs = 0, rw = 1, e = 2, e2 = 3, {FOUR}"))
        }
        Family::Hd44780(_) | Family::Ws0010(_) => gpio(&format!("rs = 0, rw = 1, e = 2, {FOUR}")),
        Family::Aip31068(_) => GROVE_ON_I2C.to_owned(),
        Family::St7920 { .. } => gpio(&format!("rs = 0, rw = 1, e = 2, {EIGHT}")),
        Family::Uc1608(_) => gpio(&format!("mode = 8080, cd = 0, wr0 = 1, wr1 = 2, {EIGHT}")),
        family if is_oled_for_i2c(family) => OLED_ON_I2C.to_owned(),
        _ => "spi = { device = 'd', chip = 'c', dc = 0, rst = 1 }".to_owned(),
    };
    format!("module = '{module}'\nlogic-volts = 3.3\n{wiring}\n")
}

pub fn parse(display: &str) -> DisplayConfig {
    config::parse(format!("[display.main]\n{display}").as_bytes()).unwrap().remove(0)
}

fn of_family(family: Family) -> Vec<String> {
    let on_both_widths = |controls: &[&str]| -> Vec<String> {
        controls
            .iter()
            .flat_map(|control| [FOUR, EIGHT].map(|data| gpio(&format!("{control}, {data}"))))
            .collect()
    };

    let spi = |pins: &[&str]| {
        pins.iter().map(|pins| format!("spi = {{ device = 'd', chip = 'c', {pins} }}")).collect()
    };
    let backpack = |extra| format!("i2c = {{ device = 'd', address = 0x27, {extra} }}");

    match family {
        Family::Hd44780(layout) if layout.mapping == Mapping::TwoChips => on_both_widths(&["rs = 0, rw = 1, e = 2, e2 = 3", "rs = 0, e = 2, e2 = 3"]),
        Family::Hd44780(layout) | Family::Ws0010(layout) => {
            let pinouts = ["pinout = 'common'", "pinout = 'lcm1602'", "pinout = 'mjkdz'", "pinout = 'lcdxio', hertz = 400_000", "pinout = 'adafruit', hertz = 400_000", "pinout = 'adafruit-plate'"];
            let backpacks = pinouts.into_iter().take(if layout.columns * layout.rows == 80 { 6 } else { 1 }).map(backpack).collect();
            [on_both_widths(&["rs = 0, rw = 1, e = 2", "rs = 0, e = 2"]), backpacks].concat()
        }
        Family::Aip31068(_) => {
            let lit = |chip: &LightChip| format!("{GROVE_ON_I2C}\nbacklight.address = {}", chip.address);
            let fast = GROVE_ON_I2C.replace("0x3e", "0x3e, hertz = 400_000");
            family.describe().light_chips.iter().map(lit).chain([fast]).collect()
        }
        Family::Oled(_) | Family::Sh1107(_) | Family::Grey(_) | Family::St7565(_) => {
            let mut wirings: Vec<String> = spi(&["dc = 0, hertz = 4_000_000", "cd = 0, cs = 1, rst = 2"]);
            if let Some(I2cWiring::Direct { example_settings, .. }) = family.describe().i2c {
                let with_reset = "i2c = { device = 'd', address = 0x3d, hertz = 400_000, chip = 'c', rst = 0 }";
                wirings.extend([OLED_ON_I2C, with_reset].map(|wiring| format!("{example_settings}{wiring}")));
            }
            wirings
        }
        Family::St7920 { .. } => [
            on_both_widths(&["rs = 0, rw = 1, e = 2", "rs = 0, e = 2", "rs = 0, rw = 1, e = 2, rst = 3"]),
            spi(&["hertz = 1_600_000", "cs = 0, rst = 1", "cs-tied = true"]),
        ]
        .concat(),
        Family::Uc1608(_) => [
            on_both_widths(&[
                "mode = 8080, cd = 0, wr0 = 1, wr1 = 2, cs = 3, rst = 4",
                "mode = 8080, cd = 0, wr0 = 1",
                "mode = 6800, cd = 0, wr0 = 1, wr1 = 2",
                "mode = 6800, cd = 0, wr1 = 2, cs = 3",
                "mode = 6800, cd = 0, wr0 = 1, wr1 = 2, read-level = 'low', nibble-order = 'low-first'",
            ]),
            spi(&["cd = 0, hertz = 7_000_000", "cd = 0, cs = 1, rst = 2", "mode = 's8uc', cd = 0, cs-tied = true", "mode = 's9'", "mode = 's9', cs = 1"]),
        ]
        .concat(),
    }
}

pub fn all() -> Vec<String> {
    let of_module = |module: &lcdbus_driver::catalogue::Module| {
        let name = module.name;
        let description = module.describe();
        let light = if description.light != Light::Backlight || !description.light_chips.is_empty()
        {
            ""
        } else {
            "backlight = { chip = 'c', line = 30, active-low = true }\n"
        };
        of_family(module.family)
            .into_iter()
            .map(move |wiring| format!("module = '{name}'\nlogic-volts = 3.3\n{wiring}\n{light}"))
    };
    MODULES.iter().flat_map(of_module).collect()
}
