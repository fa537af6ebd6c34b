//! What the daemon's menu events mean to a client.
//!
//! LCDd shows one item at a time, and tells only of leaving that one and entering the next. The
//! daemon tells of each list on the way, so a move is passed on only once it is complete.

use lcdbus::menu::{EventKind, Route, Value};

use super::item::Body;
use super::menus::{ClientMenu, Entry, Position, SliderState};
use super::{Client, Outbox, Server};

impl SliderState {
    /// Where a step to `to` started. It may have been taken just before the client's value arrived.
    fn start_of_step(&self, to: i64) -> Option<i64> {
        let starts = self.moved_to.into_iter().chain([self.left_at]);
        starts.filter(|&start| start != to).min_by_key(|start| start.abs_diff(to))
    }
}

impl Entry {
    fn has_editor(&self) -> bool {
        self.body.has_screen() && !matches!(self.body, Body::Menu)
    }

    /// A slider reports each step. With a step size of 0, the client decides how far that goes.
    fn slide(&mut self, kind: EventKind, to: i64) -> Option<String> {
        let Body::Number { value, step: Some(step), .. } = &mut self.body else { return None };
        let slide = self.slide.take().unwrap_or(SliderState { left_at: *value, moved_to: None });

        let from = if kind == EventKind::Change {
            self.slide = Some(SliderState { left_at: to, moved_to: None });
            slide.start_of_step(to)?
        } else if *step == 0 {
            self.is_stale = true;
            return None;
        } else if *value == to {
            return None;
        } else {
            // Going back undoes the steps.
            *value
        };

        if *step != 0 {
            *value = to;
        }
        let way = if to > from { "plus" } else { "minus" };
        Some(format!("{way} {} {value}", self.id))
    }

    /// What follows `menuevent`.
    fn hear(&mut self, kind: EventKind, value: &Value) -> Option<String> {
        match (kind, &self.body, value) {
            (EventKind::Activate, ..) => Some(format!("select {}", self.id)),
            (_, Body::Number { step: Some(_), .. }, Value::Number(to)) => {
                self.slide(kind, *to as i64)
            }
            (EventKind::Commit, ..) => {
                Some(format!("update {} {}", self.id, self.body.take(value)?))
            }
            _ => None,
        }
    }
}

impl ClientMenu {
    fn entry_at(&self, path: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.path == path)
    }

    fn tell_of_move(&mut self, outbox: &mut Outbox) {
        let mut places = self.user.editor.iter().chain(&self.user.list);
        let id = places.find_map(|path| self.entry_at(path)).map(|entry| entry.id.clone());
        if id == self.user.told {
            return;
        }

        if let Some(left) = &self.user.told {
            outbox.say(&format!("menuevent leave {left}"));
        }
        if let Some(entered) = &id {
            outbox.say(&format!("menuevent enter {entered}"));
        }
        self.user.told = id;
    }

    /// The daemon has no event for an editor that opens. One that `menu_goto` opened has no list.
    fn finish_move(&mut self, selection: &str, outbox: &mut Outbox) {
        let is_expected =
            self.user.list.is_none() || self.user.editor.as_deref() == Some(selection);
        let is_editing = is_expected && self.entry_at(selection).is_some_and(Entry::has_editor);

        self.user.editor = is_editing.then(|| selection.to_owned());
        self.tell_of_move(outbox);
    }

    fn note_closed(&mut self, outbox: &mut Outbox) {
        self.user = Position { told: self.user.told.take(), ..Position::default() };
        self.tell_of_move(outbox);
    }

    fn hear_of_list(&mut self, path: &str, is_entered: bool, outbox: &mut Outbox) {
        if self.user.has_entered && !is_entered {
            self.tell_of_move(outbox);
        }

        let list = if is_entered { Some(path) } else { path.rsplit_once('/').map(|(up, _)| up) };
        self.user.list = list.map(str::to_owned);
        self.user.has_entered = is_entered;
    }

    fn hear_of_item(&mut self, index: usize, kind: EventKind, value: &Value, outbox: &mut Outbox) {
        let entry = &self.entries[index];
        let route = if kind == EventKind::Cancel { &entry.previous } else { &entry.next }.clone();
        self.user.editor = entry.has_editor().then(|| entry.path.clone());
        self.tell_of_move(outbox);

        if let Some(event) = self.entries[index].hear(kind, value) {
            outbox.say(&format!("menuevent {event}"));
        }

        if kind != EventKind::Change {
            self.user.editor = if let Route::To(path) = route { Some(path) } else { None };
            self.user.has_entered = false;
        }
    }
}

impl Server {
    pub fn hear_menu(&mut self, path: &str, kind: EventKind, value: &Value) {
        for client in self.clients.values_mut() {
            let Client { menu, outbox, .. } = client;
            let index = menu.entries.iter().position(|entry| entry.path == path);

            // The client may have deleted the list that the user was in.
            let was_open = menu.user.list.as_deref() == Some(path);

            match (kind, index) {
                (EventKind::Enter, Some(_)) => menu.hear_of_list(path, true, outbox),
                (EventKind::Leave, _) if was_open => menu.hear_of_list(path, false, outbox),
                (EventKind::Leave, _) | (_, None) => {}
                (_, Some(index)) => menu.hear_of_item(index, kind, value, outbox),
            }
        }
    }

    /// Call it when the daemon has no more events on their way. `selection` is its property `Menu`.
    pub fn finish_menu_moves(&mut self, selection: &str) {
        for client in self.clients.values_mut() {
            client.menu.finish_move(selection, &mut client.outbox);
        }
    }

    /// Marks all items to be sent anew. A restarted daemon has its menu closed, and perhaps empty.
    pub fn forget_menu_state(&mut self) {
        for Client { menu, outbox, .. } in self.clients.values_mut() {
            for entry in &mut menu.entries {
                entry.is_stale = true;
                entry.slide = None;
            }
            menu.note_closed(outbox);
        }
    }
}
