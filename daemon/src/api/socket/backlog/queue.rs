//! The calls of one user, and the order in which they run.
//!
//! One call runs at a time, so one large reply at most is in memory for the user. Its connections
//! take turns, and the calls of one connection keep their order.
//!
//! As the queue fills, changes go first, since they are quick. A read can take as long as a whole
//! picture.

use std::collections::VecDeque;

use zbus::message::{Header, Message};

use super::call::{Call, Running};
use super::members::Kind;

/// While a user has this much waiting, further calls stay with the bus.
const MAX_WAITING_BYTES: usize = 2 << 20;
/// Reads are refused beyond this, which about a thousand of them take.
const MAX_UNANSWERED_READ_BYTES: usize = MAX_WAITING_BYTES / 2;

#[derive(Default)]
pub(super) struct Queue {
    /// The waiting calls of each connection. The first connection has the next turn.
    connections: VecDeque<VecDeque<Call>>,
    waiting_bytes: usize,
    unanswered_read_bytes: usize,
    running: Vec<Running>,
}

impl Queue {
    fn is_busy(&self) -> bool {
        // Only the latest can be anything but a flush.
        self.running.last().is_some_and(|running| running.kind != Kind::Flush)
    }

    pub fn is_full(&self) -> bool {
        self.waiting_bytes >= MAX_WAITING_BYTES
    }

    pub fn can_start(&self) -> bool {
        !self.connections.is_empty() && !self.is_busy()
    }

    pub fn is_empty(&self) -> bool {
        self.connections.is_empty() && self.running.is_empty()
    }

    /// Whether all calls have been carried out, except flushes that wait for the panel.
    pub fn is_drained(&self) -> bool {
        self.connections.is_empty() && !self.is_busy()
    }

    pub fn running(&self) -> &[Running] {
        &self.running
    }

    /// Queues a call, and returns the reads that are refused for lack of room.
    pub fn add(&mut self, call: Call) -> Vec<Call> {
        let is_read = call.kind != Kind::Change;
        if is_read && self.unanswered_read_bytes >= MAX_UNANSWERED_READ_BYTES {
            return vec![call];
        }

        self.push(call);
        if self.is_full() { self.remove_reads_before_changes() } else { Vec::new() }
    }

    fn push(&mut self, call: Call) {
        self.waiting_bytes += call.bytes();
        self.unanswered_read_bytes += call.read_bytes();

        let is_from_same_connection = |calls: &&mut VecDeque<Call>| {
            calls.front().is_some_and(|first| first.caller.connection == call.caller.connection)
        };
        match self.connections.iter_mut().find(is_from_same_connection) {
            Some(calls) => calls.push_back(call),
            None => self.connections.push_back(VecDeque::from([call])),
        }
    }

    /// Takes out each read that a change of the same connection waits behind.
    fn remove_reads_before_changes(&mut self) -> Vec<Call> {
        let mut reads = Vec::new();
        for calls in &mut self.connections {
            let last_change = calls.iter().rposition(|call| call.kind == Kind::Change);
            for (index, call) in std::mem::take(calls).into_iter().enumerate() {
                if call.kind == Kind::Read && Some(index) < last_change {
                    reads.push(call);
                } else {
                    calls.push_back(call);
                }
            }
        }

        let bytes: usize = reads.iter().map(Call::bytes).sum();
        self.waiting_bytes -= bytes;
        self.unanswered_read_bytes -= bytes;
        reads
    }

    /// The place of the connection whose turn it is.
    fn next_turn(&self) -> usize {
        let is_quick =
            |calls: &VecDeque<Call>| calls.front().is_some_and(|call| call.kind != Kind::Read);
        // A read may wait for a picture, and changes that pile up meanwhile would block the socket.
        let is_filling = self.waiting_bytes >= MAX_WAITING_BYTES / 4;
        if is_filling { self.connections.iter().position(is_quick).unwrap_or(0) } else { 0 }
    }

    pub fn start_next(&mut self) -> Option<Message> {
        let mut calls = self.connections.remove(self.next_turn())?;
        let call = calls.pop_front()?;
        if !calls.is_empty() {
            self.connections.push_back(calls);
        }
        self.waiting_bytes -= call.bytes();

        let (message, running) = call.start();
        self.running.push(running);
        Some(message)
    }

    pub fn finish(&mut self, reply: &Header<'_>) {
        if let Some(index) = self.running.iter().position(|call| call.is_answered_by(reply)) {
            let call = self.running.remove(index);
            self.unanswered_read_bytes -= call.read_bytes;
        }
    }
}

#[cfg(test)]
mod tests;
