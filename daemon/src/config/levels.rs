//! The levels of backlight and contrast, and how the light drops when nothing happens.

use lcdbus_content::scene::{ConfiguredLevels, Idle};
use lcdbus_driver::catalogue::{Contrast, Light};
use lcdbus_driver::wiring::Panel;
use lcdbus_files::{Result, Table};

/// An OLED with no light shows nothing, so it dims first.
const OLED_IDLE_LEVEL: u8 = 10;

fn idle(table: &Table, light: Light) -> Result<Option<Idle>> {
    let level = table.byte("idle-level", 100)?;
    let dim_after = table.seconds("idle-seconds", 0)?;
    let off_after = table.seconds("off-seconds", 0)?;
    let Some(after) = dim_after.or(off_after) else { return Ok(None) };

    let is_oled = light == Light::OwnDimmable;
    let goes_off_by_default = is_oled && table.get("off-seconds").is_none();
    Ok(Some(Idle {
        after,
        level: level.unwrap_or(if is_oled { OLED_IDLE_LEVEL } else { 0 }),
        off_after: if goes_off_by_default { Some(2 * after) } else { off_after },
    }))
}

pub(super) fn read(
    display: &Table,
    light: Option<&Table>,
    panel: &Panel,
) -> Result<ConfiguredLevels> {
    let description = panel.module.describe();
    let default_contrast = match description.contrast {
        Contrast::Software { default } => Some(default),
        Contrast::Potentiometer | Contrast::Fixed => None,
    };

    let mut levels = ConfiguredLevels {
        backlight: panel.has_backlight().then_some(100),
        contrast: display.byte("contrast", 100)?.or(default_contrast),
        idle: None,
    };
    if let Some(light) = light {
        levels.backlight = light.byte("level", 100)?.or(levels.backlight);
        levels.idle = idle(light, description.light)?;
    }
    Ok(levels)
}
