//! Gives each key event to the one thing that should have it: the backlight, a message, the
//! menu, or else the key's action and the clients.

use std::time::Duration;

use super::Scene;
use super::bindings::{Action, Binding, KeyEvent};
use super::presses::{FirstClick, Press};
use crate::base::{Caller, ErrorKind, ROOT, Result, Time};
use crate::menu::{Input, InputEvent};

const REPEAT_INTERVAL: Duration = Duration::from_millis(100);
/// A remote may never send a release, so its press counts as a short one after this long.
const REMOTE_HOLD: Duration = Duration::from_secs(1);
/// The longest pause between the two presses of a double one.
const DOUBLE_PAUSE: Duration = Duration::from_millis(400);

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
        self.presses.held.get_mut(key).into_iter().for_each(Press::forget_meaning);
    }

    /// Acts as if a key had been used. Returns the event if clients should hear of it.
    pub fn press_key(
        &mut self,
        caller: &Caller,
        key: &str,
        event: &str,
        now: Time,
    ) -> Result<Option<KeyEvent>> {
        if caller.user != ROOT && caller.user != self.operator {
            return Err(ErrorKind::AccessDenied.because(
                "only root may press keys, or the user that lcdbusd runs as, since they work other users' menu items",
            ));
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
        let is_double = event == KeyEvent::Press && self.take_first_click(key);
        if is_start {
            self.end_holds(now);
        }

        let is_new =
            |press: &Press| is_start || (*press == Press::UsedAsLong && event == KeyEvent::Long);
        let earlier = self.presses.held.remove(&key.name).filter(|press| !is_new(press));
        if earlier.is_none() && event != KeyEvent::Release {
            self.presses.seen = self.alert();
        }

        let press = match earlier {
            _ if is_start && woke => Press::Used,
            _ if self.messages.has_modal() => self.route_past_modal(key, event, earlier),
            _ if is_double => self.act_on_double(key, now),
            _ => self.continue_press(key, event, earlier, origin, now),
        };

        let is_heard = press.is_heard();
        let kept = match (press, event) {
            (_, KeyEvent::Release | KeyEvent::Double) | (Press::ForClients, KeyEvent::Long) => None,
            (Press::Used, KeyEvent::Long) => Some(Press::UsedAsLong),
            (press, _) => Some(press),
        };
        self.presses.held.extend(kept.map(|press| (key.name.clone(), press)));
        is_heard
    }

    /// Goes on from what the `earlier` events of this press have made of it.
    fn continue_press(
        &mut self,
        key: &Binding,
        event: KeyEvent,
        earlier: Option<Press>,
        origin: Origin,
        now: Time,
    ) -> Press {
        match (earlier, event) {
            (Some(Press::Undecided { long, .. }), KeyEvent::Long) => {
                self.send_to_menu(InputEvent::single(long, now));
                Press::Used
            }
            (Some(Press::Waiting { short, is_heard, .. }), KeyEvent::Release)
                if key.action(KeyEvent::Double).is_some() =>
            {
                let settles_at = now + DOUBLE_PAUSE;
                let click = FirstClick { key: key.name.clone(), action: short, settles_at };
                self.presses.first_click = Some(click);
                Press::done(is_heard)
            }
            (Some(press @ (Press::Undecided { .. } | Press::Waiting { .. })), _)
                if event == KeyEvent::Release || key.action(KeyEvent::Long).is_none() =>
            {
                let is_heard = press.is_heard();
                self.settle_as_short(press, now);
                Press::done(is_heard)
            }
            (Some(Press::Stepping { input, .. }), KeyEvent::Long) => {
                Press::Stepping { input, repeats_at: (origin == Origin::Panel).then_some(now) }
            }
            (Some(Press::Used | Press::UsedAsLong | Press::Stepping { .. }), _)
            | (Some(Press::Covered), KeyEvent::Release) => Press::Used,
            (earlier, _) if self.menu.is_open() && self.levels.can_be_read() => {
                self.route_in_menu(key, event, earlier, origin, now)
            }
            (Some(Press::Covered), _) => Press::Used,
            (Some(Press::Waiting { is_heard: false, .. }), _) => {
                self.act(key.action(event), now);
                Press::Used
            }
            _ => self.act_or_wait(key, event, origin, now),
        }
    }

    /// A key can only dismiss a message that shows ahead of the modal one. Clients hear only of
    /// the end of a press whose start they have heard.
    fn route_past_modal(
        &mut self,
        key: &Binding,
        event: KeyEvent,
        earlier: Option<Press>,
    ) -> Press {
        if key.action(event).is_some_and(|action| self.would_dismiss(&action)) {
            self.dismiss();
        }
        Press::done(event == KeyEvent::Release && earlier.is_some_and(|press| press.is_heard()))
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
            self.dismiss();
            return Press::Used;
        }

        let Some(input) = input else {
            return match action {
                _ if !key.has_action(&Action::Menu) => self.act_or_wait(key, event, origin, now),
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
            (_, KeyEvent::Long | KeyEvent::Release | KeyEvent::Double) => {}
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

    fn act_or_wait(&mut self, key: &Binding, event: KeyEvent, origin: Origin, now: Time) -> Press {
        let action = key.action(event);
        let has_action = |event| key.action(event).is_some();
        let may_become_other =
            has_action(KeyEvent::Double) || (action.is_some() && has_action(KeyEvent::Long));
        if event != KeyEvent::Press || !may_become_other {
            return self.act(action, now);
        }

        let is_heard = !action.as_ref().is_some_and(|action| self.would_open_menu(action));
        Press::Waiting { short: action, is_heard, settles_at: origin.settles_at(now) }
    }

    /// Says whether `key` has just been pressed once.
    fn take_first_click(&mut self, key: &Binding) -> bool {
        self.presses.first_click.take_if(|click| click.key == key.name).is_some()
    }

    fn act_on_double(&mut self, key: &Binding, now: Time) -> Press {
        let is_heard = self.act(key.action(KeyEvent::Double), now).is_heard();
        self.doubled_keys.extend(is_heard.then(|| key.name.clone()));
        Press::done(is_heard)
    }

    fn settle_as_short(&mut self, press: Press, now: Time) {
        match press {
            Press::Undecided { short, .. } => self.send_to_menu(InputEvent::single(short, now)),
            Press::Waiting { short, .. } => drop(self.act(short, now)),
            _ => {}
        }
    }

    /// A new press stops any button from repeating, and settles what was still to be decided.
    fn end_holds(&mut self, now: Time) {
        if let Some(click) = self.presses.first_click.take() {
            self.act(click.action, now);
        }
        if let Some(press) = self.presses.end_holds() {
            self.settle_as_short(press, now);
        }
    }

    /// Returns when a key next does something by itself.
    pub(super) fn advance_keys(&mut self, now: Time) -> Option<Time> {
        if let Some(click) = self.presses.first_click.take_if(|click| click.settles_at <= now) {
            self.act(click.action, now);
        }

        let single = self.presses.first_click.as_ref().map(|click| click.settles_at);
        single.into_iter().chain(self.advance_held_key(now)).min()
    }

    fn advance_held_key(&mut self, now: Time) -> Option<Time> {
        let press = self.presses.held.values_mut().find(|press| press.due().is_some())?;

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
        self.presses.held.values().find_map(Press::due)
    }
}
