//! The few words that the menu and `lcdctl menu run` show, which the configuration may translate.

use lcdbus_contract::limits::MAX_LABEL_BYTES;

use super::kind::one_line;
use crate::base::Result;

/// Stands for a label or a figure.
pub const BLANK: &str = "{}";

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
    Pin,
    WrongPin,
    Locked,
    Wait,
    Failed,
    TooShort,
    ExitStatus,
}

/// Each with its key in the configuration, and in English.
pub const WORDS: [(Word, &str, &str); 17] = [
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
    (Word::Pin, "pin", "PIN"),
    (Word::WrongPin, "wrong-pin", "Wrong PIN"),
    (Word::Locked, "locked", "Locked"),
    (Word::Wait, "wait", "Wait {}"),
    (Word::Failed, "failed", "{} failed"),
    (Word::TooShort, "too-short", "{} is too short"),
    (Word::ExitStatus, "exit-status", "exit status: {}"),
];

#[derive(Clone, Debug, Default)]
pub struct Words([Option<String>; WORDS.len()]);

impl Words {
    /// A translation that lacks its blank gets one, at the same end as in English.
    pub fn translate(&mut self, word: Word, text: &str) -> Result {
        let (_, key, english) = WORDS[word as usize];
        let text = one_line(key, text, MAX_LABEL_BYTES)?;

        self.0[word as usize] = Some(match english.find(BLANK) {
            Some(0) if !text.contains(BLANK) => format!("{BLANK} {text}"),
            Some(_) if !text.contains(BLANK) => format!("{text} {BLANK}"),
            _ => text,
        });
        Ok(())
    }

    /// Each by its key.
    pub fn all(&self) -> impl Iterator<Item = (&'static str, String)> {
        WORDS.iter().map(|&(word, key, _)| (key, self.get(word)))
    }

    pub(super) fn get(&self, word: Word) -> String {
        self.0[word as usize].as_deref().unwrap_or(WORDS[word as usize].2).to_owned()
    }
}
