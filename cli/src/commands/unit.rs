use anyhow::{Result, bail};
use clap::Args;
use lcdbus::{Area, Display, Overflow, PageOptions, RegionOptions};
use lcdctl_host::is_passing;
use lcdctl_host::systemd::{self, Systemd};

use crate::stage::Stage;

#[derive(Debug, Args)]
pub struct Unit {
    /// The unit; .service may be left off
    name: String,
    /// Where to show it [default: a page of its own]
    region: Option<String>,
}

impl Unit {
    /// The region to write to, and its rows.
    async fn place(&self, lcd: &Display, short_name: &str) -> Result<(String, u32)> {
        let status = lcd.status().await?;
        if let Some(name) = &self.region {
            let cell_height =
                if status.has("dots") { status.height / status.rows.max(1) } else { 8 };
            let height = lcd
                .regions()
                .await?
                .iter()
                .find(|region| region.name == *name)
                .map_or(0, |region| region.height);
            return Ok((name.clone(), (height / cell_height.max(1)).max(1)));
        }

        let stage = Stage::open(lcd, &format!("unit-{short_name:.48}"), PageOptions::new()).await?;
        let overflow = if status.rows > 2 { Overflow::Wrap } else { Overflow::Scroll };
        Ok((
            stage
                .region(
                    "text",
                    Area::new(0, 0, status.columns, status.rows),
                    RegionOptions::new().overflow(overflow),
                )
                .await?,
            status.rows,
        ))
    }

    pub async fn run(self, lcd: &Display) -> Result<()> {
        let unit = systemd::full_name(&self.name);
        let short_name = unit.strip_suffix(".service").unwrap_or(&unit);
        let systemd = Systemd::subscribe(lcd.proxy().inner().connection()).await?;
        let mut states = systemd.follow(&unit).await?;
        let ((region, rows), mut shown) = (self.place(lcd, short_name).await?, String::new());

        loop {
            let text = states.borrow_and_update().text(short_name, rows);
            if text != shown {
                match lcd.set_text(&region, &text).await {
                    Err(error) if is_passing(&error) => continue,
                    result => result?,
                }
                shown = text;
            }
            if states.changed().await.is_err() {
                bail!("the bus has gone away");
            }
        }
    }
}
