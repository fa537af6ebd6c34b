//! Keeps the pages of a file up to date, through reloads of the file and restarts of the daemon.

use anyhow::{Result, bail};
use lcdbus::{Display, ErrorKind};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;

use super::board::Board;
use super::layout::Screen;
use super::schedule::Schedule;
use super::{PageFile, Store};
use crate::stage::{RETRY_INTERVAL, is_passing};

struct Runner<'a> {
    lcd: &'a Display,
    store: &'a Store,
    arrivals: watch::Receiver<()>,
    schedule: Schedule,
    board: Board,
    /// The page that the display shows.
    on_view: String,
    /// The daemon may lack the pages, or have another display than they were laid out for.
    must_define: bool,
    must_ask_view: bool,
}

/// Whether defining everything again can mend it.
fn is_mendable(error: &lcdbus::Error) -> bool {
    is_passing(error)
        || matches!(
            error.kind(),
            ErrorKind::UnknownRegion | ErrorKind::UnknownPage | ErrorKind::UnknownDisplay
        )
}

impl Runner<'_> {
    fn start_sources(&self) {
        let file = &self.board.file;
        self.store.configure(file.interval, &file.sources);
        // A dip counts from the start, and not from when its page first shows.
        if file.names_undervoltage {
            let _ = file.templates.value("undervoltage");
        }
    }

    async fn update(&mut self) -> lcdbus::Result {
        if self.must_define {
            let screen = Screen::of(&self.lcd.status().await?);
            self.board.define(self.lcd, Some(screen)).await?;
            self.must_define = false;
        }
        if self.must_ask_view {
            self.on_view = self.lcd.status().await?.page;
            self.must_ask_view = false;
        }

        let mut is_tick = self.schedule.take_tick(self.board.file.interval);
        loop {
            let look = || self.board.look(&self.on_view, is_tick);
            let mut findings = self.store.settled(&mut self.arrivals, None, look).await;
            let has_grown = self.board.learn(&mut findings);
            if !has_grown {
                return self.board.send(self.lcd, findings).await;
            }

            // Widths only grow, and not without limit, so this ends.
            self.board.define(self.lcd, None).await?;
            is_tick = false;
        }
    }

    /// Puts the pages of `file` in place of the old ones, and returns those.
    async fn replace(&mut self, board: Board) -> Board {
        self.board.remove(self.lcd).await;
        let old = std::mem::replace(&mut self.board, board);
        self.start_sources();
        self.must_define = true;
        self.must_ask_view = true;
        self.schedule.forget_tick();
        old
    }

    async fn reload(&mut self, file: Result<PageFile>) {
        let error = match file {
            Ok(file) => {
                let old = self.replace(Board::new(file)).await;
                match self.update().await {
                    Err(error) if !is_mendable(&error) => {
                        self.replace(old).await;
                        error.into()
                    }
                    _ => return,
                }
            }
            Err(error) => error,
        };
        crate::remark(format_args!("the old pages stay: {error:#}"));
    }

    async fn keep_up(&mut self, read_file: impl Fn() -> Result<PageFile>) -> Result<()> {
        let mut hang_ups = signal(SignalKind::hangup())?;
        let mut restarts = self.lcd.restarts().await?;
        let mut turns = self.lcd.changes_of(&["Page"]).await?;
        self.start_sources();

        loop {
            match self.update().await {
                Err(error) if is_mendable(&error) => {
                    self.must_define = true;
                    tokio::time::sleep(RETRY_INTERVAL).await;
                    continue;
                }
                result => result?,
            }

            tokio::select! {
                () = self.schedule.wait(self.board.file.interval) => {}
                _ = self.arrivals.changed() => {}
                _ = hang_ups.recv() => self.reload(read_file()).await,
                turn = turns.next() => {
                    let Some(()) = turn else { bail!("the bus has gone away") };
                    self.must_ask_view = true;
                }
                restart = restarts.next() => {
                    let Some(()) = restart else { bail!("the bus has gone away") };
                    self.must_define = true;
                    self.must_ask_view = true;
                }
            }
        }
    }
}

/// Runs until a signal ends it. `read_file` is called again on SIGHUP.
pub async fn run(
    lcd: &Display,
    store: &Store,
    file: PageFile,
    read_file: impl Fn() -> Result<PageFile>,
) -> Result<()> {
    let mut terminations = signal(SignalKind::terminate())?;
    let mut interrupts = signal(SignalKind::interrupt())?;
    let mut runner = Runner {
        lcd,
        store,
        arrivals: store.arrivals(),
        schedule: Schedule::start()?,
        board: Board::new(file),
        on_view: String::new(),
        must_define: true,
        must_ask_view: true,
    };

    let result = tokio::select! {
        failed = runner.keep_up(read_file) => failed,
        _ = terminations.recv() => Ok(()),
        _ = interrupts.recv() => Ok(()),
    };
    store.close().await;
    result
}
