//! One `display` table.

use std::path::PathBuf;
use std::time::Duration;

use lcdbus_content::base::{self, Options, Time};
use lcdbus_content::geometry::Geometry;
use lcdbus_content::menu::{DeclaredItem, Settings};
use lcdbus_content::scene::{Bindings, ConfiguredLevels, Declared, Scene};
use lcdbus_contract::{PAGE_OPTIONS, REGION_OPTIONS};
use lcdbus_driver::catalogue::Module;
use lcdbus_driver::wiring::{Panel, Pin, Reads};
use lcdbus_files::{FileError, Item, Result, Table};

use super::keys::Key;
use super::options::{blame, options, owner};
use super::pins::Pins;
use super::{backlight, contrast, keys, levels, menu, module, wiring};
use crate::hours::Hours;
use crate::inputs::InputKey;

pub(super) const KEYS: &[&str] = &[
    "module",
    "logic-volts",
    "read",
    "rom",
    "font",
    "font-files",
    "rotate",
    "negative",
    "wait-percent",
    "refresh-seconds",
    "max-frames-per-second",
    "hello",
    "goodbye",
    "halted",
    "gpio",
    "i2c",
    "spi",
    "backlight",
    "region",
    "page",
    "keys",
    "menu",
];
pub(super) const REGION_KEYS: [&str; 6] = ["column", "row", "columns", "rows", "owner", "text"];
const MAX_FONT_FILES: usize = 8;
/// The most that the pins of a 3.3 V board stand.
pub(crate) const SAFE_VOLTS: f64 = 3.6;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FontChoice {
    /// The distribution's Unifont, if it is installed.
    Usual,
    Files(Vec<PathBuf>),
}

#[derive(Clone, Debug)]
pub struct DisplayConfig {
    pub name: String,
    pub panel: Panel,
    /// The keys on GPIO lines or on the plate.
    pub keys: Vec<Key>,
    pub input_keys: Vec<InputKey>,
    pub geometry: Geometry,
    pub fonts: FontChoice,
    pub levels: ConfiguredLevels,
    pub night: Option<Hours>,
    pub goodbye: Option<String>,
    pub halted: Option<String>,
    pub goodbye_level: Option<u8>,
    /// The least time between frames, in the long run.
    pub frame_interval: Duration,
    /// Why the display must not be driven on a real board. Files of format 1 may share an SPI bus
    /// with a tied select, and they must still open, so that is refused only at the devices.
    pub hazard: Option<FileError>,
    /// What is probably a mistake, but is no reason to leave the display dark.
    pub doubts: Vec<FileError>,
    hello: Option<String>,
    pages: Vec<(String, Options)>,
    regions: Vec<Declared>,
    menu: Settings,
    items: Vec<DeclaredItem>,
}

impl DisplayConfig {
    pub fn gpio_pins(&self) -> impl Iterator<Item = &Pin> {
        let of_keys = self.keys.iter().flat_map(|key| &key.pins);
        self.panel.pins().into_iter().chain(of_keys.filter(|pin| pin.plate_button().is_none()))
    }

    pub fn bindings(&self) -> Bindings {
        keys::bindings(&self.keys, &self.input_keys)
    }

    /// The scene before any client has called.
    pub fn scene(&self, now: Time) -> Scene {
        let mut scene = Scene::new(self.geometry, self.levels, self.hello.clone(), now);
        // None of these can fail: each was tried on a scene as it was read.
        for (name, options) in &self.pages {
            let _ = scene.declare_page(name, options);
        }

        for region in &self.regions {
            let _ = scene.declare_region(region, now);
        }
        for item in &self.items {
            let _ = scene.menu.tree.declare(item);
        }

        scene.menu.settings = self.menu.clone();
        scene.bindings = self.bindings();
        scene
    }
}

fn greeting(table: &Table, key: &str) -> Result<Option<String>> {
    let text = table
        .get(key)
        .map(|item| base::clean(item.text()?).map_err(|error| item.error(error)))
        .transpose()?;
    Ok(text.filter(|text| !text.is_empty()))
}

fn fonts(table: &Table, geometry: Geometry) -> Result<FontChoice> {
    let Some(item) = table.get("font-files") else {
        return Ok(if geometry.has_dots() {
            FontChoice::Usual
        } else {
            FontChoice::Files(Vec::new())
        });
    };

    let paths: Vec<PathBuf> =
        item.list()?.iter().map(|path| Ok(path.text()?.into())).collect::<Result<_>>()?;
    match paths.len() {
        1.. if !geometry.has_dots() => Err(item.error("this is for dot modules; remove this key")),
        ..=MAX_FONT_FILES => Ok(FontChoice::Files(paths)),
        count => Err(item.error(format!("it has {count} files; give up to {MAX_FONT_FILES}"))),
    }
}

