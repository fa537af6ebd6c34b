//! Where the user is in an open menu, and where each key takes them.

use super::editor::{Editor, Outcome};
use super::item::{Item, Route};
use super::kind::Kind;
use super::number::Spin;
use super::tree::Tree;
use super::{Event, EventKind, Input, InputEvent, path};
use crate::base::{Time, Value};

/// How the user has come to an item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Opened {
    FromList,
    /// A client has opened it, so there is no list to go back to.
    ByCall,
}

pub(super) struct Edit {
    /// The item as it was when the editor last looked.
    pub item: Item,
    pub editor: Editor,
    opened: Opened,
}

#[derive(Default)]
pub(super) struct Session {
    /// The path of the menu whose list shows.
    pub level: String,
    /// The path of the selected item, or `None` for the entry that goes back.
    pub selected: Option<String>,
    /// The row of the selection, at which it stays if its item goes.
    pub position: usize,
    pub edit: Option<Edit>,
    pub worked_at: Time,
    pub is_closed: bool,
    /// Hidden items that the menu has been sent to.
    revealed: Vec<String>,
    /// The items whose `on-back` this run of going back has followed. A loop must not trap anyone.
    backed_out_of: Vec<String>,
    spin: Spin,
}

/// A session together with what it works on.
pub(super) struct Walk<'a> {
    pub session: &'a mut Session,
    pub tree: &'a mut Tree,
    pub events: &'a mut Vec<Event>,
}

