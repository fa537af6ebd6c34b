//! Joins the menu to the rest of a scene.

use super::Scene;
use crate::base::{Caller, Options, Result, Time, Value};
use crate::menu::{Level, Menu};

const FULL_LEVEL: u8 = 100;

impl Scene {
    /// Keeps the ready-made items and the levels that they stand for in step. A level follows each
    /// step of an edit, and goes back if that is cancelled.
    pub(super) fn with_menu<T>(&mut self, work: impl FnOnce(&mut Menu) -> T) -> T {
        let menu = &mut self.menu;
        let levels = &mut self.levels;
        menu.mirror_levels(|level| match level {
            Level::Backlight => levels.backlight,
            Level::Contrast => levels.contrast,
        });

        let known = menu.events.len();
        let result = work(menu);
        for event in &menu.events[known..] {
            let value = match event.value {
                Some(Value::Flag(on)) => u8::from(on) * FULL_LEVEL,
                Some(Value::Real(level)) => level as u8,
                _ => continue,
            };
            match event.level {
                Some(Level::Backlight) => levels.backlight = value,
                Some(Level::Contrast) => levels.contrast = value,
                None => {}
            }
        }
        result
    }

    pub fn define_menu_item(
        &mut self,
        caller: &Caller,
        path: &str,
        kind: &str,
        options: &Options,
    ) -> Result {
        self.with_menu(|menu| menu.define(caller, path, kind, options))
    }

    pub fn remove_menu_item(&mut self, caller: &Caller, path: &str) -> Result {
        self.with_menu(|menu| menu.remove(caller.user, path))
    }

    pub fn open_menu(&mut self, caller: &Caller, path: &str, now: Time) -> Result {
        self.with_menu(|menu| menu.open(caller.user, path, now))?;
        self.levels.wake(now);
        Ok(())
    }

    pub fn close_menu(&mut self) {
        self.with_menu(Menu::close);
    }

    /// After a reload, the user is where they were in the menu of the scene that this replaces.
    pub fn resume_menu(&mut self, earlier: &mut Self) {
        self.with_menu(|menu| menu.resume(&mut earlier.menu));
    }

    /// Returns when the menu next needs the time.
    pub(super) fn advance_menu(&mut self, now: Time) -> Option<Time> {
        self.with_menu(|menu| {
            if menu.closes_at().is_some_and(|end| end <= now) {
                menu.close();
            }
        });
        let held = self.advance_held_key(now);
        held.into_iter().chain(self.menu.closes_at()).min()
    }
}
