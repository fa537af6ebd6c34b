//! Keeps the pages of a file up to date, through reloads of the file, restarts of the daemon, and
//! whatever other programs do to the display.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};
use lcdbus::{Display, ErrorKind};
use lcdbus_clock::wall_time;
use lcdbus_content::font::Fallback;
use lcdctl_host::{RETRY_INTERVAL, remark};
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::watch;
use tokio::time::Instant;

use super::keys::{self, Bindings};
use super::schedule::Schedule;
use super::send::send;
use super::store::Store;
use crate::engine::{Board, Change, Room, Screen, Sent, page_of_region};
use crate::file::PageFile;

/// No signal says that a region has been cleared or removed, so the display is asked this often.
const CHECK_INTERVAL: Duration = Duration::from_secs(60);
/// The same while none of the pages is on view, which is also what a clear leads to.
const CHECK_INTERVAL_OFF_VIEW: Duration = Duration::from_secs(5);
/// Beyond these, it is not the names that the daemon objects to.
const MAX_TAKEN_NAMES: usize = 256;

struct Runner<'a> {
    lcd: &'a Display,
    store: &'a Store,
    fallback: Arc<dyn Fallback>,
    arrivals: watch::Receiver<()>,
    schedule: Schedule,
    board: Board,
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
}

async fn screen(lcd: &Display, fallback: &Arc<dyn Fallback>) -> lcdbus::Result<Screen> {
    Ok(Screen::of(&lcd.status().await?, fallback.clone()))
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
            self.board.dismiss(&page.name);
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
        let was_alarm = self.board.is_alarm(&self.on_view);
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
        for change in self.board.changes(&self.sent, &self.on_view, &self.room) {
            match send(self.lcd, &change).await {
                Ok(()) => self.sent.record(change),
                Err(refusal) if self.avoid_name(&change, &refusal) => return Ok(false),
                Err(refusal) => return Err(refusal),
            }
        }
        Ok(true)
    }

    async fn update(&mut self) -> lcdbus::Result {
        if self.must_define {
            self.board.set_screen(screen(self.lcd, &self.fallback).await?);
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

        let values = self.store.values();
        loop {
            let now = wall_time();
            let look = || self.board.look(&values, &self.on_view, now);
            let look = self.store.settled(&mut self.arrivals, look).await;
            self.board.update(look, &self.room).iter().for_each(remark);
            self.board.renew(&mut self.sent, now);

            let bindings = self.board.bindings();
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

    async fn reload(&mut self, file: Result<PageFile>) -> Result<()> {
        let board = Board::new(Arc::new(file?), screen(self.lcd, &self.fallback).await?);
        self.store.configure(&board.file);
        self.board = board;
        self.checked_at = None;
        Ok(())
    }

    async fn keep_up(
        &mut self,
        mut hang_ups: Signal,
        read_file: impl Fn() -> Result<PageFile>,
    ) -> Result<()> {
        let mut restarts = self.lcd.restarts().await?;
        let mut turns = self.lcd.changes_of(&["Page"]).await?;
        self.store.configure(&self.board.file);

        loop {
            self.update_until_done().await?;
            let periods = [Some(self.board.file.interval), self.board.renewal_period()];
            let deadlines = [self.store.next_due(), self.check_due_at()];

            tokio::select! {
                () = self.schedule.wait(periods.into_iter().flatten(), deadlines.into_iter().flatten()) => {}
                _ = self.arrivals.changed() => {}
                _ = hang_ups.recv() => {
                    if let Err(error) = self.reload(read_file()).await {
                        remark(format_args!("the old pages stay: {error:#}"));
                    }
                }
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

/// Runs until a signal ends it. `read_file` is called again on SIGHUP. Texts are measured with
/// `fallback` where the built-in fonts lack a shape.
pub async fn run(
    lcd: &Display,
    store: &Store,
    fallback: Arc<dyn Fallback>,
    file: PageFile,
    read_file: impl Fn() -> Result<PageFile>,
) -> Result<()> {
    let hang_ups = signal(SignalKind::hangup())?;
    let work = async {
        let mut runner = Runner {
            lcd,
            store,
            arrivals: store.arrivals(),
            schedule: Schedule::start()?,
            board: Board::new(Arc::new(file), screen(lcd, &fallback).await?),
            fallback,
            sent: Sent::default(),
            room: Room::default(),
            bindings: watch::Sender::default(),
            on_view: String::new(),
            checked_at: None,
            must_define: true,
            must_ask_view: true,
        };
        let obey_keys = keys::obey(lcd, store, runner.bindings.subscribe());
        tokio::select! {
            result = runner.keep_up(hang_ups, read_file) => result,
            result = obey_keys => result,
        }
    };
    store.until_stopped(work).await
}
