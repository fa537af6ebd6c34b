//! A value that is being edited. The item keeps its own until this one is committed.

use super::address_entry::AddressEntry;
use super::kind::Kind;
use super::number::{Decimal, Scale, Spin};
use super::text_entry::TextEntry;
use super::{Input, InputEvent};
use crate::base::Value;

pub(super) enum Editor {
    /// Whether to go ahead with an action.
    Question(bool),
    Toggle(bool),
    Choice {
        choices: Vec<String>,
        chosen: usize,
    },
    Number {
        scale: Scale,
        number: Decimal,
    },
    Text(TextEntry),
    Address(AddressEntry),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    GoesOn,
    Accepted,
    Cancelled,
}

impl Editor {
    pub fn of(kind: &Kind) -> Option<Self> {
        Some(match kind.clone() {
            Kind::Action { confirm: true } => Self::Question(false),
            Kind::Toggle(on) => Self::Toggle(on),
            Kind::Choice { choices, chosen } => Self::Choice { choices, chosen },
            Kind::Number { scale, number } => Self::Number { scale, number },
            Kind::Text { rules, text } => Self::Text(TextEntry::new(&rules, &text)),
            Kind::Ip(address) => Self::Address(AddressEntry::new(address)),
            Kind::Menu { .. } | Kind::Action { .. } | Kind::Info(_) => return None,
        })
    }

    pub fn value(&self) -> Option<Value> {
        Some(match self {
            Self::Question(_) => return None,
            Self::Toggle(on) => Value::Flag(*on),
            Self::Choice { choices, chosen } => Value::Text(choices[*chosen].clone()),
            Self::Number { number, .. } => number.value(),
            Self::Text(entry) => Value::Text(entry.text()),
            Self::Address(entry) => Value::Text(entry.address().to_string()),
        })
    }

    /// The editor for an item that has changed from `before` to `now` under it. What has been
    /// entered stays as far as it can; `None` means that the edit cannot go on.
    pub fn adapted(self, before: &Kind, now: &Kind) -> Option<Self> {
        match (&self, now) {
            _ if before.name() != now.name() => None,
            (Self::Question(_), _) => Some(self),
            (_, _) if self.value() == before.value() && !before.is_secret() => Self::of(now),
            (Self::Text(entry), Kind::Text { rules, .. }) => {
                (entry.rules == *rules).then_some(self)
            }
            (Self::Address(entry), Kind::Ip(new)) => (entry.v6 == new.is_ipv6()).then_some(self),
            _ => {
                let mut entered = now.clone();
                entered.set_nearest(&self.value()?);
                Self::of(&entered)
            }
        }
    }

    pub fn work(&mut self, event: InputEvent, spin: &mut Spin) -> Outcome {
        let InputEvent { input, is_held, now } = event;
        let rise = match input {
            Input::Up | Input::Right | Input::Clockwise => 1,
            _ => -1,
        };

        let accepted_if = |is_done| if is_done { Outcome::Accepted } else { Outcome::GoesOn };
        match (self, input) {
            (_, Input::Back) | (Self::Question(false), Input::Enter) => return Outcome::Cancelled,
            (Self::Text(entry), Input::Enter) => return accepted_if(entry.enter()),
            (Self::Address(entry), Input::Enter) => return accepted_if(!entry.move_by(1)),
            (_, Input::Enter) => return Outcome::Accepted,
            (Self::Question(yes) | Self::Toggle(yes), _) => {
                *yes = event.step_in_list(usize::from(*yes), 2) == 1;
            }
            (Self::Choice { choices, chosen }, _) => {
                *chosen = event.step_in_list(*chosen, choices.len());
            }
            (Self::Number { scale, number }, _) => {
                *number = scale.moved(*number, spin.detent(rise, scale.steps(), is_held, now));
            }
            (Self::Text(entry), Input::Left) => entry.move_left(),
            (Self::Text(entry), Input::Right) => entry.move_right(),
            (Self::Text(entry), _) => entry.turn(rise),
            (Self::Address(entry), Input::Left | Input::Right) => {
                entry.move_by(rise as isize);
            }
            (Self::Address(entry), _) => entry.turn(spin.detent(rise, entry.base(), is_held, now)),
        }
        Outcome::GoesOn
    }
}
