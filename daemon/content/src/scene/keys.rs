//! Gives each key event to the one thing that should have it: the backlight, a message, the
//! menu, or else the key's action and the clients.

use std::time::Duration;

use super::Scene;
use super::bindings::{Action, Binding, KeyEvent};
use super::presses::Press;
use crate::base::{Caller, ErrorKind, ROOT, Result, Time};
use crate::menu::{Input, InputEvent};

const REPEAT_INTERVAL: Duration = Duration::from_millis(100);
/// A remote may never send a release, so its press counts as a short one after this long.
const REMOTE_HOLD: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Panel,
    Remote,
}

impl Origin {
    fn settles_at(self, now: Time) -> Option<Time> {
        (self == Self::Remote).then_some(now + REMOTE_HOLD)
    }
}

impl Scene {
    /// Works a key of the panel, and says whether clients should hear of it.
    pub fn work_key(&mut self, key: &str, event: KeyEvent, now: Time) -> bool {
        let Ok(key) = self.bindings.find(key) else { return false };
        self.route(&key, event, Origin::Panel, now)
    }

    /// Says that a key which is down has been unplugged. The release that follows does nothing.
    pub fn abandon_key(&mut self, key: &str) {
        self.presses.0.get_mut(key).into_iter().for_each(Press::forget_meaning);
    }

    /// Acts as if a key had been used. Returns the event if clients should hear of it.
    pub fn press_key(
        &mut self,
        caller: &Caller,
        key: &str,
        event: &str,
        now: Time,
    ) -> Result<Option<KeyEvent>> {
        if caller.user != ROOT {
            return Err(ErrorKind::AccessDenied
                .because("only root may press keys, since they work other users' menu items"));
        }
        let key = self.bindings.find(key)?;
        let event = key.event(event)?;
        let is_for_clients = self.route(&key, event, Origin::Remote, now);
        Ok(is_for_clients.then_some(event))
    }

    /// Wakes the backlight, and says whether the user saw that. Such a press does nothing else.
    fn wake_light(&mut self, now: Time) -> bool {
        let before = self.allowed_light(now);
        self.levels.rouse(now);
        self.allowed_light(now) != before
    }

    /// Passes an input to the menu, unless the user cannot see that.
    fn send_to_menu(&mut self, event: InputEvent) {
        if self.can_menu_be_seen() {
            self.with_menu(|menu| menu.work(event));
        }
    }

    /// Gives an event to what should have it, and says whether that is the clients.
    fn route(&mut self, key: &Binding, event: KeyEvent, origin: Origin, now: Time) -> bool {
        self.advance(now);
        let is_start = !matches!(event, KeyEvent::Release | KeyEvent::Long);
        let woke = self.wake_light(now);
        if is_start {
            self.end_holds(now);
        }

        let is_new =
            |press: &Press| is_start || (*press, event) == (Press::UsedAsLong, KeyEvent::Long);
        let earlier = self.presses.0.remove(&key.name).filter(|press| !is_new(press));

        let press = match (earlier, event) {
            _ if is_start && woke => Press::Used,
            (Some(Press::Undecided { long, .. }), KeyEvent::Long) => {
                self.send_to_menu(InputEvent::single(long, now));
                Press::Used
            }
            (
                Some(press @ (Press::Undecided { .. } | Press::Waiting { .. })),
                KeyEvent::Release,
            ) => {
                self.settle_as_short(press, now);
                Press::done(press.is_heard())
            }
            (Some(Press::Stepping { input, .. }), KeyEvent::Long) => {
                Press::Stepping { input, repeats_at: (origin == Origin::Panel).then_some(now) }
            }
            (Some(Press::Used | Press::UsedAsLong | Press::Stepping { .. }), _)
            | (Some(Press::Covered), KeyEvent::Release) => Press::Used,
            _ if self.menu.is_open() && self.levels.power => {
                self.route_in_menu(key, event, earlier, origin, now)
            }
            (Some(Press::Covered), _) => Press::Used,
            (Some(Press::Waiting { is_heard: false, .. }), _) => {
                self.act(key.action(event), now);
                Press::Used
            }
            _ => self.act_or_wait(key, event, origin, now),
        };

        let kept = match (press, event) {
            (_, KeyEvent::Release) | (Press::ForClients, KeyEvent::Long) => None,
            (Press::Used, KeyEvent::Long) => Some(Press::UsedAsLong),
            _ => Some(press),
        };

        self.presses.0.extend(kept.map(|press| (key.name.clone(), press)));
        press.is_heard()
    }

