//! The arguments that each type of widget takes.

use super::Answer;
use super::words::{self, coordinate, number};
use crate::model::{self, Bounds, Content, Direction, Type};
use crate::panel::Panel;

/// Each type, with the arguments of its `widget_set`.
const TYPES: [(&str, Type, &str); 9] = [
    ("string", Type::String, "X Y TEXT"),
    ("title", Type::Title, "TEXT"),
    ("hbar", Type::Hbar, "X Y LENGTH"),
    ("vbar", Type::Vbar, "X Y LENGTH"),
    ("pbar", Type::Pbar, "X Y WIDTH PROMILLE [LEFT [RIGHT]]"),
    ("icon", Type::Icon, "X Y NAME"),
    ("scroller", Type::Scroller, "LEFT TOP RIGHT BOTTOM h|m|v SPEED TEXT"),
    ("frame", Type::Frame, "LEFT TOP RIGHT BOTTOM WIDTH HEIGHT h|v SPEED"),
    ("num", Type::Num, "X DIGIT"),
];

fn bounds([left, top, right, bottom]: [&str; 4]) -> Answer<Bounds> {
    Ok(Bounds {
        left: coordinate(left)?,
        top: coordinate(top)?,
        right: coordinate(right)?,
        bottom: coordinate(bottom)?,
    })
}

fn direction(word: &str) -> Answer<Direction> {
    let directions =
        [("h", Direction::ToAndFro), ("m", Direction::Round), ("v", Direction::ByRows)];
    words::choice(words::start(word, 1), directions)
}

impl Type {
    pub fn named(word: &str) -> Answer<Self> {
        words::choice(word, TYPES.map(|(name, of_type, _)| (name, of_type)))
    }

    fn form(self) -> &'static str {
        TYPES.iter().find(|(_, of_type, _)| *of_type == self).map_or("", |(.., form)| form)
    }

    /// Whether LCDd follows an error in these arguments with `success`.
    pub fn succeeds_anyway(self, arguments: &[&str]) -> bool {
        matches!((self, arguments.len()), (Self::Hbar | Self::Vbar, 3) | (Self::Num, 2))
    }

    pub fn content(self, arguments: &[&str], panel: &Panel) -> Answer<Content> {
        let cells = |text| model::cells(text, panel);
        Ok(match (self, arguments) {
            (Self::String, &[x, y, text]) => {
                Content::String { x: coordinate(x)?, y: coordinate(y)?, text: cells(text) }
            }
            (Self::Title, &[text]) => Content::Title(cells(text)),
            (Self::Hbar, &[x, y, length]) => {
                Content::Hbar { x: coordinate(x)?, y: coordinate(y)?, pixels: number(length)? }
            }
            (Self::Vbar, &[x, y, length]) => {
                Content::Vbar { x: coordinate(x)?, y: coordinate(y)?, pixels: number(length)? }
            }
            (Self::Pbar, &[x, y, width, promille, ref labels @ ..]) if labels.len() <= 2 => {
                Content::Pbar {
                    x: coordinate(x)?,
                    y: coordinate(y)?,
                    width: number(width)?,
                    promille: number(promille)?.clamp(0, 1000),
                    labels: [0, 1].map(|end| cells(labels.get(end).unwrap_or(&""))),
                }
            }
            (Self::Icon, &[x, y, name]) => Content::Icon {
                x: coordinate(x)?,
                y: coordinate(y)?,
                icon: model::icon(name).ok_or("Invalid icon name; use one such as PLAY")?,
            },
            (Self::Scroller, &[left, top, right, bottom, way, speed, text]) => Content::Scroller {
                bounds: bounds([left, top, right, bottom])?,
                direction: direction(way)?,
                speed: number(speed)?,
                text: cells(text),
            },
            (Self::Frame, &[left, top, right, bottom, width, height, way, speed]) => {
                coordinate(width)?;
                // Only a vertical frame moves.
                let moves = words::choice(words::start(way, 1), [("h", false), ("v", true)])?;
                Content::Frame {
                    bounds: bounds([left, top, right, bottom])?,
                    height: coordinate(height)?,
                    speed: if moves { number(speed)? } else { 0 },
                }
            }
            (Self::Num, &[x, digit]) => {
                Content::Num { x: coordinate(x)?, digit: coordinate(digit)? }
            }
            _ => return Err(format!("Wrong number of arguments; give {}", self.form())),
        })
    }
}
