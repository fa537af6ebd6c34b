use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use lcdbus::Display;

use crate::input;
use crate::picture::{self, Method, Target};

pub async fn target(lcd: &Display, name: &str) -> Result<Target> {
    let status = lcd.status().await?;
    let region = super::region::find(lcd, name).await?;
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
    /// Up to 65 megapixels and 64 MiB; - reads standard input
    file: PathBuf,
    /// Turn greys into patterns of dots, as is done for photographs
    #[arg(long, conflicts_with = "threshold")]
    dither: bool,
    /// Make each dot dark or light by itself, as is done for line art
    #[arg(long)]
    threshold: bool,
    /// Swap dark and light, and leave what is transparent alone
    #[arg(long)]
    invert: bool,
    /// Do not enlarge a small image, and put it in the top left
    #[arg(long)]
    actual_size: bool,
}

impl ImageFile {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let target = target(lcd, &self.region).await?;
        let bytes = input::bytes(&self.file, picture::MAX_FILE_BYTES)?;
        let source =
            picture::decode(&bytes).with_context(|| format!("cannot use {:?}", self.file))?;
        let method =
            self.dither.then_some(Method::Dither).or(self.threshold.then_some(Method::Threshold));
        let image = picture::convert(&source, target, method, self.invert, self.actual_size);

        lcd.set_image(&self.region, &image).await?;
        if picture::is_truncated(&bytes) {
            crate::remark(format_args!(
                "{:?} is truncated, so part of the picture is missing; copy it again",
                self.file
            ));
        }

        if image.bits().iter().all(|&dots| dots == 0) {
            let remedy =
                if self.invert { "leave --invert out" } else { "try --invert or --dither" };
            crate::remark(format_args!("the picture comes out blank; {remedy}"));
        }
        Ok(())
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
