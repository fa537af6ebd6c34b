//! Joins the menu to the rest of a scene.

use std::sync::Arc;
use std::time::Duration;

use super::Scene;
use super::levels::Levels;
use crate::base::{Caller, Options, Result, Time, Value};
use crate::menu::{ChangedLevel, Event, EventKind, Kept, Level, Menu, wait_after};

const FULL_LEVEL: u8 = 100;
/// With PWM from 3.3 V, this is a third of a volt.
const KEPT_CONTRAST_REACH: u8 = 10;

/// The level that a value of a ready-made item stands for.
fn level_from(value: &Value) -> Option<u8> {
    match *value {
        Value::Flag(on) => Some(u8::from(on) * FULL_LEVEL),
        Value::Real(level) => Some(level as u8),
        _ => None,
    }
}

impl Levels {
    fn of(&self, level: Level) -> u8 {
        match level {
            Level::Backlight => self.backlight,
            Level::Contrast => self.contrast,
        }
    }

    pub(super) fn configured(&self, level: Level) -> Option<u8> {
        match level {
            Level::Backlight => self.configured.backlight,
            Level::Contrast => self.configured.contrast,
        }
    }

    /// A kept level must not hide the menu that would undo it.
    fn readable_after_boot(&self, level: Level, kept: ChangedLevel) -> u8 {
        let reach = match level {
            Level::Contrast if self.configured.contrast_can_hide => KEPT_CONTRAST_REACH,
            Level::Contrast | Level::Backlight => FULL_LEVEL,
        };

        let lowest = kept.configured.saturating_sub(reach);
        let highest = kept.configured.saturating_add(reach).min(FULL_LEVEL);
        kept.level.max(lowest).min(highest)
    }

    fn follow(&mut self, level: Level, value: &Value) {
        match (level, level_from(value)) {
            // With a level of 0, nobody could see the way back.
            (Level::Backlight, Some(0)) if self.configured.needs_light => self.is_asleep = true,
            (Level::Backlight, Some(value)) => self.backlight = value,
            (Level::Contrast, Some(value)) => self.contrast = value,
            (_, None) => {}
        }
    }
}

impl Scene {
    /// Keeps the ready-made items and the levels that they stand for in step. A level follows each
    /// step of an edit, and goes back if that is cancelled.
    pub(super) fn with_menu<T>(&mut self, work: impl FnOnce(&mut Menu) -> T) -> T {
        self.menu.mirror_levels(|level| self.levels.of(level));
        let known = self.menu.events.len();
        let question = self.menu.question().map(str::to_owned);
        let result = work(&mut self.menu);

        let of_levels = self.menu.events[known..].iter().filter(|event| event.level.is_some());
        for event in of_levels.cloned().collect::<Vec<_>>() {
            self.follow_ready_made(&event);
        }
        if self.menu.question() != question.as_deref() {
            self.presses.forget_meanings();
        }
        result
    }

    fn follow_ready_made(&mut self, event: &Event) {
        let (Some(level), Some(value)) = (event.level, &event.value) else { return };
        self.levels.follow(level, value);

        let keeps = self.menu.tree.get(&event.path).is_some_and(|item| item.keep);
        if keeps
            && event.kind == EventKind::Commit
            && let Some(configured) = self.levels.configured(level)
        {
            let changed = ChangedLevel { level: self.levels.of(level), configured };
            Arc::make_mut(&mut self.menu.tree.kept).set_level(level, changed);
        }
    }

    /// Gives a new scene what has outlasted a reboot. The wait after a wrong PIN starts afresh.
    pub fn recall(&mut self, kept: Arc<Kept>, now: Time) {
        let keeping = self.menu.tree.iter().filter(|item| item.keep);
        for level in keeping.filter_map(|item| item.level) {
            let still_holds =
                |kept: &ChangedLevel| Some(kept.configured) == self.levels.configured(level);
            if let Some(kept) = kept.level(level).filter(still_holds) {
                let readable = self.levels.readable_after_boot(level, kept);
                self.levels.follow(level, &Value::Real(readable.into()));
            }
        }

        self.menu.lock.next_try = now + wait_after(kept.wrong_pins);
        self.menu.tree.recall_all(kept);
    }

    /// Whether the menu would show if it were open.
    pub(super) fn can_menu_be_seen(&self) -> bool {
        self.levels.can_be_read() && self.messages.showing().is_none()
    }

    /// A level without the steps of an edit that has yet to be committed.
    pub(super) fn committed_level(&self, level: Level) -> u8 {
        let preview = self.menu.preview().filter(|preview| preview.level == level);
        preview.and_then(|preview| level_from(&preview.before)).unwrap_or(self.levels.of(level))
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
        self.levels.rouse(now);
        Ok(())
    }

    /// `milliseconds` is 0 for the menu's own time.
    pub fn ask_menu_item(&mut self, caller: &Caller, path: &str, milliseconds: u32) -> Result {
        let patience = (milliseconds > 0).then(|| Duration::from_millis(milliseconds.into()));
        self.with_menu(|menu| menu.ask(caller.user, path, patience))
    }

    pub fn close_menu(&mut self) {
        self.with_menu(Menu::close);
    }

    /// After a reload, the user is where they were in the menu of the scene that this replaces.
    pub fn resume_menu(&mut self, earlier: &mut Self) {
        self.with_menu(|menu| menu.resume(&mut earlier.menu));
        if let Some(preview) = self.menu.preview() {
            self.levels.follow(preview.level, &preview.shown);
        }
    }

    /// Returns when the menu next needs the time.
    pub(super) fn advance_menu(&mut self, now: Time) -> Option<Time> {
        let is_seen = self.can_menu_be_seen();

        let mut has_appeared = false;
        let end = self.with_menu(|menu| menu.advance(now, is_seen, || has_appeared = true));
        if has_appeared {
            self.levels.rouse(now);
        }
        end
    }
}
