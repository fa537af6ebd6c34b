//! Keeps half of a figure from showing, since `192.168.1.2` reads as well as `192.168.1.20`.

use super::layout::{self, Row};
use super::token::{self, Line, Token};

/// Where the word with the token `index` starts, if that word is a figure: it starts with a digit,
/// or with signs and then a digit, as `-12` does.
fn figure_start(line: &[Token], index: usize) -> Option<usize> {
    let up_to_index = line.get(..=index)?;
    let start = up_to_index.iter().rposition(Token::is_space).map_or(0, |space| space + 1);
    let mut word = line[start..].iter().take_while(|token| !token.is_space());
    let first = word.find(|token| token.character.is_alphanumeric())?;
    (start <= index && first.character.is_numeric()).then_some(start)
}

/// The start of a row that is too long, if the edge would cut a figure in it. It fills `columns`,
/// so that no alignment moves it. `None` if the row shows as it is.
pub(super) fn without_cut_figure<'a>(row: &Row<'a, '_>, columns: usize) -> Option<Line<'a>> {
    let ellipsis = row.figure_ellipsis?;
    let mut line = row.start(columns + 1);
    let start = figure_start(&line, token::count_within(&line, columns))?;
    if token::width(&line[..start]) >= columns {
        return None;
    }

    // The ellipsis may need the room of the word before, which may be a figure too.
    let room = columns.saturating_sub(ellipsis.width);
    let end = token::count_within(&line, room).min(start);
    let end = figure_start(&line, end).unwrap_or(end);
    let has_text_before = |index: usize| !line[..index].iter().all(Token::is_space);

    if !has_text_before(start) {
        layout::cut(&mut line, room);
        line.push(ellipsis);
    } else if has_text_before(end) {
        let width = token::width(&line[..end]);
        layout::cut(&mut line, width);
        line.push(ellipsis);
    } else {
        // The first word matters more than an ellipsis that would leave nothing of it.
        line.truncate(start);
    }

    let spare = columns.saturating_sub(token::width(&line));
    let spaces = spare.div_ceil(row.space.width.max(1));
    line.extend(std::iter::repeat_n(row.space, spaces));
    Some(line)
}
