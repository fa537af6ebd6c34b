//! Which way each grapheme of a line runs, and the joined forms of its Arabic letters.

use std::sync::LazyLock;

use unicode_bidi::{BidiClass, BidiInfo, Level, ParagraphBidiInfo, bidi_class};
use unicode_normalization::UnicodeNormalization;

use crate::base::cleaning::{NON_JOINER, is_arabic};

const TATWEEL: char = '\u{640}';
const LAM: char = '\u{644}';
/// Each alef with the isolated form of its ligature with lam. The final form is the next code.
const LIGATURES: [(char, char); 4] = [
    ('\u{622}', '\u{fef5}'),
    ('\u{623}', '\u{fef7}'),
    ('\u{625}', '\u{fef9}'),
    ('\u{627}', '\u{fefb}'),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    AsWritten,
    Joined(char),
    /// The letter before it shows both.
    InLigature,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Directions {
    pub is_right_to_left: bool,
    /// A font that has this is taken to have the line's script.
    pub sample: char,
    /// The embedding level of each grapheme.
    pub levels: Vec<Level>,
    /// The graphemes as the eye meets them, from the side on which the line starts.
    pub reading_order: Vec<u16>,
}

/// Each letter with its presentation forms: isolated, final, and if it joins on both sides, initial
/// and medial. Unicode has them in that order, and says which letter they are forms of.
static FORMS: LazyLock<Vec<(char, Vec<char>)>> = LazyLock::new(|| {
    let letter_of = |form: char| {
        let mut letters = std::iter::once(form).nfkc();
        letters.next().filter(|&letter| letter != form && letters.next().is_none())
    };
    let forms: Vec<char> = ('\u{fe80}'..='\u{fef4}').chain('\u{fb50}'..='\u{fbff}').collect();
    let groups = forms.chunk_by(|one, other| letter_of(*one) == letter_of(*other));
    let mut letters: Vec<_> =
        groups.filter_map(|forms| Some((letter_of(forms[0])?, forms.to_vec()))).collect();
    letters.sort_by_key(|(letter, _)| *letter);
    letters.dedup_by_key(|(letter, _)| *letter);
    letters
});

fn forms_of(letter: char) -> &'static [char] {
    if !is_arabic(letter) {
        return &[];
    }
    FORMS.binary_search_by_key(&letter, |(letter, _)| *letter).map_or(&[], |at| &FORMS[at].1)
}

fn letter(grapheme: &str) -> char {
    grapheme.chars().next().unwrap_or(' ')
}

fn joins(grapheme: &str, next: &str) -> bool {
    let has_forms = |letter, count| letter == TATWEEL || forms_of(letter).len() >= count;
    has_forms(letter(grapheme), 4) && has_forms(letter(next), 2) && !grapheme.ends_with(NON_JOINER)
}

/// The isolated form of the ligature that `grapheme` makes with `next`, if it makes one.
fn ligature(grapheme: &str, next: &str) -> Option<char> {
    if letter(grapheme) != LAM || !joins(grapheme, next) {
        return None;
    }
    LIGATURES.iter().find(|(alef, _)| *alef == letter(next)).map(|(_, isolated)| *isolated)
}

impl Form {
    /// The form that a grapheme takes between its neighbours.
    pub(super) fn of<'a>(index: usize, grapheme_at: impl Fn(usize) -> Option<&'a str>) -> Self {
        let previous = index.checked_sub(1).and_then(&grapheme_at).unwrap_or("");
        let grapheme = grapheme_at(index).unwrap_or("");
        let next = grapheme_at(index + 1).unwrap_or("");

        if ligature(previous, grapheme).is_some() {
            return Self::InLigature;
        }

        let joins_previous = joins(previous, grapheme);
        if let Some(isolated) = ligature(grapheme, next) {
            return Self::Joined((isolated..).nth(joins_previous.into()).unwrap_or(isolated));
        }

        let forms = forms_of(letter(grapheme));
        let form = match (joins_previous, joins(grapheme, next)) {
            (false, false) => None,
            (true, false) => forms.get(1),
            (false, true) => forms.get(2),
            (true, true) => forms.get(3),
        };
        form.map_or(Self::AsWritten, |&form| Self::Joined(form))
    }
}

impl Directions {
    /// Gives `None` for a line that has no right-to-left letter.
    pub(super) fn of<'a>(source: &str, graphemes: impl Iterator<Item = &'a str>) -> Option<Self> {
        let is_right_to_left =
            |&c: &char| c >= '\u{590}' && matches!(bidi_class(c), BidiClass::R | BidiClass::AL);
        let first = source.chars().find(is_right_to_left)?;

        let info = ParagraphBidiInfo::new(source, None);
        let by_byte = info.reordered_levels(0..source.len());
        let graphemes: Vec<&str> = graphemes.collect();

        let mut levels = Vec::with_capacity(graphemes.len());
        let mut offset = 0;
        for grapheme in &graphemes {
            levels.push(by_byte[offset]);
            offset += grapheme.len();
        }

        let grapheme_at = |index: usize| graphemes.get(index).copied();
        let mut reading_order: Vec<u16> = BidiInfo::reorder_visual(&levels)
            .into_iter()
            .filter(|&index| Form::of(index, grapheme_at) != Form::InLigature)
            .map(|index| index as u16)
            .collect();
        reading_order.shrink_to_fit();
        if info.paragraph_level.is_rtl() {
            reading_order.reverse();
        }

        Some(Self {
            is_right_to_left: info.paragraph_level.is_rtl(),
            sample: if is_arabic(first) { LIGATURES[0].1 } else { first },
            levels,
            reading_order,
        })
    }
}
