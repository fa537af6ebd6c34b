//! Where the user is in an open menu, and where each key takes them.

use super::edit::Edit;
use super::item::{Item, Route};
use super::kind::Kind;
use super::lock::Access;
use super::outcome::Outcome;
use super::tree::Tree;
use super::{Event, EventKind, Input, InputEvent, path};
use crate::base::{Time, Value};

/// How the user has come to an item.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Opened {
    #[default]
    FromList,
    /// A client has opened it, so there is no list to go back to.
    ByCall,
}

/// A step that waits for the PIN.
pub(super) enum Barred {
    Jump(String, Opened),
    Choose(String, Opened),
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
    /// How the user has come to that edit.
    opened: Opened,
    /// The path of the `info` item whose value has the whole display.
    pub enlarged: Option<String>,
    pub barred: Option<Barred>,
    pub worked_at: Time,
    pub is_closed: bool,
    /// Hidden items that the menu has been sent to.
    revealed: Vec<String>,
    /// The items whose `on-back` this run of going back has followed. A loop must not trap anyone.
    backed_out_of: Vec<String>,
}

/// A session together with what it works on.
pub(super) struct Navigator<'a> {
    pub session: &'a mut Session,
    pub tree: &'a mut Tree,
    pub events: &'a mut Vec<Event>,
    pub access: Access,
}

impl Navigator<'_> {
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
        self.session.enlarged = None;
        self.session.barred = None;
        self.events.extend(self.session.edit.take().map(|edit| edit.cancellation()));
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
        self.session.edit = Edit::of(item);
        self.session.opened = opened;
    }

    /// Goes to the list of a menu, the editor of a value, or else the item's row.
    pub fn jump(&mut self, target: &str, opened: Opened) {
        self.cancel_edit();
        if self.access.bars(self.tree, target) {
            self.session.barred = Some(Barred::Jump(target.to_owned(), opened));
            return;
        }

        let Some(item) = self.tree.get(target).cloned() else { return self.show_list("", None) };
        let is_hidden = |path: &&str| self.tree.get(path).is_some_and(|item| item.hidden);
        self.session.revealed = path::upward(target).filter(is_hidden).map(str::to_owned).collect();

        let is_worked_in_list = matches!(item.kind, Kind::Toggle(_) | Kind::Action { .. });
        if opened == Opened::ByCall || !is_worked_in_list {
            self.start_edit(&item, opened);
        }

        match self.session.edit {
            _ if item.is_menu() && !item.busy => self.show_list(target, None),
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

    /// Activates an action, or flips a toggle.
    fn accept(&mut self, item: &Item, opened: Opened) {
        let flipped = if let Kind::Toggle(on) = item.kind { Some(Value::Flag(!on)) } else { None };
        let Some(accepted) = self.tree.accept(&item.path, flipped.as_ref()) else { return };
        self.events.push(accepted);
        self.follow(item, &item.after, opened);
    }

    /// Does what `enter` does on an item's row.
    pub fn choose(&mut self, path: &str, opened: Opened) {
        let Some(item) = self.tree.get(path).filter(|item| !item.busy).cloned() else {
            return self.stay_or_close(opened);
        };
        if self.access.bars(self.tree, path) {
            self.cancel_edit();
            self.session.barred = Some(Barred::Choose(item.path, opened));
            return;
        }

        match item.kind {
            _ if item.acts_at_once() => self.accept(&item, opened),
            _ if opened == Opened::ByCall => self.jump(path, opened),
            Kind::Menu { .. } => self.show_list(path, None),
            Kind::Info(_) => {}
            _ => self.start_edit(&item, opened),
        }
        if matches!(item.kind, Kind::Info(_)) {
            self.session.enlarged = Some(item.path);
        }
    }

    fn stay_or_close(&mut self, opened: Opened) {
        if opened == Opened::ByCall {
            self.close();
        }
    }

    /// Takes the step that has waited for the PIN.
    pub fn go_on(&mut self) {
        match self.session.barred.take() {
            Some(Barred::Jump(target, opened)) => self.jump(&target, opened),
            Some(Barred::Choose(path, opened)) => self.choose(&path, opened),
            None => {}
        }
    }

    /// Drops that step.
    pub fn turn_back(&mut self) {
        if let Some(Barred::Jump(_, opened) | Barred::Choose(_, opened)) =
            self.session.barred.take()
        {
            self.stay_or_close(opened);
        }
    }

    fn work_editor(&mut self, mut edit: Edit, event: InputEvent) {
        let opened = self.session.opened;
        match edit.work(event, self.tree, self.events) {
            Outcome::GoesOn => self.session.edit = Some(edit),
            Outcome::Accepted => drop(self.follow(&edit.item, &edit.item.after, opened)),
            Outcome::Declined | Outcome::Cancelled => drop(self.back_out_of(&edit.item, opened)),
        }
    }

    fn work_list(&mut self, event: InputEvent) {
        let selected = self.session.selected.as_ref().and_then(|path| self.tree.get(path));
        match (event.input, selected.cloned()) {
            (Input::Back | Input::Left, _) | (Input::Enter, None) => self.go_back(),
            (Input::Right, Some(Item { kind: Kind::Action { .. }, .. })) => {}
            (Input::Enter | Input::Right, Some(item)) => self.choose(&item.path, Opened::FromList),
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

        match self.session.edit.take() {
            Some(edit) => self.work_editor(edit, event),
            None if event.is_held && matches!(event.input, Input::Left | Input::Right) => {}
            None if self.session.enlarged.is_some() => self.session.enlarged = None,
            None => self.work_list(event),
        }
    }

    fn can_stay_at(&self, path: &str) -> bool {
        let is_open = |item: &Item| !item.hidden || self.session.revealed.contains(&item.path);
        path::upward(path).all(|path| self.tree.get(path).is_some_and(is_open))
            && !self.access.bars(self.tree, path)
    }

    fn settle_edit(&mut self) {
        let Some(mut edit) = self.session.edit.take() else { return };
        if edit.keep_up(self.tree) && self.can_stay_at(&edit.item.path) {
            self.session.edit = Some(edit);
        } else {
            self.events.push(edit.cancellation());
            self.follow(&edit.item, &Route::Usual, self.session.opened);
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
        let has_no_list =
            self.access == Access::Nothing || (listed.is_empty() && self.session.level.is_empty());
        if has_no_list && self.session.edit.is_none() && self.session.barred.is_none() {
            return self.close();
        }

        let position = match &self.session.selected {
            Some(path) => listed.iter().position(|item| item.path == *path),
            // The list was empty, so nobody has chosen to go back. A client may be filling it now.
            None if self.session.position == 0 => Some(0),
            None => Some(listed.len()),
        };
        self.select(position.unwrap_or(self.session.position));

        let Session { enlarged, selected, .. } = self.session;
        enlarged
            .take_if(|path| Some(&*path) != selected.as_ref() || self.access.bars(self.tree, path));
    }
}
