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

async fn on_cells(lcd: &Display, status: &Status) -> Result<String> {
    let probe =
        CODE_E0.iter().find(|(rom, _)| *rom == status.rom).map_or('?', |(_, character)| *character);
    let row = |row: u32| -> String {
        let ruler = (2..status.columns - 1).map(|column| if column % 5 == 0 { '+' } else { '-' });
        row.to_string().chars().chain([probe]).chain(ruler).chain(['|']).collect()
    };
    let rows: Vec<String> = (0..status.rows).map(row).collect();
    lcd.set_text("screen", &rows.join("\n")).await?;
    if status.controller == "WS0010" {
        let rows = lcdbus_preview::framed(&rows);
        return Ok(format!(
            "{rows}If the rows differ in order or length, the module is set wrongly.\n"
        ));
    }
    let legend =
        CODE_E0.map(|(rom, character)| format!("  {character}  rom = \"{rom}\"\n")).concat();
    Ok(format!(
        "{}If the rows differ in order or length, the module is set wrongly.\nThe second character on the display tells which ROM is fitted:\n{legend}",
        lcdbus_preview::framed(&rows)
    ))
}

async fn on_dots(lcd: &Display, status: &Status) -> Result<String> {
    let mut canvas = Canvas::new(status.width.try_into()?, status.height.try_into()?);
    let (pen, letters) = (
        PrimitiveStyle::with_stroke(BinaryColor::On, 1),
        MonoTextStyle::new(&FONT_4X6, BinaryColor::On),
    );
    let (width, height) = (status.width as i32, status.height as i32);
    canvas.bounding_box().into_styled(pen).draw(&mut canvas)?;
    Line::new(Point::new(48, 0), Point::new(width - 1, height - 1))
        .into_styled(pen)
        .draw(&mut canvas)?;
    for (page, y) in (0..height).step_by(PAGE_HEIGHT).enumerate() {
        Text::with_baseline(
            &format!("{page:2} y={y}"),
            Point::new(2, (y + 1).max(2)),
            letters,
            Baseline::Top,
        )
        .draw(&mut canvas)?;
    }
    lcd.set_image("screen", canvas.image()).await?;
    let remedies = match status.controller.as_str() {
        "UC1608" => {
            "Mirrored numbers need mirrors, a first row other than 0 needs offset, and missing rows need mux.\n"
        }
        "SSD1306" | "SSD1309" | "SH1106" => {
            "Rows that are striped, doubled or out of order need another com-pins, or the module of the other height.\n\
             With no left border and noise at the right, an SSD1306 is really an SH1106: set module = \"sh1106-128x64\".\n\
             With only a side of the border missing, change first-column. Mirrored numbers need mirrors.\n"
        }
        "UC1701" | "ST7567" => {
            "With a side of the border missing, change first-column. Mirrored numbers need mirrors.\n"
        }
        _ => "",
    };
    Ok(format!(
        "The display should show a border, a line falling to the bottom right corner, and rows numbered 0 to {} down the left.\n{remedies}",
        status.height as usize / PAGE_HEIGHT - 1
    ))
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
