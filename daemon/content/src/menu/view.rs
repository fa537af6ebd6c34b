//! What an open menu has to show, before it is fitted to a display.

use std::ops::Range;

use super::editor::Editor;
use super::item::Item;
use super::kind::Kind;
use super::session::Edit;
use super::text_entry::{Pick, TextEntry};
use super::{Menu, Word, Words};
use crate::base::{UNKNOWN_USER, User};

const MASK: &str = "*";
/// Says nothing of the length.
const WHOLE_MASK: &str = "****";
const WHEEL_REACH: usize = 20;

/// Who looks. Only the person at the panel sees the letter that is being picked for a secret.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Audience {
    Panel,
    Bus,
}

pub(crate) struct Entry {
    pub label: String,
    pub value: String,
    /// Whose glyphs apply.
    pub writer: User,
}

pub(crate) enum Body {
    Items(List),
    Choices(List),
    Answers { answers: [String; 2], chosen: usize },
    Number { text: String, fraction: f64, can_fall: bool, can_rise: bool },
    Letters(Letters),
}

/// The entries that are near enough to the selection to show.
pub(crate) struct List {
    pub entries: Vec<Entry>,
    pub selected: usize,
    /// The place of the first entry in the whole list, and the length of that.
    pub first: usize,
    pub count: usize,
}

#[derive(Default)]
pub(crate) struct Letters {
    pub letters: Vec<String>,
    pub cursor: Range<usize>,
    /// The letters to choose from, with the current one in the middle.
    pub wheel: Vec<String>,
    /// What a pick that is no letter does.
    pub hint: String,
}

pub(crate) struct View {
    pub title: String,
    pub writer: User,
    pub body: Body,
}

impl List {
    /// The selection keeps to the middle of `rows`, so that what comes next can be seen.
    fn new(count: usize, selected: usize, rows: usize, entry: impl Fn(usize) -> Entry) -> Self {
        let rows = rows.clamp(1, count);
        let first = selected.saturating_sub((rows - 1) / 2).min(count - rows);
        Self {
            entries: (first..first + rows).map(entry).collect(),
            selected: selected - first,
            first,
            count,
        }
    }
}

fn writer(item: &Item) -> User {
    item.owner.unwrap_or(UNKNOWN_USER)
}

fn entry(item: &Item, words: &Words) -> Entry {
    let value = match &item.kind {
        Kind::Menu { .. } => "→".to_owned(),
        Kind::Action { .. } => String::new(),
        Kind::Text { rules, .. } if rules.secret => WHOLE_MASK.to_owned(),
        Kind::Info(text) | Kind::Text { text, .. } => text.clone(),
        Kind::Toggle(on) => words.get(if *on { Word::On } else { Word::Off }),
        Kind::Choice { choices, chosen } => choices[*chosen].clone(),
        Kind::Number { scale, number } => scale.spell(*number),
        Kind::Ip(address) => address.to_string(),
    };
    Entry { label: item.label.clone(), value, writer: writer(item) }
}

fn letters(entry: &TextEntry, words: &Words, audience: Audience) -> Letters {
    let secret = entry.rules.secret;
    let cursor = entry.cursor..entry.cursor + 1;
    let mut letters =
        if secret { vec![MASK.to_owned(); entry.letters.len()] } else { entry.letters.clone() };
    if secret && audience == Audience::Bus {
        letters.push(MASK.to_owned());
        return Letters { letters, cursor, ..Letters::default() };
    }

    let pick = entry.pick();
    if let Some(pick) = pick
        && entry.cursor == letters.len()
    {
        letters.push(entry.symbol(pick).to_owned());
    }

    let hint = match pick {
        Some(Pick::Done) => words.get(Word::Done),
        Some(Pick::Delete) => words.get(Word::Delete),
        _ => String::new(),
    };

    let wheel = pick.map(|_| entry.around(WHEEL_REACH)).unwrap_or_default();
    Letters { letters, cursor, hint, wheel: wheel.into_iter().map(str::to_owned).collect() }
}

fn edit_view(edit: &Edit, words: &Words, rows: usize, audience: Audience) -> View {
    let mut title = edit.item.label.clone();
    let writer = writer(&edit.item);
    let answers = |pair: [Word; 2], chosen: bool| Body::Answers {
        answers: pair.map(|word| words.get(word)),
        chosen: chosen.into(),
    };

    let body = match &edit.editor {
        Editor::Question(yes) => {
            if title.ends_with(char::is_alphanumeric) {
                title.push('?');
            }
            answers([Word::No, Word::Yes], *yes)
        }
        Editor::Toggle(on) => answers([Word::Off, Word::On], *on),
        Editor::Choice { choices, chosen } => {
            let entry =
                |at: usize| Entry { label: choices[at].clone(), value: String::new(), writer };
            Body::Choices(List::new(choices.len(), *chosen, rows, entry))
        }
        Editor::Number { scale, number } => Body::Number {
            text: scale.spell(*number),
            fraction: scale.fraction(*number),
            can_fall: *number > scale.min,
            can_rise: *number < scale.max,
        },
        Editor::Text(entry) => Body::Letters(letters(entry, words, audience)),
        Editor::Address(entry) => {
            let (text, cursor) = entry.spell();
            let letters = text.chars().map(String::from).collect();
            Body::Letters(Letters { letters, cursor, ..Letters::default() })
        }
    };
    View { title, writer, body }
}

impl Menu {
    /// Describes what to draw where these rows are free for a list of items, or of choices.
    pub(crate) fn view(
        &self,
        item_rows: usize,
        choice_rows: usize,
        audience: Audience,
    ) -> Option<View> {
        let session = self.session.as_ref()?;
        let words = &self.settings.words;
        if let Some(edit) = &session.edit {
            return Some(edit_view(edit, words, choice_rows, audience));
        }

        let listed = self.tree.listed(&session.level);
        let menu = self.tree.get(&session.level);
        let way_out = if menu.is_some_and(|menu| !menu.hidden) { Word::Back } else { Word::Exit };

        let list = List::new(listed.len() + 1, session.position, item_rows, |at| {
            listed.get(at).map_or_else(
                || Entry {
                    label: format!("← {}", words.get(way_out)),
                    value: String::new(),
                    writer: UNKNOWN_USER,
                },
                |item| entry(item, words),
            )
        });

        Some(View {
            title: menu.map_or_else(|| words.get(Word::Menu), |menu| menu.label.clone()),
            writer: menu.map_or(UNKNOWN_USER, writer),
            body: Body::Items(list),
        })
    }

    pub fn is_editing_secret(&self) -> bool {
        self.edited().is_some_and(|item| item.kind.is_secret())
    }
}
