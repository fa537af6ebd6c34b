//! Which client hears of which key.

use lcdbus::KeyEvent;

use super::commands::usage;
use super::{Answer, Call, Server, words};

/// The limit on the keys of a client, and on those of each of its screens.
const MAX_KEYS: usize = 64;

pub(super) struct Reservation {
    key: String,
    is_exclusive: bool,
}

/// The names under which a client may have asked for this event, the likeliest first.
fn names<'a>(key: &'a str, role: &'a str, event: KeyEvent) -> Vec<&'a str> {
    match (event, role) {
        (KeyEvent::Left, _) => vec!["Up", "Left"],
        (KeyEvent::Right, _) => vec!["Down", "Right"],
        (KeyEvent::Press, "back") => vec![key, "Escape"],
        (KeyEvent::Press, "none") => vec![key],
        (KeyEvent::Press, role) => vec![key, role],
        _ => Vec::new(),
    }
}

fn check_room(count: usize) -> Answer {
    if count > MAX_KEYS { Err(format!("The limit is {MAX_KEYS} keys")) } else { Ok(()) }
}

impl Server {
    /// Says whether any client had asked for it.
    fn send_key(&mut self, name: &str) -> bool {
        let on_view = self.view.map(|view| view.screen);
        let mut offers = Vec::new();
        for (&serial, client) in &self.clients {
            let screen = client.screens.iter().find(|screen| Some(screen.serial) == on_view);
            for Reservation { key, is_exclusive } in &client.keys {
                if key.eq_ignore_ascii_case(name) && (*is_exclusive || screen.is_some()) {
                    offers.push((if *is_exclusive { 0 } else { 2 }, serial, format!("key {key}")));
                }
            }
            if let Some(screen) = screen
                && let Some(key) = screen.keys.iter().find(|key| key.eq_ignore_ascii_case(name))
            {
                offers.push((1, serial, format!("key {key} {}", screen.id)));
            }
        }

        let Some((_, client, line)) = offers.into_iter().min() else { return false };
        self.outbox(client).map(|outbox| outbox.say(&line)).is_some()
    }

    pub fn hear_key(&mut self, key: &str, event: KeyEvent) {
        let role = self.panel.keys.get(key).cloned().unwrap_or_else(|| key.to_owned());
        names(key, &role, event).into_iter().any(|name| self.send_key(name));
    }
}

impl Call<'_> {
    fn reserve(&mut self, key: &str, is_exclusive: bool) -> Answer {
        let clients = self.server.clients.values().chain([&*self.client]);
        let clashes = |held: &Reservation| {
            held.key.eq_ignore_ascii_case(key) && (is_exclusive || held.is_exclusive)
        };
        if clients.flat_map(|client| &client.keys).any(clashes) {
            return Err(format!("Could not reserve key {}; it is taken", words::quoted(key)));
        }

        if self.client.keys.iter().all(|held| held.key != key) {
            check_room(self.client.keys.len() + 1)?;
            self.client.keys.push(Reservation { key: words::name(key)?, is_exclusive });
        }
        Ok(())
    }

    pub(super) fn client_add_key(&mut self, arguments: &[&str]) -> Answer {
        let (is_exclusive, keys) = match arguments {
            [] => return usage("client_add_key [-shared|-exclusively] KEY..."),
            ["-exclusively", keys @ ..] => (true, keys),
            ["-shared", keys @ ..] => (false, keys),
            [option, keys @ ..] if option.starts_with('-') => {
                self.client.outbox.refuse("Unknown option; give -shared or -exclusively");
                (false, keys)
            }
            keys => (false, keys),
        };

        for key in keys {
            if let Err(reason) = self.reserve(key, is_exclusive) {
                self.client.outbox.refuse(&reason);
            }
        }
        Ok(())
    }

    pub(super) fn client_del_key(&mut self, keys: &[&str]) -> Answer {
        if keys.is_empty() {
            return usage("client_del_key KEY...");
        }
        self.client.keys.retain(|held| !keys.contains(&held.key.as_str()));
        Ok(())
    }

    pub(super) fn key_add(&mut self, arguments: &[&str]) -> Answer {
        let ([screen, keys @ ..], 2..) = (arguments, arguments.len()) else {
            return usage("key_add SCREEN KEY...");
        };
        let held = &mut self.screen(screen)?.keys;
        let mut all = held.clone();

        for key in keys.iter().map(|key| words::name(key)) {
            let key = key?;
            if !all.contains(&key) {
                all.push(key);
            }
        }

        check_room(all.len())?;
        *held = all;
        Ok(())
    }

    /// There is a reply for each key.
    pub(super) fn key_del(&mut self, arguments: &[&str]) -> Answer {
        let ([screen, keys @ ..], 2..) = (arguments, arguments.len()) else {
            return usage("key_del SCREEN KEY...");
        };
        for key in keys {
            let held = &mut self.screen(screen)?.keys;
            let removed = held.iter().position(|held| held == key).map(|at| drop(held.remove(at)));
            self.client.outbox.reply(removed.ok_or("The screen has no such key".to_owned()));
        }
        Ok(())
    }
}
