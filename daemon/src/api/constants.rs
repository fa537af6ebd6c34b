//! The properties that never change while a display's object exists.

use std::collections::BTreeMap;

use lcdbus_content::font::{Font, Rom};
use lcdbus_content::scene::KeyRole;
use lcdbus_contract::{BIG_FONT, FIXED_FONT};
use lcdbus_driver::catalogue::Surface;

use crate::config::DisplayConfig;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Constants {
    pub module: &'static str,
    pub controller: &'static str,
    pub rom: &'static str,
    pub columns: u32,
    pub rows: u32,
    pub width: u32,
    pub height: u32,
    pub features: Vec<&'static str>,
    pub font: &'static str,
    pub fonts: Vec<&'static str>,
    pub settings: Vec<&'static str>,
    pub keys: BTreeMap<String, &'static str>,
}

impl Constants {
    pub fn of(config: &DisplayConfig) -> Self {
        let geometry = config.geometry;
        let panel = &config.panel;
        let bindings = config.bindings().0;
        let features = [
            ("dots", geometry.has_dots()),
            ("negative", panel.module.negative),
            ("backlight", panel.has_backlight()),
            ("dimming", panel.can_dim()),
            ("contrast", config.levels.contrast.is_some()),
            ("keys", !bindings.is_empty()),
        ];
        let fits = |font: &Font| geometry.has_dots() && font.fits(geometry.width, geometry.height);
        let mut fonts: Vec<&str> = Font::all().into_iter().filter(fits).map(Font::name).collect();
        if geometry.has_dots() || geometry.rows() > 1 {
            fonts.push(BIG_FONT);
        }
        fonts.push(FIXED_FONT);

        let in_dots = |size: usize| if geometry.has_dots() { size as u32 } else { 0 };

        let description = panel.module.describe();
        let mut settings = description.settings.to_vec();
        if description.surface == Surface::Characters {
            settings.push("rom");
        }

        Self {
            settings,
            module: panel.module.name,
            controller: panel.module.controller,
            rom: geometry.rom().map_or("", Rom::name),
            columns: geometry.columns() as u32,
            rows: geometry.rows() as u32,
            width: in_dots(geometry.width),
            height: in_dots(geometry.height),
            features: features
                .into_iter()
                .filter_map(|(name, present)| present.then_some(name))
                .collect(),
            keys: bindings
                .into_iter()
                .map(|key| (key.name.clone(), key.role.map_or("none", KeyRole::name)))
                .collect(),
            font: geometry.font().map(Font::name).unwrap_or_default(),
            fonts,
        }
    }
}
