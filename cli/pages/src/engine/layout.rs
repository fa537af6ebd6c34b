//! Gives each part of a page its place on a display. Sizes are in dots on a dot module, and
//! otherwise in cells.

use std::ops::Range;

use lcdbus::Area;
use lcdbus_content::scene::Lettering;
use lcdbus_contract::Align;

use super::screen::{BIG_ROWS, Screen};
use crate::file::{Content, Page, Part};

/// With fewer columns, the parts of a row that do not fit get a row each.
const NARROW_COLUMNS: u32 = 16;
const MIN_METER_COLUMNS: u32 = 3;

/// One region. It shows one part, or two texts of which the second stands at the right edge.
#[derive(Clone, PartialEq, Eq)]
pub struct Place {
    /// The page that it has gone on to, from 0.
    pub sheet: usize,
    pub parts: Range<usize>,
    pub area: Area,
    pub font: Lettering,
    pub align: Align,
}

/// A part with the room that it would like.
#[derive(Clone)]
struct Request {
    index: usize,
    font: Lettering,
    width: u32,
    height: u32,
    /// What it leaves free at its top and at its bottom.
    margin: u32,
    growth: Growth,
    align: Option<Align>,
    is_plain: bool,
}

/// Who gets the spare room of a row: the last of these that it has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Growth {
    Never,
    Picture,
    Text,
    Meter,
}

fn is_picture(screen: &Screen, part: &Part) -> bool {
    screen.has_dots() && matches!(part.content, Content::Image { .. } | Content::Qr(_))
}

fn height_of(screen: &Screen, page: &Page, part: &Part) -> u32 {
    let (font, cell) = screen.font(page, part);
    let default_rows = match part.content {
        _ if is_picture(screen, part) => screen.size.height,
        Content::Text(_) | Content::Qr(_) if font == Lettering::Big => BIG_ROWS,
        _ => 1,
    };
    (part.rows.unwrap_or(default_rows) * cell.height).min(screen.size.height)
}

/// The room that `text` takes in a part.
pub fn width_of(screen: &Screen, page: &Page, part: &Part, text: &str) -> u32 {
    let (font, _) = screen.font(page, part);
    screen.width_of(text, font, height_of(screen, page, part))
}

/// Gives `None` for a picture on a character module.
fn request(screen: &Screen, page: &Page, index: usize, text_width: u32) -> Option<Request> {
    let part = &page.parts[index];
    let (font, size) = screen.font(page, part);
    let height = height_of(screen, page, part);

    let (width, growth) = match &part.content {
        Content::Image { .. } if !screen.has_dots() => return None,
        Content::Image { picture, .. } => {
            (height * picture.width() / picture.height(), Growth::Picture)
        }
        Content::Qr(_) if screen.has_dots() => (height, Growth::Picture),
        Content::Bar(_) | Content::Graph(_) => (MIN_METER_COLUMNS * size.width, Growth::Meter),
        Content::Text(_) | Content::Qr(_) => (text_width, Growth::Text),
    };

    let (width, growth) =
        part.columns.map_or((width, growth), |columns| (columns * size.width, Growth::Never));
    let is_meter = matches!(part.content, Content::Bar(_) | Content::Graph(_));
    let margin = if is_meter { size.height / 6 } else { 0 };
    let width = width.clamp(size.width, screen.size.width);
    Some(Request {
        index,
        font,
        width,
        height,
        margin,
        growth,
        align: part.align,
        is_plain: part.is_plain,
    })
}

fn needed_width(screen: &Screen, row: &[Request]) -> u32 {
    row.iter().map(|request| request.width + screen.gap()).sum::<u32>() - screen.gap()
}

/// Makes the parts of a row fill its width exactly.
fn share_width(screen: &Screen, row: &mut [Request]) {
    // Texts give way before a code or a size that the file gives, and the widest first.
    while needed_width(screen, row) > screen.size.width {
        let can_shrink = row.iter_mut().filter(|request| request.width > screen.cell.width);
        let Some(widest) = can_shrink.max_by_key(|request| {
            (request.growth == Growth::Text && request.width > screen.size.width / 4, request.width)
        }) else {
            return;
        };
        widest.width -= 1;
    }

    let spare = screen.size.width - needed_width(screen, row);
    let growth =
        row.iter().map(|request| request.growth).max().filter(|growth| *growth > Growth::Never);
    let growing: Vec<&mut Request> =
        row.iter_mut().filter(|request| Some(request.growth) == growth).collect();
    let count = growing.len() as u32;
    for (place, request) in (0..).zip(growing) {
        request.width += (spare + place) / count;
    }
}

