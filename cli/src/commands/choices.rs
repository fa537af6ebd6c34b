//! The values of flags that several commands have.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Align {
    Left,
    Center,
    Right,
    /// What follows the first tab of a line stands at the right edge
    Split,
}

impl From<Align> for lcdbus::Align {
    fn from(align: Align) -> Self {
        match align {
            Align::Left => Self::Left,
            Align::Center => Self::Center,
            Align::Right => Self::Right,
            Align::Split => Self::Split,
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Overflow {
    Clip,
    Wrap,
    Scroll,
    Ellipsis,
}

impl From<Overflow> for lcdbus::Overflow {
    fn from(overflow: Overflow) -> Self {
        match overflow {
            Overflow::Clip => Self::Clip,
            Overflow::Wrap => Self::Wrap,
            Overflow::Scroll => Self::Scroll,
            Overflow::Ellipsis => Self::Ellipsis,
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Lighting {
    On,
    Off,
    Blink,
    Flash,
}

impl From<Lighting> for lcdbus::Lighting {
    fn from(lighting: Lighting) -> Self {
        match lighting {
            Lighting::On => Self::On,
            Lighting::Off => Self::Off,
            Lighting::Blink => Self::Blink,
            Lighting::Flash => Self::Flash,
        }
    }
}
