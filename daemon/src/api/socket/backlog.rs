//! The calls that have been read and not yet answered.
//!
//! Each user has one call running at a time, so one large reply at most is in memory for it. A
//! user's connections take turns, and the calls of one connection keep their order.
//!
//! While a user's queue is full, the socket is not read, and so every other user waits too. Only
//! changes run then, since they are quick. A read can take as long as a whole picture.

use std::collections::{BTreeMap, VecDeque};
use std::num::NonZeroU32;

use lcdbus_content::base::{Caller, UNKNOWN_USER, User};
use tokio::sync::watch;
use zbus::message::{Header, Message};

/// While a user has this much waiting, further calls stay with the bus.
const MAX_WAITING_BYTES: usize = 2 << 20;
/// What a waiting call takes beside its own bytes.
const OVERHEAD_BYTES: usize = 768;
/// Reads are refused beyond this, which about a thousand of them take.
const MAX_UNANSWERED_READ_BYTES: usize = MAX_WAITING_BYTES / 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Change,
    /// It changes nothing, and its reply may be large.
    Read,
    /// A read that waits for the panel, and so lets the next call start.
    Flush,
}

impl Kind {
    fn of(member: &str) -> Self {
        match member {
            "Flush" => Self::Flush,
            "Screenshot" | "Introspect" => Self::Read,
            _ if member.starts_with("List") || member.starts_with("Get") => Self::Read,
            _ => Self::Change,
        }
    }
}

pub(super) struct Call {
    message: Message,
    caller: Caller,
    kind: Kind,
    wants_reply: bool,
}

impl Call {
    pub fn new(message: Message, caller: Caller, wants_reply: bool) -> Self {
        let kind = Kind::of(message.header().member().map_or("", |member| member.as_str()));
        Self { message, caller, kind, wants_reply }
    }

    fn bytes(&self) -> usize {
        self.message.data().len() + OVERHEAD_BYTES
    }

    fn read_bytes(&self) -> usize {
        if self.kind == Kind::Change { 0 } else { self.bytes() }
    }
}

/// A call that zbus is working on.
#[derive(Clone)]
pub(super) struct Running {
    pub caller: Caller,
    pub serial: NonZeroU32,
    pub wants_reply: bool,
    kind: Kind,
    read_bytes: usize,
}

impl Running {
    fn has_header(&self, call: &Header<'_>) -> bool {
        let sender = call.sender().map(|name| name.as_str());
        call.primary().serial_num() == self.serial && sender == Some(&self.caller.connection)
    }

    fn is_answered_by(&self, reply: &Header<'_>) -> bool {
        let destination = reply.destination().map(|name| name.as_str());
        reply.reply_serial() == Some(self.serial) && destination == Some(&self.caller.connection)
    }
}

/// The calls of one user.
#[derive(Default)]
struct Queue {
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

    fn is_full(&self) -> bool {
        self.waiting_bytes >= MAX_WAITING_BYTES
    }

    fn can_start(&self) -> bool {
        !self.connections.is_empty() && !self.is_busy()
    }

    fn add(&mut self, call: Call) {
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

    fn start_next(&mut self) -> Option<Message> {
        let mut calls = self.connections.remove(self.next_turn())?;
        let call = calls.pop_front()?;
        if !calls.is_empty() {
            self.connections.push_back(calls);
        }
        self.waiting_bytes -= call.bytes();

        let read_bytes = call.read_bytes();
        let Call { message, caller, kind, wants_reply } = call;
        let serial = message.primary_header().serial_num();
        self.running.push(Running { caller, serial, wants_reply, kind, read_bytes });
        Some(message)
    }

    fn finish(&mut self, reply: &Header<'_>) {
        if let Some(index) = self.running.iter().position(|call| call.is_answered_by(reply)) {
            let call = self.running.remove(index);
            self.unanswered_read_bytes -= call.read_bytes;
        }
    }
}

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
        let is_read = call.kind != Kind::Change;
        if is_read && !call.wants_reply {
            return Vec::new();
        }

        let mut refused = Vec::new();
        self.0.send_modify(|queues| {
            let queue = queues.entry(call.caller.user).or_default();
            if is_read && queue.unanswered_read_bytes >= MAX_UNANSWERED_READ_BYTES {
                return refused.push(call);
            }
            queue.add(call);
            if queue.is_full() {
                refused = queue.remove_reads_before_changes();
            }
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
        self.0.borrow().values().flat_map(|queue| &queue.running).find(is_wanted).cloned()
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
            if queue.connections.is_empty() && queue.running.is_empty() {
                queues.remove(&user);
            }
        });
    }

    /// Returns once all calls have been carried out. It does not wait for the panel.
    pub async fn drained(&self) {
        let is_idle = |queue: &Queue| queue.connections.is_empty() && !queue.is_busy();
        self.wait_until(|queues| queues.values().all(is_idle)).await;
    }
}
