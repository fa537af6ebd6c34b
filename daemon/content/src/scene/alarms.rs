//! Pages and messages that keep the display lit, and how such a page is dismissed.

use super::Scene;
use crate::base::Time;

impl Scene {
    /// Keeps the light awake while a message shows, and says whether one does. At night only its
    /// start does that, since a message may stay for days.
    pub(super) fn light_message(&mut self, now: Time) -> bool {
        let showing = self.messages.showing().map(|message| message.id);
        let before = std::mem::replace(&mut self.shown_message, showing);

        match (before, showing) {
            (None, None) => {}
            (_, Some(_)) if showing != before => self.levels.rouse(now),
            _ => self.levels.wake(now),
        }
        showing.is_some()
    }

    /// Notes whether an alarm keeps the display lit. The idle time starts when that ends.
    pub(super) fn light_alarm(&mut self, now: Time) {
        let filled = self.regions.filled_pages();
        let by_message = self.messages.showing().is_some_and(|message| message.is_alarm);
        let by_page = if self.is_covered() {
            self.pages.has_alarm_waiting(&filled)
        } else {
            self.pages.is_at_alarm(&filled)
        };

        let had_alarm = self.has_alarm;
        self.has_alarm = by_message || by_page;
        if had_alarm || self.has_alarm {
            self.levels.wake(now);
        }
    }

    pub(super) fn shows_alarm_page(&self) -> bool {
        !self.is_covered() && self.pages.is_at_alarm(&self.regions.filled_pages())
    }

    pub(super) fn dismiss_page_on_view(&mut self) {
        let name = self.pages.current().to_owned();
        self.pages.dismiss(&name);
    }

    /// Lets each dismissed page that is empty show again. A call that may fill a page does this
    /// first, since a page can be emptied and filled between two pictures.
    pub(super) fn rearm_pages(&mut self) {
        if self.pages.dismissed().next().is_some() {
            self.pages.rearm(&self.regions.filled_pages());
        }
    }
}
