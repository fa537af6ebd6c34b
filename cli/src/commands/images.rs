use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use lcdbus::{Display, ErrorKind};
use lcdctl_host::{RETRY_INTERVAL, input, is_passing};
use lcdctl_picture::{self as picture, Animation, Method, Options, Recipe, Target};
use tokio::time::{Instant, sleep, sleep_until};

/// How often an animation looks whether its region has changed. No call fails if it only grows.
const REFIT_INTERVAL: Duration = Duration::from_secs(1);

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
    ///
    /// A picture that needs more than 170 MiB of memory to decode is refused. A progressive JPEG
    /// fits up to about 50 megapixels (25 with full colour detail), a WebP up to about 30 (20 if
    /// lossless), and a BMP up to about 40. A PNG may be a million pixels wide, and an XBM file
    /// 8 MiB long.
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
    ///
    /// A frame may have about 12 megapixels in a GIF, 10 in a WebP and 6 in a PNG, and all frames
    /// together 500.
    #[arg(long)]
    animate: bool,
}

/// Plays until it is time to look at the region again. It waits for each frame to show, and then
/// goes on with the one that is due. So a slow bus skips frames, and the pace stays.
async fn play_a_while(
    lcd: &Display,
    region: &str,
    animation: &Animation,
    start: Instant,
) -> lcdbus::Result {
    let stop = Instant::now() + REFIT_INTERVAL;
    while Instant::now() < stop {
        let (image, end) = animation.at(start.elapsed());
        lcd.set_image(region, image).await?;
        lcd.flush().await?;
        sleep_until(stop.min(start + end)).await;
    }
    Ok(())
}

/// Whether what a call missed may come back: the daemon, the display, the region or the panel.
fn may_come_back(error: &lcdbus::Error) -> bool {
    use ErrorKind::{UnknownDisplay, UnknownRegion, Unresponsive};
    is_passing(error) || matches!(error.kind(), UnknownDisplay | UnknownRegion | Unresponsive)
}

/// Says once if the region or its display is gone.
async fn wait_for_target(lcd: &Display, region: &str) -> Result<Target> {
    let mut has_said = false;
    loop {
        let error = match target(lcd, region).await {
            Ok(target) => return Ok(target),
            Err(error) => error,
        };

        match error.downcast_ref() {
            Some(failure) if !may_come_back(failure) => return Err(error),
            Some(failure) if is_passing(failure) => {}
            _ if has_said => {}
            _ => {
                crate::remark(format_args!("region {region:?} is gone; waiting for it"));
                has_said = true;
            }
        }
        sleep(RETRY_INTERVAL).await;
    }
}

impl ImageFile {
    fn unusable(&self) -> String {
        format!("cannot use {:?}", self.file)
    }

    fn options(&self, bytes: &[u8], target: Target) -> Options {
        Options {
            method: self
                .dither
                .then_some(Method::Dither)
                .or(self.threshold.then_some(Method::Threshold)),
            invert: self.invert,
            actual_size: self.actual_size,
            is_literal: target.has_cells || picture::is_one_bit_format(bytes),
            is_animated: false,
        }
    }

    /// Plays the animation, and fits it anew whenever its region changes.
    async fn play(&self, lcd: &Display, bytes: &[u8], mut target: Target) -> Result<()> {
        let fit = |target| {
            Animation::new(bytes, target, self.options(bytes, target))
                .with_context(|| self.unusable())
        };
        let mut animation = fit(target)?;
        let start = Instant::now();

        loop {
            let played = play_a_while(lcd, &self.region, &animation, start).await;
            let present = wait_for_target(lcd, &self.region).await?;

            match played {
                _ if present != target => {
                    target = present;
                    animation = fit(target)?;
                }
                Ok(()) => {}
                Err(error) if may_come_back(&error) => sleep(RETRY_INTERVAL).await,
                Err(error) => return Err(error).context("cannot play the animation"),
            }
        }
    }

    pub async fn run(self, lcd: &Display) -> Result<()> {
        let target = target(lcd, &self.region).await?;
        let bytes = input::bytes(&self.file, picture::MAX_FILE_BYTES)?;

        let is_animated = picture::is_animated(&bytes);
        if is_animated && self.animate {
            return tokio::select! {
                // Ctrl-C is caught only after the first fitting, so that it can cut that short.
                biased;
                failed = self.play(lcd, &bytes, target) => failed,
                interrupted = tokio::signal::ctrl_c() => Ok(interrupted?),
            };
        }

        let options = self.options(&bytes, target);
        let source = picture::decode(&bytes).with_context(|| self.unusable())?;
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
