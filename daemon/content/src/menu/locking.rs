//! Puts the prompt for the PIN in front of a step or a question that is locked.

use super::lock::Access;
use super::outcome::Outcome;
use super::questions::Unanswered;
use super::{InputEvent, Menu};
use crate::base::Time;

impl Menu {
    pub(super) fn access(&self) -> Access {
        match (self.lock.is_open, self.settings.is_locked) {
            (true, _) => Access::Everything,
            (false, false) => Access::UnlockedItems,
            (false, true) => Access::Nothing,
        }
    }

    pub(super) fn wants_pin(&self) -> bool {
        match (self.question(), &self.session) {
            (Some(path), _) => self.access().bars_question(&self.tree, path),
            (None, Some(session)) => session.barred.is_some(),
            (None, None) => false,
        }
    }

    /// Returns when the wait after a wrong PIN ends, if that shows.
    pub(super) fn advance_prompt(&mut self, now: Time) -> Option<Time> {
        if !self.wants_pin() {
            self.lock.prompt = None;
            return None;
        }
        self.lock.ask(self.settings.pin.as_deref(), now)
    }

    pub(super) fn work_prompt(&mut self, event: InputEvent) {
        self.questions.note_key(event);
        if let Some(session) = &mut self.session
            && !event.is_held
        {
            session.worked_at = event.now;
        }

        self.advance_prompt(event.now);
        let outcome = self.lock.work(event, self.settings.pin.as_deref(), &mut self.tree);
        match (outcome, self.question()) {
            (Outcome::GoesOn, _) | (Outcome::Accepted, Some(_)) => {}
            (Outcome::Accepted, None) => self.navigate(|navigator| navigator.go_on()),
            (_, None) => self.navigate(|navigator| navigator.turn_back()),
            (_, Some(_)) => {
                self.questions.give_up(Unanswered::Cancelled, &mut self.events);
                self.settle();
            }
        }
    }
}
