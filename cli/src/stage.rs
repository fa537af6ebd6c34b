//! Pages and regions of a command's own, which go when the command ends.

use lcdbus::{Area, Display, ErrorKind, PageOptions, RegionOptions, Result};
use lcdctl_host::{RETRY_INTERVAL, is_passing};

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

/// Runs until it is interrupted, and defines again after each restart of the daemon, which may
/// have lost the definition. Defining what is there already changes nothing.
pub async fn hold(lcd: &Display, define: impl AsyncFn() -> Result) -> anyhow::Result<()> {
    let mut restarts = lcd.restarts().await?;
    define().await?;
    let redefine = async {
        while restarts.next().await.is_some() {
            // A region's page, or an item's menu, may be another program's, which is at it too.
            while let Err(error) = define().await {
                anyhow::ensure!(
                    is_passing(&error)
                        || matches!(
                            error.kind(),
                            ErrorKind::UnknownPage | ErrorKind::UnknownMenuItem
                        ),
                    error
                );
                tokio::time::sleep(RETRY_INTERVAL).await;
            }
        }
        anyhow::bail!("the bus has gone away")
    };

    tokio::select! {
        interrupted = tokio::signal::ctrl_c() => Ok(interrupted?),
        failed = redefine => failed,
    }
}
