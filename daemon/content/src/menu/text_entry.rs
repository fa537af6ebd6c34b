//! Enters a text with a wheel of letters. After the last letter the wheel also offers to delete
//! and to finish, so that a dial and one button are enough.

use unicode_segmentation::UnicodeSegmentation;

use super::kind::TextRules;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pick {
    Done,
    Letter(usize),
    Delete,
}

pub(super) struct TextEntry {
    pub rules: TextRules,
    alphabet: Vec<String>,
    pub letters: Vec<String>,
    pub cursor: usize,
    /// Where the wheel stands while the cursor is past the last letter.
    offer: Pick,
}

impl TextEntry {
    /// A secret starts empty, or the old one could be read off the panel.
    pub fn new(rules: &TextRules, text: &str) -> Self {
        let text = if rules.secret { "" } else { text };
        let letters: Vec<String> = text.graphemes(true).map(str::to_owned).collect();
        let alphabet = rules.letters();
        let cursor = letters.len();
        let mut entry = Self { rules: rules.clone(), alphabet, letters, cursor, offer: Pick::Done };
        entry.rewind();
        entry
    }

    pub fn text(&self) -> String {
        self.letters.concat()
    }

    fn is_at_end(&self) -> bool {
        self.cursor == self.letters.len()
    }

    /// What can be picked at the cursor, in the order of a turn to the right.
    fn wheel(&self) -> Vec<Pick> {
        let length = self.letters.len();
        let at_end = self.is_at_end();
        let letters =
            if at_end && length >= self.rules.max_length { 0 } else { self.alphabet.len() };
        let done = (at_end && length >= self.rules.min_length).then_some(Pick::Done);
        let delete = (at_end && length > 0).then_some(Pick::Delete);
        done.into_iter().chain((0..letters).map(Pick::Letter)).chain(delete).collect()
    }

    fn rewind(&mut self) {
        self.offer = self.wheel().first().copied().unwrap_or(Pick::Done);
    }

    /// What the wheel stands at. Gives `None` on a letter that the alphabet lacks.
    pub fn pick(&self) -> Option<Pick> {
        let Some(letter) = self.letters.get(self.cursor) else { return Some(self.offer) };
        self.alphabet.iter().position(|known| known == letter).map(Pick::Letter)
    }

    fn neighbour(&self, wheel: &[Pick], steps: i64) -> Pick {
        let current = self.pick();
        let at = wheel.iter().position(|&pick| Some(pick) == current).unwrap_or(0);
        let index = (at as i64 + steps).rem_euclid(wheel.len().max(1) as i64);
        wheel.get(index as usize).copied().unwrap_or(Pick::Done)
    }

    pub fn turn(&mut self, steps: i64) {
        match self.neighbour(&self.wheel(), steps) {
            Pick::Letter(index) if !self.is_at_end() => {
                self.letters[self.cursor].clone_from(&self.alphabet[index]);
            }
            pick => self.offer = pick,
        }
    }

    /// Takes what the wheel shows, and says whether that ends the entry.
    pub fn enter(&mut self) -> bool {
        match self.offer {
            _ if !self.is_at_end() => self.cursor += 1,
            Pick::Done => return true,
            Pick::Letter(index) => {
                self.letters.push(self.alphabet[index].clone());
                self.cursor += 1;
            }
            Pick::Delete => {
                self.letters.pop();
                self.cursor = self.letters.len();
                if self.cursor > 0 {
                    return false;
                }
            }
        }

        self.rewind();
        false
    }

    pub fn move_right(&mut self) {
        if !self.is_at_end() || matches!(self.offer, Pick::Letter(_)) {
            self.enter();
        }
    }

    /// A secret's letters are never shown again, so there it deletes.
    pub fn move_left(&mut self) {
        self.cursor = self.cursor.saturating_sub(1);
        if self.rules.secret {
            self.letters.truncate(self.cursor);
            self.rewind();
        }
    }

    pub fn symbol(&self, pick: Pick) -> &str {
        match pick {
            Pick::Done => "✓",
            Pick::Letter(index) => &self.alphabet[index],
            Pick::Delete => "←",
        }
    }

    /// The picks around the current one, up to `reach` on each side of it.
    pub fn around(&self, reach: usize) -> Vec<&str> {
        let wheel = self.wheel();
        let reach = reach.min(wheel.len() / 2) as i64;
        (-reach..=reach).map(|steps| self.symbol(self.neighbour(&wheel, steps))).collect()
    }
}
