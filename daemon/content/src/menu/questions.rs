//! Questions: editors that cover the menu, one after another. None breaks into an edit, and the
//! time of one runs only while it can be seen.

use std::collections::VecDeque;
use std::time::Duration;

use super::edit::Edit;
use super::outcome::Outcome;
use super::tree::Tree;
use super::{Event, EventKind, InputEvent};
use crate::base::{Time, Value};

/// Why a question has ended with no answer.
#[derive(Clone, Copy)]
pub(super) enum Unanswered {
    Declined,
    Cancelled,
    TimedOut,
    /// Its item has gone, or can no longer be edited.
    Removed,
}

impl Unanswered {
    fn event(self, path: String) -> Event {
        let reason = match self {
            Self::Declined => "no",
            Self::Cancelled => "cancelled",
            Self::TimedOut => "timeout",
            Self::Removed => "removed",
        };
        let value = Some(Value::Text(reason.to_owned()));
        Event { path, kind: EventKind::Unanswered, value, level: None }
    }
}

#[derive(Clone)]
pub(crate) struct Question {
    pub path: String,
    /// How long it may show. With none, it has the menu's time from each key.
    pub patience: Option<Duration>,
}

struct OpenQuestion {
    edit: Edit,
    patience: Option<Duration>,
    shown_for: Duration,
    /// When that was last counted, or `None` while it cannot be seen.
    seen_at: Option<Time>,
}

#[derive(Default)]
pub(super) struct Questions {
    current: Option<OpenQuestion>,
    waiting: VecDeque<Question>,
}

impl Questions {
    /// The editor of the question whose turn it is.
    pub fn edit(&self) -> Option<&Edit> {
        Some(&self.current.as_ref()?.edit)
    }

    /// Whether that question has yet to be seen, or has been hidden since.
    pub fn is_unseen(&self) -> bool {
        self.current.as_ref().is_some_and(|current| current.seen_at.is_none())
    }

    /// A question that is there already keeps its place.
    pub fn add(&mut self, path: &str, patience: Option<Duration>) {
        let is_posed = self.edit().is_some_and(|edit| edit.item.path == path);
        if !is_posed && self.waiting.iter().all(|question| question.path != path) {
            self.waiting.push_back(Question { path: path.to_owned(), patience });
        }
    }

    /// Ends the question whose turn it is.
    pub fn give_up(&mut self, reason: Unanswered, events: &mut Vec<Event>) {
        let Some(OpenQuestion { edit, .. }) = self.current.take() else { return };
        events.push(edit.cancellation());
        events.push(reason.event(edit.item.path));
    }

    /// All of them in their order, each with the time that it has left.
    pub fn in_line(&self) -> impl Iterator<Item = Question> {
        let current = self.current.iter().map(|current| Question {
            path: current.edit.item.path.clone(),
            patience: current.patience.map(|patience| patience.saturating_sub(current.shown_for)),
        });
        current.chain(self.waiting.iter().cloned())
    }

    /// Starts the menu's time afresh.
    pub fn note_key(&mut self, event: InputEvent) {
        if let Some(current) = &mut self.current
            && current.patience.is_none()
            && !event.is_held
        {
            current.shown_for = Duration::ZERO;
            current.seen_at = Some(event.now);
        }
    }

    pub fn work(&mut self, event: InputEvent, tree: &mut Tree, events: &mut Vec<Event>) {
        self.note_key(event);
        let Some(current) = &mut self.current else { return };

        let path = current.edit.item.path.clone();
        match current.edit.work(event, tree, events) {
            Outcome::GoesOn => return,
            Outcome::Accepted => {}
            Outcome::Declined => events.push(Unanswered::Declined.event(path)),
            Outcome::Cancelled => events.push(Unanswered::Cancelled.event(path)),
        }
        self.current = None;
    }

    /// Ends the questions whose items have gone.
    pub fn settle(&mut self, tree: &Tree, events: &mut Vec<Event>) {
        let is_lost = self.current.as_mut().is_some_and(|current| !current.edit.keep_up(tree));
        if is_lost {
            self.give_up(Unanswered::Removed, events);
        }

        self.waiting.retain(|question| {
            let is_there = tree.get(&question.path).is_some();
            events.extend((!is_there).then(|| Unanswered::Removed.event(question.path.clone())));
            is_there
        });
    }

    /// Gives the next question its turn, unless one has it.
    pub fn pose_next(&mut self, tree: &Tree, events: &mut Vec<Event>) {
        while self.current.is_none() {
            let Some(Question { path, patience }) = self.waiting.pop_front() else { return };
            let open =
                |edit| OpenQuestion { edit, patience, shown_for: Duration::ZERO, seen_at: None };
            self.current = tree.get(&path).and_then(Edit::of).map(open);
            if self.current.is_none() {
                events.push(Unanswered::Removed.event(path));
            }
        }
    }

    /// Runs the clock of the question whose turn it is.
    pub fn count_time(&mut self, now: Time, is_seen: bool) {
        let Some(current) = &mut self.current else { return };
        current.shown_for +=
            current.seen_at.map_or(Duration::ZERO, |then| now.saturating_sub(then));
        current.seen_at = is_seen.then_some(now);
    }

    /// When its time is up, if it stays in view and no key comes.
    pub fn ends_at(&self, menu_timeout: Option<Duration>) -> Option<Time> {
        let current = self.current.as_ref()?;
        let patience = current.patience.or(menu_timeout)?;
        Some(current.seen_at? + patience.saturating_sub(current.shown_for))
    }
}
