//! What has become of each press whose button is still down, or that may become a double one.

use std::collections::BTreeMap;

use super::bindings::Action;
use crate::base::Time;
use crate::menu::Input;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Press {
    /// It has had its effect, and does nothing more.
    Used,
    /// It has had its effect and has become a long press. A further `long` starts a new press.
    UsedAsLong,
    /// It went to the clients. A menu that opens meanwhile ignores it.
    ForClients,
    /// A message was hiding the menu. If the press becomes long, it may still dismiss that.
    Covered,
    /// What it does in the menu depends on how long it lasts.
    Undecided { short: Input, long: Input, settles_at: Option<Time> },
    /// Its key also has an action for a long or a double press, so this one waits for the release.
    Waiting { short: Option<Action>, is_heard: bool, settles_at: Option<Time> },
    /// It moves in the menu, and repeats while it is held.
    Stepping { input: Input, repeats_at: Option<Time> },
}

impl Press {
    /// A press with nothing left to do but to reach the clients, or not even that.
    pub fn done(is_heard: bool) -> Self {
        if is_heard { Self::ForClients } else { Self::Used }
    }

    pub fn is_heard(&self) -> bool {
        matches!(self, Self::ForClients | Self::Waiting { is_heard: true, .. })
    }

    /// When it next does something by itself.
    pub fn due(&self) -> Option<Time> {
        match *self {
            Self::Undecided { settles_at, .. } | Self::Waiting { settles_at, .. } => settles_at,
            Self::Stepping { repeats_at, .. } => repeats_at,
            _ => None,
        }
    }

    pub fn forget_meaning(&mut self) {
        if matches!(self, Self::Undecided { .. } | Self::Waiting { .. } | Self::Stepping { .. }) {
            *self = Self::done(self.is_heard());
        }
    }
}

/// A short press that is over, of a key that also has an action for two of them.
pub(super) struct FirstClick {
    pub key: String,
    pub action: Option<Action>,
    /// When it counts as a single one.
    pub settles_at: Time,
}

/// What a key can dismiss.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Alert {
    Message(u32),
    Page,
}

#[derive(Default)]
pub(super) struct Presses {
    /// By the name of the key.
    pub held: BTreeMap<String, Press>,
    pub first_click: Option<FirstClick>,
    /// What showed when the latest press began.
    pub seen: Option<Alert>,
}

impl Presses {
    /// Another screen has come up, and a button that is down was not meant for it.
    pub fn forget_meanings(&mut self) {
        self.held.values_mut().for_each(Press::forget_meaning);
        self.first_click = None;
    }

    /// Stops any button from repeating. Returns a remote's press that was still to be decided.
    pub fn end_holds(&mut self) -> Option<Press> {
        let mut undecided = None;
        for press in self.held.values_mut() {
            if matches!(press, Press::Stepping { .. }) {
                *press = Press::UsedAsLong;
            } else if press.due().is_some() {
                let ended = if press.is_heard() { Press::ForClients } else { Press::UsedAsLong };
                undecided = Some(std::mem::replace(press, ended));
            }
        }
        undecided
    }
}
