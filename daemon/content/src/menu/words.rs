//! The few words that the menu itself shows, which the configuration may translate.

use lcdbus_contract::limits::MAX_LABEL_BYTES;

use super::kind::one_line;
use crate::base::Result;

#[derive(Clone, Copy, Debug)]
pub enum Word {
    Menu,
    Back,
    Exit,
    Yes,
    No,
    On,
    Off,
    Done,
    Delete,
    Busy,
}

/// Each with its key in the configuration, and in English.
pub const WORDS: [(Word, &str, &str); 10] = [
    (Word::Menu, "menu", "Menu"),
    (Word::Back, "back", "Back"),
    (Word::Exit, "exit", "Exit"),
    (Word::Yes, "yes", "Yes"),
    (Word::No, "no", "No"),
    (Word::On, "on", "On"),
    (Word::Off, "off", "Off"),
    (Word::Done, "done", "Done"),
    (Word::Delete, "delete", "Delete"),
    (Word::Busy, "busy", "Busy…"),
];

#[derive(Clone, Debug, Default)]
pub struct Words([Option<String>; WORDS.len()]);

impl Words {
    pub fn translate(&mut self, word: Word, text: &str) -> Result {
        self.0[word as usize] = Some(one_line(WORDS[word as usize].1, text, MAX_LABEL_BYTES)?);
        Ok(())
    }

    pub(super) fn get(&self, word: Word) -> String {
        self.0[word as usize].as_deref().unwrap_or(WORDS[word as usize].2).to_owned()
    }
}
