//! `page preview`: draws the pages of a file with no daemon and no bus.

use std::io::{IsTerminal, Write, stdout};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;
use lcdbus_content::base::Time;
use lcdbus_content::render::Picture;
use lcdbus_preview::Preview as Glass;
use lcdbusd::FontFiles;
use lcdbusd::config::{self, DisplayConfig, Files};
use lcdctl_host::{is_broken_pipe, remark, until_stopped};
use lcdctl_pages::{self as pages, Drawn, PageFile, Store};

use super::Destination;
use super::look::write_png;
use crate::sheet::Sheet;

const DEFAULT_MODULE: &str = "ssd1306-128x64";
const MAX_MODULES: usize = 16;
/// Editors save in many ways, and asking is right for all of them.
const WATCH_INTERVAL: Duration = Duration::from_millis(200);
const CLEAR_TERMINAL: &str = "\x1b[H\x1b[2J";

#[derive(Debug, Args)]
pub struct Preview {
    /// The file; see pages.md in /usr/share/doc/lcdbus
    file: PathBuf,
    /// A module that `lcdbusd --list-modules` names; it may be repeated [default: the configured display, or else ssd1306-128x64]
    #[arg(long, value_name = "NAME")]
    module: Vec<String>,
    /// Draw all on one sheet in this PNG file, and not in the terminal; - is standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw again whenever the file is saved
    #[arg(long)]
    watch: bool,
}

fn example(module: &str) -> Result<DisplayConfig> {
    let text = config::example(module, None).map_err(anyhow::Error::msg)?;
    let configs = config::parse(text.as_bytes()).map_err(|error| anyhow!(error.message))?;
    configs.into_iter().next().context("that module has no example")
}

/// The display that the daemon of this machine would give `page run`, if it has one.
fn configured(name: Option<&str>) -> Result<Option<DisplayConfig>> {
    let path = Path::new(config::DEFAULT_PATH);
    let configs = Files::of_system().and_then(|files| files.load());
    let mut configs =
        configs.map_err(|error| anyhow!("{}; or give --module", error.in_file(path)))?;

    match (configs.iter().position(|config| config.name == name.unwrap_or("main")), name) {
        (Some(place), _) => Ok(Some(configs.swap_remove(place))),
        (None, Some(name)) => {
            bail!("{path:?} has no display {name:?}; name one that it has, or give --module")
        }
        (None, None) => Ok(configs.into_iter().next()),
    }
}

fn with_glass<T>(config: &DisplayConfig, picture: &Picture, draw: impl FnOnce(Glass) -> T) -> T {
    let dots = picture.screenshot();
    draw(Glass {
        width: dots.width(),
        height: dots.height(),
        is_driven: &|x, y| dots.get(x, y),
        has_cells: !config.geometry.has_dots(),
        negative: config.panel.module.negative,
        light: 100,
    })
}

/// A script that reads it gets only the names.
fn caption(config: &DisplayConfig, page: &Drawn, is_for_eyes: bool) -> String {
    let note = if page.is_hidden && is_for_eyes { " (hidden now)" } else { "" };
    format!("{}: {}{note}", config.panel.module.name, page.name.escape_debug())
}

fn in_terminal(config: &DisplayConfig, page: &Drawn) -> String {
    let drawing = with_glass(config, &page.picture, |glass| glass.for_output(&page.picture.lines));
    format!("{}\n{drawing}\n", caption(config, page, stdout().is_terminal()))
}

/// What changes when a file is saved.
fn version(path: &Path) -> Option<(SystemTime, u64)> {
    let file = path.metadata().ok()?;
    Some((file.modified().ok()?, file.len()))
}

impl Preview {
    fn displays(&self, destination: &Destination) -> Result<Vec<DisplayConfig>> {
        ensure!(self.module.len() <= MAX_MODULES, "give --module up to {MAX_MODULES} times");
        if !self.module.is_empty() {
            return self.module.iter().map(|module| example(module)).collect();
        }
        let config = configured(destination.display.as_deref())?;
        Ok(vec![config.map_or_else(|| example(DEFAULT_MODULE), Ok)?])
    }

    /// The file's own display, unless another is asked for or this machine has none such.
    fn display_of(&self, file: &PageFile, destination: &Destination) -> Option<DisplayConfig> {
        if !self.module.is_empty() || destination.display.is_some() {
            return None;
        }
        configured(Some(file.display.as_deref()?)).ok()?
    }

    async fn draw(&self, store: &Store, destination: &Destination) -> Result<()> {
        let file = Arc::new(PageFile::read(&self.file)?);
        let configs = match self.display_of(&file, destination) {
            Some(own) => vec![own],
            None => self.displays(destination)?,
        };

        let display = |config: &DisplayConfig| pages::Display {
            scene: config.scene(Time::ZERO),
            is_negative: config.panel.module.negative,
            fallback: Arc::new(FontFiles::open(&config.fonts)),
        };
        let all = pages::preview(store, file, configs.iter().map(display).collect()).await?;

        let mut sheet = Sheet::default();
        for (config, pictures) in configs.iter().zip(&all) {
            sheet.start_row();
            for page in pictures {
                match self.output {
                    Some(_) => with_glass(config, &page.picture, |glass| {
                        sheet.add(&caption(config, page, true), glass)
                    }),
                    None => stdout().write_all(in_terminal(config, page).as_bytes())?,
                }
            }
        }
        self.output.as_ref().map_or(Ok(()), |path| write_png(path, &sheet.finish().into()))
    }

    async fn draw_at_each_save(&self, store: &Store, destination: &Destination) -> Result<()> {
        loop {
            let drawn = version(&self.file);
            if self.output.is_none() && stdout().is_terminal() {
                write!(stdout(), "{CLEAR_TERMINAL}")?;
                stdout().flush()?;
            }
            match (self.draw(store, destination).await, &self.output) {
                (Err(error), _) if is_broken_pipe(&error) => return Err(error),
                (Err(error), _) => remark(format_args!("{error:#}")),
                (Ok(()), Some(path)) => remark(format_args!("drew {path:?}")),
                (Ok(()), None) => {}
            }

            while version(&self.file) == drawn {
                tokio::time::sleep(WATCH_INTERVAL).await;
            }
        }
    }

    pub async fn run(self, destination: &Destination) -> Result<()> {
        // No saving of the file would mend these.
        self.displays(destination)?;
        let store = Store::new(destination.bus.clone());
        if let Some(output) = &self.output {
            ensure!(
                !is_same_file(output, &self.file),
                "--output names the file of pages; give another"
            );
        }

        if self.watch {
            until_stopped(self.draw_at_each_save(&store, destination)).await
        } else {
            until_stopped(self.draw(&store, destination)).await
        }
    }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}
