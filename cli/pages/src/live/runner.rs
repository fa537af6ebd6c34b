//! Keeps the pages of a file up to date, through reloads of the file and restarts of the daemon.

use std::sync::Arc;

use anyhow::{Result, bail};
use lcdbus::{Display, ErrorKind};
use lcdbus_clock::wall_time;
use lcdbus_content::font::Fallback;
use lcdctl_host::{RETRY_INTERVAL, is_passing, remark};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;

use super::schedule::Schedule;
use super::send::send;
use super::store::Store;
use crate::engine::{Board, Remark, Screen, Sent};
use crate::file::PageFile;

struct Runner<'a> {
    lcd: &'a Display,
    store: &'a Store,
    fallback: Arc<dyn Fallback>,
    arrivals: watch::Receiver<()>,
    schedule: Schedule,
    board: Board,
    sent: Sent,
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

async fn screen(lcd: &Display, fallback: &Arc<dyn Fallback>) -> lcdbus::Result<Screen> {
    Ok(Screen::of(&lcd.status().await?, fallback.clone()))
}

impl Runner<'_> {
    async fn update(&mut self) -> lcdbus::Result {
        if self.must_define {
            self.board.set_screen(screen(self.lcd, &self.fallback).await?);
            self.sent.doubt();
            self.must_define = false;
        }
        if self.must_ask_view {
            self.on_view = self.lcd.status().await?.page;
            self.must_ask_view = false;
        }

        let values = self.store.values();
        let now = wall_time();
        let look = || self.board.look(&values, &self.on_view, now);
        let look = self.store.settled(&mut self.arrivals, None, look).await;
        for Remark { line, text } in self.board.update(look) {
            remark(format_args!("line {line} of the pages: {text}"));
        }

        for change in self.board.changes(&self.sent) {
            send(self.lcd, &change).await?;
            self.sent.record(change);
        }
        Ok(())
    }

    /// Puts `board` in place of the old one, and returns that.
    fn replace(&mut self, board: Board) -> Board {
        self.store.configure(&board.file);
        self.must_define = true;
        self.must_ask_view = true;
        std::mem::replace(&mut self.board, board)
    }

    async fn reload(&mut self, file: Result<PageFile>) -> Result<()> {
        let board = Board::new(file?, screen(self.lcd, &self.fallback).await?);
        let old = self.replace(board);

        match self.update().await {
            Err(error) if !is_mendable(&error) => {
                self.replace(old);
                Err(error.into())
            }
            _ => Ok(()),
        }
    }

    async fn keep_up(&mut self, read_file: impl Fn() -> Result<PageFile>) -> Result<()> {
        let mut hang_ups = signal(SignalKind::hangup())?;
        let mut restarts = self.lcd.restarts().await?;
        let mut turns = self.lcd.changes_of(&["Page"]).await?;
        self.store.configure(&self.board.file);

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
                    self.must_ask_view = true;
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
    let mut terminations = signal(SignalKind::terminate())?;
    let mut interrupts = signal(SignalKind::interrupt())?;

    let work = async {
        let mut runner = Runner {
            lcd,
            store,
            arrivals: store.arrivals(),
            schedule: Schedule::start()?,
            board: Board::new(file, screen(lcd, &fallback).await?),
            fallback,
            sent: Sent::default(),
            on_view: String::new(),
            must_define: true,
            must_ask_view: true,
        };
        runner.keep_up(read_file).await
    };

    let result = tokio::select! {
        failed = work => failed,
        _ = terminations.recv() => Ok(()),
        _ = interrupts.recv() => Ok(()),
    };
    store.close().await;
    result
}
