//! The queue of messages that cover the display.

use std::time::Duration;

use lcdbus_contract::MESSAGE_OPTIONS;
use lcdbus_contract::limits::MAX_MESSAGES;

use super::Text;
use crate::base::error::{ErrorKind, Result, check_allowance, check_name};
use crate::base::options::{self, Reader};
use crate::base::{Caller, Options, ROOT, Time, User, Value};

/// Why a message has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Expired,
    Dismissed,
    Closed,
}

impl Ending {
    pub fn name(self) -> &'static str {
        match self {
            Self::Expired => "expired",
            Self::Dismissed => "dismissed",
            Self::Closed => "closed",
        }
    }
}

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
    /// From 0 to 1, for a bar under the text.
    pub progress: Option<f64>,
    /// No key dismisses it or does anything else.
    pub(super) is_modal: bool,
    /// The connection that a bound message ends with.
    pub(super) connection: Option<String>,
    /// Empty for none.
    pub(super) tag: String,
    /// How long it has been on the display, up to the latest `advance`.
    pub shown_for: Duration,
}

impl Message {
    pub(super) fn new(
        writer: &Caller,
        text: &str,
        milliseconds: u32,
        options: &Options,
    ) -> Result<Self> {
        let options = Reader::new(options, &MESSAGE_OPTIONS)?;
        let tag = options.text("tag")?.unwrap_or_default().to_owned();
        if !tag.is_empty() {
            check_name("tag", &tag)?;
        }

        let is_modal = options.flag("modal")?;
        let connection = options.flag("bound")?.then(|| writer.connection.clone());
        if is_modal && milliseconds == 0 && connection.is_none() {
            return Err(ErrorKind::InvalidArgs.because(
                "a modal message with no end could lock the panel for good; give it a time, or make it bound",
            ));
        }

        Ok(Self {
            id: 0,
            writer: writer.user,
            text: Text::new(text)?,
            duration: (milliseconds > 0).then(|| Duration::from_millis(milliseconds.into())),
            priority: options.integer("priority")?,
            blink: options.flag("blink")?,
            is_final: options.flag("final")?,
            is_alarm: options.flag("alarm")?,
            progress: options.fraction("progress")?,
            is_modal,
            connection,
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
        let flags = [
            ("final", self.is_final),
            ("alarm", self.is_alarm),
            ("modal", self.is_modal),
            ("bound", self.connection.is_some()),
        ];

        let set = flags.into_iter().filter(|(_, is_set)| *is_set);
        options.extend(set.map(|(key, _)| (key.to_owned(), Value::Flag(true))));
        options.extend(self.progress.map(|done| ("progress".to_owned(), Value::Real(done))));
        options
    }

    /// A higher one goes first.
    fn rank(&self) -> (i64, bool) {
        (self.priority, self.is_modal)
    }

    /// Such messages have an allowance of their own, so that a pile of alerts cannot keep one out.
    fn is_vital(&self) -> bool {
        self.is_final || self.is_modal
    }

    fn has_tag(&self, writer: User, tag: &str) -> bool {
        !tag.is_empty() && self.tag == tag && self.writer == writer
    }

    /// Whether its clock runs at this place in the queue. A modal one blocks the keys from anywhere.
    fn runs_at(&self, place: usize) -> bool {
        place == 0 || self.is_modal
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
    /// The ids of those that have ended since the daemon last took these and sent them on.
    pub ended: Vec<(u32, Ending)>,
}

impl Messages {
    pub fn showing(&self) -> Option<&Message> {
        self.queue.first()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Message> {
        self.queue.iter()
    }

    /// Whether one is modal, even if another shows ahead of it.
    pub(super) fn has_modal(&self) -> bool {
        self.queue.iter().any(|message| message.is_modal)
    }

    fn end(&mut self, index: usize, ending: Ending) {
        let message = self.queue.remove(index);
        self.ended.push((message.id, ending));
    }

    /// The least time that a message has left, of those whose clocks run, with its place.
    fn next_to_expire(&self) -> Option<(Duration, usize)> {
        let running =
            self.queue.iter().enumerate().filter(|(place, message)| message.runs_at(*place));
        running.filter_map(|(place, message)| Some((message.remaining()?, place))).min()
    }

    /// Runs the clocks, and returns when the next message ends.
    pub(super) fn advance(&mut self, now: Time) -> Option<Time> {
        let mut passed = now.saturating_sub(self.advanced);
        self.advanced = now;

        loop {
            let next = self.next_to_expire();
            let step = next.map_or(passed, |(remaining, _)| remaining.min(passed));
            for (place, message) in self.queue.iter_mut().enumerate() {
                if message.runs_at(place) {
                    message.shown_for += step;
                }
            }

            let (remaining, place) = next?;
            if remaining > passed {
                return Some(now + (remaining - passed));
            }
            passed -= remaining;
            self.end(place, Ending::Expired);
        }
    }

    pub(super) fn enqueue(&mut self, message: Message, now: Time) -> Result {
        self.advance(now);
        self.check_room(&message)?;
        let place = self.queue.partition_point(|other| other.rank() >= message.rank());
        self.queue.insert(place, message);
        Ok(())
    }

    fn check_room(&self, message: &Message) -> Result {
        let is_rival = |other: &&Message| {
            other.writer == message.writer
                && other.is_vital() == message.is_vital()
                && other.id != message.id
        };
        check_allowance("messages", self.queue.iter().filter(is_rival).count(), MAX_MESSAGES)
    }

    fn replace(&mut self, index: usize, mut message: Message) -> Result<u32> {
        let earlier = &self.queue[index];
        message.id = earlier.id;
        // A bar that moves must not keep a long text on its first screenful.
        if message.duration.is_none() && message.text.as_str() == earlier.text.as_str() {
            message.shown_for = earlier.shown_for;
        }
        self.check_room(&message)?;

        let id = message.id;
        self.queue[index] = message;
        // It moves only if its rank has changed.
        self.queue.sort_by_key(|message| std::cmp::Reverse(message.rank()));
        Ok(id)
    }

    /// The place of the one that has the tag of `message`.
    fn namesake(&self, message: &Message) -> Option<usize> {
        self.queue.iter().position(|other| other.has_tag(message.writer, &message.tag))
    }

    /// The id of that one.
    pub(super) fn replaced_by(&mut self, message: &Message, now: Time) -> Option<u32> {
        self.advance(now);
        self.namesake(message).map(|index| self.queue[index].id)
    }

    pub(super) fn show(&mut self, message: Message, now: Time) -> Result<u32> {
        self.advance(now);
        if let Some(index) = self.namesake(&message) {
            return self.replace(index, message);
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

        self.end(index, Ending::Closed);
        Ok(())
    }

    fn close_all(&mut self, is_meant: impl Fn(&Message) -> bool, now: Time) {
        self.advance(now);
        while let Some(index) = self.queue.iter().position(&is_meant) {
            self.end(index, Ending::Closed);
        }
    }

    pub fn close_tagged(&mut self, user: User, tag: &str, now: Time) -> Result {
        check_name("tag", tag)?;
        self.close_all(|message| message.has_tag(user, tag), now);
        Ok(())
    }

    pub(super) fn disconnect(&mut self, connection: &str, now: Time) {
        self.close_all(|message| message.connection.as_deref() == Some(connection), now);
    }

    /// Ends the one that shows, unless it is modal.
    pub(super) fn dismiss(&mut self) {
        if self.showing().is_some_and(|message| !message.is_modal) {
            self.end(0, Ending::Dismissed);
        }
    }
}
