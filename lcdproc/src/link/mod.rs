//! The link to the daemon. Clients are answered without it, and it catches up with them as fast
//! as the daemon takes calls.

mod listener;
mod pages;

use std::time::Duration;

use anyhow::Context;
use lcdbus::{Display, ErrorKind, Restarts, Result};

use crate::model::Serial;
use crate::panel::{Backlight, Panel};
use crate::protocol::MenuJob;
use crate::{Shared, draw, remark};
use listener::{Listener, note_view};
use pages::Pages;

const BUS_HAS_GONE: &str = "the bus has gone away";
const LOG_INTERVAL: Duration = Duration::from_secs(60);

/// Tells of what the daemon refuses, but a client cannot flood the journal through it.
#[derive(Default)]
struct Log {
    latest: Option<std::time::Instant>,
}

impl Log {
    /// Passes on only an error after which no other call would work either.
    fn unless_fatal<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        let Err(error) = result else { return result.map(Some) };
        match error.kind() {
            ErrorKind::NoBus | ErrorKind::NotRunning | ErrorKind::UnknownDisplay => {
                return Err(error);
            }
            // It has gone already, or was lost in a restart that is about to be made good.
            ErrorKind::UnknownRegion | ErrorKind::UnknownPage | ErrorKind::UnknownMenuItem => {}
            _ if self.latest.is_some_and(|latest| latest.elapsed() < LOG_INTERVAL) => {}
            _ => {
                self.latest = Some(std::time::Instant::now());
                remark(format_args!("lcdbusd has refused a screen or a menu item: {error}"));
            }
        }
        Ok(None)
    }
}

fn serial_of(shared: &Shared, page: &str) -> Option<Serial> {
    page.strip_prefix(&shared.server.borrow().prefix)?.parse().ok()
}

/// Starts from whatever a daemon has, which after a crash may be a moment out of date.
async fn take_stock(
    lcd: &Display,
    shared: &Shared,
    light: Option<Backlight>,
    log: &mut Log,
) -> Result<Pages> {
    let panel = Panel::of(&lcd.status().await?, light);
    for (character, rows) in draw::glyphs(&panel) {
        let width = panel.cell_width as u32;
        log.unless_fatal(lcd.define_glyph(&character.to_string(), width, &rows).await)?;
    }

    shared.change(|server, _| {
        server.panel = panel;
        server.forget_menu_state();
        server.forget_held_key();
    });

    let mut pages = Pages::default();
    let of_regions = lcd.regions().await?.into_iter().map(|region| region.name);
    let names = lcd.pages().await?.into_iter().map(|page| page.name).chain(of_regions);
    names.filter_map(|name| serial_of(shared, &name)).for_each(|screen| pages.adopt(screen));

    for item in lcd.menu_items().await? {
        let is_left_over = {
            let server = shared.server.borrow();
            item.path.starts_with(&server.prefix) && !server.has_item(&item.path)
        };
        if is_left_over {
            log.unless_fatal(lcd.remove_menu_item(&item.path).await)?;
        }
    }

    note_view(lcd, shared).await?;
    Ok(pages)
}

/// Does a round of menu jobs, so that screens wait for no more than that.
async fn update_menu(lcd: &Display, shared: &Shared, log: &mut Log) -> Result {
    let jobs = shared.server.borrow_mut().next_menu_jobs();
    for job in jobs {
        log.unless_fatal(match job {
            MenuJob::Define(path, item) => lcd.define_menu_item(&path, item).await,
            MenuJob::Remove(path) => lcd.remove_menu_item(&path).await,
            MenuJob::Open(path) => lcd.open_menu(&path).await,
        })?;
        shared.changed.notify_one();
    }
    Ok(())
}

/// Returns when the daemon has started again.
async fn publish(
    lcd: &Display,
    shared: &Shared,
    light: Option<Backlight>,
    restarts: &mut Restarts,
) -> Result {
    let mut log = Log::default();
    let mut pages = take_stock(lcd, shared, light, &mut log).await?;
    loop {
        let due = pages.update(lcd, shared, &mut log).await?;
        update_menu(lcd, shared, &mut log).await?;
        tokio::select! {
            () = shared.changed.notified() => {}
            () = tokio::time::sleep_until(shared.started + due.unwrap_or_default()), if due.is_some() => {}
            _ = restarts.next() => return Ok(()),
        }
    }
}

pub struct Link {
    listener: Listener,
    restarts: Restarts,
}

impl Link {
    pub async fn open(lcd: &Display) -> Result<Self> {
        Ok(Self { listener: Listener::open(lcd).await?, restarts: lcd.restarts().await? })
    }

    /// Runs for as long as the bus does.
    pub async fn run(
        self,
        lcd: &Display,
        shared: &Shared,
        light: Option<Backlight>,
    ) -> anyhow::Result<()> {
        let Self { listener, mut restarts } = self;
        let speak = async {
            loop {
                if let Err(error) = publish(lcd, shared, light, &mut restarts).await {
                    remark(format_args!("waiting for the display: {error}"));
                    restarts.next().await.context(BUS_HAS_GONE)?;
                }
            }
        };

        tokio::select! {
            ended = speak => ended,
            ended = listener.run(lcd, shared) => ended,
        }
    }
}
