//! Tells a text that has been edited from one that has been replaced.

/// Edits in a status, such as kB to MB or a spinner's turn, come to no more than this.
const MAX_EDITS: usize = 8;
/// The distance is not worked out over more, since that takes the square of the length.
const MAX_COMPARED: usize = 96;

/// Figures change all the time, and with them their padding.
fn without_figures(text: &str) -> Vec<char> {
    text.chars().filter(|character| !matches!(character, '0'..='9' | '.' | ',' | ' ')).collect()
}

pub(super) fn is_small_edit(old: &str, new: &str) -> bool {
    let old = without_figures(old);
    let new = without_figures(new);
    let allowed = (old.len().max(new.len()) / 8).clamp(1, MAX_EDITS);
    let start = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let old = &old[start..];
    let new = &new[start..];
    let end = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
    let old = old[..old.len() - end].to_vec();
    let new = new[..new.len() - end].to_vec();

    if old.len().max(new.len()) > MAX_COMPARED {
        let replaced = old.iter().zip(&new).filter(|(old, new)| old != new).count();
        return replaced + old.len().abs_diff(new.len()) <= allowed;
    }
    strsim::generic_levenshtein(&old, &new) <= allowed
}
