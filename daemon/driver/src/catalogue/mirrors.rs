//! The setting that turns a picture over, for glass that is wired the other way round.

use lcdbus_files::{Result, Table};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mirrors {
    pub x: bool,
    pub y: bool,
}

impl Mirrors {
    pub(super) const NONE: Self = Self { x: false, y: false };
    pub(super) const X: Self = Self { x: true, y: false };
    pub(super) const Y: Self = Self { x: false, y: true };
    pub(super) const BOTH: Self = Self { x: true, y: true };

    pub(super) fn configure(self, display: &Table) -> Result<Self> {
        let names = [("none", Self::NONE), ("x", Self::X), ("y", Self::Y), ("xy", Self::BOTH)];
        Ok(display.choice("mirrors", &names)?.unwrap_or(self))
    }
}
