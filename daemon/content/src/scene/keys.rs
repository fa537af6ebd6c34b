//! Gives each key event to the one thing that should have it: the backlight, a message, the
//! menu, or else the key's action and the clients.

use std::collections::BTreeMap;
use std::time::Duration;

use super::Scene;
use super::bindings::{Action, Binding, KeyEvent};
use crate::base::{Caller, ROOT, Reason, Result, Time};
use crate::menu::{Input, Stroke};

const REPEAT_INTERVAL: Duration = Duration::from_millis(100);
/// A remote may never send a release, so its press of enter counts after this long.
const REMOTE_HOLD: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Panel,
    Remote,
}

/// What has become of a press whose button is still down.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grip {
    /// It has done its one thing.
    Spent,
    /// The same, by its length. A remote's next `long` is thus a new one.
    Outlasted,
    /// It was the clients', and means nothing to a menu that opens meanwhile.
    Passed,
    /// It fell on a message over the menu, which a long press may yet dismiss.
    Covered,
    /// Whether it enters or goes back depends on how long it lasts.
    Undecided {
        enters_at: Option<Time>,
    },
    Stepping {
        input: Input,
        repeats_at: Option<Time>,
    },
}

#[derive(Default)]
pub(super) struct Grips(BTreeMap<String, Grip>);

impl Scene {
    /// Works a key of the panel, and says whether clients should hear of it.
    pub fn work_key(&mut self, key: &str, event: KeyEvent, now: Time) -> bool {
        self.bindings.find(key).is_ok_and(|key| self.route(&key, event, Origin::Panel, now))
    }

    /// As if the key had been worked. Returns the event if clients should hear of it.
    pub fn press_key(
        &mut self,
        caller: &Caller,
        key: &str,
        event: &str,
        now: Time,
    ) -> Result<Option<KeyEvent>> {
        if caller.user != ROOT {
            return Err(Reason::AccessDenied
                .because("only root may press keys, since they work other users' menu items"));
        }
        let key = self.bindings.find(key)?;
        let event = key.event(event)?;
        Ok(self.route(&key, event, Origin::Remote, now).then_some(event))
    }

    /// Says whether the touch woke the backlight, in which case it does no more.
    fn touch(&mut self, now: Time) -> bool {
        let before = self.levels.light(now);
        self.levels.wake(now);
        self.messages.showing().is_none() && self.levels.light(now) != before
    }

    /// Nobody works a menu that they cannot see.
    fn stroke(&mut self, input: Input, is_held: bool, now: Time) {
        if self.levels.power && self.messages.showing().is_none() {
            self.with_menu(|menu| menu.work(Stroke { input, is_held, now }));
        }
    }

    fn route(&mut self, key: &Binding, event: KeyEvent, origin: Origin, now: Time) -> bool {
        self.advance(now);
        let is_start = !matches!(event, KeyEvent::Release | KeyEvent::Long);
        let woke = self.touch(now);
        if is_start {
            self.end_holds(now);
        }
        let is_new = |grip: &Grip| is_start || (*grip, event) == (Grip::Outlasted, KeyEvent::Long);
        let earlier = self.grips.0.remove(&key.name).filter(|grip| !is_new(grip));
        let grip = match (earlier, event) {
            _ if is_start && woke => Grip::Spent,
            (Some(Grip::Undecided { .. }), _) => {
                let is_long = event == KeyEvent::Long;
                self.stroke(if is_long { Input::Back } else { Input::Enter }, false, now);
                Grip::Spent
            }
            (Some(Grip::Stepping { input, .. }), KeyEvent::Long) => {
                Grip::Stepping { input, repeats_at: (origin == Origin::Panel).then_some(now) }
            }
            (Some(Grip::Spent | Grip::Outlasted | Grip::Stepping { .. }), _)
            | (Some(Grip::Covered), KeyEvent::Release) => Grip::Spent,
            _ if self.menu.is_open() && self.levels.power => {
                self.route_in_menu(key, event, earlier, origin, now)
            }
            (Some(Grip::Covered), _) => Grip::Spent,
            _ => self.act(key.action(event), now),
        };
        let kept = match (grip, event) {
            (_, KeyEvent::Release) | (Grip::Passed, KeyEvent::Long) => None,
            (Grip::Spent, KeyEvent::Long) => Some(Grip::Outlasted),
            _ => Some(grip),
        };
        self.grips.0.extend(kept.map(|grip| (key.name.clone(), grip)));
        grip == Grip::Passed
    }

