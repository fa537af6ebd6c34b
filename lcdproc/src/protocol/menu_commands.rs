//! The commands about menus.

use lcdbus::menu::Route;
use lcdbus_contract::limits::{
    MAX_CHOICES_IN_ALL, MAX_ITEMS as MAX_ITEMS_IN_ALL, MAX_LABEL_BYTES, MAX_LEVELS,
};

use super::commands::usage;
use super::item::{Body, boolean};
use super::menus::Entry;
use super::{Answer, Call, words};

/// The id of the client's own submenu in its events. In commands it is also the empty word.
const TOP_ID: &str = "_client_menu_";
const MAX_ITEMS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Previous,
    Next,
}

impl Call<'_> {
    fn entry_index(&self, id: &str) -> Answer<usize> {
        let id = if id.is_empty() { TOP_ID } else { id };
        let index = self.client.menu.entries.iter().position(|entry| entry.id == id);
        index.ok_or_else(|| format!("There is no menu item {}", words::quoted(id)))
    }

    /// Returns an item, and marks it as changed.
    fn entry(&mut self, index: usize) -> &mut Entry {
        let entry = &mut self.client.menu.entries[index];
        entry.is_stale = true;
        entry
    }

    /// Reads the value of `-next` or `-prev`. `_close_` closes the item's own screen if it has one,
    /// and otherwise its list.
    fn route(&self, index: usize, word: &str, direction: Direction) -> Answer<Route> {
        let entries = &self.client.menu.entries;
        Ok(match word {
            "_quit_" => Route::Close,
            "_close_" if direction == Direction::Next && !entries[index].body.has_screen() => {
                Route::Up
            }
            "_close_" | "_none_" => Route::Usual,
            id => Route::To(entries[self.entry_index(id)?].path.clone()),
        })
    }

    fn check_choices(&self, more: usize) -> Answer {
        let entries = self.server.entries().chain(&self.client.menu.entries);
        let counts = entries.map(|entry| entry.body.choice_count());
        if more > 0 && counts.sum::<usize>() + more > MAX_CHOICES_IN_ALL {
            return Err(format!("All rings together may have {MAX_CHOICES_IN_ALL} strings"));
        }
        Ok(())
    }

    fn set_option<'a>(
        &mut self,
        index: usize,
        option: &str,
        value: impl FnOnce() -> Answer<&'a str>,
    ) -> Answer {
        match (option, &self.client.menu.entries[index].body) {
            ("text", _) => self.entry(index).text = words::start(value()?, MAX_LABEL_BYTES).into(),
            ("is_hidden", _) => self.entry(index).is_hidden = boolean(value()?)?,
            ("prev", _) => {
                self.entry(index).previous = self.route(index, value()?, Direction::Previous)?
            }
            ("next", Body::Menu) => return value().and(Err("A menu has no successor".to_owned())),
            ("next", _) => self.entry(index).next = self.route(index, value()?, Direction::Next)?,
            ("menu_result", Body::Action) => {
                let results = [("none", "_none_"), ("close", "_close_"), ("quit", "_quit_")];
                self.entry(index).next =
                    self.route(index, words::choice(value()?, results)?, Direction::Next)?;
            }
            (_, body) => {
                let mut changed = body.clone();
                changed.set(option, value)?;
                self.check_choices(changed.choice_count().saturating_sub(body.choice_count()))?;
                self.entry(index).body = changed;
            }
        }
        Ok(())
    }

    /// An option that is refused does not stop the others.
    fn set_options(&mut self, index: usize, options: &[&str]) {
        let mut rest = options.iter().copied();
        while let Some(word) = rest.next() {
            let answer = match word.strip_prefix('-') {
                Some(option) => self.set_option(index, option, || {
                    rest.next().ok_or_else(|| "It needs a value".to_owned())
                }),
                None => Err("An option starts with a dash".to_owned()),
            };
            if let Err(reason) = answer {
                self.client.outbox.refuse(&format!("{}: {reason}", words::quoted(word)));
            }
        }
    }

    fn parent_path(&self, id: &str) -> Answer<String> {
        let parent = &self.client.menu.entries[self.entry_index(id)?];
        match parent.body {
            Body::Menu if parent.path.split('/').count() < MAX_LEVELS => Ok(parent.path.clone()),
            Body::Menu => Err(format!("Menus may be nested {} deep", MAX_LEVELS - 2)),
            _ => Err("Only a menu can have items".to_owned()),
        }
    }

    pub(super) fn menu_add_item(&mut self, arguments: &[&str]) -> Answer {
        let &[parent, id, of_type, ref rest @ ..] = arguments else {
            return usage("menu_add_item PARENT ITEM TYPE [TEXT] [-OPTION VALUE]...");
        };
        let own = self.client.menu.entries.len();
        let body = Body::of_type(of_type)?;

        if self.entry_index(id).is_ok() || ["", TOP_ID].contains(&id) {
            return Err("The item id is in use".to_owned());
        }

        if own > MAX_ITEMS || self.server.entries().count() + own.max(1) >= MAX_ITEMS_IN_ALL {
            return Err(format!(
                "A client may have {MAX_ITEMS} items, and all of them {MAX_ITEMS_IN_ALL}"
            ));
        }

        self.check_choices(body.choice_count())?;
        let id = words::name(id)?;
        if own == 0 && parent.is_empty() {
            let serial = self.server.new_serial();
            let path = format!("{}{serial}", self.server.prefix);
            self.client.menu.entries.push(Entry::new(TOP_ID.to_owned(), path, Body::Menu));
        }

        let path = format!("{}/{}", self.parent_path(parent)?, self.server.new_serial());
        let index = self.client.menu.entries.len();
        self.client.menu.entries.push(Entry::new(id, path, body));

        match rest {
            [text, options @ ..] if !text.starts_with('-') => {
                self.set_options(index, &["-text", text]);
                self.set_options(index, options);
            }
            options => self.set_options(index, options),
        }
        Ok(())
    }

    pub(super) fn menu_set_item(&mut self, arguments: &[&str]) -> Answer {
        let (&[parent, id, ref options @ ..], 3..) = (arguments, arguments.len()) else {
            return usage("menu_set_item PARENT ITEM -OPTION VALUE...");
        };
        self.entry_index(parent)?;
        self.set_options(self.entry_index(id)?, options);
        Ok(())
    }

    pub(super) fn menu_del_item(&mut self, arguments: &[&str]) -> Answer {
        let (parent, id) = match *arguments {
            [parent, id] => (parent, id),
            [id] => ("", id),
            _ => return usage("menu_del_item [PARENT] ITEM"),
        };

        self.entry_index(parent)?;
        let index = self.entry_index(id)?;
        let menu = &mut self.client.menu;
        let removed = menu.remove(index);
        // The client's submenu goes with its last item.
        let removed = if menu.entries.len() == 1 { menu.remove(0) } else { removed };

        self.server.removed_items.extend(removed);
        Ok(())
    }

    pub(super) fn menu_goto(&mut self, arguments: &[&str]) -> Answer {
        let (&[id, ref previous @ ..], ..=2) = (arguments, arguments.len()) else {
            return usage("menu_goto ITEM [PREVIOUS]");
        };
        let index = self.entry_index(id)?;
        if let [previous] = previous {
            self.set_options(index, &["-prev", previous]);
        }
        self.client.menu.wanted = Some(self.client.menu.entries[index].path.clone());
        Ok(())
    }

    pub(super) fn menu_set_main(&mut self, arguments: &[&str]) -> Answer {
        let main = match *arguments {
            ["_main_"] => None,
            [""] => Some(0),
            [id] => Some(self.entry_index(id)?),
            _ => return usage("menu_set_main MENU"),
        };

        let own = self.client.menu.entries.iter_mut().enumerate();
        let others = self.server.clients.values_mut().flat_map(|client| &mut client.menu.entries);
        let own = own.map(|(index, entry)| (Some(index) == main, entry));
        for (is_main, entry) in own.chain(others.map(|entry| (false, entry))) {
            if entry.is_main != is_main {
                entry.is_main = is_main;
                entry.is_stale = true;
            }
        }
        Ok(())
    }
}
