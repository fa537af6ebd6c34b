//! What waits to be sent to one client.

use std::rc::Rc;

use tokio::sync::Notify;

use super::Answer;
use super::charset::Encoding;

const MAX_WAITING_BYTES: usize = 256 << 10;
const OVERFLOW: &[u8] = b"huh? Replies were dropped, because they were not read\n";

/// Some clients never read. They lose their replies, and keep their screens.
pub struct Outbox {
    bytes: Vec<u8>,
    has_overflowed: bool,
    /// That of the client's latest line that was not plain ASCII.
    pub(super) encoding: Encoding,
    /// The connection should end.
    pub is_closed: bool,
    wake: Rc<Notify>,
}

impl Outbox {
    pub(super) fn new(wake: Rc<Notify>) -> Self {
        let encoding = Encoding::default();
        Self { bytes: Vec::new(), has_overflowed: false, encoding, is_closed: false, wake }
    }

    pub fn waiting(&self) -> &[u8] {
        &self.bytes
    }

    pub fn mark_sent(&mut self, bytes: usize) {
        self.bytes.drain(..bytes);
        if self.bytes.is_empty() {
            self.has_overflowed = false;
        }
    }

    pub(super) fn say(&mut self, line: &str) {
        if self.has_overflowed {
            return;
        }

        if self.bytes.len() >= MAX_WAITING_BYTES {
            self.has_overflowed = true;
            return self.bytes.extend(OVERFLOW);
        }

        // A client's own word must not break the line that repeats it.
        let line = line.replace(char::is_control, " ");
        self.bytes.extend(self.encoding.encode(&line));
        self.bytes.push(b'\n');
        self.wake.notify_one();
    }

    pub(super) fn refuse(&mut self, reason: &str) {
        self.say(&format!("huh? {reason}"));
    }

    pub(super) fn reply(&mut self, answer: Answer) {
        match answer {
            Ok(()) => self.say("success"),
            Err(reason) => self.refuse(&reason),
        }
    }

    pub(super) fn close(&mut self) {
        self.is_closed = true;
        self.wake.notify_one();
    }
}
