use std::io::{Write, stdout};
use std::time::Duration;

use anyhow::Result;
use clap::{Args, Subcommand, ValueEnum};
use lcdbus::{Area, Display, RegionOptions};

#[derive(Debug, Subcommand)]
pub enum Region {
    /// Make a region of your own, or change one and keep its content
    Define(Definition),
    /// Remove one of your regions
    Remove { name: String },
    /// List every region
    List,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Align {
    Left,
    Center,
    Right,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Overflow {
    Clip,
    Wrap,
    Scroll,
    Ellipsis,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Unit {
    Cells,
    Dots,
}

#[derive(Debug, Args)]
pub struct Definition {
    name: String,
    /// The left edge, from 0
    column: u32,
    /// The top edge, from 0
    row: u32,
    /// The width
    columns: u32,
    /// The height
    rows: u32,
    /// Where each line sits
    #[arg(long, default_value = "left")]
    align: Align,
    /// What happens to text that is too long
    #[arg(long, default_value = "clip")]
    overflow: Overflow,
    /// The higher layer covers the lower
    #[arg(long, default_value_t = 0, allow_negative_numbers = true)]
    layer: i64,
    /// Content that is not written again in this time disappears; 0 is never
    #[arg(long, default_value_t = 0, value_name = "MS")]
    ttl_ms: u32,
    /// The page that it is on, or * for every page
    #[arg(long, default_value = "main")]
    page: String,
    /// Blink once a second
    #[arg(long)]
    blink: bool,
    /// Swap driven and idle dots, on a dot module
    #[arg(long)]
    invert: bool,
    /// big, or on a dot module one of the fonts that `status` lists
    #[arg(long)]
    font: Option<String>,
    /// What the position and size are counted in
    #[arg(long, default_value = "cells")]
    unit: Unit,
    /// Keep running, and remove the region on exit
    #[arg(long)]
    bound: bool,
}

impl Definition {
    fn options(&self) -> RegionOptions {
        RegionOptions::new()
            .align(match self.align {
                Align::Left => lcdbus::Align::Left,
                Align::Center => lcdbus::Align::Center,
                Align::Right => lcdbus::Align::Right,
            })
            .overflow(match self.overflow {
                Overflow::Clip => lcdbus::Overflow::Clip,
                Overflow::Wrap => lcdbus::Overflow::Wrap,
                Overflow::Scroll => lcdbus::Overflow::Scroll,
                Overflow::Ellipsis => lcdbus::Overflow::Ellipsis,
            })
            .unit(match self.unit {
                Unit::Cells => lcdbus::Unit::Cells,
                Unit::Dots => lcdbus::Unit::Dots,
            })
            .layer(self.layer)
            .ttl(Duration::from_millis(self.ttl_ms.into()))
            .page(&self.page)
            .blink(self.blink)
            .invert(self.invert)
            .font(self.font.as_deref().unwrap_or_default())
            .bound(self.bound)
    }
}

async fn list(lcd: &Display) -> Result<()> {
    let regions = lcd.regions().await?;
    let heading =
        ["NAME", "AT", "SIZE", "DOTS", "LAYER", "PAGE", "OWNER", "CONTENT"].map(str::to_owned);
    let rows = regions.iter().map(|region| {
        let Area { column, row, columns, rows, .. } = region.area;
        [
            region.name.escape_debug().to_string(),
            format!("{column},{row}"),
            format!("{columns}x{rows}"),
            format!("{}x{}", region.width, region.height),
            region.layer.to_string(),
            region.page.escape_debug().to_string(),
            region.owner.map_or("shared".to_owned(), |owner| owner.to_string()),
            region.content.clone(),
        ]
    });
    let table: Vec<_> = std::iter::once(heading).chain(rows).collect();
    let widths: [usize; 8] = std::array::from_fn(|field| {
        table.iter().map(|row| row[field].chars().count()).max().unwrap_or(0)
    });
    for row in &table {
        let fields: Vec<String> =
            row.iter().zip(widths).map(|(field, width)| format!("{field:width$}")).collect();
        writeln!(stdout(), "{}", fields.join("  ").trim_end())?;
    }
    Ok(())
}

impl Region {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        match self {
            Self::Define(region) => {
                lcd.define_region(
                    &region.name,
                    Area::new(region.column, region.row, region.columns, region.rows),
                    &region.options(),
                )
                .await?;
                if region.bound {
                    tokio::signal::ctrl_c().await?;
                }
                Ok(())
            }
            Self::Remove { name } => Ok(lcd.remove_region(&name).await?),
            Self::List => list(lcd).await,
        }
    }
}
