//! What a person in front of the panel sees.

use std::fmt;

use crate::lettering;

/// A rectangle of dots, `true` where driven.
#[derive(Clone, PartialEq, Eq)]
pub struct Dots {
    pub width: usize,
    pub height: usize,
    dots: Vec<bool>,
}

impl Dots {
    pub fn from_fn(width: usize, height: usize, dot: impl Fn(usize, usize) -> bool) -> Self {
        let dots = (0..width * height).map(|at| dot(at % width, at / width)).collect();
        Self { width, height, dots }
    }

    pub(crate) fn blank(width: usize, height: usize) -> Self {
        Self { width, height, dots: vec![false; width * height] }
    }

    pub fn get(&self, x: usize, y: usize) -> bool {
        x < self.width && y < self.height && self.dots[y * self.width + x]
    }

    pub(crate) fn flip(&mut self, x: usize, y: usize) {
        if x < self.width && y < self.height {
            self.dots[y * self.width + x] ^= true;
        }
    }

    /// Flips the dots that are set in `bits`, with bit `width - 1` at `x`.
    pub(crate) fn flip_row(&mut self, x: usize, y: usize, width: usize, bits: u16) {
        for column in (0..width).filter(|column| bits >> (width - 1 - column) & 1 == 1) {
            self.flip(x + column, y);
        }
    }
}

impl fmt::Debug for Dots {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.dots.chunks(self.width.max(1)).try_for_each(|row| {
            let art: String = row.iter().map(|&dot| if dot { '#' } else { '.' }).collect();
            write!(f, "\n{art}")
        })
    }
}

/// A character from the controller's ROM, by the dot at its top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Letter {
    pub y: usize,
    pub x: usize,
    pub character: char,
}

/// The settings that make the LCD voltage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Voltage {
    pub bias: u8,
    pub gain: u8,
    pub potentiometer: u8,
    pub compensation: u8,
}

/// The picture on a panel.
///
/// The shapes of ROM characters are not public, so they are kept apart from the dots that
/// come from RAM.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Glass {
    pub dots: Dots,
    /// In reading order, without spaces.
    pub letters: Vec<Letter>,
    /// Whether the glass is made of separate cells of 5x8 dots.
    pub has_cells: bool,
    /// Set while the controller makes an LCD voltage.
    pub voltage: Option<Voltage>,
    /// Set while an OLED is lit.
    pub brightness: Option<u8>,
    /// Some of the lit dots of a grey OLED are not at the top level of its usual table.
    pub has_greys: bool,
}

pub(crate) const CELL_WIDTH: usize = 5;
pub(crate) const CELL_HEIGHT: usize = 8;

impl Glass {
    pub(crate) fn blank(width: usize, height: usize, has_cells: bool) -> Self {
        Self {
            dots: Dots::blank(width, height),
            letters: Vec::new(),
            has_cells,
            voltage: None,
            brightness: None,
            has_greys: false,
        }
    }

    pub(crate) fn add_letter(&mut self, x: usize, y: usize, character: char) {
        if character != ' ' {
            self.letters.push(Letter { y, x, character });
        }
    }

    /// Every dot, with ROM characters in a look-alike font.
    pub fn picture(&self) -> Dots {
        let mut picture = self.dots.clone();
        for letter in &self.letters {
            let (width, rows) = if self.has_cells {
                (CELL_WIDTH, lettering::small(letter.character))
            } else {
                (8, lettering::half_width(letter.character))
            };
            for (row, bits) in rows.into_iter().enumerate() {
                picture.flip_row(letter.x, letter.y + row, width, bits.into());
            }
        }
        picture
    }

    /// The rows of a character module. `name` says what to print for a shape from CGRAM.
    pub fn text(&self, mut name: impl FnMut([u8; CELL_HEIGHT]) -> char) -> Vec<String> {
        let mut cell = |x: usize, y: usize| {
            let shape: [u8; CELL_HEIGHT] = std::array::from_fn(|row| {
                (0..CELL_WIDTH)
                    .fold(0, |bits, dot| bits << 1 | u8::from(self.dots.get(x + dot, y + row)))
            });
            if shape != [0; CELL_HEIGHT] {
                return name(shape);
            }
            let letter = self.letters.iter().find(|letter| (letter.x, letter.y) == (x, y));
            letter.map_or(' ', |letter| letter.character)
        };

        (0..self.dots.height)
            .step_by(CELL_HEIGHT)
            .map(|y| (0..self.dots.width).step_by(CELL_WIDTH).map(|x| cell(x, y)).collect())
            .collect()
    }
}
