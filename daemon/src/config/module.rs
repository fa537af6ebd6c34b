//! The keys that say which module is fitted and how it is driven.

use lcdbus_content::font::{Font, Rom};
use lcdbus_content::geometry::{Geometry, Kind};
use lcdbus_driver::catalogue::{self, Family, Module, Uc1608Settings};
use lcdbus_files::{Result, Table};
use lcdbus_frame::{CELL_HEIGHT, CELL_WIDTH};

use super::module_names::unknown_module;
use super::paged;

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

pub(super) const MIRRORS: [(&str, (bool, bool)); 4] =
    [("none", (false, false)), ("x", (true, false)), ("y", (false, true)), ("xy", (true, true))];

pub(super) fn module(display: &Table) -> Result<Module> {
    let item = display.require("module")?;
    let name = item.text()?;
    let mut module = *catalogue::find(name).ok_or_else(|| item.error(unknown_module(name)))?;
    module.negative = display.flag("negative")?.unwrap_or(module.negative);
    if !matches!(module.family, Family::Paged(_)) {
        display.forbid(&paged::KEYS, "this is for the small OLEDs, the UC1701 and the ST7567")?;
    }
    match &mut module.family {
        Family::Paged(settings) => *settings = paged::read(display, *settings)?,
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
    let (mirror_x, mirror_y) =
        display.choice("mirrors", &MIRRORS)?.unwrap_or((usual.mirror_x, usual.mirror_y));
    let settings = Uc1608Settings {
        mux: display.choice("mux", &[("96", 96), ("128", 128)])?.unwrap_or(usual.mux),
        offset: display
            .byte("offset", (128 - usual.height as u8) / 8)?
            .map_or(usual.offset, usize::from),
        bias: display.byte("bias", 3)?.unwrap_or(usual.bias),
        gain: display.byte("gain", 3)?.unwrap_or(usual.gain),
        temperature_compensation: display
            .byte("temperature-compensation", 3)?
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
    Err(display.get(key).or(display.get("bias")).unwrap_or(&display.item).error(format!(
        "{values} could pass the voltage that this LCD stands; lower them, or measure VLCD and set allow-overvoltage = true"
    )))
}

pub(super) fn geometry(display: &Table, module: &Module) -> Result<Geometry> {
    if !module.family.is_dot_oled() {
        display.forbid(&["shift-seconds"], "this is for OLEDs with dots")?;
    }
    let (width, height) = module.family.size();
    let (text_layer, usual_font) = match module.family {
        Family::Hd44780(layout) => {
            display.forbid(&["font", "rotate"], "this is for dot modules")?;
            // A WS0010 is set to its font that is like A00.
            let roms = if layout.is_oled { &Rom::NAMES[..1] } else { &Rom::NAMES };
            let rom = display.choice("rom", roms)?.unwrap_or(Rom::A00);
            return Ok(Geometry {
                width: layout.columns * CELL_WIDTH,
                height: layout.rows * CELL_HEIGHT,
                kind: Kind::Cells(rom),
            });
        }
        Family::St7920 { .. } => (true, Font::STANDARD),
        Family::Uc1608(_) => (false, Font::STANDARD),
        Family::Paged(_) => (false, Font::SMALLEST),
    };
    display.forbid(&["rom"], "this is for character modules")?;
    let names = Font::names();
    let fonts: Vec<_> = names
        .iter()
        .map(String::as_str)
        .zip(Font::ALL)
        .filter(|(_, font)| font.height() <= height)
        .collect();
    let font = display.choice("font", &fonts)?.unwrap_or(usual_font);
    let upside_down = display.choice("rotate", &[("0", false), ("180", true)])?.unwrap_or(false);
    Ok(Geometry {
        width,
        height,
        kind: Kind::Dots {
            font,
            text_layer: text_layer && !upside_down,
            upside_down,
            shift_every: display.seconds("shift-seconds", 0)?,
        },
    })
}
