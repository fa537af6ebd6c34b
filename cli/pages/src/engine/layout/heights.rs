//! Gives the spare height of a sheet or a stack to its graphs, pictures and big text.

use super::piece::{self, Kind, Line, Piece};
use crate::engine::screen::{Screen, Size};

/// Whether it takes all the height that it is given. Others are bounded by their width.
fn is_boundless(screen: &Screen, piece: &Piece) -> bool {
    piece.extent.rows.is_none()
        && match &piece.kind {
            Kind::Graph => true,
            Kind::Stack(lines) => lines.iter().any(|line| wants_height(screen, line)),
            _ => false,
        }
}

/// An icon grows with its line, but does not make it grow past a text or a bar.
fn wants_height(screen: &Screen, line: &[Piece]) -> bool {
    let has_label = line.iter().any(|piece| matches!(piece.kind, Kind::Text));
    let has_bar = line.iter().any(|piece| matches!(piece.kind, Kind::Bar));
    let wants = |piece: &Piece| match piece.kind {
        Kind::Big | Kind::Image | Kind::Code => true,
        Kind::Icon => screen.has_dots() && !has_label && !has_bar,
        // On cells, a label could not stand in the middle of two or four rows.
        Kind::Graph => screen.has_dots() || !has_label,
        _ => is_boundless(screen, piece),
    };
    line.iter().any(|piece| piece.extent.rows.is_none() && wants(piece))
}

/// How much of the width of its line a piece may take by growing.
fn widest(piece: &Piece, line: &[Piece], room: u32) -> u32 {
    let has_words =
        line.iter().any(|other| !other.is_picture() && !matches!(other.kind, Kind::Icon));
    let has_meter = line.iter().any(|other| other.is_meter() || other.is_stack());

    match piece.kind {
        _ if piece.extent.columns.is_some() => piece.width,
        Kind::Code if line.len() > 1 => room / 2,
        Kind::Image | Kind::Icon if has_words => room * 2 / 5,
        // Icons in columns would touch.
        Kind::Icon => room * 5 / 6,
        Kind::Big if has_meter => room * 3 / 5,
        _ => room,
    }
}

/// Makes a picture, an icon or big text as large as fits `room`, and never smaller.
fn enlarge(screen: &Screen, piece: &mut Piece, room: Size) {
    match (&piece.kind, piece.need.picture) {
        _ if piece.extent.rows.is_some() => {}
        (Kind::Big, _) => {
            let larger =
                piece.big_size_within(screen, room).filter(|size| size.height > piece.height);
            larger.into_iter().for_each(|size| piece.set_big_size(screen, size));
        }
        (Kind::Image | Kind::Code | Kind::Icon, Some(picture)) if screen.has_dots() => {
            let height = room.height.min(room.width * picture.height / picture.width);
            if height > piece.height {
                piece.set_height(screen, height);
            }
        }
        _ => {}
    }
}

/// Enlarges those of its pieces that `is_chosen` takes, as far as the others leave them room.
fn enlarge_together(screen: &Screen, line: &mut Line, room: Size, is_chosen: fn(&Piece) -> bool) {
    // Beside a picture, words scroll. So it keeps its size from one text to the next.
    let has_picture = line.iter().any(Piece::is_picture);
    let floor = |piece: &Piece| piece.width.min(if has_picture { piece.firm } else { piece.least });

    for height in (1..=room.height).rev() {
        let mut larger = line.clone();
        for piece in larger.iter_mut().filter(|piece| is_chosen(piece)) {
            enlarge(screen, piece, Size { width: widest(piece, line, room.width), height });
        }

        if piece::total(screen, &larger, floor) <= room.width {
            piece::narrow(screen, &mut larger, room.width);
            *line = larger;
            return;
        }
    }
}

fn grow(screen: &Screen, line: &mut Line, room: Size) {
    // A code is read the better the larger it is, so it goes first.
    enlarge_together(screen, line, room, |piece| matches!(piece.kind, Kind::Code));
    enlarge_together(screen, line, room, |piece| !matches!(piece.kind, Kind::Code));

    for piece in line.iter_mut().filter(|piece| is_boundless(screen, piece)) {
        piece.height = room.height;
    }
}

/// Each line that wants height gets an equal share. What one cannot use goes to the next.
pub(super) fn fill(screen: &Screen, lines: &mut [Line], room: Size) {
    let mut spare = room.height.saturating_sub(piece::height_of_all(lines));
    let (mut growing, others): (Vec<&mut Line>, Vec<&mut Line>) =
        lines.iter_mut().partition(|line| wants_height(screen, line));
    growing.sort_by_key(|line| line.iter().any(|piece| is_boundless(screen, piece)));

    for (left, line) in (1..=growing.len() as u32).rev().zip(growing) {
        let before = piece::height_of(line);
        grow(screen, line, Size { height: before + spare / left, ..room });
        spare -= piece::height_of(line) - before;
    }

    for line in others {
        let height = piece::height_of(line);
        grow(screen, line, Size { height, ..room });
    }
}
