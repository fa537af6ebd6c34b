//! A call while it waits, and while it runs.

use std::num::NonZeroU32;

use lcdbus_content::base::Caller;
use zbus::message::{Header, Message};

use super::members::Kind;

/// What a waiting call takes beside its own bytes.
const OVERHEAD_BYTES: usize = 768;

pub(in crate::api::socket) struct Call {
    pub(super) message: Message,
    pub(super) caller: Caller,
    pub(super) kind: Kind,
    wants_reply: bool,
}

impl Call {
    pub fn new(message: Message, caller: Caller, wants_reply: bool) -> Self {
        let kind = Kind::of(message.header().member().map_or("", |member| member.as_str()));
        Self { message, caller, kind, wants_reply }
    }

    /// Whether it changes nothing, and nobody wants its reply.
    pub(super) fn is_unwanted_read(&self) -> bool {
        self.kind != Kind::Change && !self.wants_reply
    }

    pub(super) fn bytes(&self) -> usize {
        self.message.data().len() + OVERHEAD_BYTES
    }

    pub(super) fn read_bytes(&self) -> usize {
        if self.kind == Kind::Change { 0 } else { self.bytes() }
    }

    /// Gives the message for zbus, and what to keep until its reply.
    pub(super) fn start(self) -> (Message, Running) {
        let read_bytes = self.read_bytes();
        let Self { message, caller, kind, wants_reply } = self;
        let serial = message.primary_header().serial_num();

        (message, Running { caller, serial, wants_reply, kind, read_bytes })
    }
}

/// A call that zbus is working on.
#[derive(Clone)]
pub(in crate::api::socket) struct Running {
    pub caller: Caller,
    pub serial: NonZeroU32,
    pub wants_reply: bool,
    pub(super) kind: Kind,
    pub(super) read_bytes: usize,
}

impl Running {
    pub(super) fn has_header(&self, call: &Header<'_>) -> bool {
        let sender = call.sender().map(|name| name.as_str());
        call.primary().serial_num() == self.serial && sender == Some(&self.caller.connection)
    }

    pub(super) fn is_answered_by(&self, reply: &Header<'_>) -> bool {
        let destination = reply.destination().map(|name| name.as_str());
        reply.reply_serial() == Some(self.serial) && destination == Some(&self.caller.connection)
    }
}
