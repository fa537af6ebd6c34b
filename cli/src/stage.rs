//! A page of a command's own, which goes when the command ends.

use lcdbus::{Area, Display, ErrorKind, PageOptions, RegionOptions, Result};

pub struct Stage<'a> {
    pub lcd: &'a Display,
    page: String,
}

impl<'a> Stage<'a> {
    pub async fn open(lcd: &'a Display, page: &str, options: PageOptions) -> Result<Self> {
        lcd.define_page(page, &options.bound(true)).await?;
        Ok(Self { lcd, page: page.to_owned() })
    }

    /// Defines a region on the page, and returns its full name.
    pub async fn region(&self, name: &str, area: Area, options: RegionOptions) -> Result<String> {
        let name = format!("{}.{name}", self.page);
        self.lcd.define_region(&name, area, &options.page(&self.page).bound(true)).await?;
        Ok(name)
    }

    pub async fn text(&self, name: &str, area: Area, options: RegionOptions, text: &str) -> Result {
        self.lcd.set_text(&self.region(name, area, options).await?, text).await
    }
}

/// Whether a long-running command should wait for the daemon and try again.
pub fn is_passing(error: &lcdbus::Error) -> bool {
    error.kind() == ErrorKind::NotRunning
}