    fn route_in_menu(
        &mut self,
        key: &Binding,
        event: KeyEvent,
        earlier: Option<Grip>,
        origin: Origin,
        now: Time,
    ) -> Grip {
        let (action, has_message) = (key.action(event), self.messages.showing().is_some());
        let input = key.role.map(|role| self.bindings.input(role, event));
        let confirms =
            event == KeyEvent::Press && matches!(input, Some(Input::Enter | Input::Back));
        if has_message && (confirms || action == Some(Action::Dismiss)) {
            self.dismiss(now);
            return Grip::Spent;
        }
        match (input, event) {
            (None, _) if !key.has_action(Action::Menu) => return self.act(action, now),
            (None, _) if action == Some(Action::Menu) => self.close_menu(),
            (None, _) => return Grip::Covered,
            _ if has_message => return Grip::Covered,
            (Some(Input::Enter), KeyEvent::Long) if earlier.is_none() => {
                self.stroke(Input::Back, false, now);
            }
            (_, KeyEvent::Long | KeyEvent::Release) => {}
            (Some(Input::Enter), _) => {
                let enters_at = (origin == Origin::Remote).then_some(now + REMOTE_HOLD);
                return Grip::Undecided { enters_at };
            }
            (Some(Input::Back), _) => self.stroke(Input::Back, false, now),
            (Some(input), _) => {
                self.stroke(input, false, now);
                return Grip::Stepping { input, repeats_at: None };
            }
        }
        Grip::Spent
    }

    fn dismiss(&mut self, now: Time) {
        // Root is never refused.
        let _ = self.messages.close(ROOT, 0, now);
    }

    fn act(&mut self, action: Option<Action>, now: Time) -> Grip {
        let has_message = self.messages.showing().is_some();
        match action {
            Some(Action::Dismiss) => self.dismiss(now),
            Some(Action::NextPage) => drop(self.turn_page(1, now)),
            Some(Action::PreviousPage) => drop(self.turn_page(-1, now)),
            // On a panel with one button, nothing else could clear the way to the menu.
            Some(Action::Menu) if has_message && !self.bindings.has_action(Action::Dismiss) => {
                self.dismiss(now);
            }
            Some(Action::Menu) if !has_message && self.levels.power => {
                if self.with_menu(|menu| menu.open_at_start(now)) {
                    return Grip::Spent;
                }
            }
            Some(Action::Menu) | None => {}
        }
        Grip::Passed
    }

    /// A new press stops any button from repeating, and settles a remote's press of enter.
    fn end_holds(&mut self, now: Time) {
        let mut enters = false;
        for grip in self.grips.0.values_mut() {
            match grip {
                Grip::Undecided { enters_at: Some(_) } => enters = true,
                Grip::Stepping { .. } => {}
                _ => continue,
            }
            *grip = Grip::Outlasted;
        }
        if enters {
            self.stroke(Input::Enter, false, now);
        }
    }

    /// Returns when a held key next does something.
    pub(super) fn advance_held_key(&mut self, now: Time) -> Option<Time> {
        let due = |grip: &Grip| match *grip {
            Grip::Undecided { enters_at: due } | Grip::Stepping { repeats_at: due, .. } => due,
            _ => None,
        };
        let grip = self.grips.0.values_mut().find(|grip| due(grip).is_some())?;
        match *grip {
            _ if !self.menu.is_open() => *grip = Grip::Spent,
            _ if due(grip) > Some(now) => {}
            Grip::Stepping { input, .. } => {
                *grip = Grip::Stepping { input, repeats_at: Some(now + REPEAT_INTERVAL) };
                self.stroke(input, true, now);
            }
            _ => self.end_holds(now),
        }
        self.grips.0.values().find_map(due)
    }
}
