use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use lcdbus::{Display, ErrorKind};
use lcdctl_host::{RETRY_INTERVAL, input, is_passing};
use lcdctl_picture::{self as picture, Animation, Method, Options, Recipe, Target};
use tokio::time::{Instant, sleep, sleep_until};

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
    /// Play an animated GIF, PNG or WebP of up to 2000 frames, until this command is ended
    #[arg(long)]
    animate: bool,
}

/// Waits for each frame to show, and then goes on with the one that is due. So a slow bus skips
/// frames, and the pace stays.
async fn play(lcd: &Display, region: &str, animation: &Animation) -> Result<()> {
    let start = Instant::now();
    loop {
        let (image, end) = animation.at(start.elapsed());
        let show = async {
            lcd.set_image(region, image).await?;
            lcd.flush().await
        };

        match show.await {
            Ok(()) => sleep_until(start + end).await,
            Err(error) if is_passing(&error) || error.kind() == ErrorKind::Unresponsive => {
                sleep(RETRY_INTERVAL).await;
            }
            Err(error) => return Err(error.into()),
        }
    }
}

impl ImageFile {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let target = target(lcd, &self.region).await?;
        let bytes = input::bytes(&self.file, picture::MAX_FILE_BYTES)?;
        let unusable = || format!("cannot use {:?}", self.file);
        let options = Options {
            method: self
                .dither
                .then_some(Method::Dither)
                .or(self.threshold.then_some(Method::Threshold)),
            invert: self.invert,
            actual_size: self.actual_size,
            is_literal: target.has_cells || picture::is_one_bit_format(&bytes),
            is_animated: false,
        };

        let is_animated = picture::is_animated(&bytes);
        if is_animated && self.animate {
            let animation = Animation::new(&bytes, target, options).with_context(unusable)?;
            drop(bytes);
            return tokio::select! {
                interrupted = tokio::signal::ctrl_c() => Ok(interrupted?),
                failed = play(lcd, &self.region, &animation) => failed,
            };
        }

        let source = picture::decode(&bytes).with_context(unusable)?;
        let image = Recipe::new(&source, target, options).convert(&source);
        lcd.set_image(&self.region, &image).await?;

        if is_animated {
            crate::remark("this shows the first frame of an animation; add --animate to play it");
        } else if self.animate {
            crate::remark("the picture has only one frame, so there is nothing to play");
        }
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
