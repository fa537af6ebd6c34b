//! A tour that uses nothing but the public API, and leaves the display as it was.

use std::io::{Write, stdout};
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use lcdbus::menu::{Action, Choice, Item, Number, Submenu, Toggle};
use lcdbus::{Align, Area, Display, MessageOptions, Overflow, PageOptions, RegionOptions, Status};
use lcdctl_picture as picture;

use super::images;
use crate::stage::Stage;

const PAGE: &str = "demo";
/// From the private use area, so that it replaces no glyph that the user has.
const BATTERY: &str = "\u{f8f0}";
const FRAMES_PER_STOP: u32 = 10;

#[derive(Debug, Args)]
pub struct Demo {
    /// How long each stop lasts
    #[arg(long, default_value_t = 4000, value_name = "MS")]
    stop_ms: u32,
}

struct Tour<'a> {
    stage: Stage<'a>,
    status: Status,
    stop: Duration,
}

fn centred() -> RegionOptions {
    RegionOptions::new().align(Align::Center)
}

impl Tour<'_> {
    fn rows(&self, first: u32, count: u32) -> Area {
        Area::new(0, first, self.status.columns, count)
    }

    /// A dark bar on a dot module, where there is a row to spare. Returns the first free row.
    async fn heading(&self, title: &str) -> Result<u32> {
        if self.status.rows < 4 {
            return Ok(0);
        }
        self.stage
            .text("heading", self.rows(0, 1), centred().invert(self.status.has("dots")), title)
            .await?;
        Ok(1)
    }

    /// Names the stop in the terminal, lets `animate` run through it, and empties the stage.
    async fn linger(
        &self,
        title: &str,
        animate: impl AsyncFn(f64) -> lcdbus::Result,
    ) -> Result<()> {
        let lcd = self.stage.lcd;
        for frame in 0..FRAMES_PER_STOP {
            animate(f64::from(frame) / f64::from(FRAMES_PER_STOP)).await?;
            if frame == 0 {
                lcd.flush().await?;
                writeln!(stdout(), "{title}")?;
            }
            tokio::time::sleep(self.stop / FRAMES_PER_STOP).await;
        }

        let regions = lcd.regions().await?;
        let used = regions.iter().filter(|region| region.page == PAGE && region.layer == 0);
        Ok(lcd
            .set_texts(&used.map(|region| (region.name.as_str(), "")).collect::<Vec<_>>())
            .await?)
    }

    async fn show(&self, title: &str) -> Result<()> {
        self.linger(title, async |_| Ok(())).await
    }

    async fn welcome(&self) -> Result<()> {
        let Status { rows, module, .. } = &self.status;
        if self.status.has("dots") && *rows >= 4 {
            self.stage
                .text(
                    "title",
                    self.rows((rows - 4) / 4, rows * 3 / 4),
                    centred().font("big"),
                    "lcdbus",
                )
                .await?;
            self.stage.text("text", self.rows(rows - 1, 1), centred(), module).await?;
        } else {
            let top = rows.saturating_sub(2) / 2;
            self.stage
                .text(
                    "text",
                    self.rows(top, rows - top),
                    centred().overflow(Overflow::Scroll),
                    &format!("lcdbus\n{module}"),
                )
                .await?;
        }
        self.show("Welcome").await
    }

    async fn unicode(&self) -> Result<()> {
        let top = self.heading("Any text").await?;
        let lines = if self.status.has("dots") {
            "Grüße, 21°C, 5 €\nПривет ✓ Γειά ♥\nCrème brûlée, Łódź\nŽluťoučký kůň\nİstanbul, Þórshöfn\n← ↑ → ↓ ▶ ⚠ ✗ ★\n½ ± × ÷ µ Ω ∞"
        } else {
            "Grüße, 21°C, 5 €\nМир ✓ Crème ♥\nC:\\ 20 µs → 5 Ω"
        };
        self.stage.text("text", self.rows(top, self.status.rows - top), centred(), lines).await?;
        self.show("Any Unicode text").await
    }

    async fn regions(&self) -> Result<()> {
        let top = self.heading("Regions").await?;
        let lcd = self.stage.lcd;
        let Status { columns, rows, .. } = self.status;

        if self.status.has("dots") {
            lcd.define_glyph(
                BATTERY,
                16,
                &[
                    0, 0, 0, 0x7ffc, 0x4004, 0x5b07, 0x5b05, 0x5b05, 0x5b05, 0x5b07, 0x4004,
                    0x7ffc, 0, 0, 0, 0,
                ],
            )
            .await?;
        } else {
            lcd.define_glyph(BATTERY, 5, &[0x0e, 0x1b, 0x11, 0x11, 0x1f, 0x1f, 0x1f, 0]).await?;
        }

        self.stage
            .text("left", Area::new(0, top, columns / 2, 1), RegionOptions::new(), "▶ Radio")
            .await?;

        let right = Area::new(columns / 2, top, columns - columns / 2, 1);
        self.stage
            .text(
                "right",
                right,
                RegionOptions::new().align(Align::Right),
                &format!("64% {BATTERY}"),
            )
            .await?;

        let long = "Long lines scroll, wrap or end in an ellipsis, as each region chooses. Several programs share the display, and none can spoil what another shows.";
        if top + 1 < rows {
            self.stage
                .text(
                    "scroll",
                    self.rows(top + 1, 1),
                    RegionOptions::new().overflow(Overflow::Scroll),
                    long,
                )
                .await?;
        }

        if top + 2 < rows {
            let overflow = if rows - top > 3 { Overflow::Wrap } else { Overflow::Ellipsis };
            self.stage
                .text(
                    "text",
                    self.rows(top + 2, rows - top - 2),
                    RegionOptions::new().overflow(overflow),
                    long,
                )
                .await?;
        }

        self.show("Regions, scrolling and your own glyphs").await?;
        Ok(lcd.remove_glyph(BATTERY).await?)
    }

    async fn meters(&self) -> Result<()> {
        let Status { columns, rows, .. } = self.status;
        let clock_rows = if self.status.has("dots") { rows * 3 / 4 } else { rows / 2 }.max(1);
        let font = if clock_rows > 1 { "big" } else { "" };

        if rows > 1 {
            let width = if columns >= 16 { columns - 5 } else { columns };
            self.stage
                .text(
                    "clock",
                    Area::new(0, 0, width, clock_rows),
                    RegionOptions::new().font(font),
                    "12:45",
                )
                .await?;
        }

        if rows > 1 && columns >= 16 {
            self.stage
                .text(
                    "right",
                    Area::new(columns - 5, 0, 5, 1),
                    RegionOptions::new().align(Align::Right),
                    "21°C",
                )
                .await?;
        }

        let bar = self
            .stage
            .region("bar", Area::new(0, rows - 1, columns - 5, 1), RegionOptions::new().frame(true))
            .await?;

        let label = self
            .stage
            .region(
                "label",
                Area::new(columns - 5, rows - 1, 5, 1),
                RegionOptions::new().align(Align::Right),
            )
            .await?;

        self.linger("Big digits and bars", async |progress| {
            let fraction = 0.37 + 0.7 * progress;
            self.stage.lcd.set_bar(&bar, fraction).await?;
            self.stage.lcd.set_text(&label, &format!("{:.0}%", fraction * 100.0)).await
        })
        .await
    }

    async fn graph(&self) -> Result<()> {
        let top = self.heading("Graphs").await?;
        let graph = self
            .stage
            .region(
                "graph",
                self.rows(top, self.status.rows - top),
                RegionOptions::new().frame(true),
            )
            .await?;

        let count = self.status.width.max(self.status.columns);
        self.linger("Graphs", async |progress| {
            let wave = |index| {
                (f64::from(index) / f64::from(count) + progress / 2.0) * std::f64::consts::TAU
            };
            let values: Vec<f64> = (0..count)
                .map(wave)
                .map(|angle| 0.48 + 0.27 * angle.sin() + 0.17 * (3.0 * angle).sin())
                .collect();
            self.stage.lcd.set_graph(&graph, &values).await
        })
        .await
    }

    async fn qr(&self) -> Result<()> {
        let Status { columns, rows, width, height, .. } = self.status;
        let side = (height * columns).div_ceil(width);
        let code =
            self.stage.region("code", Area::new(0, 0, side, rows), RegionOptions::new()).await?;
        self.stage
            .lcd
            .set_image(&code, &picture::qr("lcdbus", images::target(self.stage.lcd, &code).await?)?)
            .await?;

        let top = rows.saturating_sub(2) / 2;
        self.stage
            .text(
                "text",
                Area::new(side, top, columns - side, rows - top),
                centred(),
                "Images and\nQR codes",
            )
            .await?;
        self.show("Images and QR codes").await
    }

    /// The panel's keys work it, for as long as it shows.
    async fn menu(&self) -> Result<()> {
        let lcd = self.stage.lcd;
        let top = format!("{PAGE}{}", std::process::id());
        let target = Number::new().label("Target").min(5.0).max(30.0).step(0.5).suffix("°C");

        let items: [(&str, Item); 5] = [
            ("", Submenu::new().label("Settings").hidden(true).bound(true).into()),
            ("/target", target.value(21.5).into()),
            ("/mode", Choice::new().label("Mode").choices(&["Eco", "Comfort", "Away"]).into()),
            ("/beep", Toggle::new().label("Beep").value(true).into()),
            ("/reset", Action::new().label("Reset").confirm(true).into()),
        ];

        for (name, item) in items {
            lcd.define_menu_item(&format!("{top}{name}"), item).await?;
        }

        lcd.open_menu(&top).await?;
        self.show("Menus").await?;
        lcd.open_menu(&format!("{top}/target")).await?;
        self.show("Settings that a dial changes").await?;
        Ok(lcd.remove_menu_item(&top).await?)
    }

    async fn message(&self) -> Result<()> {
        let id = self
            .stage
            .lcd
            .show_message(
                "⚠ Door open\nPlease close it",
                Some(self.stop * 2),
                &MessageOptions::new(),
            )
            .await?;

        self.show("Messages").await?;
        Ok(self.stage.lcd.close_message(id).await?)
    }
}

impl Demo {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let stage = Stage::open(lcd, PAGE, PageOptions::new().priority(i64::MAX)).await?;
        let tour = Tour {
            stage,
            status: lcd.status().await?,
            stop: Duration::from_millis(self.stop_ms.into()),
        };

        // Keeps the page on the display between stops.
        tour.stage.text("backdrop", tour.rows(0, 1), RegionOptions::new().layer(-1), " ").await?;
        tour.welcome().await?;
        tour.unicode().await?;
        tour.regions().await?;
        tour.meters().await?;
        tour.graph().await?;
        if tour.status.has("dots") {
            tour.qr().await?;
        }

        tour.menu().await?;
        tour.message().await
    }
}
