//! The calls that have been read and not yet answered.
//!
//! Each user has a queue of its own. While one is full, the socket is not read, and so every other
//! user waits too.

mod call;
mod members;
mod queue;

pub(super) use call::{Call, Running};

use std::collections::BTreeMap;

use lcdbus_content::base::{Caller, UNKNOWN_USER, User};
use tokio::sync::watch;
use zbus::message::{Header, Message};

use queue::Queue;

type Queues = BTreeMap<User, Queue>;

#[derive(Default)]
pub(in crate::api) struct Backlog(watch::Sender<Queues>);

impl Backlog {
    async fn wait_until(&self, condition: impl FnMut(&Queues) -> bool) {
        // The sender is part of `self`, so this cannot fail.
        let _ = self.0.subscribe().wait_for(condition).await;
    }

    /// Queues a call, and returns the reads that are refused for lack of room.
    pub(super) fn add(&self, call: Call) -> Vec<Message> {
        if call.is_unwanted_read() {
            return Vec::new();
        }

        let mut refused = Vec::new();
        self.0.send_modify(|queues| {
            let queue = queues.entry(call.caller.user).or_default();
            refused = queue.add(call);
        });
        refused.into_iter().map(|call| call.message).collect()
    }

    /// Returns once any user's call could be added.
    pub(super) async fn has_room(&self) {
        self.wait_until(|queues| !queues.values().any(Queue::is_full)).await;
    }

    /// Waits until some user's call may run, and returns it.
    pub(super) async fn start_next(&self) -> Message {
        loop {
            self.wait_until(|queues| queues.values().any(Queue::can_start)).await;

            let mut started = None;
            self.0.send_modify(|queues| {
                let queue = queues.values_mut().find(|queue| queue.can_start());
                started = queue.and_then(Queue::start_next);
            });
            if let Some(message) = started {
                return message;
            }
        }
    }

    fn find_running(&self, is_wanted: impl FnMut(&&Running) -> bool) -> Option<Running> {
        self.0.borrow().values().flat_map(Queue::running).find(is_wanted).cloned()
    }

    /// Who sent a running call.
    pub fn caller_of(&self, call: &Header<'_>) -> Caller {
        match self.find_running(|running| running.has_header(call)) {
            Some(running) => running.caller,
            None => Caller { user: UNKNOWN_USER, connection: String::new() },
        }
    }

    /// The running call that `reply` answers.
    pub(super) fn call_for(&self, reply: &Header<'_>) -> Option<Running> {
        self.find_running(|running| running.is_answered_by(reply))
    }

    /// Ends the call of `user` that `reply` answers, so that the next can start.
    pub(super) fn finish(&self, user: User, reply: &Header<'_>) {
        self.0.send_modify(|queues| {
            let Some(queue) = queues.get_mut(&user) else { return };
            queue.finish(reply);
            if queue.is_empty() {
                queues.remove(&user);
            }
        });
    }

    /// Returns once all calls have been carried out. It does not wait for the panel.
    pub async fn drained(&self) {
        self.wait_until(|queues| queues.values().all(Queue::is_drained)).await;
    }
}
