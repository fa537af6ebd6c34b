//! The queue of messages that cover the display.

use std::time::Duration;

use lcdbus_contract::MESSAGE_OPTIONS;
use lcdbus_contract::limits::MAX_MESSAGES;

use super::Text;
use crate::base::error::{ErrorKind, Result, check_allowance, check_name};
use crate::base::options::{self, Reader};
use crate::base::{Options, ROOT, Time, User, Value};

#[derive(Clone, Debug)]
pub struct Message {
    pub id: u32,
    pub writer: User,
    pub text: Text,
    /// How long it shows, or `None` to show until it is closed.
    pub duration: Option<Duration>,
    pub priority: i64,
    pub blink: bool,
    /// It stays on the display if the daemon stops while it shows.
    pub is_final: bool,
    /// It keeps the display lit while it shows.
    pub(super) is_alarm: bool,
    /// Empty for none.
    pub(super) tag: String,
    /// How long it has been on the display, up to the latest `advance`.
    pub shown_for: Duration,
}

impl Message {
    pub(super) fn new(
        writer: User,
        text: &str,
        milliseconds: u32,
        options: &Options,
    ) -> Result<Self> {
        let options = Reader::new(options, &MESSAGE_OPTIONS)?;
        let tag = options.text("tag")?.unwrap_or_default().to_owned();
        if !tag.is_empty() {
            check_name("tag", &tag)?;
        }

        Ok(Self {
            id: 0,
            writer,
            text: Text::new(text)?,
            duration: (milliseconds > 0).then(|| Duration::from_millis(milliseconds.into())),
            priority: options.integer("priority")?,
            blink: options.flag("blink")?,
            is_final: options.flag("final")?,
            is_alarm: options.flag("alarm")?,
            tag,
            shown_for: Duration::ZERO,
        })
    }

    pub(super) fn options(&self) -> Options {
        let mut options = options::collect([
            ("priority", Value::Integer(self.priority)),
            ("blink", Value::Flag(self.blink)),
            ("tag", Value::Text(self.tag.clone())),
        ]);
        options.extend(self.is_final.then(|| ("final".to_owned(), Value::Flag(true))));
        options.extend(self.is_alarm.then(|| ("alarm".to_owned(), Value::Flag(true))));
        options
    }

    fn remaining(&self) -> Option<Duration> {
        Some(self.duration?.saturating_sub(self.shown_for))
    }
}

#[derive(Default)]
pub struct Messages {
    /// The first one shows.
    queue: Vec<Message>,
    advanced: Time,
    pub(super) last_id: u32,
}

impl Messages {
    pub fn showing(&self) -> Option<&Message> {
        self.queue.first()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Message> {
        self.queue.iter()
    }

    /// Runs the clock of whichever message shows, and returns when that one ends.
    pub(super) fn advance(&mut self, now: Time) -> Option<Time> {
        let mut passed = now.saturating_sub(self.advanced);
        self.advanced = now;
        loop {
            let message = self.queue.first_mut()?;
            match message.remaining() {
                Some(remaining) if remaining <= passed => passed -= remaining,
                _ => {
                    message.shown_for += passed;
                    return Some(now + message.remaining()?);
                }
            }
            self.queue.remove(0);
        }
    }

    pub(super) fn enqueue(&mut self, message: Message, now: Time) -> Result {
        self.advance(now);
        check_allowance(
            "messages",
            self.queue.iter().filter(|other| other.writer == message.writer).count(),
            MAX_MESSAGES,
        )?;
        self.queue.insert(
            self.queue.partition_point(|other| other.priority >= message.priority),
            message,
        );
        Ok(())
    }

    pub(super) fn show(&mut self, message: Message, now: Time) -> Result<u32> {
        self.advance(now);
        let is_replaced = |other: &Message| {
            !message.tag.is_empty() && other.tag == message.tag && other.writer == message.writer
        };

        if let Some(index) = self.queue.iter().position(is_replaced) {
            let id = self.queue[index].id;
            self.queue[index] = Message { id, ..message };
            // It moves only if its priority has changed.
            self.queue.sort_by_key(|message| std::cmp::Reverse(message.priority));
            return Ok(id);
        }

        let mut ids = (1..=u32::MAX).map(|step| self.last_id.wrapping_add(step));
        let id = ids
            .find(|&id| id != 0 && self.queue.iter().all(|other| other.id != id))
            .unwrap_or_default();
        self.enqueue(Message { id, ..message }, now)?;
        self.last_id = id;
        Ok(id)
    }

    /// Id 0 is the one that shows. A message that has ended already is no error.
    pub(super) fn close(&mut self, user: User, id: u32, now: Time) -> Result {
        self.advance(now);
        let Some(index) = self.queue.iter().position(|message| id == 0 || message.id == id) else {
            return Ok(());
        };
        let Message { id, writer, .. } = self.queue[index];

        if user != writer && user != ROOT {
            return Err(ErrorKind::AccessDenied.because(format!(
                "message {id} belongs to user {writer}; only that user or root may close it"
            )));
        }

        self.queue.remove(index);
        Ok(())
    }
}
