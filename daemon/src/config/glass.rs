//! The keys that say which module is fitted and how its glass is driven.

use lcdbus_content::font::{Font, Rom};
use lcdbus_content::scene::Quoted;
use lcdbus_content::screen::{Glass, Screen};
use lcdbus_driver::catalogue::{
    self, Family, MODULES, Module, ST7920_WIDTH, UC1608_WIDTH, Uc1608Glass,
};
use lcdbus_frame::{CELL_HEIGHT, CELL_WIDTH};

use super::table::{Result, Table, nearest};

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

pub fn unknown_module(name: &str) -> String {
    let names: Vec<&str> = MODULES.iter().map(|module| module.name).collect();
    let sized = names.iter().copied().find(|known| {
        known.strip_prefix("hd44780-").is_some_and(|size| name.to_lowercase().ends_with(size))
    });
    let guess = sized.unwrap_or_else(|| nearest(name, names.iter().copied()));
    format!(
        "there is no module {}; the nearest is {guess:?}, and the catalogue has {}",
        Quoted(name),
        names.join(", ")
    )
}

pub(super) fn module(display: &Table) -> Result<Module> {
    let item = display.require("module")?;
    let name = item.text()?;
    let mut module = *catalogue::find(name).ok_or_else(|| item.mistake(unknown_module(name)))?;
    module.negative = display.flag("negative")?.unwrap_or(module.negative);
    match &mut module.family {
        Family::Uc1608(glass) => *glass = uc1608(display, *glass)?,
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

fn uc1608(display: &Table, usual: Uc1608Glass) -> Result<Uc1608Glass> {
    let mirrors = [
        ("none", (false, false)),
        ("x", (true, false)),
        ("y", (false, true)),
        ("xy", (true, true)),
    ];
    let (mirror_x, mirror_y) =
        display.choice("mirrors", &mirrors)?.unwrap_or((usual.mirror_x, usual.mirror_y));
    let glass = Uc1608Glass {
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
        check_voltage(display, glass)?;
    }
    Ok(glass)
}

fn check_voltage(display: &Table, glass: Uc1608Glass) -> Result<()> {
    let Uc1608Glass { bias, gain, temperature_compensation: compensation, .. } = glass;
    let (key, settings) = if glass.may_pass_voltage_limit(gain) {
        ("gain", format!("bias {bias} with gain {gain}"))
    } else if glass.may_swap_gain && glass.may_pass_voltage_limit(compensation) {
        let swapped = "which some of these modules take as their gain,";
        (
            "temperature-compensation",
            format!("bias {bias} with compensation {compensation}, {swapped}"),
        )
    } else {
        return Ok(());
    };
    Err(display.get(key).or(display.get("bias")).unwrap_or(&display.item).mistake(format!(
        "{settings} could pass the voltage that this glass stands; lower them, or measure VLCD and set allow-overvoltage = true"
    )))
}

pub(super) fn screen(display: &Table, module: &Module) -> Result<Screen> {
    let (width, height, text_layer) = match module.family {
        Family::Hd44780(glass) => {
            display.forbid(&["font", "rotate"], "this is for dot modules")?;
            let rom = display.choice("rom", &Rom::NAMES)?.unwrap_or(Rom::A00);
            return Ok(Screen {
                width: glass.columns * CELL_WIDTH,
                height: glass.rows * CELL_HEIGHT,
                glass: Glass::Cells(rom),
            });
        }
        Family::St7920 { height } => (ST7920_WIDTH, height, true),
        Family::Uc1608(glass) => (UC1608_WIDTH, glass.height, false),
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
    Ok(Screen {
        width,
        height,
        glass: Glass::Dots { font, text_layer: text_layer && !upside_down, upside_down },
    })
}
