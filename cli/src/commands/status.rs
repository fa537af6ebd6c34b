use std::io::{Write, stdout};

use anyhow::Result;
use clap::Args;
use lcdbus::Display;
use lcdbus_preview::framed_to;
use serde_json::json;

use super::levels::on_or_off;

const LEVEL_WARNING: &str =
    "setting the backlight or contrast has failed since the daemon started; its log says why";

#[derive(Debug, Args)]
pub struct Status {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn as_json(status: &lcdbus::Status) -> serde_json::Value {
    json!({
        "module": status.module, "controller": status.controller, "rom": status.rom,
        "columns": status.columns, "rows": status.rows, "width": status.width, "height": status.height,
        "features": status.features, "fonts": status.fonts, "waiting": status.waiting, "state": status.state,
        "lines": status.lines, "page": status.page, "covered": status.covered, "menu": status.menu, "keys": status.keys,
        "backlight": status.backlight, "light": status.light, "dimmed": status.dimmed,
        "contrast": status.contrast, "power": status.power,
        "statistics": status.statistics,
    })
}

fn backlight(status: &lcdbus::Status) -> String {
    let reason = match status.dimmed.as_str() {
        "" => return status.backlight.to_string(),
        "idle" => "the display is idle; a key, a message or `lcdctl power on` wakes it",
        "night" => "it is night by the configuration; a key or a message wakes the display",
        "page" => "the page that shows puts the light out",
        other => other,
    };
    format!("{}, but now {}: {reason}", status.backlight, status.light)
}

fn as_text(status: &lcdbus::Status) -> String {
    let count = |name: &str| status.statistics.get(name).copied().unwrap_or(0);
    let causes = status
        .statistics
        .iter()
        .filter_map(|(name, count)| Some(format!("{} {count}", name.strip_prefix("repairs-")?)));

    let detail = if status.has("dots") {
        format!("{}x{} dots", status.width, status.height)
    } else {
        format!("ROM {}", status.rom)
    };

    let fields = [
        (
            "Module",
            Some(format!(
                "{} ({}), {}x{} characters, {detail}",
                status.module, status.controller, status.columns, status.rows
            )),
        ),
        ("State", Some(format!("{}, {} waits", status.state, status.waiting))),
        ("Power", Some(on_or_off(status.power).to_owned())),
        ("Backlight", status.has("backlight").then(|| backlight(status))),
        ("Contrast", status.has("contrast").then(|| status.contrast.to_string())),
        ("Warning", (count("level-failures") > 0).then(|| LEVEL_WARNING.to_owned())),
        ("Features", Some(status.features.join(", "))),
        ("Fonts", Some(status.fonts.join(", "))),
        ("Page", Some(status.page.escape_debug().to_string())),
        ("Menu", Some(status.menu.escape_debug().to_string())),
        (
            "Traffic",
            Some(
                ["frames", "bytes", "busy-polls", "refreshes", "outages"]
                    .map(|name| format!("{name} {}", count(name)))
                    .join(", "),
            ),
        ),
        (
            "Repairs",
            Some(format!("{} ({})", count("repairs"), causes.collect::<Vec<_>>().join(", "))),
        ),
    ];

    let lines = fields.into_iter().filter_map(|(name, value)| {
        Some(format!("{name:>9}: {}\n", value.filter(|value| !value.is_empty())?))
    });
    lines.chain([framed_to(status.columns as usize, &status.lines)]).collect()
}

impl Status {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let status = lcd.status().await?;
        let text = if self.json { format!("{:#}\n", as_json(&status)) } else { as_text(&status) };
        Ok(stdout().write_all(text.as_bytes())?)
    }
}
