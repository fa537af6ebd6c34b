//! The widgets of a screen. Positions count from 1.

use super::{Cell, Serial};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    String,
    Title,
    Hbar,
    Vbar,
    Pbar,
    Icon,
    Scroller,
    Frame,
    Num,
}

/// Both corners are inside.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub left: i64,
    pub top: i64,
    pub right: i64,
    pub bottom: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    ToAndFro,
    Round,
    ByRows,
}

/// A speed is frames for each step or, if negative, steps for each frame.
pub enum Content {
    Unset,
    String { x: i64, y: i64, text: Vec<Cell> },
    Title(Vec<Cell>),
    Hbar { x: i64, y: i64, pixels: i64 },
    Vbar { x: i64, y: i64, pixels: i64 },
    Pbar { x: i64, y: i64, width: i64, promille: i64, labels: [Vec<Cell>; 2] },
    Icon { x: i64, y: i64, icon: char },
    Scroller { bounds: Bounds, direction: Direction, speed: i64, text: Vec<Cell> },
    Frame { bounds: Bounds, height: i64, speed: i64 },
    Num { x: i64, digit: i64 },
}

pub struct Widget {
    pub serial: Serial,
    /// The frame that it is in.
    pub parent: Option<Serial>,
    pub content: Content,
    pub id: String,
    pub of_type: Type,
    pub depth: usize,
}

impl Content {
    pub fn cell_count(&self) -> usize {
        match self {
            Self::String { text, .. } | Self::Title(text) | Self::Scroller { text, .. } => {
                text.len()
            }
            Self::Pbar { labels: [left, right], .. } => left.len() + right.len(),
            _ => 0,
        }
    }
}
