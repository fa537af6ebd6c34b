//! What the user does at the panel, on its way into the scene and out to the clients.

use std::sync::Arc;

use lcdbus_content::base::Quoted;
use lcdbus_content::menu;
use lcdbus_content::scene::{Ending, KeyEvent};
use tracing::warn;

use super::{Display, Inner};

/// Something that has happened at the panel.
#[derive(Clone, Debug, PartialEq)]
pub enum DisplayEvent {
    Key(String, KeyEvent),
    Menu(menu::Event),
    MessageClosed(u32, Ending),
}

impl Display {
    fn announce(&self, event: DisplayEvent) {
        // It fails only when nobody listens.
        let _ = self.events.send(event);
    }

    /// Passes on all that the scene has to tell.
    pub(super) fn announce_events(&self, inner: &mut Inner) {
        let scene = &mut inner.scene;
        for key in scene.doubled_keys.drain(..) {
            self.announce(DisplayEvent::Key(key, KeyEvent::Double));
        }
        for event in scene.menu.events.drain(..) {
            self.announce(DisplayEvent::Menu(event));
        }
        for (id, ending) in scene.messages.ended.drain(..) {
            self.announce(DisplayEvent::MessageClosed(id, ending));
        }

        for path in scene.missed_items.drain(..) {
            warn!(
                display = self.name,
                "a key is bound to the menu item {}, which is not there; check the path with `lcdctl menu list`",
                Quoted(&path)
            );
        }

        let kept = &scene.menu.tree.kept;
        if !Arc::ptr_eq(kept, &self.kept.borrow()) {
            super::publish(&self.kept, kept.clone());
        }
    }

    pub fn announce_key(&self, key: &str, event: KeyEvent) {
        self.announce(DisplayEvent::Key(key.to_owned(), event));
    }

    /// Lets go of a key that was unplugged while it was down. That is no short press.
    pub fn abandon_key(&self, key: &str) {
        self.lock().scene.abandon_key(key);
        self.work_key(key, KeyEvent::Release);
    }

    /// Acts on an event from a key of the panel.
    pub fn work_key(&self, key: &str, event: KeyEvent) {
        // The scene refuses no key.
        let _ = self.change(|scene, now| {
            if scene.work_key(key, event, now) {
                self.announce_key(key, event);
            }
            Ok(())
        });
    }
}
