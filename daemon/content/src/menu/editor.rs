//! A value that is being edited. The item keeps its own until this one is committed.

use super::address_entry::AddressEntry;
use super::kind::Kind;
use super::number::{Decimal, Scale};
use super::outcome::Outcome;
use super::spin::Spin;
use super::text_entry::TextEntry;
use super::{Input, InputEvent};
use crate::base::Value;

pub(super) enum Editor {
    /// Whether to go ahead with an action.
    Confirmation(bool),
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

impl Editor {
    pub fn of(kind: &Kind) -> Option<Self> {
        Some(match kind.clone() {
            Kind::Action { confirm: true, .. } => Self::Confirmation(false),
            Kind::Toggle(on) => Self::Toggle(on),
            Kind::Choice { choices, .. } if choices.is_empty() => return None,
            Kind::Choice { choices, chosen } => Self::Choice { choices, chosen },
            Kind::Number { scale, number } => Self::Number { scale, number },
            Kind::Text { rules, text } => Self::Text(TextEntry::new(&rules, &text)),
            Kind::Ip(address) => Self::Address(AddressEntry::new(address)),
            Kind::Menu { .. } | Kind::Action { .. } | Kind::Info(_) => return None,
        })
    }

    pub fn value(&self) -> Option<Value> {
        Some(match self {
            Self::Confirmation(_) => return None,
            Self::Toggle(on) => Value::Flag(*on),
            Self::Choice { choices, chosen } => Value::Text(choices[*chosen].clone()),
            Self::Number { number, .. } => number.value(),
            Self::Text(entry) => Value::Text(entry.text()),
            Self::Address(entry) => Value::Text(entry.address().to_string()),
        })
    }

    /// Follows an item that has changed from `before` to `now`. What has been entered stays as far
    /// as it can. Says whether the edit can go on.
    pub fn adapt(&mut self, before: &Kind, now: &Kind) -> bool {
        let mut entered = now.clone();
        match (&*self, now) {
            _ if before.without_value() != now.without_value() => return false,
            (Self::Confirmation(_), _) => return true,
            (_, _) if self.value() == before.value() && !before.is_secret() => {}
            (Self::Text(entry), Kind::Text { rules, .. }) => return entry.rules == *rules,
            (Self::Address(entry), Kind::Ip(new)) => return entry.v6 == new.is_ipv6(),
            _ => self.value().iter().for_each(|value| entered.set_nearest(value)),
        }

        let Some(editor) = Self::of(&entered) else { return false };
        *self = editor;
        true
    }

    pub fn work(&mut self, event: InputEvent, spin: &mut Spin) -> Outcome {
        let rise = event.input.rise();
        let accepted_if = |is_done| if is_done { Outcome::Accepted } else { Outcome::GoesOn };
        let cancelled_unless =
            |has_moved| if has_moved { Outcome::GoesOn } else { Outcome::Cancelled };

        match (self, event.input) {
            (Self::Text(entry), input) => return entry.work(input),
            (Self::Address(entry), Input::Back) => return cancelled_unless(entry.move_by(-1)),
            (_, Input::Back) => return Outcome::Cancelled,
            (Self::Confirmation(false), Input::Enter) => return Outcome::Declined,
            (Self::Address(entry), Input::Enter) => return accepted_if(!entry.move_by(1)),
            (_, Input::Enter) => return Outcome::Accepted,
            (Self::Confirmation(yes) | Self::Toggle(yes), _) => {
                *yes = event.step_in_list(usize::from(*yes), 2) == 1;
            }
            (Self::Choice { choices, chosen }, _) => {
                *chosen = event.step_in_list(*chosen, choices.len());
            }
            (Self::Number { scale, number }, Input::Next) if *number == scale.max => {
                *number = scale.min;
            }
            (Self::Number { scale, number }, _) => {
                let stride = spin.stride(rise, scale.steps(), event);
                *number = scale.moved(*number, rise, stride);
            }
            (Self::Address(entry), Input::Left | Input::Right) => {
                entry.move_by(rise as isize);
            }
            (Self::Address(entry), _) => entry.turn(rise),
        }
        Outcome::GoesOn
    }
}
