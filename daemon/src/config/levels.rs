//! The levels of backlight and contrast, and how the light drops when nothing happens.

use lcdbus_content::scene::{ConfiguredLevels, Idle};
use lcdbus_driver::catalogue::Family;
use lcdbus_driver::wiring::Panel;
use lcdbus_files::{Result, Table};

/// An OLED with no light shows nothing, so it dims first.
const OLED_IDLE_LEVEL: u8 = 10;

fn idle(light: &Table, is_oled: bool) -> Result<Option<Idle>> {
    let level = light.byte("idle-level", 100)?;
    let (after, off_after) = (light.seconds("idle-seconds", 0)?, light.seconds("off-seconds", 0)?);
    let Some(after) = after.or(off_after) else { return Ok(None) };
    let follows_idle = is_oled && light.get("off-seconds").is_none();
    Ok(Some(Idle {
        after,
        level: level.unwrap_or(if is_oled { OLED_IDLE_LEVEL } else { 0 }),
        off_after: if follows_idle { Some(2 * after) } else { off_after },
    }))
}

pub(super) fn read(
    display: &Table,
    light: Option<&Table>,
    panel: &Panel,
) -> Result<ConfiguredLevels> {
    let family = panel.module.family;
    let usual_contrast = match family {
        Family::Uc1608(settings) => Some(settings.contrast),
        Family::Paged(settings) => Some(settings.contrast),
        Family::Hd44780(_) | Family::St7920 { .. } => None,
    };
    let mut levels = ConfiguredLevels {
        backlight: panel.has_backlight().then_some(100),
        contrast: display.byte("contrast", 100)?.or(usual_contrast),
        idle: None,
    };
    if let Some(light) = light {
        levels.backlight = light.byte("level", 100)?.or(levels.backlight);
        levels.idle = idle(light, family.is_dot_oled())?;
    }
    Ok(levels)
}
