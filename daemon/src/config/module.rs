//! The keys that say which module is fitted and how it is driven.

use lcdbus_content::font::{Font, Rom};
use lcdbus_content::geometry::{Geometry, Kind, Rotation};
use lcdbus_driver::catalogue::{self, MODULES, Module, Surface};
use lcdbus_driver::wiring::Panel;
use lcdbus_files::{Result, Table};
use lcdbus_frame::{CELL_HEIGHT, CELL_WIDTH};

use super::module_names::unknown_module;

const ROTATIONS: [(&str, Rotation); 4] = [
    ("0", Rotation::None),
    ("90", Rotation::Quarter),
    ("180", Rotation::Half),
    ("270", Rotation::ThreeQuarters),
];

/// The settings of all controllers, each once.
pub(super) fn all_settings() -> Vec<&'static str> {
    let mut keys: Vec<&str> =
        MODULES.iter().flat_map(|module| module.describe().settings).copied().collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

fn forbid_settings_of_others(display: &Table, module: &Module) -> Result {
    let own = module.describe().settings;
    for key in all_settings().into_iter().filter(|key| !own.contains(key)) {
        if display.get(key).is_none() {
            continue;
        }

        let others = MODULES.iter().filter(|other| other.describe().settings.contains(&key));
        let mut controllers: Vec<&str> = others.map(|other| other.controller).collect();
        controllers.sort_unstable();
        controllers.dedup();
        let controllers = controllers.join(", ");
        let because = format!(
            "the {} has the {}, and this is for the {controllers}",
            module.name, module.controller
        );
        display.forbid(&[key], &because)?;
    }
    Ok(())
}

pub(super) fn module(display: &Table) -> Result<Module> {
    let item = display.require("module")?;
    let name = item.text()?;
    let listed = catalogue::find(name).ok_or_else(|| item.error(unknown_module(name)))?;

    forbid_settings_of_others(display, listed)?;
    Ok(Module {
        negative: display.flag("negative")?.unwrap_or(listed.negative),
        family: listed.family.configure(display)?,
        ..*listed
    })
}

fn of_characters(display: &Table, module: &Module, roms: &[(&str, Rom)]) -> Result<Geometry> {
    display.forbid(&["font", "rotate"], "this is for dot modules")?;
    let (columns, rows) = module.describe().size;
    let rom = display.choice("rom", roms)?.unwrap_or(Rom::A00);
    Ok(Geometry { width: columns * CELL_WIDTH, height: rows * CELL_HEIGHT, kind: Kind::Cells(rom) })
}

fn of_dots(display: &Table, panel: &Panel, default_font: Font) -> Result<Geometry> {
    display.forbid(&["rom"], "this is for character modules")?;
    let description = panel.module.describe();
    let rotation = display.choice("rotate", &ROTATIONS)?.unwrap_or_default();
    let (width, height) = rotation.size(description.size);

    let fonts = Font::all().into_iter().filter(|font| font.fits(width, height));
    let choices: Vec<(&str, Font)> = fonts.map(|font| (font.name(), font)).collect();

    let kind = Kind::Dots {
        font: display.choice("font", &choices)?.unwrap_or(default_font),
        text_layer: description.surface == Surface::DotsWithText && rotation == Rotation::None,
        rotation,
        bytes_per_second: panel.bytes_per_second(),
        shift_every: display.seconds("shift-seconds", 0)?,
    };
    Ok(Geometry { width, height, kind })
}

pub(super) fn geometry(display: &Table, panel: &Panel) -> Result<Geometry> {
    let module = &panel.module;
    match module.describe().surface {
        Surface::Characters => of_characters(display, module, &Rom::NAMES),
        Surface::A00Characters => of_characters(display, module, &[(Rom::A00.name(), Rom::A00)]),
        Surface::DotsWithText | Surface::Dots => of_dots(display, panel, Font::STANDARD),
        Surface::SmallDots => of_dots(display, panel, Font::SMALLEST),
    }
}
