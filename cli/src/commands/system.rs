use std::io::{Write, stdout};
use std::path::Path;

use anyhow::{Result, anyhow};
use clap::Args;
use lcdbus::Bus;
use lcdctl_pages::{PageFile, Store};

use super::{Destination, page};

const FILE: &str = include_str!("system.toml");

#[derive(Debug, Args)]
pub struct System {
    /// Seconds between readings
    #[arg(long, default_value_t = 10, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..=60))]
    interval: u64,
    /// The priority of its pages
    #[arg(long, default_value_t = 0, allow_negative_numbers = true)]
    priority: i64,
    /// Print its file for `page run`, and exit
    #[arg(long)]
    print: bool,
}

impl System {
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let text = FILE.replace("interval = 10", &format!("interval = {}", self.interval));
        let text = text.replace("priority = 0", &format!("priority = {}", self.priority));
        if self.print {
            return Ok(write!(stdout(), "{text}")?);
        }

        let read = || {
            let file = PageFile::parse(text.as_bytes(), Path::new(""));
            Ok(vec![("the system's page".into(), file.map_err(|error| anyhow!(error.message)))])
        };
        page::keep_showing(destination, Store::new(Bus::System), read).await
    }
}
