//! Keeps the pages of some files up to date, through reloads of those, restarts of the daemon, and
//! whatever other programs do to the display.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};
use lcdbus::{Display, ErrorKind};
use lcdbus_content::font::Fallback;
use lcdctl_host::{RETRY_INTERVAL, remark};
use tokio::sync::watch;
use tokio::time::Instant;

use super::keys::{self, Bindings};
use super::schedule::Schedule;
use super::send::send;
use super::shelf::Shelf;
use super::store::Store;
use crate::engine::{self, Change, Room, Screen, Sent, page_of_region};
use crate::file::PageFile;

/// No signal says that a region has been cleared or removed, so the display is asked this often.
const CHECK_INTERVAL: Duration = Duration::from_secs(60);
/// The same while none of the pages is on view, which is also what a clear leads to.
const CHECK_INTERVAL_OFF_VIEW: Duration = Duration::from_secs(5);
/// Beyond these, it is not the names that the daemon objects to.
const MAX_TAKEN_NAMES: usize = 256;

struct Runner<'a> {
    lcd: &'a Display,
    /// Each file gets a store like this one.
    blank: &'a Store,
    fallback: Arc<dyn Fallback>,
    files: watch::Receiver<Vec<Arc<PageFile>>>,
    schedule: Schedule,
    shelf: Shelf,
    sent: Sent,
    room: Room,
    bindings: watch::Sender<Bindings>,
    /// The page that the display shows.
    on_view: String,
    /// When the display was last compared with `sent`. `None` if that is due now.
    checked_at: Option<Instant>,
    /// The daemon may lack the pages, or have another display than they were laid out for.
    must_define: bool,
    must_ask_view: bool,
    must_take_files: bool,
}

