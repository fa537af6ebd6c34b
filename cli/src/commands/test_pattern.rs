use std::io::{Write, stdout};

use anyhow::Result;
use embedded_graphics::mono_font::MonoTextStyle;
use embedded_graphics::mono_font::ascii::FONT_4X6;
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Line, PrimitiveStyle};
use embedded_graphics::text::{Baseline, Text};
use lcdbus::{Canvas, Display, Status};

use crate::remark;

/// What the code E0 shows in each ROM. Sending the configured ROM's reveals the fitted one.
const CODE_E0: [(&str, char); 4] =
    [("A00", 'α'), ("A02", 'à'), ("ST7066U-0B", 'ß'), ("english-russian", 'Д')];
const PAGE_HEIGHT: usize = 8;

/// What to do about a wrong picture, for a module that has the setting.
const REMEDIES: [(&str, &str); 5] = [
    (
        "com-pins",
        "Rows that are striped, doubled or out of order need another com-pins, or the module of the other height.",
    ),
    ("first-column", "With only a side of the border missing, change first-column."),
    ("mirrors", "Mirrored numbers need mirrors."),
    ("offset", "A picture that has moved, or that wraps around an edge, needs another offset."),
    ("mux", "Missing rows need mux."),
];

const SSD1306_REMEDY: &str = "With no left border and noise at the right, an SSD1306 is really an SH1106: set module = \"sh1106-128x64\".\n";

fn has_setting(status: &Status, key: &str) -> bool {
    status.settings.iter().any(|setting| setting == key)
}

async fn on_cells(lcd: &Display, status: &Status) -> Result<String> {
    let probe =
        CODE_E0.iter().find(|(rom, _)| *rom == status.rom).map_or('?', |(_, character)| *character);
    let row = |row: u32| -> String {
        let ruler = (2..status.columns - 1).map(|column| if column % 5 == 0 { '+' } else { '-' });
        row.to_string().chars().chain([probe]).chain(ruler).chain(['|']).collect()
    };
    let rows: Vec<String> = (0..status.rows).map(row).collect();
    lcd.set_text("screen", &rows.join("\n")).await?;

    let mut explanation = lcdbus_preview::framed(&rows);
    explanation += "If the rows differ in order or length, the module is set wrongly.\n";
    if has_setting(status, "rom") {
        explanation += "The second character on the display tells which ROM is fitted:\n";
        explanation
            .extend(CODE_E0.map(|(rom, character)| format!("  {character}  rom = \"{rom}\"\n")));
    }
    Ok(explanation)
}

async fn on_dots(lcd: &Display, status: &Status) -> Result<String> {
    let mut canvas = Canvas::new(status.width.try_into()?, status.height.try_into()?);
    let pen = PrimitiveStyle::with_stroke(BinaryColor::On, 1);
    let letters = MonoTextStyle::new(&FONT_4X6, BinaryColor::On);
    let corner = Point::new(status.width as i32 - 1, status.height as i32 - 1);

    canvas.bounding_box().into_styled(pen).draw(&mut canvas)?;
    Line::new(Point::new(48, 0), corner).into_styled(pen).draw(&mut canvas)?;
    for (page, y) in (0..=corner.y).step_by(PAGE_HEIGHT).enumerate() {
        let label = format!("{page:2} y={y}");
        let position = Point::new(2, (y + 1).max(2));
        Text::with_baseline(&label, position, letters, Baseline::Top).draw(&mut canvas)?;
    }
    lcd.set_image("screen", canvas.image()).await?;

    let last_row = status.height as usize / PAGE_HEIGHT - 1;
    let mut explanation = format!(
        "The display should show a border, a line falling to the bottom right corner, and rows numbered 0 to {last_row} down the left.\n"
    );
    let remedies = REMEDIES.iter().filter(|(key, _)| has_setting(status, key));
    explanation.extend(remedies.map(|(_, remedy)| format!("{remedy}\n")));
    if status.module == "ssd1306-128x64" {
        explanation += SSD1306_REMEDY;
    }
    Ok(explanation)
}

pub async fn run(lcd: &Display) -> Result<()> {
    let status = lcd.status().await?;
    let explanation = if status.has("dots") {
        on_dots(lcd, &status).await?
    } else {
        on_cells(lcd, &status).await?
    };

    lcd.show_page("main").await?;
    // This also wakes an idle display.
    lcd.set_power(true).await?;
    lcd.flush().await?;

    let status = lcd.status().await?;
    if status.covered {
        remark("a message or the menu hides the pattern; close it first");
    }
    if status.has("backlight") && status.light == 0 {
        remark("the backlight is off, so the pattern may not show; see `lcdctl status`");
    }
    Ok(writeln!(stdout(), "{explanation}`lcdctl text screen ''` removes the pattern.")?)
}
