use std::io::{Write, stdout};
use std::time::Duration;

use anyhow::Result;
use clap::Subcommand;
use lcdbus::{Display, PageOptions};

#[derive(Debug, Subcommand)]
pub enum Page {
    /// Make a page of your own, or change one
    Define {
        name: String,
        /// Only the pages with content and the highest priority take turns
        #[arg(long, default_value_t = 0, allow_negative_numbers = true)]
        priority: i64,
        /// How long each turn lasts
        #[arg(long, default_value_t = 5000, value_name = "MS")]
        dwell_ms: u32,
        /// Keep running, and remove the page on exit
        #[arg(long)]
        bound: bool,
    },
    /// Remove one of your pages
    Remove { name: String },
    /// Jump to a page, and hold it for its dwell time
    Show { name: String },
}

pub async fn run(command: Option<Page>, lcd: &Display) -> Result<()> {
    match command {
        Some(Page::Define { name, priority, dwell_ms, bound }) => {
            lcd.define_page(
                &name,
                &PageOptions::new()
                    .priority(priority)
                    .dwell(Duration::from_millis(dwell_ms.into()))
                    .bound(bound),
            )
            .await?;
            if bound {
                tokio::signal::ctrl_c().await?;
            }
        }
        Some(Page::Remove { name }) => lcd.remove_page(&name).await?,
        Some(Page::Show { name }) => lcd.show_page(&name).await?,
        None => writeln!(stdout(), "{}", lcd.status().await?.page.escape_debug())?,
    }
    Ok(())
}
