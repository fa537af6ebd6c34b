//! An item whose editor is open, from its first step to its commit.

use super::editor::Editor;
use super::item::Item;
use super::outcome::Outcome;
use super::spin::Spin;
use super::tree::Tree;
use super::{Event, EventKind, InputEvent};

pub(super) struct Edit {
    /// The item as it was when the editor last looked.
    pub item: Item,
    pub editor: Editor,
    spin: Spin,
}

impl Edit {
    /// Gives `None` for an item that is busy, or has nothing to edit.
    pub fn of(item: &Item) -> Option<Self> {
        if item.busy {
            return None;
        }
        let editor = Editor::of(&item.kind)?;
        Some(Self { item: item.clone(), editor, spin: Spin::default() })
    }

    /// Takes a key, and adds what that causes to `events`. If the item refuses the value, the edit
    /// goes on.
    pub fn work(&mut self, event: InputEvent, tree: &mut Tree, events: &mut Vec<Event>) -> Outcome {
        let before = self.editor.value();
        let outcome = self.editor.work(event, &mut self.spin);
        let value = self.editor.value();

        match outcome {
            Outcome::Accepted => match tree.accept(&self.item.path, value.as_ref()) {
                Some(accepted) => events.push(accepted),
                None => return Outcome::GoesOn,
            },
            Outcome::Declined | Outcome::Cancelled => events.push(self.cancellation()),
            // Even the times of the steps would tell of a secret.
            Outcome::GoesOn if value != before && !self.item.kind.is_secret() => {
                events.push(Event { value, ..Event::of(&self.item, EventKind::Change) });
            }
            Outcome::GoesOn => {}
        }
        outcome
    }

    pub fn cancellation(&self) -> Event {
        Event::of(&self.item, EventKind::Cancel)
    }

    /// Follows a change to its item, and says whether it can go on.
    pub fn keep_up(&mut self, tree: &Tree) -> bool {
        let Some(current) = tree.get(&self.item.path) else { return false };
        let before = std::mem::replace(&mut self.item, current.clone());
        current.kind == before.kind || self.editor.adapt(&before.kind, &current.kind)
    }
}
