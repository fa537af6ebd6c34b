//! The keys of a display: what can happen to them, and what the configuration binds that to.

use crate::base::Quoted;
use crate::base::error::{ErrorKind, Result};
use crate::menu::Input;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyEvent {
    Press,
    Release,
    Long,
    Double,
    Left,
    Right,
}

impl KeyEvent {
    pub fn name(self) -> &'static str {
        match self {
            Self::Press => "press",
            Self::Release => "release",
            Self::Long => "long",
            Self::Double => "double",
            Self::Left => "left",
            Self::Right => "right",
        }
    }
}

/// What a key can be bound to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    NextPage,
    PreviousPage,
    Dismiss,
    Menu,
    /// Works the menu item with this path.
    Item(String),
}

/// What a key does in the menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyRole {
    Up,
    Down,
    Left,
    Right,
    Enter,
    Back,
    Dial,
    Cycle,
}

impl KeyRole {
    pub const OF_BUTTONS: [(&str, Self); 6] = [
        ("up", Self::Up),
        ("down", Self::Down),
        ("left", Self::Left),
        ("right", Self::Right),
        ("enter", Self::Enter),
        ("back", Self::Back),
    ];

    /// That of a button with this name.
    pub fn named(name: &str) -> Option<Self> {
        let found = Self::OF_BUTTONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|(_, role)| *role)
    }

    pub fn name(self) -> &'static str {
        match Self::OF_BUTTONS.iter().find(|(_, role)| *role == self) {
            Some((name, _)) => name,
            None if self == Self::Cycle => "cycle",
            None => "dial",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: String,
    pub is_encoder: bool,
    pub role: Option<KeyRole>,
    pub actions: Vec<(KeyEvent, Action)>,
}

impl Binding {
    pub(super) fn action(&self, event: KeyEvent) -> Option<Action> {
        self.actions.iter().find(|(bound, _)| *bound == event).map(|(_, action)| action.clone())
    }

    pub fn has_action(&self, action: &Action) -> bool {
        self.actions.iter().any(|(_, bound)| bound == action)
    }

    pub(super) fn event(&self, name: &str) -> Result<KeyEvent> {
        let events: &[KeyEvent] = if self.is_encoder {
            &[KeyEvent::Left, KeyEvent::Right]
        } else {
            &[KeyEvent::Press, KeyEvent::Release, KeyEvent::Long, KeyEvent::Double]
        };

        events.iter().copied().find(|event| event.name() == name).ok_or_else(|| {
            let names: Vec<&str> = events.iter().map(|event| event.name()).collect();
            ErrorKind::InvalidArgs.because(format!(
                "key {} has no event {}; use one of {}",
                Quoted(&self.name),
                Quoted(name),
                names.join(", ")
            ))
        })
    }
}

#[derive(Default)]
pub struct Bindings(pub Vec<Binding>);

impl Bindings {
    /// A remote can also press the keys that the panel lacks: one for each role, and `menu`.
    pub(super) fn find(&self, name: &str) -> Result<Binding> {
        if let Some(binding) = self.0.iter().find(|binding| binding.name == name) {
            return Ok(binding.clone());
        }

        let opens = (name == "menu").then_some((KeyEvent::Press, Action::Menu));
        match (KeyRole::named(name), opens) {
            (None, None) => {
                let own = self.0.iter().map(|binding| binding.name.as_str());
                let usual = KeyRole::OF_BUTTONS.map(|(name, _)| name).into_iter().chain(["menu"]);
                let lacking = usual.filter(|name| own.clone().all(|own| own != *name));
                let names: Vec<&str> = own.clone().chain(lacking).collect();
                Err(ErrorKind::InvalidArgs.because(format!(
                    "there is no key {}; use one of {}",
                    Quoted(name),
                    names.join(", ")
                )))
            }
            (role, opens) => Ok(Binding {
                name: name.to_owned(),
                is_encoder: false,
                role,
                actions: opens.into_iter().collect(),
            }),
        }
    }

    pub(super) fn has_action(&self, action: &Action) -> bool {
        self.0.iter().any(|binding| binding.has_action(action))
    }

    /// Whether the keys can both move in a menu and choose something there.
    pub fn can_work_menu(&self) -> bool {
        let roles = self.0.iter().filter_map(|binding| binding.role);
        let inputs: Vec<Input> = roles.map(|role| self.input(role, KeyEvent::Right)).collect();
        let has = |input| inputs.contains(&input);

        let can_move = has(Input::Up) || has(Input::Down) || has(Input::Clockwise);
        has(Input::Next) || (can_move && has(Input::Enter))
    }

    /// Left and right stand in for the keys that a panel lacks.
    pub(super) fn input(&self, role: KeyRole, event: KeyEvent) -> Input {
        let has = |role| self.0.iter().any(|binding| binding.role == Some(role));
        let lacks_dial =
            has(role) && ![KeyRole::Up, KeyRole::Down, KeyRole::Dial].map(has).contains(&true);
        let lacks_enter = has(role) && !has(KeyRole::Enter);

        match role {
            KeyRole::Dial if event == KeyEvent::Left => Input::Anticlockwise,
            KeyRole::Dial => Input::Clockwise,
            KeyRole::Left if lacks_dial => Input::Anticlockwise,
            KeyRole::Right if lacks_dial => Input::Clockwise,
            KeyRole::Left if lacks_enter => Input::Back,
            KeyRole::Right if lacks_enter => Input::Enter,
            KeyRole::Left => Input::Left,
            KeyRole::Right => Input::Right,
            KeyRole::Up => Input::Up,
            KeyRole::Down => Input::Down,
            KeyRole::Enter => Input::Enter,
            KeyRole::Back => Input::Back,
            KeyRole::Cycle => Input::Next,
        }
    }
}
