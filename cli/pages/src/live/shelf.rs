//! The files that one display shows, each with its pages and its values.

use std::sync::Arc;
use std::time::Duration;

use futures_lite::{FutureExt, future};
use lcdbus_clock::wall_time;
use lcdctl_host::remark;
use tokio::sync::watch;
use tokio::time::Instant;

use super::keys::{Bindings, Bound};
use super::store::Store;
use crate::engine::{self, Board, Room, Screen, Sent};
use crate::file::PageFile;

struct Running {
    board: Board,
    store: Store,
    arrivals: watch::Receiver<()>,
}

/// In the order of their pages' turns.
#[derive(Default)]
pub struct Shelf(Vec<Running>);

impl Shelf {
    /// Goes on with `files`. One that has not been read again runs on undisturbed.
    pub fn replace(&mut self, files: &[Arc<PageFile>], screen: impl Fn() -> Screen, blank: &Store) {
        let mut earlier = std::mem::take(&mut self.0);
        for file in files {
            let place = earlier.iter().position(|running| running.board.file.name == file.name);
            let store = match place.map(|place| earlier.remove(place)) {
                Some(running) if Arc::ptr_eq(&running.board.file, file) => {
                    self.0.push(running);
                    continue;
                }
                Some(running) => running.store,
                None => blank.another(),
            };

            store.configure(file);
            let board = Board::new(file.clone(), screen());
            self.0.push(Running { board, arrivals: store.arrivals(), store });
        }
    }

    pub fn boards(&self) -> impl Iterator<Item = &Board> {
        self.0.iter().map(|running| &running.board)
    }

    pub fn boards_mut(&mut self) -> impl Iterator<Item = &mut Board> {
        self.0.iter_mut().map(|running| &mut running.board)
    }

    /// Works all pages out with the present values.
    pub async fn update(&mut self, on_view: &str, room: &Room, sent: &mut Sent) {
        let now = wall_time();
        let mut looks = Vec::new();
        for Running { board, store, arrivals } in &mut self.0 {
            let values = store.values();
            looks.push(store.settled(arrivals, || board.look(&values, on_view, now)).await);
        }

        let mut boards: Vec<&mut Board> = self.boards_mut().collect();
        engine::update(&mut boards, looks, room).iter().for_each(remark);
        for board in boards {
            board.renew(sent, now);
        }
    }

    pub fn bindings(&self) -> Bindings {
        let mut all = Vec::new();
        for Running { board, store, .. } in &self.0 {
            for (page, binding) in board.bindings() {
                let file_name = board.file.name.clone();
                all.push(Bound { page, binding, file_name, store: store.clone() });
            }
        }
        all
    }

    /// At each multiple of any of these, the pages are due again.
    pub fn periods(&self) -> Vec<Duration> {
        let of_board = |board: &Board| [Some(board.file.interval), board.renewal_period()];
        self.boards().flat_map(of_board).flatten().collect()
    }

    /// When a value needs another look, between those times.
    pub fn next_due(&self) -> Option<Instant> {
        self.0.iter().filter_map(|running| running.store.next_due()).min()
    }

    /// Returns when a value has come for any file.
    pub async fn arrival(&mut self) {
        let mut first = future::pending().boxed_local();
        for running in &mut self.0 {
            first = first.or(running.arrivals.changed()).boxed_local();
        }
        // A store lasts as long as its receiver.
        let _ = first.await;
    }
}
