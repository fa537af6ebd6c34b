//! The keys that say which module is fitted and how it is driven.

use lcdbus_content::font::{Font, Rom};
use lcdbus_content::geometry::{Geometry, Kind};
use lcdbus_driver::catalogue::{self, Family, Module, ST7920_WIDTH, UC1608_WIDTH, Uc1608Settings};
use lcdbus_frame::{CELL_HEIGHT, CELL_WIDTH};

use super::hints::unknown_module;
use super::table::{Result, Table};

pub(super) const UC1608_KEYS: [&str; 8] = [
    "contrast",
    "mux",
    "bias",
    "gain",
    "temperature-compensation",
    "mirrors",
    "offset",
    "allow-overvoltage",
];

pub(super) fn module(display: &Table) -> Result<Module> {
    let item = display.require("module")?;
    let name = item.text()?;
    let mut module = *catalogue::find(name).ok_or_else(|| item.mistake(unknown_module(name)))?;
    module.negative = display.flag("negative")?.unwrap_or(module.negative);
    match &mut module.family {
        Family::Uc1608(settings) => *settings = uc1608(display, *settings)?,
        _ => display.forbid(
            &UC1608_KEYS,
            &format!(
                "this is for the UC1608, and the {} has the {}",
                module.name, module.controller
            ),
        )?,
    }
    Ok(module)
}

fn uc1608(display: &Table, usual: Uc1608Settings) -> Result<Uc1608Settings> {
    let mirrors = [
        ("none", (false, false)),
        ("x", (true, false)),
        ("y", (false, true)),
        ("xy", (true, true)),
    ];
    let (mirror_x, mirror_y) =
        display.choice("mirrors", &mirrors)?.unwrap_or((usual.mirror_x, usual.mirror_y));
    let settings = Uc1608Settings {
        mux: display.choice("mux", &[("96", 96), ("128", 128)])?.unwrap_or(usual.mux),
        offset: display
            .small("offset", (128 - usual.height as u8) / 8)?
            .map_or(usual.offset, usize::from),
        bias: display.small("bias", 3)?.unwrap_or(usual.bias),
        gain: display.small("gain", 3)?.unwrap_or(usual.gain),
        temperature_compensation: display
            .small("temperature-compensation", 3)?
            .unwrap_or(usual.temperature_compensation),
        mirror_x,
        mirror_y,
        ..usual
    };
    if display.flag("allow-overvoltage")? != Some(true) {
        check_voltage(display, settings)?;
    }
    Ok(settings)
}

fn check_voltage(display: &Table, settings: Uc1608Settings) -> Result<()> {
    let Uc1608Settings { bias, gain, temperature_compensation: compensation, .. } = settings;
    let (key, values) = if settings.may_pass_voltage_limit(gain) {
        ("gain", format!("bias {bias} with gain {gain}"))
    } else if settings.may_swap_gain && settings.may_pass_voltage_limit(compensation) {
        let swapped = "which some of these modules take as their gain,";
        (
            "temperature-compensation",
            format!("bias {bias} with compensation {compensation}, {swapped}"),
        )
    } else {
        return Ok(());
    };
    Err(display.get(key).or(display.get("bias")).unwrap_or(&display.item).mistake(format!(
        "{values} could pass the voltage that this glass stands; lower them, or measure VLCD and set allow-overvoltage = true"
    )))
}

pub(super) fn geometry(display: &Table, module: &Module) -> Result<Geometry> {
    let (width, height, text_layer) = match module.family {
        Family::Hd44780(layout) => {
            display.forbid(&["font", "rotate"], "this is for dot modules")?;
            let rom = display.choice("rom", &Rom::NAMES)?.unwrap_or(Rom::A00);
            return Ok(Geometry {
                width: layout.columns * CELL_WIDTH,
                height: layout.rows * CELL_HEIGHT,
                kind: Kind::Cells(rom),
            });
        }
        Family::St7920 { height } => (ST7920_WIDTH, height, true),
        Family::Uc1608(settings) => (UC1608_WIDTH, settings.height, false),
    };
    display.forbid(&["rom"], "this is for character modules")?;
    let names = Font::names();
    let fonts: Vec<_> = names
        .iter()
        .map(String::as_str)
        .zip(Font::ALL)
        .filter(|(_, font)| font.height() <= height)
        .collect();
    let font = display.choice("font", &fonts)?.unwrap_or(Font::STANDARD);
    let upside_down = display.choice("rotate", &[("0", false), ("180", true)])?.unwrap_or(false);
    Ok(Geometry {
        width,
        height,
        kind: Kind::Dots { font, text_layer: text_layer && !upside_down, upside_down },
    })
}
