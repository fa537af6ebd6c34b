//! What an open menu has to show, before it is fitted to a display.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::edit::Edit;
use super::editor::Editor;
use super::item::Item;
use super::kind::Kind;
use super::lock::Prompt;
use super::text_entry::{Pick, TextEntry};
use super::{BLANK, Menu, Word, Words};
use crate::base::{Time, UNKNOWN_USER, User};

const MASK: &str = "*";
/// Says nothing of the length.
const WHOLE_MASK: &str = "****";
const UNKNOWN: &str = "--";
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
    Answers {
        answers: [String; 2],
        chosen: usize,
    },
    Number {
        text: String,
        fraction: f64,
        can_fall: bool,
        can_rise: bool,
    },
    Letters(Letters),
    /// A value that has had the whole display `since` then.
    Enlarged {
        text: String,
        since: Time,
    },
    /// Why no PIN is taken now. The title says it, above a time that is counted down `until` then.
    Refusal {
        /// It has a blank for the time that is left.
        wait: String,
        until: Option<Time>,
    },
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
    /// The letters or groups to choose from, with the current one in the middle.
    pub wheel: Vec<String>,
    /// The wheel matters more than the title.
    pub is_in_group: bool,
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

fn entry(item: &Item, words: &Words, is_barred: bool) -> Entry {
    let value = match &item.kind {
        _ if item.busy => words.get(Word::Busy),
        Kind::Menu { .. } => "→".to_owned(),
        Kind::Action { .. } => String::new(),
        Kind::Info(_) if is_barred => WHOLE_MASK.to_owned(),
        _ if item.unknown => UNKNOWN.to_owned(),
        Kind::Text { rules, text } if rules.secret && !text.is_empty() => WHOLE_MASK.to_owned(),
        Kind::Info(text) | Kind::Text { text, .. } => text.clone(),
        Kind::Toggle(on) => words.get(if *on { Word::On } else { Word::Off }),
        Kind::Choice { choices, chosen } => choices.get(*chosen).cloned().unwrap_or_default(),
        Kind::Number { scale, number } => scale.spell(*number),
        Kind::Ip(address) => address.to_string(),
    };
    Entry { label: item.label.clone(), value, writer: writer(item) }
}

fn letters(entry: &TextEntry, words: &Words, audience: Audience) -> Letters {
    let mut letters = if entry.keeps_secret() {
        vec![MASK.to_owned(); WHOLE_MASK.len()]
    } else if entry.rules.secret {
        vec![MASK.to_owned(); entry.letters.len()]
    } else {
        entry.letters.clone()
    };
    let length = letters.len();

    if entry.rules.secret && audience == Audience::Bus {
        letters.push(MASK.to_owned());
        return Letters { letters, cursor: length..length + 1, ..Letters::default() };
    }

    let pick = entry.pick();
    let offer = match pick {
        Some(group @ Pick::Group(_)) => format!("[{}]", entry.symbol(group)),
        Some(pick) if entry.cursor == entry.letters.len() => entry.symbol(pick).to_owned(),
        _ => String::new(),
    };
    letters.extend(offer.graphemes(true).map(str::to_owned));
    let cursor =
        if offer.is_empty() { entry.cursor..entry.cursor + 1 } else { length..letters.len() };

    let hint = match pick {
        Some(Pick::Done) => words.get(Word::Done),
        Some(Pick::Delete) => words.get(Word::Delete),
        Some(Pick::CloseGroup) => words.get(Word::Back),
        _ => String::new(),
    };

    let wheel = pick.map(|_| entry.around(WHEEL_REACH)).unwrap_or_default();
    let wheel = wheel.into_iter().map(str::to_owned).collect();
    Letters { letters, cursor, hint, wheel, is_in_group: entry.is_in_group() }
}

fn edit_view(edit: &Edit, words: &Words, rows: usize, audience: Audience) -> View {
    let mut title = edit.item.label.clone();
    let writer = writer(&edit.item);
    let answers = |pair: [Word; 2], chosen: bool| Body::Answers {
        answers: pair.map(|word| words.get(word)),
        chosen: chosen.into(),
    };

    let body = match &edit.editor {
        Editor::Confirmation(yes) => {
            match &edit.item.kind {
                Kind::Action { question, .. } if !question.is_empty() => title.clone_from(question),
                _ if title.ends_with(char::is_alphanumeric) => title.push('?'),
                _ => {}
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

fn prompt_view(prompt: Option<&Prompt>, words: &Words, audience: Audience) -> View {
    let refusal = |until| Body::Refusal { wait: words.get(Word::Wait), until };
    let (word, body) = match prompt {
        Some(Prompt::Entry(entry)) => (Word::Pin, Body::Letters(letters(entry, words, audience))),
        Some(&Prompt::Wait(until)) => (Word::WrongPin, refusal(Some(until))),
        Some(Prompt::NoPin) | None => (Word::Locked, refusal(None)),
    };
    View { title: words.get(word), writer: UNKNOWN_USER, body }
}

/// The text of a [`Body::Refusal`] with `seconds` left.
pub(crate) fn countdown(wait: &str, seconds: u64) -> String {
    wait.replacen(BLANK, &format!("{}:{:02}", seconds / 60, seconds % 60), 1)
}

impl Menu {
    /// Describes what to draw where these rows are free for a list of items, or of choices.
    pub(crate) fn view(
        &self,
        item_rows: usize,
        choice_rows: usize,
        audience: Audience,
    ) -> Option<View> {
        let words = &self.settings.words;
        if self.wants_pin() {
            return Some(prompt_view(self.lock.prompt.as_ref(), words, audience));
        }
        if let Some(edit) = self.edit() {
            return Some(edit_view(edit, words, choice_rows, audience));
        }

        let session = self.session.as_ref()?;
        if let Some(item) = session.enlarged.as_ref().and_then(|path| self.tree.get(path)) {
            let Entry { label, value, writer } = entry(item, words, false);
            let body = Body::Enlarged { text: value, since: session.worked_at };
            return Some(View { title: label, writer, body });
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
                |item| entry(item, words, self.access().bars(&self.tree, &item.path)),
            )
        });

        Some(View {
            title: menu.map_or_else(|| words.get(Word::Menu), |menu| menu.label.clone()),
            writer: menu.map_or(UNKNOWN_USER, writer),
            body: Body::Items(list),
        })
    }

    pub fn is_editing_secret(&self) -> bool {
        self.wants_pin() || self.edited().is_some_and(|item| item.kind.is_secret())
    }
}
