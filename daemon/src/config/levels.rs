//! The levels of backlight and contrast, and how the light drops when idle and at night.

use std::time::Duration;

use lcdbus_content::scene::{ConfiguredLevels, Idle, Night};
use lcdbus_driver::catalogue::{Contrast, Light};
use lcdbus_driver::wiring::Panel;
use lcdbus_files::{Item, Result, Table};

use crate::hours::{Hours, Span};

/// An OLED with no light shows nothing, so it dims first.
const OLED_IDLE_LEVEL: u8 = 10;
const MAX_NIGHT_SPANS: usize = 32;
const USUAL_WAKE_AT_NIGHT: Duration = Duration::from_secs(30);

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

pub(super) fn night_hours(table: &Table) -> Result<Option<Hours>> {
    let Some(item) = table.get("night") else {
        table.forbid(
            &["night-level"],
            "it does nothing without night = \"22:00-07:00\" or the like",
        )?;
        return Ok(None);
    };

    let spans = if item.is_list() { item.list()? } else { vec![item.clone()] };
    if spans.len() > MAX_NIGHT_SPANS {
        return Err(item.error(format!("it has over {MAX_NIGHT_SPANS} spans; join some of them")));
    }
    Ok(Some(Hours(spans.iter().map(night_span).collect::<Result<_>>()?)))
}

fn night_span(item: &Item) -> Result<Span> {
    item.as_text().and_then(Span::parse).ok_or_else(|| {
        item.must_be(
            "two different times of day in quotes, such as \"22:00-07:00\", or with English days \"Fri-Sat 23:30-09:00\"",
        )
    })
}

fn night(table: &Table) -> Result<Option<Night>> {
    let night = Night {
        level: table.byte("night-level", 100)?.unwrap_or(0),
        wakes_for: table.seconds("idle-seconds", 0)?.unwrap_or(USUAL_WAKE_AT_NIGHT),
    };
    Ok(table.get("night").is_some().then_some(night))
}

pub(super) fn read(
    display: &Table,
    light: Option<&Table>,
    panel: &Panel,
) -> Result<ConfiguredLevels> {
    let description = panel.module.describe();
    let default_contrast = match description.contrast {
        Contrast::Software { default } => Some(default),
        Contrast::OnPin { default, .. } => panel.contrast_pwm.as_ref().map(|_| default),
        Contrast::Fixed => None,
    };

    let mut levels = ConfiguredLevels {
        backlight: panel.has_backlight().then_some(100),
        contrast: display.byte("contrast", 100)?.or(default_contrast),
        contrast_can_hide: panel.contrast_pwm.is_some(),
        idle: None,
        night: None,
        needs_light: panel.has_backlight()
            && (panel.module.negative || description.light == Light::OwnDimmable),
    };
    if let Some(light) = light {
        levels.backlight = light.byte("level", 100)?.or(levels.backlight);
        levels.idle = idle(light, description.light)?;
        levels.night = night(light)?;
    }
    Ok(levels)
}
