//! Shares the eight glyph slots of a character module out.

use std::cmp::Reverse;

use lcdbus_frame::{CELL_SLOTS, Shape};

use super::words::{self, Spelling};
use crate::font::{self, Rom};

/// Beyond this many, words get only the slots that others have won.
const MAX_WORDS: usize = 64;
const MAX_LETTERS: usize = 160;

/// Who wants a slot, from those that lose most without one to those that lose least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Claim {
    Cursor,
    Solid,
    Image,
    BigDigit,
    Glyph,
    LevelBar,
    Column,
    Letter,
    /// A graph's odd heights, without which it is only coarser.
    FineColumn,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Grant {
    pub shapes: Vec<Shape>,
    /// All Cyrillic and Greek words are in capitals.
    pub capitals: bool,
}

/// Shapes that are of use only together: those of a word, or a single one.
#[derive(Clone)]
struct Request {
    claim: Claim,
    /// The ways in which it can be met, the best first.
    choices: Vec<Vec<Shape>>,
    /// A letter that only loses its accent is still readable.
    is_accented_latin: bool,
    cells: usize,
}

#[derive(Default)]
struct Outcome {
    shapes: Vec<Shape>,
    /// The cells of text that they serve.
    cells: usize,
    /// Some word has had to take its second choice.
    is_mixed: bool,
}

pub(super) struct Demand<'w> {
    rom: Rom,
    singles: Vec<Request>,
    words: Vec<&'w str>,
    /// The letters of words that show, even of those beyond the limits.
    letters: Vec<Shape>,
}

/// Adds `shapes` to `granted` if there is room for all.
fn take(granted: &mut Vec<Shape>, shapes: &[Shape]) -> bool {
    let new: Vec<Shape> = shapes.iter().copied().filter(|shape| !granted.contains(shape)).collect();
    let fits = granted.len() + new.len() <= CELL_SLOTS;
    if fits {
        granted.extend(new);
    }
    fits
}

impl<'w> Demand<'w> {
    pub fn new(rom: Rom) -> Self {
        Self { rom, singles: Vec::new(), words: Vec::new(), letters: Vec::new() }
    }

    pub fn add_shape(&mut self, shape: Shape, claim: Claim, character: char) {
        match self.singles.iter_mut().find(|request| request.choices[0] == [shape]) {
            Some(request) => {
                request.claim = claim.min(request.claim);
                request.cells += 1;
            }
            None => self.singles.push(Request {
                claim,
                choices: vec![vec![shape]],
                is_accented_latin: ('À'..='ɏ').contains(&character),
                cells: 1,
            }),
        }
    }

    pub fn add_letter(&mut self, shape: Shape) {
        if !self.letters.contains(&shape) {
            self.letters.push(shape);
        }
    }

    pub fn add_words(&mut self, text: &'w str) {
        self.words.extend(words::split(text).take(MAX_WORDS.saturating_sub(self.words.len())));
    }

    /// The shapes that a word needs slots for. Gives `None` if some letter has no shape.
    fn shapes_of(&self, word: &str, spelling: Spelling) -> Option<Vec<Shape>> {
        let letters = spelling.letters(word).take(MAX_LETTERS);
        let mut letters: Vec<char> = letters.filter(|&c| self.rom.code(c).is_none()).collect();
        letters.sort_unstable();
        letters.dedup();
        letters.into_iter().map(|c| font::has_shape(c).then(|| font::cell_shape(c))).collect()
    }

    fn requests(&self, spellings: &[Spelling]) -> Vec<Request> {
        let word = |word: &&str| Request {
            claim: Claim::Letter,
            choices: spellings
                .iter()
                .filter_map(|&spelling| self.shapes_of(word, spelling))
                .collect(),
            is_accented_latin: false,
            cells: word.chars().count(),
        };
        self.words.iter().map(word).chain(self.singles.iter().cloned()).collect()
    }

    /// Every shape that is wanted, if all fit.
    pub fn in_full(&self) -> Option<Vec<Shape>> {
        let mut granted = Vec::new();
        let requests = self.requests(&[Spelling::AsWritten]);
        let mut groups =
            requests.iter().flat_map(|request| &request.choices).chain([&self.letters]);
        groups.all(|shapes| take(&mut granted, shapes)).then_some(granted)
    }

    /// Among equals, those that have their slots keep them, so that nothing flickers between its
    /// shape and its stand-in.
    fn serve(&self, spellings: &[Spelling], incumbents: &[Shape]) -> Outcome {
        let mut requests = self.requests(spellings);
        requests.sort_by_key(|request| {
            let is_held = |shapes: &Vec<Shape>| shapes.iter().all(|s| incumbents.contains(s));
            let is_new = !request.choices.iter().any(is_held);
            (request.claim, is_new, request.is_accented_latin, Reverse(request.cells))
        });

        let mut outcome = Outcome::default();
        for request in requests {
            let met = request.choices.iter().position(|shapes| take(&mut outcome.shapes, shapes));
            if met.is_some() && request.claim == Claim::Letter {
                outcome.cells += request.cells;
            }
            if met.is_some_and(|choice| choice > 0) {
                outcome.is_mixed = true;
            }
        }
        outcome
    }

    /// Words turn to capitals all together if more of the text shows that way, or as much where
    /// some would be in capitals anyway.
    pub fn share(&self, incumbents: &[Shape]) -> Grant {
        let written = self.serve(&[Spelling::AsWritten, Spelling::Capitals], incumbents);
        let all = self.serve(&[Spelling::Capitals], incumbents);
        let capitals =
            all.cells > written.cells || (all.cells == written.cells && written.is_mixed);
        Grant { shapes: if capitals { all.shapes } else { written.shapes }, capitals }
    }
}
