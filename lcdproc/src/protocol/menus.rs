//! A client's part of the menu, and what the daemon must be told of it.

use lcdbus::menu::{self, Route};

use super::item::Body;
use super::{Client, Server};

pub(super) struct Entry {
    pub id: String,
    pub path: String,
    pub text: String,
    pub is_hidden: bool,
    pub is_main: bool,
    pub next: Route,
    pub previous: Route,
    pub body: Body,
    /// The daemon has yet to hear of a change.
    pub is_stale: bool,
    /// How many choices the daemon has for it. `None` until it has heard of it at all.
    defined_choices: Option<usize>,
    /// `None` until the user moves a slider.
    pub slide: Option<SliderState>,
}

#[derive(Default)]
pub(super) struct ClientMenu {
    /// The first is the client's own submenu, and each parent comes before what is below it.
    pub entries: Vec<Entry>,
    /// The path that `menu_goto` has asked for.
    pub wanted: Option<String>,
    pub user: Position,
}

/// Where the user is in one client's items.
#[derive(Default)]
pub(super) struct Position {
    /// The path of the innermost list that is open.
    pub list: Option<String>,
    /// The path of the editor that is open, or of the item that the menu should have gone on to.
    pub editor: Option<String>,
    /// The latest event entered a list. A move leaves lists first, so another `leave` is a new move.
    pub has_entered: bool,
    /// The id of the item that the client was last told the user had entered.
    pub told: Option<String>,
}

/// Where the editor of a slider stands.
pub(super) struct SliderState {
    /// After the user's latest step.
    pub left_at: i64,
    /// The value that the client has given it since.
    pub moved_to: Option<i64>,
}

pub enum MenuJob {
    Define(String, menu::Item),
    Remove(String),
    Open(String),
}

impl Entry {
    pub fn new(id: String, path: String, body: Body) -> Self {
        Self {
            id,
            path,
            text: String::new(),
            is_hidden: false,
            is_main: false,
            next: Route::Usual,
            previous: Route::Usual,
            body,
            is_stale: true,
            defined_choices: None,
            slide: None,
        }
    }

    fn definition(&self, body: &Body) -> MenuJob {
        let item = body.item().with("label", self.text.as_str()).with("bound", true);
        let item = item.with("hidden", self.is_hidden).with("after", self.next.clone());
        let item = item.with("on-back", self.previous.clone());
        let item = if matches!(body, Body::Menu) { item.with("start", self.is_main) } else { item };
        MenuJob::Define(self.path.clone(), item)
    }

    /// The daemon moves an open editor only while that stands at its item's value. So the item of a
    /// slider first gets the value at which the user has left it.
    fn catch_up_with_slider(&mut self) -> Option<MenuJob> {
        let (Some(slide), &Body::Number { value, min, max, step }) = (&mut self.slide, &self.body)
        else {
            return None;
        };
        if slide.moved_to.is_none() && slide.left_at == value {
            return None;
        }

        let was_moved_before = slide.moved_to.replace(value).is_some();
        let as_left = Body::Number { value: slide.left_at, min, max, step };
        (!was_moved_before).then(|| self.definition(&as_left))
    }

    fn take_jobs(&mut self) -> Vec<MenuJob> {
        self.is_stale = false;
        self.defined_choices = Some(self.body.choice_count());
        self.catch_up_with_slider().into_iter().chain([self.definition(&self.body)]).collect()
    }

    fn has_lost_choices(&self) -> bool {
        self.is_stale && Some(self.body.choice_count()) < self.defined_choices
    }
}

impl ClientMenu {
    /// Removes an entry with all that is below it, and gives its path if the daemon has it.
    pub fn remove(&mut self, index: usize) -> Option<String> {
        let entry = self.entries.get(index)?;
        let path = entry.path.clone();
        let is_defined = entry.defined_choices.is_some();
        let below = format!("{path}/");
        self.entries.retain(|entry| entry.path != path && !entry.path.starts_with(&below));
        is_defined.then_some(path)
    }
}

impl Client {
    fn next_menu_jobs(&mut self) -> Vec<MenuJob> {
        if let Some(top) = self.menu.entries.first_mut().filter(|top| top.text != self.name) {
            top.text.clone_from(&self.name);
            top.is_stale = true;
        }
        if let Some(entry) = self.menu.entries.iter_mut().find(|entry| entry.is_stale) {
            return entry.take_jobs();
        }
        self.menu.wanted.take().map(MenuJob::Open).into_iter().collect()
    }
}

impl Server {
    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.clients.values().flat_map(|client| &client.menu.entries)
    }

    pub fn has_item(&self, path: &str) -> bool {
        self.entries().any(|entry| entry.path == path)
    }

    pub fn is_secret(&self, path: &str) -> bool {
        self.entries().any(|entry| entry.path == path && entry.body.is_secret())
    }

    /// What makes room comes first. Then each client gets one thing done.
    pub fn next_menu_jobs(&mut self) -> Vec<MenuJob> {
        if let Some(path) = self.removed_items.pop_front() {
            return vec![MenuJob::Remove(path)];
        }

        let mut entries = self.clients.values_mut().flat_map(|client| &mut client.menu.entries);
        if let Some(entry) = entries.find(|entry| entry.has_lost_choices()) {
            return entry.take_jobs();
        }
        self.clients.values_mut().flat_map(Client::next_menu_jobs).collect()
    }
}
