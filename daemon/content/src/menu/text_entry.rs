//! Enters a text with a wheel of letters, or of groups of them. After the last letter the wheel
//! also offers to delete and to finish, so that a dial and one button are enough.

use unicode_segmentation::UnicodeSegmentation;

use super::Input;
use super::kind::TextRules;
use super::letter_groups::{self, Group};
use super::outcome::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pick {
    Done,
    Group(usize),
    Letter(usize),
    CloseGroup,
    Delete,
}

pub(super) struct TextEntry {
    pub rules: TextRules,
    alphabet: Vec<String>,
    groups: Vec<Group>,
    pub letters: Vec<String>,
    pub cursor: usize,
    /// The secret that the item has. It is never shown, and stays until a letter or Delete is taken.
    old_secret: Option<String>,
    /// Where the wheel stands while the cursor is past the last letter.
    offer: Pick,
    open_group: Option<usize>,
}

impl TextEntry {
    pub fn new(rules: &TextRules, text: &str) -> Self {
        let shown = if rules.secret { "" } else { text };
        let letters: Vec<String> = shown.graphemes(true).map(str::to_owned).collect();
        let is_long_enough = text.graphemes(true).count() >= rules.min_length.max(1);
        let alphabet = rules.letters();

        let mut entry = Self {
            rules: rules.clone(),
            groups: letter_groups::groups(&alphabet),
            alphabet,
            cursor: letters.len(),
            letters,
            old_secret: (rules.secret && is_long_enough).then(|| text.to_owned()),
            offer: Pick::Done,
            open_group: None,
        };
        entry.rewind();
        entry
    }

    pub fn text(&self) -> String {
        self.old_secret.clone().unwrap_or_else(|| self.letters.concat())
    }

    pub fn keeps_secret(&self) -> bool {
        self.old_secret.is_some()
    }

    pub fn is_in_group(&self) -> bool {
        self.open_group.is_some()
    }

    fn is_at_end(&self) -> bool {
        self.cursor == self.letters.len()
    }

    /// What can be picked at the cursor, in the order of a turn to the right.
    fn wheel(&self) -> Vec<Pick> {
        let all_letters = (0..self.alphabet.len()).map(Pick::Letter);
        if !self.is_at_end() {
            return all_letters.collect();
        }
        if let Some(group) = self.open_group {
            let letters = self.groups[group].letters.iter().copied().map(Pick::Letter);
            return letters.chain([Pick::CloseGroup]).collect();
        }

        let length = self.letters.len();
        let additions = if length >= self.rules.max_length {
            Vec::new()
        } else if self.groups.is_empty() {
            all_letters.collect()
        } else {
            (0..self.groups.len()).map(Pick::Group).collect()
        };
        let done = (length >= self.rules.min_length || self.keeps_secret()).then_some(Pick::Done);
        let delete = (length > 0 || self.keeps_secret()).then_some(Pick::Delete);
        done.into_iter().chain(additions).chain(delete).collect()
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

    fn turn(&mut self, steps: i64) {
        match self.neighbour(&self.wheel(), steps) {
            Pick::Letter(index) if !self.is_at_end() => {
                self.letters[self.cursor].clone_from(&self.alphabet[index]);
            }
            pick => self.offer = pick,
        }
    }

    /// Says whether one was open. The wheel stays at it, since the next letter is often near.
    fn close_group(&mut self) -> bool {
        let Some(group) = self.open_group.take() else { return false };
        self.offer = Pick::Group(group);
        true
    }

    fn append(&mut self, letter: usize) {
        self.old_secret = None;
        self.letters.push(self.alphabet[letter].clone());
        self.cursor += 1;

        let was_in_group = self.close_group();
        if !was_in_group || self.letters.len() >= self.rules.max_length {
            self.rewind();
        }
    }

    fn delete(&mut self) {
        self.old_secret = None;
        self.letters.pop();
        self.cursor = self.letters.len();
        if self.letters.is_empty() {
            self.rewind();
        }
    }

    /// Takes what the wheel shows, and says whether that ends the entry.
    fn enter(&mut self) -> bool {
        match self.offer {
            _ if !self.is_at_end() => {
                self.cursor += 1;
                self.rewind();
            }
            Pick::Done => return true,
            Pick::Group(group) => {
                self.open_group = Some(group);
                self.rewind();
            }
            Pick::CloseGroup => drop(self.close_group()),
            Pick::Letter(letter) => self.append(letter),
            Pick::Delete => self.delete(),
        }
        false
    }

    fn move_right(&mut self) {
        if !self.is_at_end() || matches!(self.offer, Pick::Letter(_) | Pick::Group(_)) {
            self.enter();
        }
    }

    /// A secret's letters are never shown again, so there it deletes.
    fn move_left(&mut self) {
        let was_in_group = self.close_group();
        if was_in_group {
            return;
        }

        self.cursor = self.cursor.saturating_sub(1);
        if self.rules.secret {
            self.letters.truncate(self.cursor);
            self.rewind();
        }
    }

    pub fn work(&mut self, input: Input) -> Outcome {
        match input {
            Input::Back if self.is_in_group() => drop(self.close_group()),
            Input::Back => return Outcome::Cancelled,
            Input::Enter => return if self.enter() { Outcome::Accepted } else { Outcome::GoesOn },
            Input::Left => self.move_left(),
            Input::Right => self.move_right(),
            _ => self.turn(input.rise()),
        }
        Outcome::GoesOn
    }

    pub fn symbol(&self, pick: Pick) -> &str {
        match pick {
            Pick::Done => "✓",
            Pick::Group(group) => &self.groups[group].name,
            Pick::Letter(letter) => letter_groups::visible(&self.alphabet[letter]),
            Pick::CloseGroup => "↑",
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
