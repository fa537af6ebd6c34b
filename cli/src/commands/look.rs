//! Pictures of the display: in a file, and live.

use std::io::{Cursor, Write, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use image::{DynamicImage, GrayImage, ImageFormat, Luma, RgbImage};
use lcdbus::{Display, Image, Status};
use lcdbus_preview::{Preview, Terminal};
use lcdctl_host::is_passing;

use super::levels::on_or_off;

#[derive(Debug, Args)]
pub struct Screenshot {
    /// The PNG file to write; - is standard output
    file: PathBuf,
    /// Black driven dots on white, in place of the look of an LCD
    #[arg(long)]
    plain: bool,
    /// Pixels to a dot [default: 5, or 1 with --plain]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=16))]
    scale: Option<u32>,
}

fn with_preview<T>(status: &Status, dots: &Image, draw: impl FnOnce(Preview) -> T) -> T {
    draw(Preview {
        width: dots.width() as usize,
        height: dots.height() as usize,
        is_driven: &|x, y| status.power && dots.get(x as u32, y as u32),
        has_cells: !status.has("dots"),
        negative: status.has("negative"),
        light: if !status.power {
            0
        } else if status.has("backlight") {
            status.backlight.min(100) as u8
        } else {
            100
        },
    })
}

impl Screenshot {
    pub async fn run(self, lcd: &Display) -> Result<()> {
        let status = lcd.status().await?;
        let dots = lcd.screenshot().await?;
        let picture: DynamicImage = if self.plain {
            let scale = self.scale.unwrap_or(1);
            GrayImage::from_fn(dots.width() * scale, dots.height() * scale, |x, y| {
                Luma([if dots.get(x / scale, y / scale) { 0 } else { u8::MAX }])
            })
            .into()
        } else {
            let (width, height, pixels) = with_preview(&status, &dots, |preview| {
                preview.pixels(self.scale.unwrap_or(5) as usize)
            });
            RgbImage::from_raw(width as u32, height as u32, pixels)
                .context("the picture has the wrong size")?
                .into()
        };

        write_png(&self.file, &picture)
    }
}

/// The path `-` is standard output.
pub(super) fn write_png(path: &Path, picture: &DynamicImage) -> Result<()> {
    let mut png = Cursor::new(Vec::new());
    picture.write_to(&mut png, ImageFormat::Png)?;
    if path == Path::new("-") {
        return Ok(stdout().write_all(png.get_ref())?);
    }
    std::fs::write(path, png.get_ref()).with_context(|| format!("cannot write {path:?}"))
}

async fn follow(lcd: &Display) -> Result<()> {
    let mut changes = lcd.changes().await?;
    let mut terminal = Terminal::open(0);
    let mut printed = String::new();

    loop {
        match async { Ok((lcd.status().await?, lcd.screenshot().await?)) }.await {
            // Its return is a change.
            Err(error) if is_passing(&error) => {}
            Err(error) => return Err(error.into()),
            Ok((status, dots)) => {
                let title = format!(
                    "{}: {}, page {}, power {}",
                    status.module,
                    status.state,
                    status.page.escape_debug(),
                    on_or_off(status.power)
                );
                with_preview(&status, &dots, |preview| {
                    if let Some(terminal) = &mut terminal {
                        return terminal.draw(&[(title, preview)]);
                    }
                    let frame = format!("{title}\n{}\n", preview.in_frame(&status.lines));
                    if printed == frame {
                        return Ok(());
                    }
                    printed = frame;
                    stdout().write_all(printed.as_bytes())
                })?;
            }
        }

        if changes.next().await.is_none() {
            bail!("the bus has gone away");
        }
    }
}

pub async fn watch(lcd: &Display) -> Result<()> {
    tokio::select! {
        result = follow(lcd) => result,
        interrupted = tokio::signal::ctrl_c() => Ok(interrupted?),
    }
}