impl Walk<'_> {
    fn report(&mut self, item: &Item, kind: EventKind, value: Option<Value>) {
        let value = if item.kind.is_secret() { None } else { value };
        self.events.push(Event { path: item.path.clone(), kind, value, level: item.level });
    }

    fn select(&mut self, position: usize) {
        let listed = self.tree.listed(&self.session.level);
        self.session.position = position.min(listed.len());
        self.session.selected = listed.get(position).map(|item| item.path.clone());
    }

    /// Shows the list of `level`, at `selected` or else at its start.
    fn show_list(&mut self, level: &str, selected: Option<&str>) {
        let old = std::mem::replace(&mut self.session.level, level.to_owned());
        let left = path::upward(&old).filter(|menu| !path::is_within(level, menu));
        let entered: Vec<_> = path::upward(level).filter(|m| !path::is_within(&old, m)).collect();
        let steps = left
            .map(|menu| (menu, EventKind::Leave))
            .chain(entered.into_iter().rev().map(|menu| (menu, EventKind::Enter)));

        for (menu, kind) in steps {
            self.events.push(Event { path: menu.to_owned(), kind, value: None, level: None });
        }

        let listed = self.tree.listed(level);
        let position = listed.iter().position(|item| Some(item.path.as_str()) == selected);
        self.select(position.unwrap_or(0));
    }

    fn cancel_edit(&mut self) {
        let Some(edit) = self.session.edit.take() else { return };
        let current = self.tree.get(&edit.item.path).unwrap_or(&edit.item).clone();
        self.report(&current, EventKind::Cancel, current.kind.value());
    }

    pub fn close(&mut self) {
        self.cancel_edit();
        self.show_list("", None);
        self.session.is_closed = true;
    }

    /// A hidden menu has no place in its parent's list to return to.
    fn go_up(&mut self) {
        let level = self.session.level.clone();
        match self.tree.get(&level) {
            Some(menu) if !menu.hidden => self.show_list(path::parent(&level), Some(&level)),
            _ => self.close(),
        }
    }

    fn start_edit(&mut self, item: &Item, opened: Opened) {
        let edit = |editor| Edit { item: item.clone(), editor, opened };
        self.session.edit = Editor::of(&item.kind).map(edit);
        self.session.spin = Spin::default();
    }

    /// Goes to the list of a menu, the editor of a value, or else the item's row.
    pub fn jump(&mut self, target: &str, opened: Opened) {
        self.cancel_edit();
        let Some(item) = self.tree.get(target).cloned() else { return self.show_list("", None) };
        let is_hidden = |path: &&str| self.tree.get(path).is_some_and(|item| item.hidden);
        self.session.revealed = path::upward(target).filter(is_hidden).map(str::to_owned).collect();

        let is_worked_in_list = matches!(item.kind, Kind::Toggle(_) | Kind::Action { .. });
        if opened == Opened::ByCall || !is_worked_in_list {
            self.start_edit(&item, opened);
        }

        match self.session.edit {
            _ if item.is_menu() => self.show_list(target, None),
            Some(_) if opened == Opened::ByCall => self.show_list("", None),
            _ => self.show_list(path::parent(target), Some(target)),
        }
    }

    /// Follows a route, and says whether it led anywhere. It cannot lead to another user's item.
    fn follow(&mut self, item: &Item, route: &Route, opened: Opened) -> bool {
        match route {
            Route::To(target) if self.tree.get(target).is_some_and(|to| to.owner == item.owner) => {
                self.jump(target, opened);
            }
            Route::Up if opened == Opened::FromList => self.go_up(),
            Route::Close => self.close(),
            _ if opened == Opened::ByCall => self.close(),
            _ => return false,
        }
        true
    }

    fn back_out_of(&mut self, item: &Item, opened: Opened) -> bool {
        if self.session.backed_out_of.contains(&item.path) {
            return self.follow(item, &Route::Usual, opened);
        }
        self.session.backed_out_of.push(item.path.clone());
        self.follow(item, &item.on_back, opened)
    }

    fn go_back(&mut self) {
        let menu = self.tree.get(&self.session.level).cloned();
        let has_moved = match menu {
            Some(menu) => self.back_out_of(&menu, Opened::FromList),
            None => false,
        };
        if !has_moved {
            self.go_up();
        }
    }

    /// Commits `value`, or with none activates. If the item refuses it, the edit goes on.
    fn accept(&mut self, item: &Item, value: Option<Value>, opened: Opened) {
        let Some(stored) = self.tree.get_mut(&item.path) else { return };
        if let Some(value) = &value {
            let Ok(()) = stored.kind.set(value) else { return };
        }

        let kind = if value.is_some() { EventKind::Commit } else { EventKind::Activate };
        let value = stored.kind.value();
        self.session.edit = None;
        self.report(item, kind, value);
        self.follow(item, &item.after, opened);
    }

    fn work_editor(&mut self, event: InputEvent) {
        let Some(Edit { item, editor, opened }) = &mut self.session.edit else { return };
        let item = item.clone();
        let opened = *opened;
        let before = editor.value();
        let outcome = editor.work(event, &mut self.session.spin);
        let value = editor.value();

        match outcome {
            Outcome::Accepted => self.accept(&item, value, opened),
            Outcome::Cancelled => {
                self.cancel_edit();
                self.back_out_of(&item, opened);
            }
            // Even the times of the steps would tell of a secret.
            Outcome::GoesOn if value != before && !item.kind.is_secret() => {
                self.report(&item, EventKind::Change, value);
            }
            Outcome::GoesOn => {}
        }
    }

    fn work_list(&mut self, event: InputEvent) {
        let selected = self.session.selected.as_ref().and_then(|path| self.tree.get(path));
        match (event.input, selected.cloned()) {
            (Input::Back | Input::Left, _) | (Input::Enter, None) => self.go_back(),
            (Input::Enter | Input::Right, Some(item)) => match item.kind {
                Kind::Menu { .. } => self.show_list(&item.path, None),
                Kind::Toggle(on) => self.accept(&item, Some(Value::Flag(!on)), Opened::FromList),
                Kind::Action { .. } if event.input == Input::Right => {}
                Kind::Action { confirm: false } => self.accept(&item, None, Opened::FromList),
                _ => self.start_edit(&item, Opened::FromList),
            },
            (Input::Right, None) => {}
            _ => {
                let rows = self.tree.listed(&self.session.level).len() + 1;
                self.select(event.step_in_list(self.session.position, rows));
            }
        }
    }

    pub fn work(&mut self, event: InputEvent) {
        if event.input != Input::Back {
            self.session.backed_out_of.clear();
        }

        // A button that is stuck must not keep the menu open.
        if !event.is_held {
            self.session.worked_at = event.now;
        }

        match self.session.edit {
            Some(_) => self.work_editor(event),
            None if event.is_held && matches!(event.input, Input::Left | Input::Right) => {}
            None => self.work_list(event),
        }
    }

    fn can_stay_at(&self, path: &str) -> bool {
        let is_open = |item: &Item| !item.hidden || self.session.revealed.contains(&item.path);
        path::upward(path).all(|path| self.tree.get(path).is_some_and(is_open))
    }

    fn settle_edit(&mut self) {
        let Some(edit) = self.session.edit.take() else { return };
        let Edit { item: before, editor, opened } = edit;
        let current = self.tree.get(&before.path).cloned();

        let editor = match &current {
            _ if !self.can_stay_at(&before.path) => None,
            Some(item) if item.kind == before.kind => Some(editor),
            Some(item) => editor.adapted(&before.kind, &item.kind),
            None => None,
        };

        let item = current.unwrap_or(before);
        match editor {
            Some(editor) => self.session.edit = Some(Edit { item, editor, opened }),
            None => {
                self.report(&item, EventKind::Cancel, item.kind.value());
                self.follow(&item, &Route::Usual, opened);
            }
        }
    }

    /// Moves off whatever has gone or changed.
    pub fn settle(&mut self) {
        self.settle_edit();
        loop {
            let level = self.session.level.clone();
            let is_menu = self.tree.get(&level).is_some_and(Item::is_menu);
            if level.is_empty() || (is_menu && self.can_stay_at(&level)) {
                break;
            }
            if self.session.revealed.contains(&level) {
                return self.close();
            }
            self.show_list(path::parent(&level), Some(&level));
        }

        let listed = self.tree.listed(&self.session.level);
        if listed.is_empty() && self.session.level.is_empty() && self.session.edit.is_none() {
            return self.close();
        }

        let position = match &self.session.selected {
            Some(path) => listed.iter().position(|item| item.path == *path),
            None => Some(listed.len()),
        };
        self.select(position.unwrap_or(self.session.position));
    }
}
