use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use lcdbus::Display;

use crate::input;
use crate::picture::{self, Method, Target};

pub async fn target(lcd: &Display, name: &str) -> Result<Target> {
    let (status, regions) = (lcd.status().await?, lcd.regions().await?);
    let region = regions.iter().find(|region| region.name == name);
    let region = region.with_context(|| {
        format!("there is no region {name:?}; use screen, or one that `lcdctl region list` shows")
    })?;
    Ok(Target {
        width: region.width.try_into()?,
        height: region.height.try_into()?,
        has_cells: !status.has("dots"),
        driven_is_light: status.has("negative") != region.invert,
    })
}

#[derive(Debug, Args)]
pub struct ImageFile {
    region: String,
    /// Up to 32 megapixels and 64 MiB; - reads standard input
    file: PathBuf,
    /// Turn greys into patterns of dots, as is done for photographs
    #[arg(long, conflicts_with = "threshold")]
    dither: bool,
    /// Make each dot dark or light by itself, as is done for line art
    #[arg(long)]
    threshold: bool,
    /// Swap dark and light
    #[arg(long)]
    invert: bool,
    /// Do not enlarge a small image, and put it in the top left
    #[arg(long)]
    actual_size: bool,
}

impl ImageFile {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let target = target(lcd, &self.region).await?;
        let source = picture::decode(&input::bytes(&self.file, picture::MOST_FILE_BYTES)?)
            .with_context(|| format!("cannot use {:?}", self.file))?;
        let method =
            self.dither.then_some(Method::Dither).or(self.threshold.then_some(Method::Threshold));
        Ok(lcd
            .set_image(
                &self.region,
                &picture::convert(source, target, method, self.invert, self.actual_size),
            )
            .await?)
    }
}

#[derive(Debug, Args)]
pub struct Qr {
    region: String,
    /// What the code says; - reads standard input
    text: String,
}

impl Qr {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let code = picture::qr(&input::text(&self.text)?, target(lcd, &self.region).await?)?;
        Ok(lcd.set_image(&self.region, &code).await?)
    }
}
