use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Args, Subcommand};
use lcdbus::{Area, Display, RegionOptions};
use lcdbus_contract::limits::DEFAULT_PACE;
use lcdbus_contract::{Align, Overflow, Unit};

use super::choices::{self, one_of};
use crate::{stage, table};

#[derive(Debug, Subcommand)]
pub enum Region {
    /// Make a region of your own, or change one and keep its content
    Define(Definition),
    /// Remove one of your regions; anyone's for root
    Remove { name: String },
    /// List every region
    List,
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
    #[arg(long, default_value = "left", value_parser = one_of::<Align>())]
    align: Align,
    /// What happens to text that is too long
    #[arg(long, default_value = "clip", value_parser = one_of::<Overflow>())]
    overflow: Overflow,
    /// The time of one step of scrolling; at least 50
    #[arg(long, default_value_t = DEFAULT_PACE.as_millis() as u32, value_name = "MS")]
    scroll_ms: u32,
    /// While a text waits to scroll, end it before a figure that the edge would cut
    #[arg(long)]
    whole_figures: bool,
    /// Show the whole extent of a bar or graph
    #[arg(long)]
    frame: bool,
    /// Spread the values of a graph over the whole width
    #[arg(long)]
    stretch: bool,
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
    /// One of the fonts that `status` lists, such as big, fixed or sans-16
    #[arg(long)]
    font: Option<String>,
    /// What the position and size are counted in
    #[arg(long, default_value = "cells", value_parser = one_of::<Unit>())]
    unit: Unit,
    /// Keep running, and remove the region on exit
    #[arg(long)]
    bound: bool,
}

impl Definition {
    fn options(&self) -> RegionOptions {
        let options = RegionOptions::new()
            .align(choices::align(self.align))
            .overflow(choices::overflow(self.overflow))
            .scroll(Duration::from_millis(self.scroll_ms.into()))
            .frame(self.frame)
            .stretch(self.stretch)
            .unit(choices::unit(self.unit))
            .layer(self.layer)
            .ttl(Duration::from_millis(self.ttl_ms.into()))
            .page(&self.page)
            .blink(self.blink)
            .invert(self.invert)
            .font(self.font.as_deref().unwrap_or_default())
            .bound(self.bound);
        if self.whole_figures { options.whole_figures(true) } else { options }
    }
}

pub async fn find(lcd: &Display, name: &str) -> Result<lcdbus::Region> {
    let region = lcd.regions().await?.into_iter().find(|region| region.name == name);
    region.with_context(|| {
        format!("there is no region {name:?}; use screen, or one that `lcdctl region list` shows")
    })
}

/// Finds out without writing to it.
pub async fn check_writable(lcd: &Display, name: &str) -> Result<()> {
    let user = nix::unistd::geteuid().as_raw();
    let owner = find(lcd, name).await?.owner.unwrap_or(user);
    ensure!(
        owner == user,
        "region {name:?} belongs to user {owner}; define one of your own under another name"
    );
    Ok(())
}

async fn list(lcd: &Display) -> Result<()> {
    let regions = lcd.regions().await?;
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
    Ok(table::print(["NAME", "AT", "SIZE", "DOTS", "LAYER", "PAGE", "OWNER", "CONTENT"], rows)?)
}

impl Region {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        match self {
            Self::Define(region) => {
                let area = Area::new(region.column, region.row, region.columns, region.rows);
                let define =
                    async || lcd.define_region(&region.name, area, &region.options()).await;
                if region.bound { stage::hold(lcd, define).await } else { Ok(define().await?) }
            }
            Self::Remove { name } => Ok(lcd.remove_region(&name).await?),
            Self::List => list(lcd).await,
        }
    }
}