/// Whether an entry right under `[display]` is one of a display's keys, and no display.
pub(super) fn is_setting(name: &str, item: &Item) -> bool {
    let Ok(entries) = item.entries() else { return true };
    let has_module = entries.iter().any(|(key, _)| *key == "module");
    !has_module && KEYS.contains(&name)
}

fn region(name: &str, table: &Table) -> Result<Declared> {
    let [column, row, columns, rows] = ["column", "row", "columns", "rows"]
        .map(|key| table.require(key)?.integer(0..=u16::MAX.into()));
    Ok(Declared {
        name: name.to_owned(),
        placement: [column?, row?, columns?, rows?],
        options: options(table, &REGION_OPTIONS)?,
        owner: owner(table)?,
        text: table.text("text")?.unwrap_or_default().to_owned(),
    })
}

fn add_pages_and_regions(config: &mut DisplayConfig, table: &Table) -> Result<()> {
    let mut trial = config.scene(Time::ZERO);
    for (name, item) in table.entries("page")? {
        let keys = item.table(&PAGE_OPTIONS)?;
        let options = options(&keys, &PAGE_OPTIONS)?;
        trial.declare_page(name, &options).map_err(|error| blame(&keys, &error))?;
        config.pages.push((name.to_owned(), options));
    }

    for (name, item) in table.entries("region")? {
        let keys = item.table(&[&REGION_KEYS[..], &REGION_OPTIONS].concat())?;
        let region = region(name, &keys)?;
        trial.declare_region(&region, Time::ZERO).map_err(|error| blame(&keys, &error))?;
        config.regions.push(region);
    }
    Ok(())
}

fn check_name(name: &str, item: &Item) -> Result {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    if (1..=64).contains(&name.len()) && name.bytes().all(is_allowed) {
        return Ok(());
    }
    Err(item.error("a display's name is part of a D-Bus path; use up to 64 of A-Z, a-z, 0-9 and _"))
}

fn panel(table: &Table, module: Module, light: Option<&Table>, pins: &mut Pins) -> Result<Panel> {
    let volts = table.number("logic-volts", 1.8..=5.5)?.unwrap_or(module.volts);
    let reads = match table.flag("read")? {
        Some(false) => Reads::Forbidden,
        _ if volts > SAFE_VOLTS => Reads::Unsafe,
        _ => Reads::Allowed,
    };

    let mut panel = Panel {
        wiring: wiring::read(table, &module, reads, pins)?,
        backlight: None,
        contrast_pwm: None,
        wait_percent: table.integer("wait-percent", 25..=1000)?.unwrap_or(100),
        refresh: None,
        module,
    };
    panel.refresh = table.seconds("refresh-seconds", panel.usual_refresh_seconds())?;
    panel.contrast_pwm = contrast::read(table, &panel, pins)?;

    if let Some(light) = light {
        backlight::read_colour(light, &mut panel)?;
        panel.backlight = backlight::read(light, &panel, pins)?;
    }
    Ok(panel)
}

pub(super) fn read(name: &str, item: &Item, pins: &mut Pins) -> Result<DisplayConfig> {
    check_name(name, item)?;
    let table = item.table(&[KEYS, &module::all_settings()].concat())?;
    let light = table.get("backlight").map(|item| item.table(backlight::KEYS)).transpose()?;

    let module = module::module(&table)?;
    let panel = panel(&table, module, light.as_ref(), pins)?;
    let geometry = module::geometry(&table, &panel)?;
    let levels = levels::read(&table, light.as_ref(), &panel)?;
    let frame_rate = table.integer("max-frames-per-second", 1..=1000)?.unwrap_or(20);

    let mut doubts = Vec::from_iter(wiring::i2c::doubt(&table, &panel));
    let keys = keys::read_all(&table, &panel.wiring, pins, &mut doubts)?;

    let mut config = DisplayConfig {
        name: name.to_owned(),
        keys: keys.on_lines,
        input_keys: keys.on_devices,
        hello: greeting(&table, "hello")?,
        goodbye: greeting(&table, "goodbye")?,
        halted: greeting(&table, "halted")?,
        night: light.as_ref().map_or(Ok(None), levels::night_hours)?,
        goodbye_level: light.map_or(Ok(None), |light| light.byte("goodbye-level", 100))?,
        frame_interval: Duration::from_secs(1) / frame_rate,
        hazard: pins.buses.hazard.take(),
        doubts,
        fonts: fonts(&table, geometry)?,
        pages: Vec::new(),
        regions: Vec::new(),
        menu: Settings::default(),
        items: Vec::new(),
        panel,
        geometry,
        levels,
    };
    add_pages_and_regions(&mut config, &table)?;
    (config.menu, config.items) =
        menu::read(&table, &config.panel, config.levels, &mut config.doubts)?;
    Ok(config)
}