    fn route_in_menu(
        &mut self,
        key: &Binding,
        event: KeyEvent,
        earlier: Option<Press>,
        origin: Origin,
        now: Time,
    ) -> Press {
        let action = key.action(event);
        let has_message = self.messages.showing().is_some();
        let input = key.role.map(|role| self.bindings.input(role, event));
        let confirms = event == KeyEvent::Press
            && matches!(input, Some(Input::Enter | Input::Back | Input::Next));

        if has_message && (confirms || action == Some(Action::Dismiss)) {
            self.dismiss(now);
            return Press::Used;
        }

        let Some(input) = input else {
            return match action {
                _ if !key.has_action(Action::Menu) => self.act_or_wait(key, event, origin, now),
                Some(Action::Menu) => {
                    self.close_menu();
                    Press::Used
                }
                _ => Press::Covered,
            };
        };

        match (input.when_long(), event) {
            _ if has_message => return Press::Covered,
            (Some(long), KeyEvent::Long) if earlier.is_none() => {
                self.send_to_menu(InputEvent::single(long, now));
            }
            (_, KeyEvent::Long | KeyEvent::Release) => {}
            (Some(long), _) => {
                return Press::Undecided { short: input, long, settles_at: origin.settles_at(now) };
            }
            _ if input == Input::Back => self.send_to_menu(InputEvent::single(input, now)),
            _ => {
                self.send_to_menu(InputEvent::single(input, now));
                return Press::Stepping { input, repeats_at: None };
            }
        }
        Press::Used
    }

    /// Dismisses the message that shows, or else the alarm page that does.
    fn dismiss(&mut self, now: Time) {
        if self.messages.showing().is_none() {
            return self.dismiss_alarm_page();
        }
        // Root is never refused.
        let _ = self.messages.close(ROOT, 0, now);
    }

    /// On a panel with one button, nothing else could clear the way to the menu.
    fn would_menu_key_dismiss(&self) -> bool {
        let can_dismiss = self.messages.showing().is_some() || self.shows_alarm_page();
        can_dismiss && !self.bindings.has_action(Action::Dismiss)
    }

    fn would_open_menu(&self, action: Action) -> bool {
        let can_open = self.can_menu_be_seen() && self.menu.can_open();
        action == Action::Menu && can_open && !self.would_menu_key_dismiss()
    }

    fn act_or_wait(&mut self, key: &Binding, event: KeyEvent, origin: Origin, now: Time) -> Press {
        match key.action(event) {
            Some(short) if event == KeyEvent::Press && key.action(KeyEvent::Long).is_some() => {
                let is_heard = !self.would_open_menu(short);
                Press::Waiting { short, is_heard, settles_at: origin.settles_at(now) }
            }
            action => self.act(action, now),
        }
    }

    fn act(&mut self, action: Option<Action>, now: Time) -> Press {
        match action {
            Some(Action::Dismiss) => self.dismiss(now),
            Some(Action::NextPage) => drop(self.turn_page(1, now)),
            Some(Action::PreviousPage) => drop(self.turn_page(-1, now)),
            Some(Action::Menu) if self.would_menu_key_dismiss() => self.dismiss(now),
            Some(action) if self.would_open_menu(action) => {
                self.with_menu(|menu| menu.open_at_start(now));
                return Press::Used;
            }
            Some(Action::Menu) | None => {}
        }
        Press::ForClients
    }

    fn settle_as_short(&mut self, press: Press, now: Time) {
        match press {
            Press::Undecided { short, .. } => self.send_to_menu(InputEvent::single(short, now)),
            Press::Waiting { short, .. } => drop(self.act(Some(short), now)),
            _ => {}
        }
    }

    /// A new press stops any button from repeating, and settles a remote's press.
    fn end_holds(&mut self, now: Time) {
        if let Some(press) = self.presses.end_holds() {
            self.settle_as_short(press, now);
        }
    }

    /// Returns when a held key next does something.
    pub(super) fn advance_held_key(&mut self, now: Time) -> Option<Time> {
        let press = self.presses.0.values_mut().find(|press| press.due().is_some())?;

        match *press {
            Press::Stepping { .. } | Press::Undecided { .. } if !self.menu.is_open() => {
                *press = Press::Used;
            }
            _ if press.due() > Some(now) => {}
            Press::Stepping { input, .. } => {
                *press = Press::Stepping { input, repeats_at: Some(now + REPEAT_INTERVAL) };
                self.send_to_menu(InputEvent { input, is_held: true, now });
            }
            _ => self.end_holds(now),
        }
        self.presses.0.values().find_map(|press| press.due())
    }
}
