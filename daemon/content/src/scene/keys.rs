//! What happens to a key, and what it can do to a scene.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyEvent {
    Press,
    Release,
    Long,
    Left,
    Right,
}

impl KeyEvent {
    pub fn name(self) -> &'static str {
        match self {
            Self::Press => "press",
            Self::Release => "release",
            Self::Long => "long",
            Self::Left => "left",
            Self::Right => "right",
        }
    }
}

/// What a key can be bound to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    NextPage,
    PreviousPage,
    Dismiss,
}
