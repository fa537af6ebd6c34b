//! Digits that are two or four rows tall on a character module, from three shapes and a block.

use super::layout::{Grid, Line};
use super::typeset::{Look, Token, Typesetter};
use crate::frame::{SOLID_SHAPE, Shape};

const FULL: u8 = 0x1f;

/// Each piece: its letter in the drawings below, its shape, and its character for `Lines`.
const PIECES: [(char, Shape, char); 7] = [
    ('#', SOLID_SHAPE, '█'),
    ('^', [FULL, FULL, 0, 0, 0, 0, 0, 0], '▔'),
    ('_', [0, 0, 0, 0, 0, 0, FULL, FULL], '▂'),
    ('=', [FULL, FULL, 0, 0, 0, 0, FULL, FULL], '='),
    ('"', [FULL, FULL, FULL, FULL, 0, 0, 0, 0], '▀'),
    ('m', [0, 0, 0, 0, FULL, FULL, FULL, FULL], '▄'),
    ('o', [0, 0, 0, 0x0e, 0x0e, 0x0e, 0, 0], '•'),
];

const DRAWINGS: [(char, [&str; 2], [&str; 4]); 14] = [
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
    ('.', [" ", "."], [" ", " ", " ", "\""]),
    (' ', [" ", " "], [" ", " ", " ", " "]),
];

fn piece<'a>(letter: char) -> Token<'a> {
    let piece = PIECES.iter().find(|(name, ..)| *name == letter);
    piece.map_or(Token::plain(letter), |&(_, shape, character)| Token {
        character,
        look: Look::Piece(shape),
    })
}

/// What a piece falls back to when it gets no slot.
pub(super) fn stand_in(shape: Shape) -> char {
    match PIECES.iter().find(|(_, piece, _)| *piece == shape) {
        Some(('^', ..)) => '-',
        Some((letter, ..)) => *letter,
        None => '#',
    }
}

fn draw<'a>(tokens: &[Token<'a>], height: usize, gaps: bool) -> Vec<Line<'a>> {
    let mut lines = vec![Line::new(); height];
    let is_wide = |token: &Token| token.character.is_ascii_digit() || token.character == '-';
    for (index, token) in tokens.iter().enumerate() {
        let drawing = DRAWINGS.iter().find(|(character, ..)| *token == Token::plain(*character));
        for (row, line) in lines.iter_mut().enumerate() {
            if gaps && index > 0 && is_wide(token) && is_wide(&tokens[index - 1]) {
                line.push(Token::SPACE);
            }
            match drawing {
                Some((_, two, four)) => {
                    line.extend(if height == 2 { two[row] } else { four[row] }.chars().map(piece))
                }
                // Anything else, such as a unit, stays small and stands at the top.
                None => line.push(if row == 0 { *token } else { Token::SPACE }),
            }
        }
    }
    lines
}

/// Digits close up when that is the only way for them to fit.
pub(super) fn lines<'a>(text: &str, typesetter: Typesetter<'a, '_>, grid: Grid) -> Vec<Line<'a>> {
    let height = if grid.rows >= 4 && text.lines().count() == 1 { 4 } else { 2 };
    let big_line = |line| {
        let tokens: Line = typesetter.line(line).collect();
        let tight = draw(&tokens, height, false);
        let spaced = draw(&tokens, height, true);
        if spaced[0].len() > grid.columns && tight[0].len() <= grid.columns {
            tight
        } else {
            spaced
        }
    };
    text.lines().take(grid.rows / height).flat_map(big_line).collect()
}
