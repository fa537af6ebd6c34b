use std::io::{IsTerminal, Write, stdout};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use lcdbus_preview::Preview;
use lcdctl_picture::Icon;

use super::look::write_png;
use crate::sheet::Sheet;

/// The sizes on the sheet: those of the two usual fonts, and that of two rows.
const SIDES: [u16; 3] = [12, 16, 24];
/// It leaves room for the longest name.
const TILE_WIDTH: usize = 60;
const TILE_HEIGHT: u16 = 24;
const GAP: usize = 3;

#[derive(Debug, Args)]
pub struct Icons {
    /// List only the names that have this in them
    word: Option<String>,
    /// Draw them on one sheet in this PNG file; - is standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn add_to(sheet: &mut Sheet, name: &str, icon: Icon) {
    let mut images = Vec::new();
    let mut left = 0;
    for side in SIDES {
        images.push((left, icon.draw(side, TILE_HEIGHT)));
        left += usize::from(side) + GAP;
    }

    let is_driven = |x: usize, y: usize| {
        images.iter().any(|(left, image)| x >= *left && image.get((x - left) as u32, y as u32))
    };
    let glass = Preview {
        width: TILE_WIDTH,
        height: TILE_HEIGHT.into(),
        is_driven: &is_driven,
        has_cells: false,
        negative: false,
        light: 100,
    };
    sheet.add(name, glass);
}

impl Icons {
    pub fn run(self) -> Result<()> {
        let word = self.word.unwrap_or_default().to_lowercase();
        let mut names = Icon::names();
        names.retain(|name| name.contains(word.trim_start_matches("mdi:")));
        ensure!(!names.is_empty(), "no icon has {word:?} in its name; leave that out to list all");

        let mut sheet = Sheet::default();
        for name in names {
            let icon = Icon::named(&name)?;
            match (&self.output, icon.symbol) {
                (Some(_), _) => add_to(&mut sheet, &name, icon),
                (None, Some(symbol)) if stdout().is_terminal() => {
                    writeln!(stdout(), "{name}  {symbol}")?
                }
                (None, _) => writeln!(stdout(), "{name}")?,
            }
        }
        self.output.map_or(Ok(()), |path| write_png(&path, &sheet.finish().into()))
    }
}
