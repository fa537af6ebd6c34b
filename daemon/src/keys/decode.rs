//! Turns edges into key events. There is no I/O here: the time is an argument.

use std::time::Duration;

use super::Kind;
use crate::scene::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Press,
    Release,
    Long,
    Left,
    Right,
}

impl Event {
    pub fn name(self) -> &'static str {
        match self {
            Self::Press => "press",
            Self::Release => "release",
            Self::Long => "long",
            Self::Left => "left",
            Self::Right => "right",
        }
    }
}

pub(super) enum Decoder {
    Button(Button),
    Encoder(Encoder),
}

/// A level counts once it has held for the debounce time, which also ignores spikes.
pub(super) struct Button {
    debounce: Duration,
    long: Duration,
    contact: bool,
    settles_at: Time,
    pressed: bool,
    long_at: Option<Time>,
}

/// Counts quarter steps both ways, so that bounce cancels itself out.
pub(super) struct Encoder {
    transitions: i8,
    contacts: [bool; 2],
    steps: i8,
}

impl Encoder {
    /// Turning right, A leads B.
    fn edge(&mut self, line: usize, active: bool) -> Option<Event> {
        if std::mem::replace(&mut self.contacts[line], active) == active {
            return None;
        }
        let [a, b] = self.contacts;
        self.steps += if (a != b) == (line == 0) { 1 } else { -1 };
        if self.steps.abs() < self.transitions {
            return None;
        }
        Some(if std::mem::take(&mut self.steps) > 0 { Event::Right } else { Event::Left })
    }
}

impl Decoder {
    /// `contacts` are the lines' levels now. A button that is held already gives no press.
    pub fn new(kind: Kind, contacts: [bool; 2]) -> Self {
        match kind {
            Kind::Button { debounce, long } => Self::Button(Button {
                debounce,
                long,
                contact: contacts[0],
                settles_at: Time::ZERO,
                pressed: contacts[0],
                long_at: None,
            }),
            Kind::Encoder { transitions } => {
                Self::Encoder(Encoder { transitions, contacts, steps: 0 })
            }
        }
    }

    /// Call [`Decoder::advance`] up to `at` first.
    pub fn edge(&mut self, line: usize, active: bool, at: Time) -> Option<Event> {
        match self {
            Self::Button(button) => {
                (button.contact, button.settles_at) = (active, at + button.debounce);
                None
            }
            Self::Encoder(encoder) => encoder.edge(line, active),
        }
    }

    /// When an event comes if no edge does.
    pub fn due(&self) -> Option<Time> {
        let Self::Button(button) = self else { return None };
        if button.contact == button.pressed { button.long_at } else { Some(button.settles_at) }
    }

    /// The next event that time alone has brought.
    pub fn advance(&mut self, now: Time) -> Option<Event> {
        let due = self.due().filter(|&due| due <= now)?;
        let Self::Button(button) = self else { return None };
        if button.contact == button.pressed {
            button.long_at = None;
            return Some(Event::Long);
        }
        button.pressed = button.contact;
        button.long_at = button.pressed.then_some(due + button.long);
        Some(if button.pressed { Event::Press } else { Event::Release })
    }
}

#[cfg(test)]
mod tests {
    use super::Event::*;
    use super::*;

    /// Edges are a millisecond, a line and a level.
    fn decode(kind: Kind, edges: &[(u64, usize, bool)]) -> Vec<Event> {
        let mut decoder = Decoder::new(kind, [false; 2]);
        let mut events = Vec::new();
        for &(ms, line, active) in edges {
            events.extend(std::iter::from_fn(|| decoder.advance(Time::from_millis(ms))));
            events.extend(decoder.edge(line, active, Time::from_millis(ms)));
        }
        events.extend(std::iter::from_fn(|| decoder.advance(Time::MAX)));
        events
    }

    fn button(levels: &[u64]) -> Vec<Event> {
        let edges: Vec<_> =
            levels.iter().enumerate().map(|(index, &ms)| (ms, 0, index % 2 == 0)).collect();
        decode(
            Kind::Button { debounce: Duration::from_millis(15), long: Duration::from_millis(800) },
            &edges,
        )
    }

    #[test]
    fn a_bouncing_press_gives_one_event_and_a_spike_none() {
        assert_eq!(button(&[0, 1, 2, 4, 7, 200, 201, 203]), [Press, Release]);
        assert_eq!(button(&[0, 3]), []);
    }

    #[test]
    fn a_held_button_gives_one_long() {
        assert_eq!(button(&[0, 5000]), [Press, Long, Release]);
        assert_eq!(button(&[0, 814]), [Press, Release]);
    }

    #[test]
    fn ten_detents_give_ten_events_across_a_reversal_and_bounce() {
        let mut rng = fastrand::Rng::with_seed(1);
        for transitions in [2, 4] {
            for right in 0..=10 {
                let (mut position, mut edges) = (0_i32, Vec::new());
                let contacts = |position: i32| {
                    [matches!(position.rem_euclid(4), 1 | 2), position.rem_euclid(4) >= 2]
                };
                for step in 0..10 * transitions {
                    let before = contacts(position);
                    position += if step < right * transitions { 1 } else { -1 };
                    let line = usize::from(contacts(position)[0] == before[0]);
                    edges.extend(
                        (0..1 + 2 * rng.usize(..4))
                            .map(|bounce| (0, line, before[line] == (bounce % 2 == 1))),
                    );
                }
                let expected =
                    [vec![Right; right as usize], vec![Left; 10 - right as usize]].concat();
                assert_eq!(decode(Kind::Encoder { transitions }, &edges), expected);
            }
        }
    }
}