/// Gives the labels and figures beside meters one width, so that the meters line up.
fn line_up_meters(screen: &Screen, rows: &mut [Vec<Request>]) {
    for end in [0, 2] {
        let is_labelled = |row: &&mut Vec<Request>| {
            row.get(1).is_some_and(|request| request.growth == Growth::Meter)
                && row.get(end).is_some_and(|request| request.growth == Growth::Text)
        };
        let labelled: Vec<&mut Vec<Request>> = rows.iter_mut().filter(is_labelled).collect();
        let widest = labelled.iter().map(|row| row[end].width).max().unwrap_or(0);

        for row in labelled {
            let spare = screen.size.width.saturating_sub(needed_width(screen, row));
            row[end].width = widest.min(row[end].width + spare);
        }
    }
}

fn places_of_row(screen: &Screen, mut row: Vec<Request>, (sheet, top): (usize, u32)) -> Vec<Place> {
    let place = |request: &Request, left, width, align| Place {
        sheet,
        parts: request.index..request.index + 1,
        area: Area::new(left, top + request.margin, width, request.height - 2 * request.margin),
        font: request.font,
        align,
    };
    if let [first, second] = &row[..]
        && first.is_plain
        && second.is_plain
        && second.index == first.index + 1
    {
        return vec![Place {
            parts: first.index..second.index + 1,
            ..place(first, 0, screen.size.width, Align::Split)
        }];
    }

    share_width(screen, &mut row);
    let mut places = Vec::new();
    let mut left = 0;
    for (position, request) in row.iter().enumerate() {
        if left + request.width > screen.size.width {
            break;
        }
        let usual = match position {
            0 => Align::Left,
            _ if position + 1 == row.len() => Align::Right,
            _ => Align::Center,
        };
        places.push(place(request, left, request.width, request.align.unwrap_or(usual)));
        left += request.width + screen.gap();
    }
    places
}

/// The sheet and the top of each row. On dots, the rows of a sheet share out its spare height.
fn positions(screen: &Screen, mut heights: &[u32]) -> Vec<(usize, u32)> {
    let mut positions = Vec::new();
    let mut sheet = 0;

    while !heights.is_empty() {
        let used = |count: usize| heights[..count].iter().sum::<u32>();
        let count = (2..=heights.len())
            .take_while(|&count| used(count) <= screen.size.height)
            .last()
            .unwrap_or(1);
        let spare = if screen.has_dots() { screen.size.height - used(count) } else { 0 };
        let gaps = count as u32 - 1;
        let gap = (spare / gaps.max(2)).min(screen.cell.height / 3);

        let mut top = (spare - gaps * gap) / 2;
        for height in &heights[..count] {
            positions.push((sheet, top));
            top += height + gap;
        }
        heights = &heights[count..];
        sheet += 1;
    }
    positions
}

/// Places all parts of a page. `widths` has the room that the text of each needs.
pub fn places(screen: &Screen, page: &Page, widths: &[u32]) -> Vec<Place> {
    let is_narrow = screen.size.width < NARROW_COLUMNS * screen.cell.width;
    let request_of = |(index, width): (usize, &u32)| request(screen, page, index, *width);
    let requests: Vec<Request> = widths.iter().enumerate().filter_map(request_of).collect();
    let row_of = |request: &Request| page.parts[request.index].row;

    let mut rows = Vec::new();
    for row in requests.chunk_by(|one, next| row_of(one) == row_of(next)) {
        let is_parted = is_narrow && needed_width(screen, row) > screen.size.width;
        rows.extend(row.chunks(if is_parted { 1 } else { row.len() }).map(<[_]>::to_vec));
    }
    line_up_meters(screen, &mut rows);

    let height = |row: &Vec<Request>| row.iter().map(|request| request.height).max().unwrap_or(0);
    let heights: Vec<u32> = rows.iter().map(height).collect();
    let mut places = Vec::new();
    for (row, position) in rows.into_iter().zip(positions(screen, &heights)) {
        places.extend(places_of_row(screen, row, position));
    }
    places
}
