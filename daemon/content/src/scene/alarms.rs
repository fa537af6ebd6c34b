//! Pages and messages that keep the display lit, and how such a page is dismissed.

use super::Scene;
use crate::base::Time;

impl Scene {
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

    /// Dismisses the page on view, if it is an alarm.
    pub(super) fn dismiss_alarm_page(&mut self) {
        if self.shows_alarm_page() {
            let name = self.pages.current().to_owned();
            self.pages.dismiss(&name);
        }
    }

    /// Lets each dismissed page that is empty show again. A call that may fill a page does this
    /// first, since a page can be emptied and filled between two pictures.
    pub(super) fn rearm_pages(&mut self) {
        if self.pages.dismissed().next().is_some() {
            self.pages.rearm(&self.regions.filled_pages());
        }
    }
}
