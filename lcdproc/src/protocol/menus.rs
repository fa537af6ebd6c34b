//! A client's part of the menu: what the daemon must be told of it, and what its events mean.

use std::cmp::Ordering;

use lcdbus::menu::{self, EventKind, Route, Value};

use super::item::Body;
use super::{Client, Outbox, Server};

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
    /// The daemon has heard of it at all.
    is_defined: bool,
    /// Where the editor of a slider last stood.
    slid_to: Option<f64>,
}

#[derive(Default)]
pub(super) struct ClientMenu {
    /// The first is the client's own submenu, and each parent comes before what is below it.
    pub entries: Vec<Entry>,
    /// The path that `menu_goto` has asked for.
    pub wanted: Option<String>,
    /// The path of the innermost list that is open.
    level: Option<String>,
    /// The id of the item that the client was last told the user had entered.
    entered: Option<String>,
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
            is_defined: false,
            slid_to: None,
        }
    }

    fn item(&self) -> menu::Item {
        let item = self.body.item().with("label", self.text.as_str()).with("bound", true);
        let item = item.with("hidden", self.is_hidden).with("after", self.next.clone());
        let item = item.with("on-back", self.previous.clone());
        if matches!(self.body, Body::Menu) { item.with("start", self.is_main) } else { item }
    }

    /// A slider reports each step. With a step size of 0, the client decides how far that goes.
    fn slide(&mut self, to: &Value, kind: EventKind) -> Option<String> {
        let (Body::Number { value, step: Some(step), .. }, &Value::Number(to)) =
            (&mut self.body, to)
        else {
            return None;
        };

        let from = self.slid_to.replace(to).unwrap_or(*value as f64);
        let way = match to.total_cmp(&from) {
            _ if kind == EventKind::Cancel && *step == 0 => return None,
            Ordering::Greater => "plus",
            Ordering::Less => "minus",
            Ordering::Equal => return None,
        };

        if *step != 0 {
            *value = to as i64;
        }
        Some(format!("{way} {} {value}", self.id))
    }

    /// What follows `menuevent`.
    fn hear(&mut self, kind: EventKind, value: &Value) -> Option<String> {
        match (kind, &self.body) {
            (EventKind::Activate, _) => Some(format!("select {}", self.id)),
            (EventKind::Change, _) => self.slide(value, kind),
            (_, Body::Number { step: Some(step), .. }) => {
                self.is_stale |= *step == 0;
                let told = self.slide(value, kind);
                self.slid_to = None;
                told
            }
            (EventKind::Commit, _) => {
                Some(format!("update {} {}", self.id, self.body.take(value)?))
            }
            _ => None,
        }
    }
}

impl ClientMenu {
    /// Removes an entry with all that is below it, and gives its path if the daemon has it.
    pub fn remove(&mut self, index: usize) -> Option<String> {
        let entry = self.entries.get(index)?;
        let path = entry.path.clone();
        let is_defined = entry.is_defined;
        let below = format!("{path}/");
        self.entries.retain(|entry| entry.path != path && !entry.path.starts_with(&below));
        is_defined.then_some(path)
    }

    /// LCDd shows one item at a time, and tells of leaving it before it tells of entering the next.
    fn move_to(&mut self, path: Option<String>, outbox: &mut Outbox) {
        let entry = self.entries.iter().find(|entry| Some(&entry.path) == path.as_ref());
        let id = entry.map(|entry| entry.id.clone());
        if id != self.entered {
            let left = std::mem::replace(&mut self.entered, id.clone());
            left.inspect(|id| outbox.say(&format!("menuevent leave {id}")));
            id.inspect(|id| outbox.say(&format!("menuevent enter {id}")));
        }
    }
}

impl Client {
    fn hear_menu(&mut self, index: usize, kind: EventKind, value: &Value) {
        let menu = &mut self.menu;
        let outbox = &mut self.outbox;
        let path = menu.entries[index].path.clone();

        match kind {
            EventKind::Enter => menu.level = Some(path),
            EventKind::Leave => menu.level = path.rsplit_once('/').map(|(parent, _)| parent.into()),
            _ => {
                if menu.entries[index].body.has_screen() {
                    menu.move_to(Some(path), outbox);
                }
                if let Some(event) = menu.entries[index].hear(kind, value) {
                    outbox.say(&format!("menuevent {event}"));
                }
            }
        }

        if kind != EventKind::Change {
            menu.move_to(menu.level.clone(), outbox);
        }
    }

    fn next_menu_job(&mut self) -> Option<MenuJob> {
        if let Some(top) = self.menu.entries.first_mut().filter(|top| top.text != self.name) {
            top.text.clone_from(&self.name);
            top.is_stale = true;
        }
        let Some(entry) = self.menu.entries.iter_mut().find(|entry| entry.is_stale) else {
            return self.menu.wanted.take().map(MenuJob::Open);
        };
        (entry.is_stale, entry.is_defined) = (false, true);
        Some(MenuJob::Define(entry.path.clone(), entry.item()))
    }
}

impl Server {
    pub fn hear_menu(&mut self, path: &str, kind: EventKind, value: &Value) {
        for client in self.clients.values_mut() {
            if let Some(index) = client.menu.entries.iter().position(|entry| entry.path == path) {
                client.hear_menu(index, kind, value);
            }
        }
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.clients.values().flat_map(|client| &client.menu.entries)
    }

    pub fn has_item(&self, path: &str) -> bool {
        self.entries().any(|entry| entry.path == path)
    }

    pub fn is_secret(&self, path: &str) -> bool {
        self.entries().any(|entry| entry.path == path && entry.body.is_secret())
    }

    /// Removals come first, since they make room. Then there is one job for each client.
    pub fn next_menu_jobs(&mut self) -> Vec<MenuJob> {
        match self.removed_items.pop_front() {
            Some(path) => vec![MenuJob::Remove(path)],
            None => self.clients.values_mut().filter_map(Client::next_menu_job).collect(),
        }
    }

    /// Marks all items to be sent anew. A restarted daemon has its menu closed, and perhaps empty.
    pub fn forget_menu_state(&mut self) {
        for Client { menu, outbox, .. } in self.clients.values_mut() {
            menu.entries.iter_mut().for_each(|entry| entry.is_stale = true);
            menu.level = None;
            menu.move_to(None, outbox);
        }
    }
}
