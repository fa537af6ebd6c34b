//! The PIN: where it is asked for, its entry, and the wait after a wrong one.

use std::fmt::Debug;
use std::sync::Arc;
use std::time::Duration;

use super::kind::TextRules;
use super::outcome::Outcome;
use super::text_entry::TextEntry;
use super::tree::Tree;
use super::{Input, InputEvent};
use crate::base::Time;

/// It doubles with each wrong PIN in a row.
const FIRST_WAIT: Duration = Duration::from_secs(2);
/// At this pace, all PINs of four digits take over 100 days.
const LONGEST_WAIT: Duration = Duration::from_secs(15 * 60);

/// Where the PIN comes from. It is asked each time, so that a new PIN holds at once.
pub trait PinSource: Debug + Send + Sync {
    /// Gives `None` if there is none to be had, and then nothing opens the lock.
    fn pin(&self) -> Option<String>;
}

/// What may be reached without asking for the PIN.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Everything,
    UnlockedItems,
    Nothing,
}

impl Access {
    pub fn bars(self, tree: &Tree, path: &str) -> bool {
        match self {
            Self::Everything => false,
            Self::UnlockedItems => tree.is_locked(path),
            Self::Nothing => true,
        }
    }

    /// A script's own question is in no list, so the lock of the whole menu is not about it.
    pub fn bars_question(self, tree: &Tree, path: &str) -> bool {
        let is_hidden = tree.get(path).is_some_and(|item| item.hidden);
        let access = if self == Self::Nothing && is_hidden { Self::UnlockedItems } else { self };
        access.bars(tree, path)
    }
}

/// What shows in place of something that is locked.
pub(super) enum Prompt {
    Entry(Box<TextEntry>),
    /// The last PIN was wrong, and the next may be tried at this time.
    Wait(Time),
    NoPin,
}

#[derive(Default)]
pub(crate) struct Lock {
    /// The right PIN has been given since the menu opened.
    pub(super) is_open: bool,
    pub(super) prompt: Option<Prompt>,
    pub next_try: Time,
}

pub(crate) fn wait_after(wrong_pins: u32) -> Duration {
    let Some(doublings) = wrong_pins.checked_sub(1) else { return Duration::ZERO };
    FIRST_WAIT.saturating_mul(2_u32.saturating_pow(doublings)).min(LONGEST_WAIT)
}

impl Lock {
    /// Puts the prompt up, or lets its wait end. Returns when that wait ends.
    pub(super) fn ask(&mut self, source: Option<&dyn PinSource>, now: Time) -> Option<Time> {
        if now < self.next_try {
            self.prompt = Some(Prompt::Wait(self.next_try));
            return Some(self.next_try);
        }

        if matches!(self.prompt, None | Some(Prompt::Wait(_))) {
            let entry = TextEntry::new(&TextRules::of_pin(), "");
            let has_pin = source.and_then(PinSource::pin).is_some();
            self.prompt = Some(if has_pin { Prompt::Entry(entry.into()) } else { Prompt::NoPin });
        }
        None
    }

    /// Takes a key. It is `Accepted` only for the right PIN.
    pub(super) fn work(
        &mut self,
        event: InputEvent,
        source: Option<&dyn PinSource>,
        tree: &mut Tree,
    ) -> Outcome {
        let Some(Prompt::Entry(entry)) = &mut self.prompt else {
            let leaves = matches!(event.input, Input::Enter | Input::Back | Input::Next);
            return if leaves { Outcome::Cancelled } else { Outcome::GoesOn };
        };
        let outcome = entry.work(event.input);
        if outcome != Outcome::Accepted {
            return outcome;
        }

        let entered = entry.text();
        let Some(pin) = source.and_then(PinSource::pin) else {
            self.prompt = Some(Prompt::NoPin);
            return Outcome::GoesOn;
        };

        self.is_open = entered == pin;
        let wrong_pins = &mut Arc::make_mut(&mut tree.kept).wrong_pins;
        *wrong_pins = if self.is_open { 0 } else { wrong_pins.saturating_add(1) };
        self.next_try = event.now + wait_after(*wrong_pins);
        self.prompt = (!self.is_open).then_some(Prompt::Wait(self.next_try));

        if self.is_open { Outcome::Accepted } else { Outcome::GoesOn }
    }
}