impl Runner<'_> {
    fn check_due_at(&self) -> Option<Instant> {
        let may_be_cleared = self.sent.has_content() && !self.sent.has_page(&self.on_view);
        Some(
            self.checked_at?
                + if may_be_cleared { CHECK_INTERVAL_OFF_VIEW } else { CHECK_INTERVAL },
        )
    }

    /// Finds what the display has lost, and how much room the user's other programs leave.
    async fn check_display(&mut self) -> lcdbus::Result {
        let pages = self.lcd.pages().await?;
        let regions = self.lcd.regions().await?;
        let page_names: Vec<&str> = pages.iter().map(|page| page.name.as_str()).collect();
        let filled = regions.iter().map(|region| (region.name.as_str(), region.content != "empty"));
        self.sent.compare(&page_names, &filled.collect());

        for page in pages.iter().filter(|page| page.dismissed && self.sent.has_page(&page.name)) {
            self.shelf.boards_mut().for_each(|board| board.dismiss(&page.name));
        }

        let user = Some(nix::unistd::geteuid().as_raw());
        let other_pages =
            pages.iter().filter(|page| page.owner == user && !self.sent.has_page(&page.name));
        let other_regions = regions
            .iter()
            .filter(|region| region.owner == user && !self.sent.has_region(&region.name));
        self.room.pages = Room::default().pages.saturating_sub(other_pages.count());
        self.room.regions = Room::default().regions.saturating_sub(other_regions.count());
        self.checked_at = Some(Instant::now());
        Ok(())
    }

    async fn ask_view(&mut self) -> lcdbus::Result {
        let was_on_view = self.sent.has_page(&self.on_view);
        let was_alarm = self.shelf.boards().any(|board| board.is_alarm(&self.on_view));
        self.on_view = self.lcd.proxy().page().await?;
        self.must_ask_view = false;

        // The page may have left the view because it was dismissed or cleared.
        if was_alarm || (was_on_view && !self.sent.has_page(&self.on_view)) {
            self.checked_at = None;
        }
        Ok(())
    }

    /// Notes that another program has the name that `change` was refused for, if it was.
    fn avoid_name(&mut self, change: &Change, refusal: &lcdbus::Error) -> bool {
        let name = match change {
            _ if refusal.kind() != ErrorKind::AccessDenied => return false,
            Change::DefinePage(name, _) => {
                self.sent.disown_page(name);
                name.as_str()
            }
            Change::DefineRegion(name, _) => page_of_region(name),
            _ => return false,
        };
        self.room.taken_names.len() < MAX_TAKEN_NAMES
            && self.room.taken_names.insert(name.to_owned())
    }

    /// Sends what has changed. Gives false if a name was taken, so that it must be worked out again.
    async fn send_changes(&mut self) -> lcdbus::Result<bool> {
        for change in engine::changes(self.shelf.boards(), &self.sent, &self.on_view, &self.room) {
            match send(self.lcd, &change).await {
                Ok(()) => self.sent.record(change),
                Err(refusal) if self.avoid_name(&change, &refusal) => return Ok(false),
                Err(refusal) => return Err(refusal),
            }
        }
        Ok(true)
    }

    /// What makes a description of the display for each board.
    async fn screen(&self) -> lcdbus::Result<impl Fn() -> Screen + use<>> {
        let status = self.lcd.status().await?;
        let fallback = self.fallback.clone();
        Ok(move || Screen::of(&status, fallback.clone()))
    }

    async fn update(&mut self) -> lcdbus::Result {
        if self.must_take_files {
            let screen = self.screen().await?;
            self.shelf.replace(&self.files.borrow_and_update(), screen, self.blank);
            self.must_take_files = false;
            self.checked_at = None;
        }
        if self.must_define {
            let screen = self.screen().await?;
            self.shelf.boards_mut().for_each(|board| board.set_screen(screen()));
            self.sent.doubt();
            self.must_define = false;
            self.must_ask_view = true;
            self.checked_at = None;
        }
        if self.must_ask_view {
            self.ask_view().await?;
        }
        if self.check_due_at().is_none_or(|due| due <= Instant::now()) {
            self.check_display().await?;
        }

        loop {
            self.shelf.update(&self.on_view, &self.room, &mut self.sent).await;
            let bindings = self.shelf.bindings();
            if *self.bindings.borrow() != bindings {
                self.bindings.send_replace(bindings);
            }

            let is_done = self.send_changes().await?;
            if is_done {
                return Ok(());
            }
        }
    }

    /// Tries until the display has taken it all. A refusal comes of a race with another program or a
    /// reload, and so is logged only if it comes again.
    async fn update_until_done(&mut self) -> Result<()> {
        let mut refusals = 0;
        while let Err(error) = self.update().await {
            match error.kind() {
                ErrorKind::NoBus | ErrorKind::AccessDenied => return Err(error.into()),
                ErrorKind::NotRunning | ErrorKind::UnknownDisplay => {}
                _ => refusals += 1,
            }
            if refusals == 3 {
                remark(format_args!(
                    "the display refuses the pages, which are tried again: {error}"
                ));
                refusals += 1;
            }

            self.must_define = true;
            tokio::time::sleep(RETRY_INTERVAL).await;
        }
        Ok(())
    }

    async fn keep_up(&mut self) -> Result<()> {
        let mut restarts = self.lcd.restarts().await?;
        let mut turns = self.lcd.changes_of(&["Page"]).await?;

        loop {
            self.update_until_done().await?;
            let periods = self.shelf.periods();
            let deadlines = [self.shelf.next_due(), self.check_due_at()];

            tokio::select! {
                () = self.schedule.wait(periods.into_iter(), deadlines.into_iter().flatten()) => {}
                () = self.shelf.arrival() => {}
                Ok(()) = self.files.changed() => self.must_take_files = true,
                turn = turns.next() => {
                    let Some(()) = turn else { bail!("the bus has gone away") };
                    self.must_ask_view = true;
                }
                restart = restarts.next() => {
                    let Some(()) = restart else { bail!("the bus has gone away") };
                    self.must_define = true;
                }
            }
        }
    }
}

/// Shows whichever `files` there are, until the bus fails. Texts are measured with `fallback` where
/// the built-in fonts lack a shape.
pub async fn run(
    lcd: &Display,
    blank: &Store,
    fallback: Arc<dyn Fallback>,
    files: watch::Receiver<Vec<Arc<PageFile>>>,
) -> Result<()> {
    let mut runner = Runner {
        lcd,
        blank,
        fallback,
        files,
        schedule: Schedule::start()?,
        shelf: Shelf::default(),
        sent: Sent::default(),
        room: Room::default(),
        bindings: watch::Sender::default(),
        on_view: String::new(),
        checked_at: None,
        must_define: true,
        must_ask_view: true,
        must_take_files: true,
    };

    let obey_keys = keys::obey(lcd, runner.bindings.subscribe());
    tokio::select! {
        result = runner.keep_up() => result,
        result = obey_keys => result,
    }
}
