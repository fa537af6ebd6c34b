//! Does what the configuration has bound a key to.

use super::Scene;
use super::bindings::Action;
use super::presses::{Alert, Press};
use crate::base::Time;

impl Scene {
    pub(super) fn alert(&self) -> Option<Alert> {
        match self.messages.showing() {
            Some(message) => Some(Alert::Message(message.id)),
            None => self.shows_alarm_page().then_some(Alert::Page),
        }
    }

    /// Dismisses the message that shows, or else the alarm page that does. A program takes that
    /// for a sign that somebody has read it, so it must have shown when the press began.
    pub(super) fn dismiss(&mut self) {
        match self.alert() {
            alert if alert != self.presses.seen || !self.levels.can_be_read() => {}
            Some(Alert::Message(_)) => self.messages.dismiss(),
            Some(Alert::Page) => self.dismiss_page_on_view(),
            None => {}
        }
    }

    /// On a panel with one button, nothing else could clear the way to the menu.
    fn would_menu_key_dismiss(&self) -> bool {
        self.alert().is_some() && !self.bindings.has_action(&Action::Dismiss)
    }

    pub(super) fn would_dismiss(&self, action: &Action) -> bool {
        match action {
            Action::Dismiss => true,
            Action::Menu => self.would_menu_key_dismiss(),
            Action::Item(path) => self.would_menu_key_dismiss() && !self.menu.acts_at_once(path),
            Action::NextPage | Action::PreviousPage => false,
        }
    }

    pub(super) fn would_open_menu(&self, action: &Action) -> bool {
        let has_something_to_show = match action {
            Action::Menu => self.menu.can_open(),
            Action::Item(path) => {
                self.menu.tree.get(path).is_some() && !self.menu.acts_at_once(path)
            }
            _ => false,
        };
        has_something_to_show && self.can_menu_be_seen() && !self.would_dismiss(action)
    }

    /// An item that shows nothing also works from under a message, such as one that it has caused.
    fn work_item(&mut self, path: &str, now: Time) {
        if self.menu.tree.get(path).is_none() {
            return self.missed_items.push(path.to_owned());
        }
        if self.can_menu_be_seen() || (self.levels.can_be_read() && self.menu.acts_at_once(path)) {
            self.with_menu(|menu| menu.trigger(path, now));
        }
    }

    pub(super) fn act(&mut self, action: Option<Action>, now: Time) -> Press {
        let Some(action) = action else { return Press::ForClients };
        let opens_menu = self.would_open_menu(&action);

        match action {
            _ if self.would_dismiss(&action) => self.dismiss(),
            _ if self.messages.has_modal() => {}
            Action::NextPage => drop(self.turn_page(1, now)),
            Action::PreviousPage => drop(self.turn_page(-1, now)),
            Action::Menu if opens_menu => self.with_menu(|menu| menu.open_at_start(now)),
            Action::Item(path) => self.work_item(&path, now),
            Action::Menu | Action::Dismiss => {}
        }
        Press::done(!opens_menu)
    }
}
