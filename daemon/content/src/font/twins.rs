//! Characters that look the same in a few dots, so that one may show the other.

use std::sync::LazyLock;

const GROUPS: &[&str] = &[
    "AАΑ",
    "BВΒ",
    "CС",
    "EЕΕ",
    "HНΗ",
    "IІΙ",
    "JЈ",
    "KКΚ",
    "MМΜ",
    "NΝ",
    "OОΟ",
    "PРΡ",
    "SЅ",
    "TТΤ",
    "XХΧ",
    "YΥ",
    "ZΖ",
    "aа",
    "cс",
    "eе",
    "iі",
    "jј",
    "oоο",
    "pр",
    "sѕ",
    "xх",
    "yу",
    "ËЁ",
    "ëё",
    "ÏЇΪ",
    "ïї",
    "óό",
    "ΓГ",
    "ΠП",
    "ΦФ",
    "ÐĐ",
    "µμ",
    "Σ∑",
    "·∙⋅",
    "°˚",
    "'’‘′ʼ",
    "\"“”″",
    ",‚",
    "-‐‑‒–—―−─",
    "|│",
    "▶►",
    "◀◄",
    "♥❤",
    "♫♬",
];

/// Each character with its group, sorted. A plain quote or dash does not turn into a typographic
/// one, so ASCII is left out.
static INDEX: LazyLock<Vec<(char, &str)>> = LazyLock::new(|| {
    let members = GROUPS.iter().flat_map(|group| group.chars().map(move |twin| (twin, *group)));
    let mut index: Vec<_> = members.filter(|(twin, _)| !twin.is_ascii()).collect();
    index.sort_unstable();
    index
});

pub(super) fn of(character: char) -> impl Iterator<Item = char> {
    INDEX.binary_search_by_key(&character, |(twin, _)| *twin).map_or("", |at| INDEX[at].1).chars()
}
