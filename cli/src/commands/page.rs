use std::io::{Write, stdout};
use std::time::Duration;

use anyhow::Result;
use clap::Subcommand;
use lcdbus::{Display, PageOptions};
use lcdbus_contract::Lighting;
use lcdbus_contract::limits::DEFAULT_DWELL;
use lcdbus_files::drop_ins;
use lcdctl_host::environment;
use lcdctl_pages::{self as pages, PageFile, Store};

use super::Destination;
use super::choices::{self, one_of};
use super::file_set::{self, Found, Paths, Results, RunnableFile};
use super::preview::Preview;
use crate::fonts;
use crate::{stage, table};

#[derive(Debug, Subcommand)]
pub enum Page {
    /// Make a page of your own, or change one
    Define {
        name: String,
        /// Only the pages with content and the highest priority take turns
        #[arg(long, default_value_t = 0, allow_negative_numbers = true)]
        priority: i64,
        /// How long each turn lasts
        #[arg(long, default_value_t = DEFAULT_DWELL.as_millis() as u32, value_name = "MS")]
        dwell_ms: u32,
        /// What the backlight does while it shows
        #[arg(long, default_value = "on", value_parser = one_of::<Lighting>())]
        backlight: Lighting,
        /// Keep the display lit while it shows, and let a key dismiss it; the default with blink or flash
        #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
        alarm: Option<bool>,
        /// Keep running, and remove the page on exit
        #[arg(long)]
        bound: bool,
    },
    /// Keep the status pages of files up to date; SIGHUP reads them again
    ///
    /// pages.md in /usr/share/doc/lcdbus has the format.
    Run(Paths),
    /// Draw the status pages of a file, with no daemon and no display
    Preview(Preview),
    /// Remove one of your pages; anyone's for root
    Remove { name: String },
    /// Jump to a page, and hold it for its dwell time
    Show { name: String },
    /// Go to the next page that has content, and hold it
    Next,
    /// Go to the previous page that has content, and hold it
    Previous,
    /// List every page, in the order of their turns
    List,
}

async fn list(lcd: &Display) -> Result<()> {
    let rows = lcd.pages().await?.into_iter().map(|page| {
        let state = match (page.current, page.filled) {
            (true, _) => "showing",
            (false, true) if page.dismissed => "dismissed",
            (false, true) => "waiting",
            (false, false) => "empty",
        };
        [
            page.name.escape_debug().to_string(),
            page.priority.to_string(),
            page.dwell.as_millis().to_string(),
            page.owner.map_or("shared".to_owned(), |owner| owner.to_string()),
            state.to_owned(),
        ]
    });
    Ok(table::print(["NAME", "PRIORITY", "DWELL-MS", "OWNER", "STATE"], rows)?)
}

impl RunnableFile for PageFile {
    const CONTENT: &str = "pages";

    fn display(&self) -> Option<&str> {
        self.display.as_deref()
    }
}

fn read_file(Found { path, may_be_empty }: &Found) -> Result<PageFile> {
    if *may_be_empty { PageFile::read_draft(path) } else { PageFile::read(path) }
}

fn check_files(paths: &Paths) -> Result<()> {
    let results = paths.read("pages", read_file)?;
    for (path, _) in results.iter().filter(|(path, _)| drop_ins::is_of_system(path)) {
        if let Err(doubt) = drop_ins::check_service_can_read(path) {
            lcdctl_host::remark(format_args!("warning: {}", doubt.in_file(path)));
        }
    }
    file_set::report(results)
}

/// Shows the files that `read` gives. `blank` says where systemd is.
pub async fn keep_showing(
    destination: &Destination,
    blank: Store,
    read: impl Fn() -> Result<Results<PageFile>>,
) -> Result<()> {
    let fallback = fonts::usual();
    let work = |lcd: Display, files| {
        let blank = blank.with_environment(environment::of_display(&destination.bus, &lcd).into());
        let fallback = fallback.clone();
        async move { pages::run(&lcd, &blank, fallback, files).await }
    };
    file_set::run(destination, read, work).await
}

pub async fn run(command: Option<Page>, destination: &Destination) -> Result<()> {
    let connect = async || destination.connect().await;
    match command {
        Some(Page::Run(paths)) if paths.check => check_files(&paths)?,
        Some(Page::Run(paths)) => {
            let blank = Store::new(destination.bus.clone());
            keep_showing(destination, blank, || paths.read("pages", read_file)).await?;
        }
        Some(Page::Define { name, priority, dwell_ms, backlight, alarm, bound }) => {
            let lcd = &connect().await?;
            let dwell = Duration::from_millis(dwell_ms.into());
            let options = PageOptions::new().priority(priority).dwell(dwell).bound(bound);
            let mut options = options.backlight(choices::lighting(backlight));
            if let Some(alarm) = alarm {
                options = options.alarm(alarm);
            }
            let define = async || lcd.define_page(&name, &options).await;
            if bound { stage::hold(lcd, define).await? } else { define().await? }
        }
        Some(Page::Preview(preview)) => preview.run(destination).await?,
        Some(Page::Remove { name }) => connect().await?.remove_page(&name).await?,
        Some(Page::Show { name }) => connect().await?.show_page(&name).await?,
        Some(Page::Next) => connect().await?.turn_page(1).await?,
        Some(Page::Previous) => connect().await?.turn_page(-1).await?,
        Some(Page::List) => list(&connect().await?).await?,
        None => writeln!(stdout(), "{}", connect().await?.status().await?.page.escape_debug())?,
    }
    Ok(())
}
