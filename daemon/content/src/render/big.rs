//! Digits that are two or four rows tall on a character module, from a few shapes and a block.

use lcdbus_frame::{SOLID_SHAPE, Shape};

use super::layout::{Grid, Row};
use super::token::{Line, Look, Token};
use super::typeset::Typesetter;
use crate::scene::{Cursor, Text, TextLine};

const FULL: u8 = 0x1f;

/// Each piece: its letter in the drawings below, its shape, and its character for `Lines`.
const PIECES: [(char, Shape, char); 9] = [
    ('#', SOLID_SHAPE, '█'),
    ('^', [FULL, FULL, 0, 0, 0, 0, 0, 0], '▔'),
    ('_', [0, 0, 0, 0, 0, 0, FULL, FULL], '▂'),
    ('=', [FULL, FULL, 0, 0, 0, 0, FULL, FULL], '='),
    ('"', [FULL, FULL, FULL, FULL, 0, 0, 0, 0], '▀'),
    ('m', [0, 0, 0, 0, FULL, FULL, FULL, FULL], '▄'),
    ('o', [0, 0, 0, 0x0e, 0x0e, 0x0e, 0, 0], '•'),
    // These keep clear of the feet of four-row digits, which are in the top of their cells.
    ('p', [0, 0x0e, 0x0e, 0x0e, 0, 0, 0, 0], '.'),
    ('c', [0, 0x0e, 0x0e, 0x0e, 0x06, 0x0c, 0, 0], ','),
];

const DRAWINGS: [(char, [&str; 2], [&str; 4]); 15] = [
    ('0', ["#^#", "#_#"], ["#\"#", "# #", "# #", "\"\"\""]),
    ('1', ["^# ", "_#_"], ["m# ", " # ", " # ", "\"\"\""]),
    ('2', ["==#", "#__"], ["\"\"#", "mm#", "#  ", "\"\"\""]),
    ('3', ["^=#", "__#"], ["\"\"#", " m#", "  #", "\"\"\""]),
    ('4', ["#_#", "  #"], ["# #", "#m#", "  #", "  \""]),
    ('5', ["#==", "__#"], ["#\"\"", "#mm", "  #", "\"\"\""]),
    ('6', ["#==", "#_#"], ["#\"\"", "#mm", "# #", "\"\"\""]),
    ('7', ["^^#", "  #"], ["\"\"#", "  #", "  #", "  \""]),
    ('8', ["#=#", "#_#"], ["#\"#", "#m#", "# #", "\"\"\""]),
    ('9', ["#=#", "__#"], ["#\"#", "#m#", "  #", "\"\"\""]),
    ('-', ["__", "  "], ["  ", "mm", "  ", "  "]),
    (':', ["o", "o"], [" ", "o", "o", " "]),
    ('.', [" ", "."], [" ", " ", " ", "p"]),
    (',', [" ", ","], [" ", " ", " ", "c"]),
    (' ', [" ", " "], [" ", " ", " ", " "]),
];

fn piece<'a>(letter: char) -> Token<'a> {
    let piece = PIECES.iter().find(|(name, ..)| *name == letter);
    piece.map_or(Token::plain(letter), |&(_, shape, character)| {
        Token::new(character, Look::Piece(shape))
    })
}

/// What a piece falls back to when it gets no slot.
pub(super) fn stand_in(shape: Shape) -> char {
    match PIECES.iter().find(|(_, piece, _)| *piece == shape) {
        Some(('^', ..)) => '-',
        Some(('p' | 'c', _, mark)) => *mark,
        Some((letter, ..)) => *letter,
        None => '#',
    }
}

/// One row of the big form of a line of text.
#[derive(Clone, Copy)]
struct Stripe<'a, 'r> {
    text: TextLine<'a>,
    typesetter: Typesetter<'a, 'r>,
    row: usize,
    height: usize,
    has_gaps: bool,
}

impl<'a: 'r, 'r> Stripe<'a, 'r> {
    fn set(self, index: usize, line: &mut Line<'a>) {
        let is_wide = |token: &Token| token.character.is_ascii_digit() || token.character == '-';
        let mut small = Line::new();
        if index > 0 {
            self.typesetter.set(self.text, index - 1, &mut small);
        }

        let start = small.len();
        self.typesetter.set(self.text, index, &mut small);
        for (at, token) in small.iter().enumerate().skip(start) {
            if self.has_gaps && at > 0 && is_wide(token) && is_wide(&small[at - 1]) {
                line.push(Token::plain(' '));
            }

            let drawing = DRAWINGS.iter().find(|(character, ..)| *character == token.character);
            match drawing {
                Some((_, two, four)) if token.look == Look::Character => {
                    let drawing = if self.height == 2 { two[self.row] } else { four[self.row] };
                    let is_marked =
                        token.cursor != Cursor::Underline || self.row + 1 == self.height;
                    let cursor = if is_marked { token.cursor } else { Cursor::Off };
                    line.extend(drawing.chars().map(|letter| Token { cursor, ..piece(letter) }));
                }
                // Anything else, such as a unit, stays small and stands at the top.
                _ => line.push(if self.row == 0 { *token } else { Token::plain(' ') }),
            }
        }
    }

    fn into_row(self) -> Row<'a, 'r> {
        Row {
            space: Token::plain(' '),
            ellipsis: None,
            figure_ellipsis: None,
            graphemes: self.text.grapheme_count(),
            set: Box::new(move |index, line| self.set(index, line)),
            is_reversed: false,
        }
    }

    fn fits(self, columns: usize) -> bool {
        self.into_row().start(columns + 1).len() <= columns
    }
}

/// Digits close up when that is the only way for them to fit.
pub(super) fn rows<'a: 'r, 'r>(
    text: &'a Text,
    typesetter: Typesetter<'a, 'r>,
    grid: Grid,
) -> Vec<Row<'a, 'r>> {
    let height = if grid.rows >= 4 && text.lines().len() == 1 { 4 } else { 2 };
    let stripes = |text| {
        let spaced = Stripe { text, typesetter, row: 0, height, has_gaps: true };
        let tight = Stripe { has_gaps: false, ..spaced };
        let top =
            if !spaced.fits(grid.columns) && tight.fits(grid.columns) { tight } else { spaced };
        (0..height).map(move |row| Stripe { row, ..top }.into_row())
    };
    text.lines().take(grid.rows / height).flat_map(stripes).collect()
}
