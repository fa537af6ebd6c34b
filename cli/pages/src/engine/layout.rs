//! Gives each part of a page its place on a display. Sizes are in dots on a dot module, and
//! otherwise in cells.

use std::ops::Range;

use lcdbus::Area;
use lcdbus_content::scene::Lettering;
use lcdbus_contract::Align;

use super::need::Need;
use super::row::{self, Growth, Line, Piece};
use super::screen::Screen;
use crate::file::Page;

/// One region.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Place {
    /// The page that it has gone on to, from 0.
    pub sheet: usize,
    /// Of several, it shows the texts. With `Split`, the second stands at the right edge.
    pub parts: Range<usize>,
    pub area: Area,
    pub font: Lettering,
    pub align: Align,
}

fn share_spare_width(screen: &Screen, line: &mut [Piece]) {
    let spare = screen.size.width - row::width_of(screen, line);
    let growth =
        line.iter().map(|piece| piece.growth).max().filter(|growth| *growth > Growth::Never);
    let growing: Vec<&mut Piece> =
        line.iter_mut().filter(|piece| Some(piece.growth) == growth).collect();

    let count = growing.len() as u32;
    for (place, piece) in (0..).zip(growing) {
        piece.width += (spare + place) / count;
    }
}

/// Gives the labels and figures beside meters one width, so that the meters line up.
fn line_up_meters(screen: &Screen, lines: &mut [Line]) {
    for end in [0, 2] {
        // One long text must not squeeze the meters of the other lines.
        let is_labelled = |line: &&mut Line| {
            let is_label = |piece: &Piece| {
                piece.growth == Growth::Text && piece.width <= screen.size.width / 2
            };
            line.get(1).is_some_and(|piece| piece.growth == Growth::Meter)
                && line.get(end).is_some_and(is_label)
        };
        let labelled: Vec<&mut Line> = lines.iter_mut().filter(is_labelled).collect();
        let widest = labelled.iter().map(|line| line[end].width).max().unwrap_or(0);

        for line in labelled {
            let spare = screen.size.width - row::width_of(screen, line);
            line[end].width = widest.min(line[end].width + spare);
        }
    }
}

/// Two plain texts that fit share one region, so that neither needs a width of its own.
fn is_pair(page: &Page, line: &[Piece]) -> bool {
    let [first, second] = line else { return false };
    let is_plain = |piece: &Piece| page.parts[piece.parts.start].is_plain && !piece.is_cut();
    let is_one_font = first.font == second.font && first.font != Lettering::Big;
    is_plain(first) && is_plain(second) && is_one_font && first.parts.end == second.parts.start
}

fn places_of_line(
    screen: &Screen,
    page: &Page,
    mut line: Line,
    (sheet, top): (usize, u32),
) -> Vec<Place> {
    let place = |piece: &Piece, left, width, align| {
        let area = Area::new(left, top + piece.margin, width, piece.height - 2 * piece.margin);
        Place {
            sheet,
            parts: piece.parts.clone(),
            area,
            font: screen.font_within(piece.font, area),
            align,
        }
    };
    if is_pair(page, &line) {
        let parts = line[0].parts.start..line[1].parts.end;
        return vec![Place { parts, ..place(&line[0], 0, screen.size.width, Align::Split) }];
    }

    share_spare_width(screen, &mut line);
    let mut places = Vec::new();
    let mut left = 0;
    for (position, piece) in line.iter().enumerate() {
        let usual = match position {
            0 => Align::Left,
            _ if position + 1 == line.len() => Align::Right,
            _ => Align::Center,
        };
        let is_joined = piece.parts.len() > 1;
        let given = if is_joined { None } else { page.parts[piece.parts.start].align };

        // A text that runs to the edge of its room keeps a whole space from the next.
        let is_crowding = screen.has_dots()
            && piece.is_cut()
            && piece.growth == Growth::Text
            && usual != Align::Right
            && line.len() > 1;
        let width = piece.width - if is_crowding { screen.gap() } else { 0 };
        places.push(place(piece, left, width, given.unwrap_or(usual)));
        left += piece.width + screen.gap();
    }
    places
}

/// The heights of the lines of each sheet. No group is parted.
fn sheets(screen: &Screen, groups: &[Vec<Line>]) -> Vec<Vec<u32>> {
    let mut sheets: Vec<Vec<u32>> = Vec::new();
    for group in groups {
        let heights: Vec<u32> = group.iter().map(|line| row::height_of(line)).collect();
        match sheets.last_mut() {
            Some(last) if last.iter().chain(&heights).sum::<u32>() <= screen.size.height => {
                last.extend(heights)
            }
            _ => sheets.push(heights),
        }
    }
    sheets
}

/// The sheet and the top of each line. On dots, the lines of a sheet share out its spare height.
fn positions(screen: &Screen, groups: &[Vec<Line>]) -> Vec<(usize, u32)> {
    let mut positions = Vec::new();
    for (sheet, heights) in sheets(screen, groups).into_iter().enumerate() {
        let spare =
            if screen.has_dots() { screen.size.height - heights.iter().sum::<u32>() } else { 0 };
        let gaps = heights.len() as u32 - 1;
        let gap = (spare / gaps.max(2)).min(screen.cell.height / 3);

        let mut top = (spare - gaps * gap) / 2;
        for height in heights {
            positions.push((sheet, top));
            top += height + gap;
        }
    }
    positions
}

/// Places the parts of a page, given what the text of each needs.
pub(super) fn places(screen: &Screen, page: &Page, needs: &[Need]) -> Vec<Place> {
    let piece_of = |(index, need): (usize, &Need)| Piece::of(screen, page, index, *need);
    let pieces: Vec<Piece> = needs.iter().enumerate().filter_map(piece_of).collect();
    let row_of = |piece: &Piece| page.parts[piece.parts.start].row;
    let rows = pieces.chunk_by(|one, next| row_of(one) == row_of(next));

    let groups: Vec<Vec<Line>> = rows.flat_map(|row| row::groups(screen, row)).collect();
    let positions = positions(screen, &groups);
    let mut lines = groups.concat();
    line_up_meters(screen, &mut lines);

    let placed = lines.into_iter().zip(positions);
    placed.flat_map(|(line, position)| places_of_line(screen, page, line, position)).collect()
}
