//! Guesses which name was meant. No guess is better than a wrong one.

const MAX_COMPARED_CHARACTERS: usize = 64;
const MIN_PREFIX_BYTES: usize = 3;

/// The name in lower case, with no separators.
pub fn simplified(name: &str) -> String {
    let start: String = name.chars().take(MAX_COMPARED_CHARACTERS).collect();
    let lower = start.to_lowercase().replace(['*', '×'], "x");
    lower.chars().filter(|character| character.is_alphanumeric()).collect()
}

/// The edits between two simplified names, if one could be meant for the other.
fn distance(word: &str, name: &str) -> Option<usize> {
    let edits = strsim::damerau_levenshtein(word, name);
    let shorter = word.len().min(name.len());

    let is_typo = edits <= (shorter + 1) / 4;
    let is_prefix =
        shorter >= MIN_PREFIX_BYTES && (name.starts_with(word) || word.starts_with(name));
    (is_typo || is_prefix).then_some(edits)
}

/// The known name that `word` misspells, shortens or lengthens.
pub fn nearest<'k>(word: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    let word = simplified(word);
    let with_distance = |name| Some((distance(&word, &simplified(name))?, name));
    let near = known.into_iter().filter_map(with_distance);
    near.min_by_key(|(edits, _)| *edits).map(|(_, name)| name)
}
